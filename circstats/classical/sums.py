"""Sums over a sample that several statistics share.

Each takes rows of sorted turns. With `counts`, one row of turns holds the centres of a grid, and
each row of counts is a sample.
"""

import numpy as np

from ..core.arrays import Floats


def sizes(ordered: Floats, counts: Floats | None) -> Floats | int:
    """How many observations each sample has."""
    return ordered.shape[1] if counts is None else counts.sum(axis=1)


def shares(ordered: Floats, counts: Floats | None) -> Floats:
    """The share of its sample that each of the turns stands for."""
    if counts is None:
        return np.full((1, ordered.shape[1]), 1 / ordered.shape[1])
    return counts / counts.sum(axis=1, keepdims=True)


def harmonic_powers(turns: Floats, harmonics: int, weights: Floats | None = None) -> Floats:
    """2 |Σ w exp(2πi k t)|² / Σ w² for k = 1 to m along a new last axis. Order does not matter."""
    first = np.exp(2j * np.pi * turns)
    terms = first.copy() if weights is None else first * weights
    ones = np.ones(turns.shape[-1], dtype=complex)  # a product is quicker than a sum on short rows
    sums = np.empty((*terms.shape[:-1], harmonics), dtype=complex)
    for k in range(harmonics):
        if k:
            terms *= first
        sums[..., k] = terms @ ones
    total = turns.shape[-1] if weights is None else (weights**2).sum(axis=-1, keepdims=True)
    return 2 * (sums.real**2 + sums.imag**2) / total


def powers(ordered: Floats, counts: Floats | None, harmonics: int) -> Floats:
    """The `harmonic_powers` of samples in either form."""
    if counts is None:
        return harmonic_powers(ordered, harmonics)
    angles = 2 * np.pi * np.outer(ordered, np.arange(1, harmonics + 1))
    squares = (counts @ np.cos(angles)) ** 2 + (counts @ np.sin(angles)) ** 2
    return 2 * squares / counts.sum(axis=1, keepdims=True)


def doubled(ordered: Floats, counts: Floats | None) -> tuple[Floats, Floats | None, Floats]:
    """The doubled angles, sorted, with their counts, and ±1 for the half that each came from."""
    # The nudge keeps values that are opposite but for rounding error on one side of the cut.
    halves, turns = np.divmod(2 * (ordered - ordered[:, :1]) + 1e-10, 1)
    order = np.argsort(turns, kind="stable")  # two sorted runs, which a stable sort just merges
    signs = 1 - 2 * (np.take_along_axis(halves, order, axis=1) % 2)
    counts = None if counts is None else counts[:, order[0]]
    return np.take_along_axis(turns, order, axis=1), counts, signs
