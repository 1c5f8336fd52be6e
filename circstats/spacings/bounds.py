"""Upper bounds on the p-value of rounded data, for evidence beyond the reach of simulation.

A large spread statistic implies uneven cell counts, and the chance of those has a bound. A spacing
between two cells is the mean of those inside them, or longer, so by convexity the spread log
statistic is at most n KL and Rao's at most TV, the divergence and the distance of the cells'
shares from uniform.
"""

import math

import numpy as np

from ..core.arrays import Floats
from .null import null_distribution
from .statistics import Statistic

# On spread data the continuous law was conservative for these, at every size and grid simulated.
CONSERVATIVE = frozenset({"rao", "greenwood", "gini", "log"})


def log_bound(statistic: Statistic, spread: Floats, n: int, cells: int, *, equal: bool) -> Floats:
    """The log of a bound on P(T ≥ spread) for one-step spacings; 0 where none is known.

    Without `equal` cells, only the continuous law is of use.
    """
    bound = _from_counts(statistic, spread, n, cells) if equal else np.zeros(spread.shape)
    if statistic.name in CONSERVATIVE:
        bound = np.minimum(bound, null_distribution(statistic, n).log_pvalue(spread))
    return np.minimum(bound, 0)


def _from_counts(statistic: Statistic, t: Floats, n: int, cells: int) -> Floats:
    match statistic.name:
        case "rao":
            return _distance_tail(t, n, cells)
        case "gini":  # the Gini index is at most U(2 - U), for Rao's U
            return _distance_tail(1 - np.sqrt(1 - t / (2 * n)), n, cells)
        case "extreme":  # each extreme spacing adds its share to U
            lower, upper = statistic.parameters
            small = 1 / (1 - lower) if 0 < lower < 1 else 0 if lower == 0 else math.inf
            large = 1 / (upper - 1) if upper > 1 else math.inf
            return _distance_tail(t / (n * (small + large)), n, cells)
        case "log":
            return _divergence_tail(t / n, n, cells)
        case "max":
            return _gap_tail(t, n, cells)
        case "greenwood":  # Σ D² ≤ 1/n + U max D, so one of the two factors is large
            gap = np.geomspace(1 / n, 1, 60)[:, np.newaxis]
            distance = _distance_tail((t - 1 / n) / gap, n, cells)
            return np.logaddexp(_gap_tail(gap, n, cells), distance).min(axis=0)
    return np.zeros(t.shape)


def _divergence_tail(divergence: Floats, n: int, cells: int) -> Floats:
    """Agrawal (2020), Finite-sample concentration of the multinomial in relative entropy."""
    ratio = np.maximum(n * divergence / (cells - 1), 1)
    return (cells - 1) * (1 - ratio + np.log(ratio))


def _distance_tail(distance: Floats, n: int, cells: int) -> Floats:
    """Pinsker's inequality, or that of Bretagnolle, Huber and Carol if it is sharper."""
    divergence = 2 * distance**2
    return np.minimum(_divergence_tail(divergence, n, cells), cells * math.log(2) - n * divergence)


def _gap_tail(gap: Floats, n: int, cells: int) -> Floats:
    """A long gap needs a run of empty cells, or one with few points: Chernoff's bound on either."""
    from scipy.special import rel_entr

    width = np.maximum(np.ceil(gap * cells - 1 - 1e-9), 0)  # so many cells must be empty
    share = np.minimum(np.floor(1 / (gap * cells) + 1e-9) / n, 1 / cells)
    sparse = -n * (rel_entr(share, 1 / cells) + rel_entr(1 - share, 1 - 1 / cells))
    return math.log(cells) + np.where(width > 0, n * np.log1p(-width / cells), sparse)
