"""What several test files share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIGEONS = [20, 135, 145, 165, 170, 200, 300, 325, 335, 350, 350, 350, 355]  # a textbook example


def shared(relative):
    """A real data file that is kept outside the project. Skips the test where it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"{relative} is not available")
    return path
