"""What several test files share."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIGEONS = [20, 135, 145, 165, 170, 200, 300, 325, 335, 350, 350, 350, 355]  # a textbook example


def real_cases(command):
    """The real files that have known answers for a command, as pytest parameters."""
    listing = ROOT.parent / "shared" / "data" / "cases.json"
    cases = json.loads(listing.read_text()) if listing.exists() else []
    return [pytest.param(case, id=case["file"]) for case in cases if case["args"][0] == command]


def shared(relative):
    """A real data file that is kept outside the project. Skips the test where it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"{relative} is not available")
    return path
