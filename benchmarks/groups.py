"""Speed of the tests that compare groups. With --levels, their level and power on rounded data."""

import sys
from functools import partial

import numpy as np
from timing import best_time, show

import circstats as cs
from circstats.spacings import null_distribution

NAMES = (
    "watson_u2", "kuiper_two_sample", "wheeler_watson", "manova", "watson_williams",
    "concentration", "wallraff", "dixon", "runs", "coverage", "moore",
)  # fmt: skip
rng = np.random.default_rng(0)


def rounded(mean, kappa, n):
    return cs.Angles(np.degrees(rng.vonmises(mean, kappa, n)).round(-1), "deg")


def dixon_tail(sizes):
    law = null_distribution("dixon", sizes)
    return law.sf(law.mean() + law.std() * np.array([3, 100]))


def speed():
    dixon_tail((7, 300))  # imports
    for sizes in (100, 100), (30, 180), (5, 5000), (5000, 5), (1000, 1000), (10**6, 10**6):
        seconds = best_time(partial(dixon_tail, sizes), repeats=1)  # a second run would be cached
        show(f"Dixon's law for {sizes[0]:,} + {sizes[1]:,}", seconds, "s", at_most=1)

    years = rounded(0, 1, 8760), rounded(0.4, 1, 8760)
    for name in NAMES:
        seconds = best_time(partial(getattr(cs, f"{name}_test"), *years), repeats=2)
        show(f"{name}: two years of hourly directions at 10°", seconds, "s", at_most=1)

    x, y = rng.uniform(0, 2 * np.pi, (2, 20_000, 50))
    floor = best_time(lambda: np.hstack([x, y]).argsort())
    for name in ("dixon", "watson_u2"):
        seconds = best_time(partial(getattr(cs, f"{name}_test"), x, y, axis=1))
        show(f"{name}: 20,000 pairs of 50 + 50, against sorting them", seconds / floor)


def levels(trials=1000):
    print(f"{'rejected at 5%':<20}{'the same':>10}{'turned 40°':>12}{'κ = 6':>10}")
    for name in NAMES:
        test = partial(getattr(cs, f"{name}_test"), method="montecarlo", rng=rng, n_resamples=199)
        rates = [
            np.mean([test(rounded(0, 2, 25), rounded(*y, 25)).pvalue <= 0.05 for _ in range(n)])
            for y, n in (((0, 2), trials), ((0.698, 2), trials // 4), ((0, 6), trials // 4))
        ]
        print(f"{name:<20}{rates[0]:>10.3f}{rates[1]:>12.2f}{rates[2]:>10.2f}", flush=True)


if __name__ == "__main__":
    levels() if "--levels" in sys.argv else speed()
