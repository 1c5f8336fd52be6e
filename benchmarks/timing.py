"""Timing side by side, so that a figure is a ratio that carries over to other machines."""

import os
import time
import tracemalloc


def best_time(work, repeats=5):
    """The least wall time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def ratio(work, floor, repeats=9):
    """The least time of the work over that of its floor. They take turns, to meet the same load."""
    works, floors = zip(
        *((best_time(work, 1), best_time(floor, 1)) for _ in range(repeats)), strict=True
    )
    return min(works) / min(floors)


def user_time(work):
    """The least processor time of two runs, without what the kernel spends on fresh memory."""
    starts = []
    for _ in range(2):
        starts.append(os.times().user)
        work()
    return min(starts[1] - starts[0], os.times().user - starts[1])


def peak_memory(work):
    """The most memory that Python and NumPy held at once during the work, in MB."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def show(label, value, unit="×", *, at_most=None, at_least=None):
    """Print one figure, and whether it meets its target."""
    verdict = ""
    if at_most is not None:
        verdict = f"{'meets' if value <= at_most else 'MISSES'} ≤ {at_most:g}"
    if at_least is not None:
        verdict = f"{'meets' if value >= at_least else 'MISSES'} ≥ {at_least:g}"
    print(f"{label:<68}{value:>10.3g} {unit:<3} {verdict}", flush=True)
