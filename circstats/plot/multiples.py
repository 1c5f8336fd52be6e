"""Small multiples: one round diagram for each group, all on one scale."""

import math
from contextlib import suppress
from numbers import Integral
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure, SubFigure
from numpy.typing import NDArray

from ..core.arrays import Ints
from ..core.calendar import hour_of_day
from ..core.errors import InputError, check_choice
from ..descriptive.roses import Readings
from ..io import find_column
from .orientation import Dots
from .roses import Roses
from .style import LINE, ink, literal
from .ticks import MONTHS
from .trim import Diagrams, Trim, label_size

# Seasons go by their months, which are the same in both hemispheres.
_PERIODS = {
    "month": MONTHS,
    "season": ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov"),
    "hour": tuple(f"{hour:02}:00" for hour in range(24)),
}
_MOST_PANELS = 400
_MARGIN, _GUTTER = 8, 14  # points


def panels(
    direction: Any,
    speed: Any = None,
    *,
    by: Any,
    kind: str = "rose",
    time: Any = None,
    counts: Any = None,
    calm: float = 0.0,
    status: Any = None,
    columns: int | None = None,
    title: str | None = None,
    figure: Figure | SubFigure | None = None,
    **options: Any,
) -> NDArray[Any]:
    """Draw a rose or a dot diagram for each group, on one scale and with one legend.

    Parameters
    ----------
    direction, speed, counts, calm, status
        As for `cs.rose_table`.
    by : array_like or str
        A label for each row, the name of a Dataset's variable, or "month", "season" or "hour".
        Rows without a label or a time get a panel of their own.
    kind : {"rose", "dots"}, optional
        Which diagram to draw.
    time : array_like, optional
        The time of each row, where `direction` does not carry it.
    columns : int, optional
        How many panels stand in a row.
    title : str, optional
        A title over all panels.
    figure : Figure or SubFigure, optional
        Where to draw. A figure of Matplotlib's default size is resized to suit the panels.
    **options
        Further options of `rose` or `dots`, such as `sectors` or `expected`.

    Returns
    -------
    ndarray of Axes
        One for each group, in reading order.

    Examples
    --------
    >>> import circstats as cs
    >>> birds = cs.Angles([10, 20, 35, 100, 120, 130], "deg")
    >>> axes = cs.plot.panels(birds, by=["control"] * 3 + ["shifted"] * 3)
    >>> [ax.get_title() for ax in axes]
    ['control', 'shifted']
    """
    check_choice("kind", kind, ("rose", "dots"))
    whole = Readings.of(direction, speed, counts=counts, status=status, calm=calm)
    codes, names = _groups(direction, by, time)
    if len(codes) != len(whole.turns):
        raise InputError(
            f"There are {len(whole.turns)} rows but {len(codes)} labels. Give one each."
        )
    present = np.unique(codes)
    if not 0 < len(present) <= _MOST_PANELS:
        raise InputError(f"{len(present):,} groups cannot be drawn. Use 1 to {_MOST_PANELS}.")
    if columns is not None and not (isinstance(columns, Integral) and columns > 0):
        raise InputError(f"columns={columns!r} must be a whole number, such as 3.")
    groups = [whole[codes == code] for code in present]
    diagrams = (Roses if kind == "rose" else Dots).of(whole, groups, **options)
    titles = [names[code] for code in present]
    return _lay_out(diagrams, titles, columns or _usual_columns(len(groups)), title, figure)


def _groups(direction: Any, by: Any, time: Any) -> tuple[Ints, list[str]]:
    """Each row's group, and the groups' names. The last is for rows that have none."""
    dataset = direction if isinstance(direction, xr.Dataset) else None
    model = direction if dataset is None else dataset["direction"]
    if isinstance(by, str) and by in _PERIODS:
        time = _time_of(direction) if time is None else time
        if time is not None:
            codes = _period_codes(_flat(time, model), by)
            return np.where(codes < 0, len(_PERIODS[by]), codes), [*_PERIODS[by], "no time"]
        if dataset is None or by not in dataset.variables:
            raise InputError(
                f"by={by!r} needs times. Pass time=, or a whole Dataset that has them."
            )
    if isinstance(by, str):
        if dataset is None:
            raise InputError(f"by={by!r} is not known. Give labels, 'month', 'season' or 'hour'.")
        by = dataset[find_column(dataset, by)]
    labels = pd.Series(_flat(by, model))
    ordered = labels.dtype.kind in "biufM" or isinstance(labels.dtype, pd.CategoricalDtype)
    codes, found = pd.factorize(labels.mask(labels == ""), sort=ordered)
    names = [f"{name:.15g}" if isinstance(name, float) else str(name) for name in found]
    return np.where(codes < 0, len(names), codes), [*names, "no label"]


