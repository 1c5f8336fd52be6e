"""Events ready for a search: in order, with their weights, windows and rounding."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats, as_floats
from ..core.errors import InputError
from .exposure import Exposure
from .frames import detect_frame, dither, whole_frames
from .precise import Pair


@dataclass(frozen=True)
class Arrivals:
    """Sorted times, counted from an `origin` among them so that floats lose little."""

    times: Floats
    origin: float
    weights: Floats | None = None
    exposure: Exposure | None = None
    frame: float = 0.0  # the step to which the times are rounded
    missing: int = 0
    remainders: Floats | float = 0.0  # what the times had no room for, which folding needs

    @classmethod
    def of(
        cls,
        times: Pair,
        weights: Any = None,
        exposure: Exposure | None = None,
        frame: float | None = None,
    ) -> "Arrivals":
        """Check and sort events. Those without a time or a weight are left out, and counted."""
        if np.ndim(times.high) != 1:
            raise InputError(f"times must be one list of events, not shape {np.shape(times.high)}.")
        usable = ~np.isnan(times.high)
        if weights is not None:
            weights = checked_weights(weights, len(usable))
            usable &= ~np.isnan(weights)
        rows = np.flatnonzero(usable)
        rows = rows[np.argsort(times.high[rows])]
        stamps = times.high[rows]
        if len(stamps) < 2 or stamps[0] == stamps[-1]:
            raise InputError("There are fewer than two different times. Give more events.")
        origin = float(stamps[0] + stamps[-1]) / 2
        elapsed = Pair(stamps, times.low[rows] if np.ndim(times.low) else 0.0).minus(Pair(origin))
        if exposure is not None:
            exposure = replace(exposure, edges=exposure.edges - origin)
        frame = detect_frame(stamps) if frame is None else frame
        weights = None if weights is None else weights[rows]
        missing = len(usable) - len(rows)
        return cls(elapsed.high, origin, weights, exposure, frame, missing, elapsed.low)

    @property
    def n(self) -> int:
        """The number of events."""
        return len(self.times)

    @cached_property
    def span(self) -> float:
        """The time from the first event to the last."""
        return float(np.ptp(self.times))

    @cached_property
    def totals(self) -> tuple[float, float]:
        """The sum of the weights, and of their squares."""
        if self.weights is None:
            return self.n, self.n
        return float(self.weights.sum()), float(np.square(self.weights).sum())

    @cached_property
    def spreads(self) -> tuple[float, float, float]:
        """The standard deviation of t, the slope of t²/2 on t, and the scatter about that line."""
        shares = None if self.weights is None else self.weights**2
        line = self.times - np.average(self.times, weights=shares)
        curve = self.times**2 / 2
        curve -= np.average(curve, weights=shares)
        variance = np.average(line**2, weights=shares)
        slope = np.average(line * curve, weights=shares) / variance if variance else 0.0
        return variance**0.5, slope, np.average((curve - slope * line) ** 2, weights=shares) ** 0.5

    @cached_property
    def tied(self) -> int:
        """How many events have the time of the one before."""
        return int(np.count_nonzero(self.times[1:] == self.times[:-1]))

    @cached_property
    def exposed(self) -> "Arrivals":
        """The events that lie in a window, which alone can be judged against the exposure."""
        if self.exposure is None or (inside := self.exposure.holds(self.times)).all():
            return self
        if inside.sum() < 2:
            raise InputError(
                "The events lie outside the windows. Give both on the same clock, in the same unit."
            )
        weights = None if self.weights is None else self.weights[inside]
        return replace(self, times=self.times[inside], weights=weights, remainders=0.0)

    @cached_property
    def unrounded(self) -> "Arrivals":
        """The exposed events, each moved to a random place in its frame."""
        events = self.exposed
        if not self.frame:
            return events
        exposure = self.exposure and whole_frames(self.exposure, events.times, self.frame)
        times = dither(events.times, self.frame)
        return replace(events, times=times, exposure=exposure, frame=0.0, remainders=0.0)

    def aliased(self, frequency: Any) -> Any:
        """Whether a harmonic of this frequency can beat against the frames."""
        return frequency * self.frame > 0.45

    def coarse(self, frequency: Any) -> Any:
        """Whether the rounding shows in the spacings of the phases."""
        return (self.n * frequency * self.frame > 0.01) | bool(self.frame and self.tied)

    def shows(self, frequency: float) -> bool:
        """Whether the rounding is coarse enough to be worth a note."""
        return bool(self.aliased(frequency) or (self.frame and self.tied))

    def notes(self, *, uneven: bool, rounded: bool) -> list[str]:
        """What to say of events left out, and of the corrections that were made."""
        notes = []
        if self.missing:
            notes.append(f"Events left out for a missing time or weight: {self.missing:,}.")
        if uneven:
            notes.append(
                "The exposure of the observing windows is uneven in phase, which can mimic a pulse."
                " The p-values and the ranking allow for that; the statistics are the textbook"
                " ones."
            )
        if strays := self.n - self.exposed.n:
            notes.append(
                f"{strays:,} of {self.n:,} events lie outside the windows. They count in the"
                " statistics, but not in the p-values."
            )
        if self.tied and not self.frame:
            notes.append(
                f"Events with the time of another: {self.tied:,}. Check for duplicated rows, or"
                " give the resolution. The p-values of spacings count each time once."
            )
        if rounded:
            notes.append(
                f"The times are rounded to frames of {self.frame:.6g}, which is no pulse. The"
                " p-values come from times spread over their frames. Frequencies above"
                f" {0.5 / self.frame:.6g} cannot be told from lower ones."
            )
        return notes


def checked_weights(weights: Any, count: int) -> Floats:
    """One weight for each event, which is NaN where it is missing."""
    values = as_floats(weights)
    if values.shape != (count,):
        raise InputError(f"There are {count:,} times but {values.size:,} weights. Give one each.")
    if (values < 0).any() or np.isinf(values).any() or not (values > 0).any():
        raise InputError("Weights must be finite, not negative, and not all zero. Check them.")
    return values
