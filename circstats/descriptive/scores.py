"""Ranks of many samples at once."""

import numpy as np

from ..core.arrays import Floats


def midranks(values: Floats, tolerance: float = 0.0) -> Floats:
    """Each value's rank in its row, as a share in (0, 1). Ties get their mean rank."""
    order = np.argsort(values, axis=1)
    ordered = np.take_along_axis(values, order, axis=1)
    first = np.ones(values.shape, dtype=bool)
    first[:, 1:] = np.diff(ordered, axis=1) > tolerance
    starts = np.flatnonzero(first)
    counts, n = np.diff(starts, append=values.size), values.shape[1]
    ranks = np.empty(values.shape)
    middles = np.repeat((starts % n + counts / 2) / n, counts)
    np.put_along_axis(ranks, order, middles.reshape(values.shape), axis=1)
    return ranks
