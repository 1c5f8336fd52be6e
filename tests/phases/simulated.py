"""Simulated events."""

import numpy as np

WHOLE = np.array([[0.0, 100.0]])
GAPPY = np.array([[10.0 * k, 10.0 * k + 3] for k in range(10)])


def steady(rng, n, windows=WHOLE, frame=0.0):
    """Unpulsed times in windows, perhaps stamped at the middle of their frames."""
    lengths = np.diff(windows)[:, 0]
    which = rng.choice(len(windows), n, p=lengths / lengths.sum())
    times = windows[which, 0] + lengths[which] * rng.random(n)
    return (np.floor(times / frame) + 0.5) * frame if frame else times


def pulsed(rng, n, f0, f1=0.0, *, windows=WHOLE, kappa=1.0):
    """About n times with a von Mises pulse at phase zero."""
    times = steady(rng, round(n * np.exp(kappa) / np.i0(kappa)), windows)
    height = np.exp(kappa * (np.cos(2 * np.pi * (f0 * times + f1 * times**2 / 2)) - 1))
    return times[rng.random(len(times)) < height]


def assert_level(pvalues, level=0.1, *, least=1.0):
    """The share of p-values under a level is from `least` times it to it, within 3.3σ."""
    share, error = np.mean(np.asarray(pvalues) <= level), 3.3 * (level / len(pvalues)) ** 0.5
    assert least * level - error <= share <= level + error
