"""Diagrams of the spacings, which show why a spacings test rejected."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..core.arrays import Floats, Ints
from ..core.errors import InputError
from ..core.grids import Grid, by_grid
from ..core.resampling import Simulation
from ..core.units import Scale
from ..descriptive.roses import Readings
from ..spacings.arcs import arcs
from .dial import Dial
from .style import BLUE, VERMILION, chart, check_level, ink, key_above, number, set_title
from .ticks import suffix
from .trim import draw_alone

_RANKS = 300  # at most, at which the band is found
_SIMULATED = 10_000_000  # values, where that allows enough samples
_RISE = 0.085  # how far from the circle an arc stands, for each factor of e in its length
_DEEPEST = -0.5
_MOST_ARCS = 1440


@dataclass(frozen=True)
class _Sample:
    """Sorted turns as the tests see them: axes doubled, and ties spread over their step."""

    points: Floats
    scale: Scale
    grid: Grid | None

    @classmethod
    def of(cls, data: Any, counts: Any) -> "_Sample":
        rows = Readings.of(data, counts=counts).directed
        points = np.sort(rows.repeated() * (1 + rows.scale.axial))[np.newaxis]
        if points.size < 2:
            raise InputError(f"Spacings need two angles, but there are {points.size}. Pass more.")
        scale = rows.scale
        _, grid = next(by_grid(points, scale.resolution and scale.resolution / scale.span))
        return cls((grid.spread(grid.snap(points)) if grid else points)[0], scale, grid)

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def lengths(self) -> Floats:
        """The spacings in order round the circle, in units of their mean."""
        return self.n * arcs(self.points[np.newaxis])[0]

    @property
    def remarks(self) -> list[str]:
        if self.grid is None or self.grid.cells > 1e4 * self.n:
            return []
        return [f"ties spread over {self.scale.span / self.grid.cells:.3g}{suffix(self.scale)}"]

    def null(self, ranks: Ints) -> Floats:
        """The sorted lengths of uniform samples that are rounded alike, at some ranks."""

        def sampler(rng: np.random.Generator, rows: int) -> Floats:
            if self.grid is None:
                gaps = rng.standard_exponential((rows, self.n))
            else:
                gaps = arcs(self.grid.spread(np.sort(self.grid.uniform(rng, rows, self.n))))
            return np.sort(gaps)[:, ranks] / gaps.mean(axis=1, keepdims=True)

        resamples = int(np.clip(_SIMULATED // (self.n * (4 if self.grid else 1)), 99, 1999))
        return Simulation(resamples=resamples).draw(sampler, self.n)


def spacings(
    data: Any,
    *,
    counts: Any = None,
    level: float = 0.05,
    title: str | None = None,
    legend: bool = True,
    caption: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the arcs between neighbouring angles, with the extreme ones marked.

    An arc stands out from the circle if it is longer than the mean spacing, and hangs into it if
    it is shorter, by the logarithm of the ratio. Gaps show as blocks and clumps as spikes.

    Parameters
    ----------
    data : Angles, array_like or Dataset
        The angles. Ties in rounded data are spread over their step, as the tests do.
    counts : array_like, optional
        How many observations each angle stands for.
    level : float, optional
        An arc is marked as long if uniform data have one so long this seldom, and as short if it
        is among more short ones than uniform data give (see `sorted_spacings`).
    title, legend, caption, ax
        As for `rose`.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import circstats as cs
    >>> ax = cs.plot.spacings(cs.Angles([3, 14, 31, 47, 52, 80, 95, 121], "deg"))
    >>> [text.get_text() for text in ax.get_legend().get_texts()][0]
    'Too long (1)'
    """
    sample = _Sample.of(data, counts)
    return draw_alone(_Arcs(sample, *_extremes(sample, level)), ax, title, legend, caption)


