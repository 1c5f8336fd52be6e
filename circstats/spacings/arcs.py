"""From sorted points to the spacings between them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, wrap

Cdf = Callable[[Floats], Floats]  # from turns to probabilities, both in [0, 1)


def through(cdf: Cdf | None, turns: Floats) -> Floats:
    """Turns on the scale where the null hypothesis makes them uniform."""
    return turns if cdf is None else cdf(wrap(turns))


def arcs(ordered: Floats) -> Floats:
    """The arc from each point to the next, for rows of sorted turns."""
    gaps = np.empty(ordered.shape)
    flat = ordered.reshape(-1)
    # One pass over the whole block is far faster than one a row. The row ends are mended below.
    np.subtract(flat[1:], flat[:-1], out=gaps.reshape(-1)[:-1])
    gaps[:, -1] = 1 - (ordered[:, -1] - ordered[:, 0])
    return gaps


@dataclass(frozen=True)
class Layout:
    """Which spacings a statistic is to see: how many steps each, and where the first begins.

    A circle that is `cut` at zero is a line, on which n points make n + 1 spacings. Left whole,
    the arc across zero would be too long on average to take a fixed place in an order.
    """

    m: int = 1
    overlap: bool = True
    cut: bool = False

    @property
    def anchored(self) -> bool:
        """Whether the spacings start at the first observation, which no rotation can change."""
        return self.m > 1 and not self.overlap and not self.cut

    def gaps(self, ordered: Floats, anchor: Floats) -> Floats:
        """One-step spacings in order, starting, if anchored, at the first point from `anchor`."""
        if self.cut:
            return np.diff(np.sort(wrap(ordered)), prepend=0, append=1)
        gaps = arcs(ordered)
        if not self.anchored:
            return gaps
        n, start = gaps.shape[1], wrap(ordered - anchor).argmin(axis=1, keepdims=True)
        return np.take_along_axis(gaps, (start + np.arange(n)) % n, axis=1)
