"""Speed of the tests that compare groups. With --power, their power on rounded data."""

import sys
from functools import partial

import numpy as np
from scipy import stats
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


def power():
    print("| test | second turned by 40° | second with κ = 6 |\n|---|--:|--:|")
    for name in NAMES:
        pairs = (
            [stats.vonmises(2), other] for other in (stats.vonmises(2, 0.698), stats.vonmises(6))
        )
        rates = (
            cs.power(name, pair, 25, resolution=np.pi / 18, n_resamples=1000) for pair in pairs
        )
        print(f"| `{name}` | {' | '.join(f'{rate:.2f}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    power() if "--power" in sys.argv else speed()
