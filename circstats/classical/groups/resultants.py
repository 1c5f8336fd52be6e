"""The resultants of samples, and the von Mises theory that compares their lengths."""

import numpy as np

from ...core.arrays import Floats, Ints
from .scores import group_sums


def lengths(tables: Floats, vectors: Floats) -> Floats:
    """The length R of each sample's resultant."""
    sums = group_sums(tables, vectors)
    return np.sqrt(np.einsum("rgd,rgd->rg", sums, sums))


def kappa(r: Floats) -> Floats:
    """The concentration that gives a mean resultant length r (Best and Fisher 1981)."""
    r = np.minimum(r, 1)
    with np.errstate(divide="ignore"):
        high = np.where(r < 0.85, -0.4 + 1.39 * r + 0.43 / (1 - r), 1 / (r * (1 - r) * (3 - r)))
    return np.where(r < 0.53, 2 * r + r**3 + 5 * r**5 / 6, high)


def concentration_statistic(resultants: Floats, sizes: Ints) -> Floats:
    """The χ² statistic for equal concentrations, of Mardia and Jupp (2000, §7.4.3).

    It compares the resultant lengths on whichever of three scales steadies their variance.
    """
    r, mean = resultants / sizes, resultants.sum(axis=1) / sizes.sum()
    bartlett = _bartlett(np.maximum(sizes - resultants, 1e-14 * (sizes - 1)), sizes - 1)
    if sizes.min() < 5:  # the other two forms give so small a sample no weight
        return bartlett
    sines = np.sqrt(1.5) * r
    low = _scatter(np.arcsin(np.minimum(sines, 1)), 4 * (sizes - 4) / 3)
    middle = _scatter(np.arcsinh((r - 1.089) / 0.258), (sizes - 3) / 0.798)
    dispersed = (mean < 0.45) & (sines.max(axis=1) <= 1)
    return np.where(dispersed, low, np.where((mean >= 0.45) & (mean <= 0.7), middle, bartlett))


def _scatter(values: Floats, weights: Floats) -> Floats:
    return (values - (values @ weights / weights.sum())[:, np.newaxis]) ** 2 @ weights


def _bartlett(squares: Floats, df: Ints) -> Floats:
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (len(df) - 1))
    ratios = squares.sum(axis=1, keepdims=True) / df.sum() / (squares / df)
    statistic = np.log(ratios) @ df / correction
    return np.where(statistic > 1e-9, statistic, 0.0)
