"""Upper tails of the large-sample laws, as logarithms that stay finite far out."""

import numpy as np
from scipy import special

from ...core.arrays import Floats, Ints

_UNDERFLOW = 1e-290


def f_log_sf(f: Floats, between: Ints | int, within: Ints | int) -> Floats:
    """The F law, through the incomplete beta function."""
    a, b = np.maximum(within, 1) / 2, np.maximum(between, 1) / 2
    x = a / (a + b * np.clip(f, 0, 1e290))
    tail = special.betainc(a, b, x)
    with np.errstate(divide="ignore", invalid="ignore"):
        far = (
            a * np.log(x)
            + b * np.log1p(-x)
            - special.betaln(a, b)
            - np.log(a - x * (a + b) * a / (a + 1))
        )
        return np.where(tail > _UNDERFLOW, np.log(tail), far)


def quadratic_log_sf(x: float, weights: Floats) -> float:
    """The law of Σ wᵢ Zᵢ², by the saddlepoint (Kuonen 1999, Biometrika 86, 929)."""
    if not x > 1e-9 * weights.max(initial=0) > 0:
        return 0.0
    x, weights = x / weights.max(), weights / weights.max()
    # With v = 1 - 2λ, K′ is Σ w / (1 - w + wv). It falls as v rises: bisect on log v.
    low, high = -np.log(x), np.log(len(weights) / x)
    for _ in range(50):
        middle = (low + high) / 2
        above = (weights / (1 + weights * np.expm1(middle))).sum() > x
        low, high = (middle, high) if above else (low, middle)
    twice = -np.expm1(low if abs(low) > 1e-4 else 1e-4)  # the formula is 0/0 at the mean
    tilted = weights / (1 - twice * weights)
    r = np.sign(twice) * np.sqrt(twice * tilted.sum() + np.log1p(-twice * weights).sum())
    s = twice * np.sqrt(tilted @ tilted / 2)
    return float(special.log_ndtr(-r - np.log(s / r) / r))


def watson_log_sf(u2: Floats) -> Floats:
    """The limit of Watson's U², which is Kolmogorov's law at πU."""
    tail = special.kolmogorov(np.pi * np.sqrt(u2))
    return np.where(u2 < 2, np.log(np.maximum(tail, _UNDERFLOW)), np.log(2) - 2 * np.pi**2 * u2)


def kuiper_log_sf(v: Floats) -> Floats:
    """The limit of Kuiper's standardised V: 2 Σ (4k²v² - 1) exp(-2k²v²)."""
    square = np.maximum(v, 0.3) ** 2  # below 0.3 the tail is 1 to twenty places
    k2 = np.arange(1, 21)[:, np.newaxis] ** 2
    series = ((4 * k2 * square - 1) * np.exp(-2 * (k2 - 1) * square)).sum(axis=0)
    return np.where(v > 0.3, np.log(2 * series) - 2 * square, 0.0)
