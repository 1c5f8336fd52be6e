"""What a null law costs: its first p-value at a new n, a later one, and 200,000 at once."""

import time

import numpy as np
from timing import best_time, show

from circstats.spacings import null_distribution

NAMES = "rao", "greenwood", "gini", "extreme", "log", "max"
SIZES = 13, 50, 300, 2000, 20_000, 10**5, 10**7


def first_pvalue(name, n, **options):
    start = time.perf_counter()
    null_distribution(name, n, **options).log_pvalue(0.5)
    return time.perf_counter() - start


def later_pvalues(name):
    law = null_distribution(name, 50)
    values = law.mean() + law.std() * np.random.default_rng(0).standard_normal(200_000)
    one = best_time(lambda: null_distribution(name, 50).log_pvalue(values[0]), repeats=200)
    show(f"{name}: a later p-value", 1e3 * one, "ms", at_most=1)
    show(f"{name}: 200,000 p-values", 1e3 * best_time(lambda: law.log_pvalue(values)), "ms")


if __name__ == "__main__":
    for name in NAMES:
        seconds, n = max((first_pvalue(name, n), n) for n in SIZES)
        show(f"{name}: the slowest first p-value (n = {n:,})", seconds, "s", at_most=1)
        later_pvalues(name)
    for name in "rao", "greenwood", "gini", "log":
        for overlap in True, False:
            seconds, n = max((first_pvalue(name, n, m=3, overlap=overlap), n) for n in SIZES)
            kind = "overlapping" if overlap else "disjoint"
            show(f"{name}, {kind} m = 3: the slowest first p-value (n = {n:,})", seconds, "s")