def _time_of(direction: Any) -> Any:
    if isinstance(index := getattr(direction, "index", None), pd.DatetimeIndex):
        return index
    if isinstance(direction, xr.Dataset | xr.DataArray):
        found = direction.variables if isinstance(direction, xr.Dataset) else direction.coords
        names = [name for name in ("time", *found) if name in found]
        return next((direction[name] for name in names if found[name].dtype.kind == "M"), None)
    return None


def _flat(values: Any, model: Any) -> Any:
    """One value for each direction, in the directions' order."""
    if isinstance(values, xr.DataArray) and set(values.dims) <= set(getattr(model, "dims", ())):
        values = values.broadcast_like(model).transpose(*model.dims)
    is_flat = isinstance(values, pd.Series | pd.Index | pd.Categorical | list | tuple)
    return values if is_flat else np.ravel(values)


def _period_codes(times: Any, by: str) -> Ints:
    """Each time's place among the periods, or -1."""
    if by == "hour":
        return np.nan_to_num(hour_of_day(times) % 24, nan=-1).astype(int)
    months = _dates(times).month.to_numpy(float)
    return np.nan_to_num(months - 1 if by == "month" else months % 12 // 3, nan=-1).astype(int)


def _dates(times: Any) -> pd.DatetimeIndex:
    with suppress(TypeError, ValueError):
        if not pd.api.types.is_numeric_dtype(pd.Series(times)):
            return pd.DatetimeIndex(times)
    raise InputError("Months and seasons need dates. Convert the times with pandas.to_datetime.")


def _usual_columns(count: int) -> int:
    if count <= 4:
        return 2 if count == 4 else count
    return 3 if count in (5, 6, 9) else 4 if count <= 16 else max(6, math.isqrt(count))


def _lay_out(
    diagrams: Diagrams, titles: list[str], columns: int, title: object, figure: Any
) -> NDArray[Any]:
    """Place the panels by arithmetic, since a layout engine takes minutes over hundreds."""
    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure()
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    default = isinstance(figure, Figure) and any(
        np.allclose(figure.get_size_inches(), size)
        for size in (mpl.rcParams["figure.figsize"], (4.8, 5.3))
    )
    width, height = figure.bbox.size * 72 / figure.dpi
    if default:
        width = 2 * _MARGIN + columns * (max(140, 290 - 40 * columns) + _GUTTER)
    cell = (width - 2 * _MARGIN) / columns
    size = label_size(cell if default else min(cell, height / rows))
    trims = [Trim(cell - _GUTTER, size, name, diagrams.totals(i)) for i, name in enumerate(titles)]
    frame = Trim(
        width - 2 * _MARGIN, max(size, label_size(width)), title, diagrams.remarks,
        diagrams.entries, diagrams.key_title,
    )  # fmt: skip
    above, below = max(trim.above for trim in trims), max(trim.below for trim in trims)
    fixed = 2 * _MARGIN + frame.above + frame.below + rows * (above + below + _GUTTER)
    if default:
        height = fixed + rows * (cell - _GUTTER)
        figure.set_size_inches(width / 72, height / 72)
    side = min(cell - _GUTTER, (height - fixed) / rows)
    if side < 40:
        raise InputError(f"{len(titles)} panels do not fit this figure. Enlarge it, or pass none.")

    if isinstance(figure, Figure):
        figure.set_layout_engine("none")
    top = (height + fixed + rows * side) / 2 - _MARGIN
    axes = np.empty(len(titles), dtype=object)
    for i, trim in enumerate(trims):
        row, column = divmod(i, columns)
        left = _MARGIN + column * cell + (cell - side) / 2
        bottom = (
            top - frame.above - _GUTTER / 2 - above - side - row * (above + side + below + _GUTTER)
        )
        box = (left / width, bottom / height, side / width, side / height)
        axes[i] = figure.add_axes(box, polar=True)
        trim.add_to(axes[i])
        diagrams.draw(i, axes[i], side)

    foot = (height - top + frame.below - 5) / height
    frame.key.add_to(
        figure, loc="upper center", bbox_to_anchor=(0.5, foot), bbox_transform=figure.transSubfigure
    )
    style = {"ha": "center", "va": "top", "linespacing": LINE}
    if frame.caption:
        y = foot - frame.key_height / height
        figure.text(
            0.5,
            y,
            frame.caption,
            size=frame.small,
            color=ink(0.66),
            **style,
            **literal(frame.caption),
        )
    if frame.title:
        figure.suptitle(
            frame.title, y=top / height, size=frame.large * 1.1, **style, **literal(frame.title)
        )
    return axes
