"""What surrounds a round diagram: a title above, and a caption and a legend below."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from .style import (
    DIAL_SIZE,
    LINE,
    Key,
    fitted,
    flowed,
    font_size,
    ink,
    literal,
    new_axes,
    room_of,
    shifted,
    size_of,
)

_GAP = 5  # points


class Diagrams(Protocol):
    """Round diagrams of some groups, on one scale."""

    @property
    def entries(self) -> dict[str, Artist]:
        """What the legend shows."""

    @property
    def key_title(self) -> str:
        """The title of the legend."""

    @property
    def remarks(self) -> list[str]:
        """The phrases of a caption that hold for every group."""

    def totals(self, group: int) -> list[str]:
        """The phrases of one group's caption."""

    def draw(self, group: int, ax: Axes, side: float) -> None:
        """Draw one group on axes that are about `side` points across."""


def label_size(side: float) -> float:
    """The font size that suits a diagram so many points across."""
    return font_size(float(np.interp(side, [110, 280], [7.2, 9])))


class Trim:
    """Text set to a width, and the points that it takes `above` and `below` the axes."""

    def __init__(
        self,
        width: float,
        size: float,
        title: object = None,
        caption: Sequence[str] = (),
        entries: dict[str, Artist] | None = None,
        key_title: str = "",
    ) -> None:
        self.large, self.small = 1.22 * size, 0.92 * size
        self.title = "" if title is None else fitted(title, width, self.large)
        self.caption = flowed(caption, width, self.small)
        self.key = Key(entries or {}, width, self.small, key_title)
        self.key_height = self.key.height and self.key.height + _GAP
        self.above = _height(self.title, self.large)
        self.below = self.key_height + _height(self.caption, self.small)
        self.drop = _GAP * (1 + bool(entries))  # a legend stands clear of the lowest label
        self.below += self.drop - _GAP

    def add_to(self, ax: Axes) -> None:
        """Write the text round some axes."""
        if self.title:
            style = {"size": self.large, "color": ink(), **literal(self.title)}
            ax.set_title(self.title, pad=_GAP + 1, y=1, **style)
        place = shifted(ax, ax.transAxes, 0, -self.drop)
        self.key.add_to(ax, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=place)
        if self.caption:
            ax.text(
                0.5, 0, self.caption, size=self.small, color=ink(0.66), ha="center", va="top",
                transform=shifted(ax, ax.transAxes, 0, -self.drop - self.key_height), gid="caption",
                linespacing=LINE, **literal(self.caption),
            )  # fmt: skip


def draw_alone(
    diagrams: Diagrams, ax: Axes | None, title: object, legend: bool, caption: bool
) -> Axes:
    """Draw the only group, with its trim, inside the room that the axes were given."""
    ax = new_axes(ax, DIAL_SIZE, polar=True)
    width, height = room_of(ax)
    phrases = diagrams.totals(0) + diagrams.remarks if caption else []
    entries = diagrams.entries if legend else None
    trim = Trim(width, label_size(min(width, height)), title, phrases, entries, diagrams.key_title)
    trim.add_to(ax)
    if ax.get_axes_locator() is None or isinstance(ax.get_axes_locator(), _Inset):
        ax.set_axes_locator(_Inset(ax, trim.below, trim.above))
    diagrams.draw(0, ax, min(width, max(height - trim.below - trim.above, height / 3)))
    ax.apply_aspect(ax.get_axes_locator()(ax, None))  # type: ignore[arg-type]
    return ax


@dataclass(frozen=True)
class _Inset:
    """Keeps the trim inside the axes' own cell. Layout engines misjudge axes of fixed aspect."""

    ax: Axes
    below: float
    above: float

    def __call__(self, ax: Any, renderer: object) -> Bbox:
        cell, height = ax.get_position(original=True), size_of(ax)[1]
        low, high = min(self.below / height, 0.45), min(self.above / height, 0.25)
        return Bbox.from_extents(
            cell.x0, cell.y0 + low * cell.height, cell.x1, cell.y1 - high * cell.height
        )

    def get_subplotspec(self) -> object:
        return self.ax.get_subplotspec()  # for tight_layout


def _height(text: str, size: float) -> float:
    return _GAP + LINE * size * (text.count("\n") + 1) if text else 0.0