def sorted_spacings(
    data: Any,
    *,
    counts: Any = None,
    level: float = 0.05,
    title: str | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the spacings from shortest to longest, against the band of uniform data.

    The band is simultaneous: a uniform sample, rounded like the data, leaves it anywhere with
    probability `level`. It is simulated from a fixed seed. The arguments are those of `spacings`.

    Examples
    --------
    >>> import circstats as cs
    >>> ax = cs.plot.sorted_spacings(cs.Angles([3, 14, 31, 47, 52, 80, 95, 121], "deg"))
    >>> ax.get_ylabel()
    'Spacing / mean spacing'
    """
    sample = _Sample.of(data, counts)
    ranks, low, middle, high = _band(sample, level)
    lengths, x = np.sort(sample.lengths)[ranks], ranks + 1
    ax = chart(ax, ", ".join(["Rank of spacing", *sample.remarks]), "Spacing / mean spacing")
    ax.set_yscale("log")
    entries: dict[str, Artist] = {
        f"Uniform data ({100 * (1 - level):g}% band)": ax.fill_between(
            x, low, high, color=ink(0.12), linewidth=0, gid="band"
        )
    }
    ax.plot(x, middle, color=ink(0.4), linewidth=0.7)
    size = float(np.interp(len(x), [20, 200], [4.5, 2.4]))
    long, short = lengths > high, lengths < low
    for name, which, colour in (
        ("Observed", ~long & ~short, ink(0.7)), ("Too long", long, VERMILION), ("Too short", short, BLUE)
    ):  # fmt: skip
        if which.any():
            style = {"color": colour, "markersize": size, "markeredgewidth": 0, "gid": name}
            ax.plot(x[which], lengths[which], "o", **style)
            entries[name] = Line2D([], [], color=colour, marker="o", markersize=4, linestyle="")
    ax.set_ylim(min(lengths[0], middle[0] / 3) / 1.5, 1.3 * max(lengths[-1], high[-1]))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    _plain_log_labels(ax)
    set_title(ax, title)
    if legend:
        key_above(ax, entries)
    return ax


def _plain_log_labels(ax: Axes) -> None:
    low, high = ax.get_ylim()
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    ax.yaxis.set_major_formatter(plain)
    ax.yaxis.set_minor_formatter(NullFormatter())
    if high / low < 100:
        ticks = np.outer([0.01, 0.1, 1, 10, 100], [1, 2, 5]).ravel()
        ax.set_yticks(ticks[(ticks >= low) & (ticks <= high)])


def _band(sample: _Sample, level: float) -> tuple[Ints, Floats, Floats, Floats]:
    """Ranks, and the lower edge, median and upper edge of uniform data's lengths at each."""
    check_level(level)
    ends = np.geomspace(1, sample.n, _RANKS // 6) - 1
    spread = np.linspace(0, sample.n - 1, 2 * _RANKS // 3)
    ranks = np.unique(np.rint([*ends, *spread, *(sample.n - 1 - ends)]).astype(np.int64))
    null = np.log(sample.null(ranks))
    # The envelope of the largest deviation, scaled on each side by that side's own quantile.
    low, middle, high = np.quantile(null, [0.025, 0.5, 0.975], axis=0)
    below, above = (
        np.maximum(side, (high - low) / 8 + 1e-9) for side in (middle - low, high - middle)
    )
    worst = np.maximum((middle - null) / below, (null - middle) / above).max(axis=1)
    reach = np.quantile(worst, 1 - level, method="higher") + 1e-6
    top = np.minimum(np.exp(middle + reach * above), sample.n / (sample.n - ranks))
    return ranks, np.exp(middle - reach * below), np.exp(middle), top


def _extremes(sample: _Sample, level: float) -> tuple[Any, Any]:
    """Which arcs are too long, and which too short: those outside the band on their own side."""
    ranks, low, _, high = _band(sample, level)
    lengths = sample.lengths
    rank = np.argsort(np.argsort(lengths, kind="stable"))
    long = (lengths > 1) & (lengths > np.interp(rank, ranks, high))
    return long, (lengths < 1) & (lengths < np.interp(rank, ranks, low))


@dataclass(frozen=True)
class _Arcs:
    sample: _Sample
    long: Any
    short: Any
    key_title: str = ""

    @property
    def kinds(self) -> dict[str, tuple[Any, Any]]:
        return {
            "Too long": (self.long, VERMILION),
            "Too short": (self.short, BLUE),
            "As in uniform data": (~self.long & ~self.short, ink(0.36)),
        }

    @property
    def entries(self) -> dict[str, Artist]:
        return {
            f"{name} ({which.sum():,})": Patch(fc=colour, lw=0)
            for name, (which, colour) in self.kinds.items()
            if which.any()
        }

    @property
    def remarks(self) -> list[str]:
        return [*self.sample.remarks, "long arcs stand out, short ones hang in"]

    def totals(self, group: int) -> list[str]:
        scale, n = self.sample.scale, self.sample.n
        longest = self.sample.lengths.max() / n * scale.span
        return [f"n = {number(n)}", f"longest {longest:.3g}{suffix(scale)}"]

    def draw(self, group: int, ax: Axes, side: float) -> None:
        lengths, ends = self.sample.lengths, 1 + self.sample.scale.axial
        rise = min(
            2.2 * _RISE,
            0.36 / max(math.log(lengths.max()), 1e-9),
            _DEEPEST / min(math.log(np.quantile(lengths, 0.01)), -1e-9),
        )
        radii = 1 + np.maximum(rise * np.log(lengths), _DEEPEST - 0.15)
        dial = Dial(ax, side, self.sample.scale, reach=max(radii.max(), 1.1) + 0.02)
        dial.grid(0, dial.reach)
        dial.circle(0.7)
        starts, widths = self.sample.points / ends, lengths / self.sample.n / ends
        for name, (which, colour) in reversed(self.kinds.items()):
            shown = _visible(np.flatnonzero(which), starts, radii)
            bars = [
                dial.wedge(start, start + widths[i], 1, radii[i])
                for i in shown
                for start in dial.ends(starts[i])
            ]
            dial.shapes(bars, name, colour, edgecolors=[colour], linewidths=0.5, joinstyle="miter")
        longest = lengths.argmax()
        if self.long[longest]:
            gaps = [dial.wedge(s, s + widths[longest], 0, 1) for s in dial.ends(starts[longest])]
            dial.shapes(gaps, "gap", ink(0.1, VERMILION), zorder=0.5)
        if self.sample.n <= 200:
            places = dial.xy(dial.ends(starts), 1)
            size = 3.6 if self.sample.n <= 50 else 2.2
            style = {"mfc": ink(0.9), "mec": ink(0), "mew": 0.4, "ms": size, "zorder": 4}
            ax.add_artist(Line2D(*places.T, ls="", marker="o", transform=dial.transform, **style))


def _visible(arcs: Ints, starts: Floats, radii: Floats) -> Ints:
    """Of the arcs that start within a hair of each other, the two that hide the rest."""
    if len(arcs) <= _MOST_ARCS:
        return arcs
    hair = np.floor(starts[arcs] * _MOST_ARCS / 2)
    order = np.lexsort((radii[arcs], hair))
    changes = np.diff(hair[order]) > 0
    return arcs[order[np.append(True, changes) | np.append(changes, True)]]
