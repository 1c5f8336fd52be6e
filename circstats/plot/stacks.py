"""Stacking dots outside a circle, for three observations or for a million."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from ..core.arrays import Floats
from ..descriptive.roses import Readings, round_up
from .dial import Dial

_PLACES = (72, 90, 120, 144)  # round the circle; more places make smaller dots
_TALLEST = 0.55  # the room for a stack, where the circle has radius one
_CLEARANCE = 0.012  # between the circle and the first dot


@dataclass(frozen=True)
class Stacking:
    """How many stacks stand round the circle, how large a dot is, and what it counts for."""

    bins: int
    diameter: float
    worth: int
    tallest: int  # dots
    step: float

    @classmethod
    def of(cls, groups: Sequence[Readings], step: float) -> "Stacking":
        """The largest dots at which every stack fits. Failing that, a dot counts for several."""
        for places in _PLACES:
            bins, diameter = whole_steps(places, step), math.tau / places
            diameter = min(diameter, math.tau / bins)
            most = max(_stacks(group, bins, step)[1].max(initial=1) for group in groups)
            if most * diameter <= _TALLEST:
                break
        worth = max(1, round(round_up(most * diameter / _TALLEST / 1.15)))
        return cls(bins, diameter, worth, math.ceil(most / worth), step)

    @property
    def height(self) -> float:
        """How far the tallest stack stands out from the circle."""
        return _CLEARANCE + self.tallest * self.diameter

    @property
    def rise(self) -> float:
        """The height of the stacks, for each observation a turn."""
        return self.diameter / self.worth / self.bins

    def draw(self, dial: Dial, readings: Readings, colour: Any) -> None:
        """Draw a group's dots. What is left of a stack is a dot of that much area."""
        turns, counts = _stacks(readings, self.bins, self.step)
        heights = np.ceil(counts / self.worth).astype(int)
        stack = np.repeat(np.arange(len(turns)), heights)
        level = np.arange(len(stack)) - (heights.cumsum() - heights)[stack]
        share = np.minimum(counts[stack] / self.worth - level, 1)
        radii = 1 + _CLEARANCE + (level + np.sqrt(share) / 2) * self.diameter
        discs = _Discs(dial, dial.xy(turns[stack], radii), 0.9 * self.diameter * np.sqrt(share))
        discs.set(facecolor=colour, linewidth=0, zorder=3)
        dial.add(discs, "dots")


def whole_steps(bins: int, step: float) -> int:
    """About as many bins, each of a whole number of rounding steps, so that they do not beat."""
    cells = round(1 / step) if step else 0
    if not 0 < cells < 20 * bins:
        return bins
    divisors = [k for k in range(1, min(cells, 2 * bins) + 1) if cells % k == 0]
    best = min(divisors, key=lambda k: abs(math.log(k / bins)))
    return best if best == cells or best > bins / 2 else bins


def _stacks(readings: Readings, bins: int, step: float) -> tuple[Floats, Floats]:
    """Where each stack stands, and how many observations it holds."""
    turns, counts = readings.turns, readings.counts
    if readings.scale.axial:
        turns, counts = np.append(turns, turns + 0.5), np.tile(counts, 2)
    offset = 0.0
    if step and turns.size:  # stacks stand on the grid of the data, which may be rotated
        offset = np.angle(np.exp(1j * math.tau * turns / step).sum()) / math.tau * step
    place = np.floor((turns - offset) * bins + 0.5 + 1e-7).astype(int) % bins
    totals = np.bincount(place, counts, bins)
    return np.flatnonzero(totals) / bins + offset, totals[totals > 0]


class _Discs(PathCollection):
    """Dots whose diameters are in the dial's units, so that they touch at any size of figure."""

    def __init__(self, dial: Dial, centres: Floats, diameters: Floats) -> None:
        disc = Path.circle(radius=0.5)
        super().__init__([disc], offsets=centres, offset_transform=dial.transform)
        self.set_transform(IdentityTransform())
        self._diameters = diameters

    def draw(self, renderer: Any) -> None:
        """Size the dots for the axes as they are now, and draw them."""
        origin, unit = self.get_offset_transform().transform([(0, 0), (1, 0)])
        points = (unit - origin)[0] / renderer.points_to_pixels(1)
        self.set_sizes((self._diameters * points) ** 2)
        super().draw(renderer)
