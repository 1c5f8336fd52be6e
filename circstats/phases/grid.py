"""The frequencies, and frequency derivatives, that a scan tries."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, as_floats
from ..core.errors import InputError
from .detectors import Detector
from .times import per_second

MOST_FREQUENCIES = 2 * 10**7  # about 1 GB of results
MOST_POINTS = 10**9  # frequencies × values of f1
MOST_PHASES = 2 * 10**10  # points × events, where every phase is sorted


@dataclass(frozen=True)
class SearchGrid:
    """Ascending frequencies at an epoch, each tried with every value of f1."""

    frequencies: Floats
    f1: Floats
    lead: float  # the time from the epoch to the events' origin
    places: Ints | None = None  # of the frequencies as given, if those were in another order


def choose_grid(
    detector: Detector,
    frequencies: Any,
    limits: tuple[Any, Any],
    f1: Any,
    oversample: float | None,
    lead: float,
) -> SearchGrid:
    """The given frequencies, or a grid between limits that is fine enough for the time span."""
    if oversample is not None and not 0 < oversample < math.inf:
        raise InputError(f"oversample={oversample!r} must be a positive number, such as 8.")
    span = detector.events.span
    step = 1 / (span * (oversample or detector.oversampling))
    slopes = _checked(f1, "f1", order=2)
    # Half of this step bends the phases as much as half a step in frequency shifts them.
    rows = (
        _count(slopes.min(), slopes.max(), 8 * step / span)
        if isinstance(f1, tuple) and len(f1) == 2
        else 0
    )

    places = None
    if [frequencies is None] * 2 != [limit is not None for limit in limits]:
        raise InputError("Give either the frequencies to try, or both fmin and fmax.")
    if frequencies is None:
        fmin, fmax = (_checked(limit, "fmin and fmax")[0] for limit in limits)
        if not 0 <= fmin < fmax:
            raise InputError(f"Need 0 ≤ fmin < fmax, but they are {fmin:g} and {fmax:g}.")
        columns = _count(fmin, fmax, step)
        _check_size(detector, columns, rows or len(slopes))
        frequencies = np.linspace(fmin, fmax, int(columns))
    else:
        _check_size(detector, np.size(frequencies), rows or len(slopes))
        frequencies = _checked(frequencies, "frequencies")
        if (frequencies[1:] < frequencies[:-1]).any():
            order = np.argsort(frequencies)
            frequencies, places = frequencies[order], np.argsort(order)
        if frequencies[0] < 0:
            raise InputError("Frequencies cannot be negative. Start at zero or above.")
    if rows:
        slopes = np.linspace(slopes.min(), slopes.max(), int(rows))
    return SearchGrid(frequencies, np.unique(slopes), lead, places)


def _checked(values: Any, name: str, order: int = 1) -> Floats:
    if isinstance(values, list | tuple):
        values = [per_second(value, order) for value in values]
    numbers = np.atleast_1d(as_floats(per_second(values, order)))
    if numbers.ndim != 1 or not numbers.size or not np.isfinite(numbers).all():
        raise InputError(f"{name} must be finite numbers, in at most one dimension.")
    return numbers


def _count(low: float, high: float, step: float) -> float:
    return float(np.ceil((float(high) - float(low)) / step)) + 1


def _check_size(detector: Detector, columns: float, rows: float) -> None:
    events = detector.events
    most = MOST_POINTS if detector.harmonics else min(MOST_POINTS, MOST_PHASES // events.n)
    excess = max(columns / MOST_FREQUENCIES, columns * rows / most)
    if excess > 1:
        size = f"{columns:.3g} frequencies" + f" × {rows:.3g} values of f1" * (rows > 1)
        limit = f"{min(MOST_FREQUENCIES, most):.3g} frequencies" + f" and {most:.3g} points" * (
            rows > 1
        )
        raise InputError(
            f"The grid is too large: {size}, for a time span of {events.span:.6g}. The limit is"
            f" {limit}. Narrow the range (fmin to fmax{', or f1' * (rows > 1)}) by a factor of"
            f" {np.ceil(excess):.3g}, scan it in parts, or use a shorter stretch of the data"
            f"{'' if detector.harmonics else '; z2 and h can scan far more'}."
        )
