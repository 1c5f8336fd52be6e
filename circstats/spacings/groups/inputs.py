"""Reading samples for the tests that work on the circle and on the line."""

from collections.abc import Callable, Sequence
from typing import Any

from ...core.arrays import Floats
from ...core.permutation import check_groups
from ...core.pooling import Pool, pooled
from ...core.result import Outcome
from ...core.rounding import TIE
from ...core.samples import Axis, Linear, Samples, prepare

TIES = (
    "Some values are equal. Each frequency is its mean over all ways to break the ties, and the"
    " p-value allows for them."
)


def read(name: str, samples: Sequence[Any], line: bool, axis: Axis, nan_policy: str) -> Samples:
    """Samples of angles, or of numbers in the first one's unit."""
    check_groups(samples, name)
    if line:
        unit = getattr(samples[0], "unit", None)
        samples = [Linear(s.to(unit) if unit and hasattr(s, "unit") else s) for s in samples]
    return prepare(*samples, axis=axis, nan_policy=nan_policy)


def interleaved(parts: Sequence[Floats], test: Callable[[Pool], Outcome], line: bool) -> Outcome:
    """Pool and test. On the line there is no scale for a tolerance, so only equal values tie."""
    return pooled(parts, test, circular=not line, tie=0 if line else TIE)
