"""What a scan measures at each frequency: Z², H, or a statistic of the spacings."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ..classical import harmonics as laws
from ..core.arrays import Floats
from ..core.blocks import BLOCK_SIZE
from ..core.errors import InputError, check_choice
from ..spacings.arcs import arcs
from ..spacings.null import null_distribution
from ..spacings.null.law import Law
from ..spacings.statistics import STATISTICS
from .arrivals import Arrivals
from .exposure import NEGLIGIBLE, Exposure
from .fourier import Complexes, harmonic_sums, harmonic_terms, turns
from .whitening import moment_bound, whitened_powers, window_moments

NAMES = ("z2", "h", *(name for name, each in STATISTICS.items() if not each.needs_origin))
MOST_HARMONICS = 100
_MANY = 300  # events, from which the whitened sums of any windows are nearly normal


class Measures(NamedTuple):
    """A statistic at some frequencies, and its value once exposure and rounding are allowed for."""

    statistic: Floats
    corrected: Floats
    uneven: bool = False
    rounded: bool = False


@dataclass(frozen=True)
class HarmonicDetector:
    """Z² or H, from one Fourier sum a harmonic."""

    events: Arrivals
    name: str
    harmonics: int

    @property
    def oversampling(self) -> int:
        """Grid points for each independent frequency. Most of H's power is in five harmonics."""
        return 4 * (5 if self.name == "h" else self.harmonics)

    @property
    def block(self) -> int:
        """Frequencies a task: enough to be worth a pass over the events, in bounded memory."""
        least, most = 2 * BLOCK_SIZE // self.harmonics, 8 * BLOCK_SIZE // self.harmonics
        return min(max(least, self.events.n), most)

    def measure(self, frequencies: Floats, f1: float, *, rough: bool = False) -> Measures:
        """The statistic at ascending frequencies."""

        def sums_of(events: Arrivals) -> Complexes:
            arguments = events.times, events.weights, frequencies, f1, self.harmonics
            return harmonic_sums(*arguments, rough=rough)

        events, exposed = self.events, self.events.exposed
        sums = sums_of(events)
        statistic = self._combine(_powers(sums, events))
        if events.exposure is None and not events.aliased(self.harmonics * frequencies[-1]):
            return Measures(statistic, statistic)

        multiples = np.outer(np.arange(1, self.harmonics + 1), frequencies)
        aliased = events.aliased(multiples)
        if exposed is not events:
            sums = sums_of(exposed)
        if aliased.any():
            sums = np.where(aliased, sums_of(events.unrounded), sums)
        powers, uneven = _powers(sums, exposed), False
        if exposure := events.unrounded.exposure:
            # A stamp stands for its whole frame, so its moments lack the frame's own fading.
            fading = np.sinc(np.where(aliased, 0, multiples * events.frame))
            uneven = self._whiten(powers, sums, exposure, frequencies, f1, fading)
        return Measures(statistic, self._combine(powers), uneven, bool(aliased.any()))

    def log_pvalue(self, corrected: Floats) -> Floats:
        """The p-value of one trial."""
        events = self.events.exposed
        if self.name == "h":
            return laws.h_log_pvalue(corrected, events.n, weights=events.weights)
        return laws.z2_log_pvalue(corrected, events.n, self.harmonics, weights=events.weights)

    def support(self) -> tuple[float, float]:
        """Values between which any threshold lies."""
        return 0.0, 2.0 * self.harmonics * min(self.events.exposed.n, 200)

    def _combine(self, powers: Floats) -> Floats:
        return (laws.h_statistic if self.name == "h" else laws.z2_statistic)(powers, axis=0)

    def _whiten(
        self,
        powers: Floats,
        sums: Complexes,
        exposure: Exposure,
        frequencies: Floats,
        f1: float,
        fading: Floats,
    ) -> bool:
        """Replace the powers wherever the windows matter, and tell whether they do anywhere."""
        total, squares = self.events.exposed.totals
        faintest = NEGLIGIBLE / max(2 * total**2 / squares, 100)
        bound = moment_bound(exposure, frequencies, f1)
        suspects = np.flatnonzero(2 * bound**2 > faintest)  # since Σ 1/k² < 2
        if not suspects.size:
            return False
        moments = window_moments(
            exposure, frequencies[suspects], f1, 2 * self.harmonics, faintest**0.5
        )
        matter = (moments.real**2 + moments.imag**2).sum(axis=0) > faintest
        where, moments = suspects[matter], moments[:, matter]
        means = total * moments[: self.harmonics] / fading[:, where]
        scores = (sums[:, where] - means) / squares**0.5
        powers[:, where] = whitened_powers(scores, moments, bound[where])
        # Two moments do not describe a few events in uneven windows; levelling is exact but slower.
        skewed = where[np.abs(moments).max(axis=0) > (total**2 / squares / _MANY) ** 2]
        powers[:, skewed] = self._levelled_powers(exposure, frequencies[skewed], f1)
        return bool(where.size)

    def _levelled_powers(self, exposure: Exposure, frequencies: Floats, f1: float) -> Floats:
        events = self.events.unrounded
        sums = np.empty((self.harmonics, len(frequencies)), dtype=complex)
        height = max(BLOCK_SIZE // 4 // events.n, 1)
        for top in range(0, len(frequencies), height):
            rows = slice(top, top + height)
            phases = turns(events.times, frequencies[rows], f1)
            _level(phases, exposure, frequencies[rows], f1)
            terms = harmonic_terms(phases, events.weights, self.harmonics)
            sums[:, rows] = [each.sum(axis=1) for each in terms]
        return _powers(sums, events)


def _powers(sums: Complexes, events: Arrivals) -> Floats:
    return (sums.real**2 + sums.imag**2) * (2 / events.totals[1])


@dataclass(frozen=True)
class SpacingsDetector:
    """A statistic of the spacings, from one sort a frequency."""

    events: Arrivals
    name: str
    harmonics = 0
    oversampling = 16

    @property
    def block(self) -> int:
        """Frequencies a task."""
        return max(32 * BLOCK_SIZE // max(self.events.n, 256), 1)

    def measure(self, frequencies: Floats, f1: float, *, rough: bool = False) -> Measures:
        """The statistic at ascending frequencies."""
        events = self.events
        statistic = self._statistic(events.times, frequencies, f1)
        corrected, uneven = statistic.copy(), np.zeros(len(frequencies), dtype=bool)
        if exposure := events.unrounded.exposure:
            # Spacings feel an uneven density as √n times its variance, which this bounds.
            uneven = events.n**0.5 * moment_bound(exposure, frequencies, f1) ** 2 > NEGLIGIBLE / 2
        rounded = events.coarse(np.abs(frequencies))
        plain = ~uneven & (rounded | (len(self._distinct) < events.n))
        corrected[plain] = self._statistic(self._distinct, frequencies[plain], f1)
        corrected[uneven] = self._statistic(self._distinct, frequencies[uneven], f1, exposure)
        return Measures(statistic, corrected, bool(uneven.any()), events.shows(frequencies[-1]))

    def log_pvalue(self, corrected: Floats) -> Floats:
        """The p-value of one trial."""
        return np.asarray(self.law.log_pvalue(corrected))

    def support(self) -> tuple[float, float]:
        """Values between which any threshold lies."""
        least, most = self.law.support()
        return least, min(most, self.law.mean() + 1e5 * self.law.std())

    @property
    def law(self) -> Law:
        """The statistic's law for unpulsed events."""
        return null_distribution(self.name, len(self._distinct))

    @cached_property
    def _distinct(self) -> Floats:
        """Times without ties. Those that rounding does not explain count once."""
        return np.unique(self.events.unrounded.times)

    def _statistic(
        self, times: Floats, frequencies: Floats, f1: float, exposure: Exposure | None = None
    ) -> Floats:
        values, height = np.empty(len(frequencies)), max(BLOCK_SIZE // len(times), 1)
        for top in range(0, len(frequencies), height):
            rows = slice(top, top + height)
            phases = turns(times, frequencies[rows], f1)
            phases.sort()
            if exposure:
                _level(phases, exposure, frequencies[rows], f1)
            values[rows] = STATISTICS[self.name](arcs(phases))
        return values


def _level(phases: Floats, exposure: Exposure, frequencies: Floats, f1: float) -> None:
    """Put each row of phases in [-½, ½] through the law that the exposure gives it."""
    edges = exposure.edges
    for row, frequency in zip(phases, frequencies, strict=True):
        whole, fraction = np.divmod(edges * (frequency + f1 / 2 * edges) + 0.5, 1)
        if frequency:
            row[:] = exposure.folded(whole, fraction).cdf(row + 0.5)
        else:  # all events have one phase, which tells nothing
            row[:] = np.arange(len(row)) / len(row)


Detector = HarmonicDetector | SpacingsDetector


def detector_for(events: Arrivals, statistic: str, harmonics: int) -> Detector:
    """The detector of that name."""
    check_choice("statistic", statistic, NAMES)
    if not isinstance(harmonics, Integral) or not 1 <= harmonics <= MOST_HARMONICS:
        raise InputError(
            f"harmonics={harmonics!r} must be a whole number from 1 to {MOST_HARMONICS}."
        )
    if statistic in ("z2", "h"):
        count = laws.H_HARMONICS if statistic == "h" else int(harmonics)
        return HarmonicDetector(events, statistic, count)
    if events.weights is not None:
        raise InputError("Spacings statistics take no weights. Leave them out, or scan z2 or h.")
    return SpacingsDetector(events, statistic)
