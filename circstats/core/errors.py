"""The one error and the one warning that circstats raises."""

import sys
import warnings
from collections.abc import Collection
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parents[1])


class InputError(ValueError):
    """Data or options that cannot be used. The message names the cause and the remedy."""


class CircstatsWarning(UserWarning):
    """A result that needs care, such as a mean direction that does not exist."""


def warn(message: str) -> None:
    """Issue a `CircstatsWarning` that points at the user's own line of code."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CircstatsWarning, stacklevel=level)


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices, and list them."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{option}={value!r} is not available here. Use one of {listed}.")
