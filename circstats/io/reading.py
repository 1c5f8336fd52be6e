"""Open a file as a dataset of directions."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .names import resolve
from .output import FilePath


def read_table(path: FilePath, **options: Any) -> pd.DataFrame:
    """The table in a file."""
    return pd.read_csv(path, comment="#").rename(columns=str.strip)


def read(
    path: FilePath,
    *,
    column: str | None = None,
    unit: str | None = None,
    axial: bool = False,
    speed: str | None = None,
    counts: str | None = None,
    **options: Any,
) -> xr.Dataset:
    """Open a file as a dataset of directions."""
    table = read_table(path)
    named = table.filter(regex="(?i)dir|bearing|heading|angle").columns
    column = resolve(column, table) if column else [*named, table.columns[-1]][0]
    values = table.pop(column).to_numpy(float, copy=True)
    status = np.isnan(values).astype("int8")
    unit = unit or "deg"
    convention = {"deg": "compass", "rad": "math", "hour": "clock", "turn": "phase"}[unit]
    data = xr.Dataset(attrs={"source": str(path), "format": "CSV", "kind": "orientation"})
    data.attrs.update(guesses="", rows_unselected=0)
    if speed:
        speed = resolve(speed, table)
        data["speed"] = "row", table.pop(speed).to_numpy(float), {"units": "", "long_name": speed}
        data.attrs["kind"] = "wind"
        status[data["speed"].values == 0] = 2
    if counts:
        data["count"] = "row", table.pop(resolve(counts, table)).to_numpy()
    values[status > 0] = np.nan
    attrs = {"units": unit, "convention": convention, "axial": int(axial), "long_name": column}
    data["direction"] = "row", values, attrs
    flags = {"flag_values": np.arange(4, dtype="int8"), "flag_meanings": "ok missing calm variable"}
    data["status"] = "row", status, flags
    return data.assign({name: ("row", table[name].to_numpy()) for name in table})
