"""A Z² scan: its speed beside stingray's, its error, its memory, and how it grows."""

import sys
import time

import numpy as np
from timing import best_time, peak_memory, show

import circstats as cs

SPAN = 1e4


def problem(events, frequencies):
    times = np.sort(np.random.default_rng(0).uniform(0, SPAN, events))
    return times, 1 + np.arange(frequencies) / (10 * SPAN)


def direct(times, frequency):
    rotation = np.exp(2j * np.pi * (frequency * times % 1))
    return 2 * (abs(rotation.sum()) ** 2 + abs((rotation**2).sum()) ** 2) / len(times)


def seconds(events, frequencies, repeats=5, **options):
    times, grid = problem(events, frequencies)
    return best_time(lambda: cs.scan(times, grid, **options), repeats)


def megabytes(events, frequencies):
    """The peak beyond the result itself."""
    times, grid = problem(events, frequencies)
    return peak_memory(lambda: cs.scan(times, grid)) - cs.scan(times, grid).nbytes / 1e6


def stingray_seconds(times, grid):
    from stingray.pulse.search import z_n_search

    z_n_search(times[:100], grid[:10], nharm=2)  # compiles
    start = time.perf_counter()
    z_n_search(times, grid, nharm=2)
    return time.perf_counter() - start


times, grid = problem(10**5, 10**5)
found, ours = cs.scan(times, grid), seconds(10**5, 10**5, 10)
error = max(abs(found.statistic.item(i) - direct(times, grid[i])) for i in range(0, 10**5, 813))
show("Z² scan, 1e5 events × 1e5 frequencies, with candidates", ours, "s")
show("  greatest error against the direct sum", error, "", at_most=1e-6)
if "--no-peer" not in sys.argv:
    show("  stingray's z_n_search over ours", stingray_seconds(times, grid) / ours, at_least=300)

windows = np.linspace(0, SPAN, 41)[:-1, np.newaxis] + [0, SPAN / 41]
show("  in 40 windows, over without", seconds(10**5, 10**5, gti=windows) / ours)
show("  H over Z²", seconds(10**5, 10**5, 2, statistic="h") / ours)
show("  ten times the frequencies", seconds(10**5, 10**6, 2) / ours, at_most=13)
show("  ten times the events", seconds(10**6, 10**5, 2) / ours, at_most=13)
show("Working memory, 1e5 × 1e5 (the matrix of phases is 80,000 MB)", megabytes(10**5, 10**5), "MB")
show("  with ten times the frequencies", megabytes(10**5, 10**6), "MB")

phases = np.random.default_rng(0).random((10**4, 10**3))
sort = best_time(lambda: np.sort(phases), 3)
show("Rao scan, 1e3 × 1e4, over np.sort", seconds(10**3, 10**4, 3, statistic="rao") / sort)
