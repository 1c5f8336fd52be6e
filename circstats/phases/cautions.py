"""What to know before trusting a scan."""

from collections.abc import Iterator

import numpy as np

from ..core.arrays import Floats
from .arrivals import Arrivals
from .candidates import Peak, multiple
from .grid import SearchGrid
from .trials import LEVEL

DOUBT = "The best candidate"  # starts each note that puts the finding itself in doubt
UNSTEADY = (
    f"{DOUBT} does not stand out from the frequencies around it, which are all too strong"
    " for steady noise. Flares, red noise or gaps can explain it without a pulse."
)


def cautions(
    events: Arrivals, grid: SearchGrid, log_pvalues: Floats, peaks: list[Peak]
) -> list[str]:
    """Notes on the grid, on the noise, and on the best candidate if that is significant."""
    notes = list(_on_grid(events, grid.frequencies))
    if peaks and peaks[0].log_pvalue_global <= np.log(LEVEL):
        best = peaks[0].frequency
        if len(grid.f1) == 1:
            notes += _on_noise(np.ptp(grid.frequencies) * events.span, np.exp(log_pvalues))
            notes += _on_neighbours(grid.frequencies * events.span, log_pvalues, peaks[0])
        notes += on_gaps(events, best)
        notes += _on_best(events, peaks)
        top = grid.frequencies[log_pvalues.argmin()]
        if log_pvalues.min() < peaks[0].log_pvalue and 1 / events.span <= top < 0.6 * best:
            notes.append(
                f"The highest peak, at {top:.7g}, is not listed: it is a subharmonic of the best"
                " candidate, with no power of its own."
            )
    return notes


def on_gaps(events: Arrivals, frequency: float) -> Iterator[str]:
    """A note if the events stop within a window, for long enough to add power at this frequency."""
    times = events.exposed.times
    gaps = np.diff(times)
    if events.exposure:
        gaps = gaps[np.diff(np.searchsorted(np.sort(events.exposure.edges, None), times)) == 0]
    usual = gaps.mean() if gaps.any() else np.inf
    long = gaps[gaps - events.frame > usual * (np.log(len(times)) + 12)]
    # Whole turns cancel, so only the events of part of a turn are missed from each gap.
    missed = np.minimum(long, 1 / (np.pi * frequency)).sum() / usual
    if 2 * missed**2 / len(times) > 4:
        yield (
            f"The events stop for as long as {long.max():.3g}, which can mimic a pulse. Unless the"
            " source itself goes dark, give the observing windows (--gti, or gti= in Python)."
        )


def _on_grid(events: Arrivals, frequencies: Floats) -> Iterator[str]:
    # One window leaves part of a turn over, which below here can add more than 1 to Z².
    lowest = (2 * events.n) ** 0.5 / (np.pi * events.span)
    if events.exposure is None and frequencies[0] < lowest:
        yield (
            f"Below a frequency of {lowest:.3g}, the start and the end of the observation can mimic"
            " a pulse. Pass them as gti=."
        )
    if len(frequencies) > 1 and np.diff(frequencies).min() * events.span > 1.1:
        yield (
            f"The frequencies lie more than 1/span = {1 / events.span:.3g} apart, so a pulse"
            " between them can be missed. Give fmin and fmax to search a whole range."
        )


def _on_noise(independent: float, pvalues: Floats) -> Iterator[str]:
    share, count = np.mean(pvalues < 0.05), min(independent, len(pvalues))
    if count > 100 and share > 0.1 + count**-0.5:
        yield (
            f"{share:.0%} of all frequencies have p < 0.05, where steady noise gives 5%. If no"
            " strong pulse explains that, the events come in bursts, the rate varies, or there are"
            " gaps that no window describes, and the p-values are too small."
        )


def _on_neighbours(cycles: Floats, log_pvalues: Floats, best: Peak) -> Iterator[str]:
    reach = np.clip(cycles[best.column], 3, 100)
    near = np.abs(cycles - cycles[best.column]) <= reach
    if np.ptp(cycles[near]) < 0.9 * reach or near.sum() < reach:
        return  # the scan holds little but the peak itself
    # log p is nearly a power, so its median tells how much stronger the noise is here.
    excess = np.median(log_pvalues[near]) / np.log(0.5)
    trials = best.log_pvalue_global - best.log_pvalue
    if excess > 3 and best.log_pvalue / excess + trials > np.log(LEVEL):
        yield UNSTEADY


def _on_best(events: Arrivals, peaks: list[Peak]) -> Iterator[str]:
    if any(peak.alias_of == 0 for peak in peaks):
        yield (
            "Gaps in the data give the best candidate aliases. One that is nearly as strong may be"
            " the true frequency."
        )
    if (k := multiple(peaks[0], events)) > 1:
        yield (
            f"{DOUBT} has its power in harmonic {k} and none in the first, so the true"
            f" frequency may be {k} times as high: {k * peaks[0].frequency:.7g}."
        )
