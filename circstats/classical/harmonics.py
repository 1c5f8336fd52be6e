"""Z² and H from the power in each harmonic, and their laws, for whole periodograms at once.

The power of harmonic k is 2 |Σ w exp(2πi k t)|² / Σ w², with w = 1 for unweighted phases t.
For weighted phases, pass the laws the events' ``weights``; they find the effective n themselves.
"""

from typing import Any

import numpy as np
from scipy import special

from ..core.arrays import Floats

H_HARMONICS = 20


def harmonic_powers(turns: Floats, harmonics: int, weights: Floats | None = None) -> Floats:
    """The power of harmonics 1 to m in each row of turns, along a new last axis."""
    first = np.exp(2j * np.pi * turns)
    terms = first.copy() if weights is None else first * weights
    sums = np.empty((*terms.shape[:-1], harmonics), dtype=complex)
    for k in range(harmonics):
        sums[..., k] = terms.sum(axis=-1)
        terms *= first
    total = turns.shape[-1] if weights is None else (weights**2).sum(axis=-1, keepdims=True)
    return 2 * (sums.real**2 + sums.imag**2) / total


def z2_statistic(powers: Floats, axis: int = -1) -> Floats:
    """Z²ₘ, from the powers of harmonics 1 to m along `axis` (Buccheri et al. 1983)."""
    return powers.sum(axis=axis)


def h_statistic(powers: Floats, axis: int = -1) -> Floats:
    """H, the greatest Z²ₘ − 4(m − 1), from the powers of harmonics 1 to 20 along `axis`."""
    return np.cumsum(powers - 4, axis=axis).max(axis=axis) + 4


def z2_log_pvalue(statistic: Any, n: int, harmonics: int, *, weights: Any = None) -> Floats:
    """log P(Z²ₘ ≥ statistic) for n uniform phases, which have these `weights` if any."""
    half = np.maximum(np.asarray(statistic, dtype=float), 1e-300)[..., np.newaxis] / 2
    k = np.arange(harmonics)
    return special.logsumexp(k * np.log(half) - half - special.gammaln(k + 1), axis=-1)


def h_log_pvalue(statistic: Any, n: int, *, weights: Any = None) -> Floats:
    """log P(H ≥ statistic) for n uniform phases, which have these `weights` if any."""
    half = np.maximum(np.asarray(statistic, dtype=float), 1e-300)[..., np.newaxis] / 2
    k = np.arange(H_HARMONICS)
    terms = np.log(half) + (k - 1) * np.log(half + 2 * k) - special.gammaln(k + 1) - 2 * k
    return special.logsumexp(terms - half, axis=-1)


def sigma(log_pvalue: Any) -> Floats:
    """How many standard deviations out the two tails of a normal law hold this p-value."""
    return np.abs(special.ndtri_exp(np.minimum(log_pvalue, 0) - np.log(2)))
