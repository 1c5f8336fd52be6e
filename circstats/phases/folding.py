"""From times to phases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.angles import Angles
from ..core.arrays import Floats
from ..core.errors import warn
from .precise import Pair
from .times import Clock, exact, per_second

_ORBITAL_SPEED = 1e-4  # the Earth's, as a share of the speed of light
_ORBIT = 1000.0  # light seconds across


def fold(times: Any, f0: Any, f1: Any = 0, f2: Any = 0, *, epoch: Any = 0) -> Angles:
    """The phase of each time: f0 Δ + f1 Δ²/2 + f2 Δ³/6, with Δ = time − epoch, modulo one.

    The arithmetic keeps 31 digits on every machine. A float holds only 16, which is 1e-5 turn for
    a millisecond pulsar over ten years, so give `f0` and `epoch` as strings to keep all of theirs.

    Parameters
    ----------
    times : array_like, Quantity, astropy Time or datetimes
        Missing times give missing phases. Pulsar times must be barycentred and free of orbital
        motion. An astropy Time that is not in TDB or TCB warns, where that would matter.
    f0, f1, f2 : float, str, Decimal, Fraction or Quantity
        The frequency and its first two derivatives at the epoch. Bare numbers are per unit of
        bare times, and per second for times that have a unit or a date.
    epoch : float, str, Decimal, Fraction, Quantity or astropy Time, optional
        The time of phase zero. A bare number is in the times' own unit, or an MJD among dates.

    Returns
    -------
    Angles
        Phases in turns.

    Examples
    --------
    >>> import circstats as cs
    >>> cs.fold([0.3, 1.3, 2.3, 3.55], 1, epoch=0.3)
    Angles([0., 0., 0., 0.25], 'turn')
    >>> cs.fold([3e8], "641.928222127829123456")
    Angles([0.348737], 'turn')
    """
    clock = Clock.of(times)
    terms = [exact(per_second(f, k + 1), f"f{k}") for k, f in enumerate((f0, f1, f2))]
    moments = clock.read(times)
    warn_if_local(clock, moments.high, float(terms[0]))
    return Angles(Spin(terms, clock.epoch(epoch)).phases(moments), "turn")


@dataclass(frozen=True)
class Spin:
    """A frequency and any number of its derivatives, at an epoch."""

    terms: Sequence[Fraction]
    epoch: Pair

    @property
    def frequency(self) -> float:
        """The frequency at the epoch."""
        return float(self.terms[0])

    def cycles(self, times: Pair) -> tuple[Floats, Floats]:
        """The whole turns since the epoch, and the fraction of a turn beyond them."""
        elapsed, total = times.minus(self.epoch), Pair(0.0)
        highest = max((k for k, term in enumerate(self.terms) if term), default=0)
        for k in range(highest, -1, -1):
            total = total.plus(Pair.of(self.terms[k] / math.factorial(k + 1))).times(elapsed)
        return total.whole_and_fraction()

    def phases(self, times: Pair) -> Floats:
        """Phases in [0, 1). What misses a whole turn by the rounding of its inputs is zero."""
        fraction = self.cycles(times)[1]
        size = np.abs(times.high) + abs(self.epoch.high)
        slack = np.minimum(np.finfo(float).eps * abs(self.frequency) * size, 1e-7)
        return np.where(np.minimum(fraction, 1 - fraction) <= slack, 0.0, fraction)


def warn_if_local(clock: Clock, seconds: Floats, frequency: float) -> None:
    """Warn of times on an earthly scale, if the Earth's orbit can shift their phases."""
    known = np.asarray(seconds)[np.isfinite(seconds)]
    if clock.scale in (None, "calendar", "tdb", "tcb") or not known.size:
        return
    if abs(frequency) * min(_ORBITAL_SPEED * np.ptp(known), _ORBIT) > 0.05:
        warn(
            f"The times are in {str(clock.scale).upper()}, so they seem not to be barycentred, and"
            " the Earth's motion will smear a pulse. Use times.tdb + times.light_travel_time(...)."
        )
