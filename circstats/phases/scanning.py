"""Searching event times for a period."""

from itertools import pairwise, product
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr

from ..core.arrays import Floats, as_floats
from ..core.errors import InputError
from .arrivals import Arrivals
from .candidates import Peak, find_candidates
from .cautions import cautions
from .detectors import Detector, Measures, detector_for
from .exposure import Exposure
from .folding import warn_if_local
from .grid import SearchGrid, choose_grid
from .precise import Pair
from .times import Clock
from .trials import LEVEL, Trials
from .workers import Progress, run


def scan(
    times: Any,
    frequencies: Any = None,
    *,
    statistic: str = "z2",
    harmonics: int = 2,
    weights: Any = None,
    gti: Any = None,
    fmin: Any = None,
    fmax: Any = None,
    f1: Any = 0,
    epoch: Any = None,
    oversample: float | None = None,
    resolution: Any = None,
    candidates: int = 10,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Test event times for a pulse at many frequencies, and list the best candidates.

    The work runs on the active Dask client if there is one, and on threads otherwise.

    Parameters
    ----------
    times : array_like, Quantity, astropy Time or datetimes
        As for `fold`. Frequencies are per unit of bare times, and otherwise in Hz.
    frequencies : array_like, optional
        The frequencies to try, evenly spaced or not. Give these, or `fmin` and `fmax`.
    statistic : str, optional
        "z2", "h", or a spacings statistic: "rao", "greenwood", "gini", "extreme", "log", "max".
    harmonics : int, optional
        The number of harmonics in Z².
    weights : array_like, optional
        A weight for each event, such as its chance of coming from the source. For Z² and H.
    gti : array_like of shape (windows, 2), optional
        The start and stop of each observing window. Unpulsed events are then expected to follow
        the exposure; without it, their phases are expected to be uniform.
    fmin, fmax : float, optional
        The range to search, on a grid chosen from the time span. At most 2e7 frequencies.
    f1 : float, tuple or array_like, optional
        The frequency's derivative: one value, an array of values, or a tuple (least, greatest)
        to search on a grid chosen from the time span.
    epoch : optional
        The time to which frequencies refer, as for `fold`. By default, the middle of the events.
    oversample : float, optional
        Grid points for each 1/span. By default 4 a harmonic for Z², 20 for H and 16 for spacings.
    resolution : float or Quantity, optional
        The step to which times were rounded, such as a CCD's frame time. It is detected if not
        given; 0 takes the times as exact.
    candidates : int, optional
        How many candidates to list, at most.
    progress : callable, optional
        Is called with the number of tasks done and their total.

    Returns
    -------
    xarray.Dataset
        Over ``frequency``: the textbook ``statistic``, and ``pvalue`` and ``log_pvalue`` for one
        trial. Where exposure or rounding matters, the p-values are those of ``corrected``. With
        several values of f1, each frequency shows its best, which is in ``f1``.

        Over ``candidate``, best first: ``candidate_frequency``, ``candidate_f1``,
        ``candidate_statistic``, ``candidate_corrected``, ``candidate_pvalue``,
        ``candidate_pvalue_global`` (for the whole search), the logarithms
        ``candidate_log_pvalue`` and ``candidate_log_pvalue_global``, and ``candidate_harmonic_of``
        and ``candidate_alias_of``: the frequency of a better candidate that explains this one, or
        NaN.

        Attributes: ``statistic``, ``harmonics``, ``n``, ``epoch``, ``threshold`` (the value with a
        global p-value of 0.01), ``trials`` (the independent trials at that value), and ``notes``
        (sentences, joined by newlines).

    Examples
    --------
    >>> import circstats as cs
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> times = (rng.integers(2500, size=200) + rng.normal(0, 0.1, 200)) / 2.5
    >>> best = cs.scan(times, fmin=2, fmax=3).isel(candidate=0)
    >>> round(float(best.candidate_frequency), 3), bool(best.candidate_pvalue_global < 1e-20)
    (2.5, True)
    """
    clock = Clock.of(times)
    moments = clock.read(times)
    exposure = None if gti is None else Exposure.of(_windows(gti, clock))
    events = Arrivals.of(moments, weights, exposure, _frame(resolution, clock))
    detector = detector_for(events, statistic, harmonics)
    lead = 0.0 if epoch is None else float(Pair(events.origin).minus(clock.epoch(epoch)).high)
    grid = choose_grid(detector, frequencies, (fmin, fmax), f1, oversample, lead)
    warn_if_local(clock, events.times, grid.frequencies[-1])

    found = search(detector, grid, candidates, progress)
    found.attrs["epoch"] = clock.as_given(found.attrs["epoch"])
    if clock.seconds:
        found["frequency"].attrs["units"] = "Hz"
    return found


def search(
    detector: Detector, grid: SearchGrid, count: int = 10, progress: Progress | None = None
) -> xr.Dataset:
    """The dataset that `scan` describes."""
    if not isinstance(count, Integral) or count < 0:
        raise InputError(f"candidates={count!r} must be a whole number, such as 10.")
    events = detector.events
    periodogram, uneven, rounded = _periodogram(detector, grid, progress)
    trials = Trials.of(detector, grid)
    peaks = find_candidates(trials, grid, periodogram, count) if count else []
    threshold = trials.threshold(LEVEL)

    periodogram["pvalue"] = np.exp(periodogram["log_pvalue"])
    if np.array_equal(periodogram["corrected"], periodogram["statistic"]):
        del periodogram["corrected"]
    if len(grid.f1) == 1:
        del periodogram["f1"]
    notes = events.notes(uneven=uneven, rounded=rounded)
    notes += cautions(events, grid, periodogram["log_pvalue"], peaks)
    attrs = {
        "statistic": detector.name,
        "harmonics": detector.harmonics,
        "n": events.n,
        "epoch": events.origin - grid.lead,
        "threshold": threshold,
        "trials": float(trials.count(min(threshold, detector.support()[1]))),
        "notes": "\n".join(notes),
    }
    variables = {name: ("frequency", values) for name, values in periodogram.items()}
    found = xr.Dataset(variables | _listed(peaks, grid), {"frequency": grid.frequencies}, attrs)
    return found if grid.places is None else found.isel(frequency=grid.places)


def _periodogram(
    detector: Detector, grid: SearchGrid, progress: Progress | None
) -> tuple[dict[str, Floats], bool, bool]:
    """The best value over f1 at each frequency, and which corrections were made."""
    size = len(grid.frequencies)
    # The blocks do not depend on the workers, so neither do the results.
    cuts = np.linspace(0, size, -(-size // detector.block) + 1).astype(int)
    places = [slice(*ends) for ends in pairwise(cuts)]
    tasks = ((grid.frequencies[at] + f1 * grid.lead, f1) for at, f1 in product(places, grid.f1))
    best = {name: np.full(size, -np.inf) for name in ("statistic", "corrected", "f1")}
    uneven = rounded = False
    answers = zip(run(_measure, detector, tasks), product(places, grid.f1), strict=True)
    for done, (measures, (at, f1)) in enumerate(answers, start=1):
        better = measures.corrected > best["corrected"][at]
        for name, values in zip(best, (measures.statistic, measures.corrected, f1), strict=True):
            np.copyto(best[name][at], values, where=better)
        uneven, rounded = uneven or measures.uneven, rounded or measures.rounded
        if progress:
            progress(done, len(places) * len(grid.f1))
    best["log_pvalue"] = np.concatenate(
        [detector.log_pvalue(best["corrected"][at]) for at in places]
    )
    return best, uneven, rounded


def _measure(detector: Detector, task: tuple[Floats, float]) -> Measures:
    return detector.measure(*task)


def _listed(peaks: list[Peak], grid: SearchGrid) -> dict[str, tuple[str, Floats]]:
    names = "frequency", "f1", "statistic", "corrected", "log_pvalue", "log_pvalue_global"
    columns = {name: np.array([getattr(peak, name) for peak in peaks], float) for name in names}
    columns["frequency"] -= columns["f1"] * grid.lead
    for name in ("pvalue", "pvalue_global"):
        columns[name] = np.exp(columns[f"log_{name}"])
    for name in ("harmonic_of", "alias_of"):
        parents = [getattr(peak, name) for peak in peaks]
        columns[name] = np.array(
            [np.nan if p is None else columns["frequency"][p] for p in parents]
        )
    return {f"candidate_{name}": ("candidate", values) for name, values in columns.items()}


def _windows(gti: Any, clock: Clock) -> Floats:
    if names := getattr(getattr(gti, "dtype", None), "names", None):  # a FITS extension or a Table
        return np.column_stack([clock.read(gti[name]).high for name in names])
    return np.atleast_2d(clock.read(gti).high)


def _frame(resolution: Any, clock: Clock) -> float | None:
    if resolution is None:
        return None
    frame = as_floats((Clock(1) if clock.scale else clock).read(resolution).high)
    if frame.ndim or not frame >= 0:
        raise InputError(f"resolution={resolution!r} must be one length of time, or 0 for none.")
    return float(frame)
