"""The cells of rounded samples on the scale of probability, where the null is uniform."""

import zlib
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, signed
from ..core.grids import Grid
from .arcs import Cdf, Layout, through


@dataclass(frozen=True)
class Cells:
    """Samples on one grid: their sorted cell centres, and the observation that each began with."""

    grid: Grid
    centres: Floats
    first: Floats
    layout: Layout
    cdf: Cdf | None

    def spread_gaps(self) -> Floats:
        """The spacings once the ties of each cell are spread evenly across it."""
        return self._gaps(self.grid.spread(self.centres))

    def dithered_gaps(self, seed: int) -> Floats:
        """The spacings once each value is moved at random within its cell."""
        # Seeding by the sample makes a batch agree with its samples one by one.
        keys = (zlib.crc32(np.rint(np.diff(row) * self.grid.cells)) for row in self.centres)
        n = self.centres.shape[1]
        shifts = np.array([np.random.default_rng([seed, key]).random(n) - 0.5 for key in keys])
        return self._gaps(np.sort(self.centres + shifts / self.grid.cells))

    def crowding(self) -> float:
        """How many observations a typical observation's cell expects."""
        width = 1 / self.grid.cells if self.cdf is None else self._widths(self.centres).mean()
        return float(self.centres.shape[1] * width)

    def edges(self) -> Floats | None:
        """The borders of all cells, or None where they are equal."""
        if self.cdf is None:
            return None
        # Starting from the grid's offset, not from the data, lets samples share a null law.
        offset = round(self.centres[0, 0] * self.grid.cells % 1, 6) % 1
        centres = (np.arange(self.grid.cells) + offset) / self.grid.cells
        totals = np.cumsum(self._widths(centres))
        return self._starts(centres[:1]) + np.append(0, totals / totals[-1])

    def _gaps(self, points: Floats) -> Floats:
        """The spacings of points that lie, one for one, in the cells of `centres`."""
        anchor = self.first
        if self.layout.anchored:
            nearest = np.abs(signed(self.centres - anchor)).argmin(axis=1, keepdims=True)
            anchor = self._starts(np.take_along_axis(self.centres, nearest, axis=1))
        if self.cdf is not None:
            within = (points - self.centres) * self.grid.cells + 0.5
            points = np.sort((self._starts(self.centres) + within * self._widths(self.centres)) % 1)
        return self.layout.gaps(points, anchor)

    def _starts(self, centres: Floats) -> Floats:
        return through(self.cdf, centres - 0.5 / self.grid.cells)

    def _widths(self, centres: Floats) -> Floats:
        rise = self._starts(centres + 1 / self.grid.cells) - self._starts(centres)
        return np.maximum((rise + 1e-9) % 1 - 1e-9, 0)  # a cdf may fall by rounding error
