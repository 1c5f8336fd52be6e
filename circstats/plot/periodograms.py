"""The periodogram of a frequency scan."""

import xarray as xr
from matplotlib.axes import Axes

from ..core.errors import InputError
from .style import BLUE, chart, set_title

_COLUMNS = 1000


def periodogram(
    scan: xr.Dataset, *, title: str | None = None, legend: bool = True, ax: Axes | None = None
) -> Axes:
    """Draw the statistic of `cs.scan` against frequency."""
    if not isinstance(scan, xr.Dataset) or not {"frequency", "statistic"} <= set(scan.variables):
        raise InputError("periodogram needs the Dataset that cs.scan returns. Pass it whole.")
    frequency, statistic = scan["frequency"].values, scan["statistic"].values
    ax = chart(ax, "Frequency", "Statistic")
    ax.plot(frequency, statistic, color=BLUE, linewidth=0.7)
    set_title(ax, title)
    return ax
