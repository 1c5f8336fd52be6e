"""From a periodogram to a short list of refined, distinct peaks, and how they are related."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..core.arrays import Floats, Ints
from .arrivals import Arrivals
from .fourier import harmonic_sums
from .grid import SearchGrid
from .trials import Trials, reach

_EXAMINED = 40  # peaks looked at for each candidate asked for
_CHEAP = 300_000  # events × peaks that are refined even if they are plainly noise
_REAL = np.log(0.05)  # only a peak with a global p-value below this can explain others
_ALIAS = 0.5  # a sidelobe this high, against its main peak, might be the true frequency
_MOST_ALIASES = 4
_RATIOS = np.array(
    sorted(
        {Fraction(p, q) for p in range(1, 6) for q in range(1, 9)}
        | {Fraction(k) ** sign for k in range(1, 21) for sign in (1, -1)}
    ),
    dtype=float,
)


@dataclass(frozen=True)
class Peak:
    """A local maximum. Its frequency is that at the events' origin."""

    column: int  # of the grid point from which it was found
    frequency: float
    f1: float
    statistic: float
    corrected: float
    log_pvalue: float
    log_pvalue_global: float
    harmonic_of: int | None = None  # places in the list of candidates
    alias_of: int | None = None


def find_candidates(
    trials: Trials, grid: SearchGrid, periodogram: dict[str, Floats], count: int
) -> list[Peak]:
    """The best `count` peaks that are no mere sidelobes of a better one, best first."""
    events, values = trials.detector.events, periodogram["corrected"]
    columns = _local_maxima(values, grid.frequencies * events.span, _EXAMINED * count)
    f1 = periodogram["f1"][columns]
    fields = (
        columns,
        grid.frequencies[columns] + f1 * grid.lead,
        f1,
        periodogram["statistic"][columns],
        values[columns],
        periodogram["log_pvalue"][columns],
        trials.log_pvalue(values[columns]),
    )
    # Refining can change the order, so more peaks are refined than are listed.
    peaks = _distinct(map(Peak, *fields), events, 2 * count)
    for rank, peak in enumerate(peaks):
        if rank * events.n <= _CHEAP or peak.log_pvalue_global < np.log(0.5):
            peaks[rank] = _refined(peak, trials, grid)
    peaks.sort(key=lambda peak: (peak.log_pvalue_global, -peak.corrected))
    return _distinct(peaks, events, count)


def _local_maxima(values: Floats, cycles: Floats, count: int) -> Ints:
    padded = np.pad(values, 1, constant_values=-np.inf)
    apart = np.pad(np.diff(cycles) > 1.1, 1)
    rises, falls = (values > padded[:-2]) | apart[:-1], (values >= padded[2:]) | apart[1:]
    columns = np.flatnonzero(rises & falls & (cycles >= 1))  # less than one turn is no period
    if len(columns) > count:
        columns = columns[np.argpartition(values[columns], -count)[len(columns) - count :]]
    return columns[np.argsort(-values[columns], kind="stable")]


def _refined(peak: Peak, trials: Trials, grid: SearchGrid) -> Peak:
    """The top of the peak, by fitting ever narrower parabolas, within the range of the grid."""
    detector = trials.detector
    row = int(np.searchsorted(grid.f1, peak.f1))
    frequency_reach, f1_reach = reach(detector)
    *frequencies, step = _neighbourhood(grid.frequencies, peak.column, frequency_reach)
    *slopes, f1_step = _neighbourhood(grid.f1, row, f1_reach)
    moves = [np.array([step, 0.0])] * bool(step)
    if f1_step:  # along the ridge, on which frequency makes up for f1
        moves.append(np.array([-detector.events.spreads[1], 1.0]) * f1_step)
    if not moves:
        return peak

    def value_at(point: Floats) -> tuple[float, tuple[float, float]]:
        f1 = float(np.clip(point[1], *slopes))
        frequency = float(np.clip(point[0] - f1 * grid.lead, *frequencies)) + f1 * grid.lead
        measures = detector.measure(np.array([frequency]), f1, rough=True)
        return measures.corrected[0], (frequency, f1)

    best = peak.corrected, (peak.frequency, peak.f1)
    for scale in (0.5, 0.25, 0.08) if f1_step or step * detector.events.span > 0.2 else (0.5, 0.1):
        for move in moves:
            here, point = best[0], np.array(best[1])
            left, right = value_at(point - scale * move), value_at(point + scale * move)
            best = max(best, left, right)
            if 0 < (bend := 2 * here - left[0] - right[0]) < np.inf:
                shift = np.clip((right[0] - left[0]) / (2 * bend), -2, 2)
                best = max(best, value_at(point + shift * scale * move))

    frequency, f1 = best[1]
    statistic, corrected, *_ = detector.measure(np.array([frequency]), f1)
    # Refining spacings also climbs their noise, which the count of trials does not cover.
    overall = trials.log_pvalue(corrected)[0] if detector.harmonics else peak.log_pvalue_global
    single = detector.log_pvalue(corrected)[0]
    return Peak(peak.column, frequency, f1, statistic[0], corrected[0], single, overall)


def _neighbourhood(values: Floats, place: int, widest: float) -> tuple[float, float, float]:
    """How far down and up a point may move, and the grid's step there, or 0 if it stands alone."""
    here = values[place]
    below, above = values[max(place - 1, 0)], values[min(place + 1, len(values) - 1)]
    down, up = (gap if gap <= widest else 0.0 for gap in (here - below, above - here))
    return values[0] if down else here, values[-1] if up else here, max(down, up)


def _distinct(peaks: Iterable[Peak], events: Arrivals, count: int) -> list[Peak]:
    kept: list[Peak] = []
    for peak in peaks:
        if len(kept) == count:
            break
        if marked := _marked(replace(peak, harmonic_of=None, alias_of=None), kept, events):
            kept.append(marked)
    return kept


def _marked(peak: Peak, better: list[Peak], events: Arrivals) -> Peak | None:
    """The peak with its relation to a better one, or None if it is only a part of one."""
    if any(abs(peak.frequency - other.frequency) * events.span < 0.9 for other in better):
        return None
    for place, parent in enumerate(better):
        if parent.log_pvalue_global > _REAL or parent.alias_of is not None:
            continue
        ratio = _RATIOS[np.abs(peak.frequency - _RATIOS * parent.frequency).argmin()]
        offset = peak.frequency - ratio * parent.frequency
        if abs(offset) * events.span < min(max(ratio, 1), 2) / 2:
            return replace(peak, harmonic_of=parent.harmonic_of or place)
        leak = _window(events, offset, peak.f1 - ratio * parent.f1)
        # log p is nearly a power, and so goes as the square of an amplitude.
        if (2 * leak) ** 2 * parent.log_pvalue < peak.log_pvalue:
            crowded = sum(other.alias_of == place for other in better) >= _MOST_ALIASES
            rival = ratio == 1 and leak > _ALIAS and parent.harmonic_of is None and not crowded
            return replace(peak, alias_of=place) if rival else None
    return peak


def _window(events: Arrivals, offset: float, f1: float) -> float:
    """The share of a pulse's amplitude that the sampling carries this far from its frequency."""
    sample = events.times[:: events.n // 4096 + 1]
    sums = harmonic_sums(sample, None, np.array([offset]), f1, 2, rough=True)
    measured = float(np.abs(sums).max()) / len(sample)
    unbroken = 1 / max(np.pi * abs(offset) * events.span, 1)
    return max(measured if measured > 3 / len(sample) ** 0.5 else 0.0, unbroken)
