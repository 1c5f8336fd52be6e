"""The diagrams of groups, chosen to suit the data."""

from typing import Any

from matplotlib.figure import Figure

from .. import plot
from ..core.errors import InputError
from .groups import Group
from .sources import Source


def diagram(record: Group, source: Source, *, kind: str, by: Any = None, **options: Any) -> Figure:
    """A "rose" or "dots" of a group, or with a label `by` for each row, a panel for each."""
    rows, figure = record.rows, plot.new_figure()
    if kind == "rose" and "speed" in rows and source.kind == "wind":
        options |= {"speed": rows["speed"], "speed_unit": source.speed_unit, "calm": source.calm}
    elif options.get("speed_edges"):
        raise InputError(f"{source.name}: --speed-edges needs wind speeds. Name them with --speed.")
    if by is not None:
        plot.panels(
            record.readings, by=by, kind=kind, status=rows["status"], figure=figure, **options
        )
    elif kind == "rose":
        plot.rose(
            record.readings, status=rows["status"], ax=figure.add_subplot(polar=True), **options
        )
    else:
        plot.dots(record.angles, ax=figure.add_subplot(polar=True), **options)
    return figure
