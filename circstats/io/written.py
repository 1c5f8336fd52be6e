"""The CSV and NetCDF files that circstats writes, and how they are read back."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..core.angles import Angles, scale_of
from ..core.errors import InputError, check_choice
from .dataset import ROLES, Request, Status, assemble, direction_attributes
from .names import squash
from .output import FilePath, atomic_write, guarded, unguard
from .providers import Provider
from .table import Table

# Every later release must read version 1. Add keys freely; a change of meaning needs version 2.
VERSION_KEY, VERSION = "circstats_format", 1
_SUFFIXES = {".csv": "csv", ".nc": "netcdf", ".nc4": "netcdf", ".cdf": "netcdf"}
_STATUS_WORDS = [status.name.lower() for status in Status]
_CF_UNITS = {"deg": "degree", "rad": "radian", "turn": "cycle", "m/s": "m s-1", "km/h": "km h-1"}

# What a file says about itself, and the variable and attribute that hold it in a dataset.
_FACTS = {
    "direction_unit": ("direction", "units"),
    "direction_period": ("direction", "period"),
    "direction_convention": ("direction", "convention"),
    "direction_resolution": ("direction", "resolution"),
    "direction_axial": ("direction", "axial"),
    "direction_column": ("direction", "long_name"),
    "speed_unit": ("speed", "units"),
    "speed_column": ("speed", "long_name"),
}


def write(data: xr.Dataset | Angles, path: FilePath, *, format: str | None = None) -> None:
    """Write directions as tidy CSV or CF NetCDF, which `read` gives back the same.

    The file appears whole or not at all, and never replaces the one that the data came from.

    Parameters
    ----------
    data : xarray.Dataset or Angles
        A dataset as `read` gives it, or any with a `direction` that states its `units`.
    path : str or Path
        Where to write.
    format : {"csv", "netcdf"}, optional
        By default, the suffix of `path` decides.

    Examples
    --------
    >>> import tempfile
    >>> import circstats as cs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cs.write(cs.Angles([0.5, 3.0], "rad"), f"{folder}/angles.csv")
    ...     cs.read(f"{folder}/angles.csv").direction.attrs["units"]
    'rad'
    """
    format = format or _SUFFIXES.get(Path(path).suffix.lower())
    if format is None:
        raise InputError(f"{path}: the name must end in .csv or .nc, which says what to write.")
    check_choice("format", format, ("csv", "netcdf"))
    dataset = _completed(data)
    facts = {
        key: dataset[role].attrs[attribute]
        for key, (role, attribute) in _FACTS.items()
        if role in dataset and attribute in dataset[role].attrs
    }
    facts |= {"circstats_kind": dataset.attrs.get("kind", ""), VERSION_KEY: VERSION}
    inputs = filter(None, [dataset.attrs.get("source"), dataset.encoding.get("source")])
    with atomic_write(path, inputs=inputs) as draft:
        if format == "csv":
            guarded(_as_frame(dataset).assign(**facts)).to_csv(draft, index=False)
        else:
            _as_cf(dataset, facts).to_netcdf(draft, engine="netcdf4")


def _completed(data: xr.Dataset | xr.DataArray | Angles) -> xr.Dataset:
    """The data with a direction that has all its attributes, and a status."""
    if isinstance(data, xr.Dataset):
        dataset = data
    elif isinstance(data, xr.DataArray):
        dataset = data.to_dataset(name="direction")
    else:
        dataset = xr.Dataset({"direction": ("row", np.ravel(data))})
    angles = dataset.get("direction") if isinstance(data, xr.Dataset) else data
    if (scale := scale_of(angles)) is None:
        raise InputError(
            "There is no direction with a unit to write. Pass Angles, or a dataset from cs.read."
        )
    direction = dataset["direction"].variable.copy(deep=False)
    name = direction.attrs.get("long_name", "direction")
    direction.attrs = direction_attributes(scale.with_convention(), name)
    status = np.isnan(direction.data).astype(np.int8)
    if "status" in dataset and "flag_meanings" in dataset["status"].attrs:
        status = np.maximum(status, dataset["status"].fillna(1).transpose(*direction.dims).data)
    elif "status" in dataset:
        dataset = dataset.rename(status="status_original")
    return dataset.assign(assemble(direction, status, None, None).variables)


def _as_frame(dataset: xr.Dataset) -> pd.DataFrame:
    """One row a direction. A grid's coordinates become columns."""
    dims = dataset["direction"].dims
    beyond = [name for name, each in dataset.variables.items() if not set(each.dims) <= set(dims)]
    dataset = dataset.drop_vars(beyond) if dims else dataset.drop_vars(beyond).expand_dims("row")
    frame = dataset.to_dataframe(dims or None).reset_index(drop=dims in ((), ("row",)))
    frame["status"] = np.array(_STATUS_WORDS, dtype=object)[frame["status"]]
    first = [name for name in ("time", "direction", "status", "speed", "count") if name in frame]
    return frame[[*first, *(name for name in frame.columns if name not in first)]]


def _as_cf(dataset: xr.Dataset, facts: dict[str, Any]) -> xr.Dataset:
    """The dataset with names, types and units that NetCDF and the CF conventions allow."""
    file = dataset.drop_encoding().copy()
    for name, variable in list(file.variables.items()):
        if variable.dtype.kind == "O" and not xr.core.common.contains_cftime_datetimes(variable):
            text = pd.Series(variable.to_numpy().ravel(), dtype=object).fillna("").map(str)
            file[name] = (
                variable.dims,
                text.to_numpy(object).reshape(variable.shape),
                variable.attrs,
            )
        if variable.dtype.kind == "M" and "bounds" in variable.attrs:  # both need one unit
            variable.encoding = {"units": "seconds since 1970-01-01", "dtype": "float64"}
        if not re.fullmatch(r"[A-Za-z]\w*", key := str(name), re.ASCII) and name not in file.dims:
            key = re.sub(r"\W", "_", key, flags=re.ASCII)[:200]
            while key in file.variables or key in ROLES or not key[0].isalpha():
                key = f"x{key}"
            file = file.rename({name: key})
            file[key].attrs["original_name"] = name
    for role in {"direction", "speed"} & set(file.variables):
        attrs = file[role].attrs
        if unit := attrs.pop("units", ""):
            attrs["units"] = _CF_UNITS.get(unit, unit)
        if facts["circstats_kind"] == "wind" and facts["direction_convention"] == "compass":
            attrs["standard_name"] = "wind_speed" if role == "speed" else "wind_from_direction"
    file["direction"].attrs["ancillary_variables"] = "status"
    origin = {
        "source": Path(dataset.attrs.get("source", "")).name,
        "comment": dataset.attrs.get("guesses"),
    }
    file.attrs = {"Conventions": "CF-1.10", **{k: v for k, v in origin.items() if v}, **facts}
    return file


def recall_table(table: Table, request: Request) -> tuple[Provider | None, Request, dict[str, Any]]:
    """Take the facts out of a written table. They stand where the user gives no option."""
    keys = [key for key in (*_FACTS, "circstats_kind", VERSION_KEY) if key in table.frame]
    for key in keys:
        first = table.frame[key].iloc[0]
        if pd.notna(first) and key.endswith(("unit", "period", "convention")):
            differs = (table.frame[key] != first).to_numpy()
            table.refuse(key, differs, f"differs from {first!r} above. Convert each part alone.")
    facts = {key: unguard(table.frame.pop(key).iloc[0]) for key in keys}
    facts = {key: value for key, value in facts.items() if pd.notna(value)}
    frame = table.frame = table.frame.rename(columns=unguard)
    for name in frame.columns[[dtype.kind == "O" for dtype in frame.dtypes]]:
        frame[name] = frame[name].map(unguard)
    request = _recalled(facts, request, table.names)
    if request.column != "direction" or "status" not in frame:
        return None, request, {}
    codes = pd.Index(_STATUS_WORDS).get_indexer(frame["status"])
    table.refuse("status", codes < 0, "is not ok, missing, calm or variable. Correct it.")
    table.status = codes
    del frame["status"]
    kind = facts.get("circstats_kind", "orientation")
    provider = Provider("", "circstats CSV", directions={"direction": ""}, speed_unit="", kind=kind)
    return provider, request, facts


def recall_netcdf(file: xr.Dataset, request: Request) -> tuple[xr.Dataset, Request]:
    """Give a written file's variables their own names, and blank text its NaN."""
    file = file.copy()
    for name, variable in list(file.data_vars.items()):
        if variable.dtype.kind in "OU":
            file[name] = variable.astype(object).where(variable != "")
        if original := file[name].attrs.pop("original_name", None):
            file = file.rename({name: original})
    return file, _recalled(file.attrs, request, list(map(str, file.variables)))


def _recalled(facts: Mapping[str, Any], request: Request, names: list[str]) -> Request:
    if str(facts.get(VERSION_KEY)) not in (str(VERSION), f"{VERSION}.0"):
        raise InputError(
            f"it has format version {facts.get(VERSION_KEY)}, and this release reads up to"
            f" {VERSION}. Upgrade circstats."
        )
    own = {"direction", squash(str(facts.get("direction_column", "")))}
    if request.column is not None and squash(request.column) not in own:
        return request
    try:
        period, step, axial = (
            float(facts.get(f"direction_{key}", 0)) for key in ("period", "resolution", "axial")
        )
    except ValueError as error:
        raise InputError(f"its description of the direction is damaged ({error}).") from None
    if request.unit or request.period:  # the user says that the numbers mean something else
        facts, period, step = {"direction_unit": request.unit}, request.period or 0, 0
    renamed = request.speed is None or request.speed == facts.get("speed_column")
    return replace(
        request,
        column="direction",
        unit=facts.get("direction_unit"),
        period=period or None,
        convention=request.convention or facts.get("direction_convention"),
        axial=request.axial or bool(axial),
        resolution=step if request.resolution is None else request.resolution,
        speed="speed" if renamed and "speed" in names else request.speed,
        counts=request.counts or ("count" if "count" in names else None),
    )


def restore(dataset: xr.Dataset, facts: Mapping[str, Any]) -> xr.Dataset:
    """Put back the labels that the data had when they were written."""
    own_speed = "speed" in dataset and dataset["speed"].attrs["long_name"] == "speed"
    for key in ("direction_column", *("speed_unit", "speed_column") * own_speed):
        role, attribute = _FACTS[key]
        if key in facts:
            dataset[role].attrs[attribute] = str(facts[key])
    if own_speed and "speed_column" not in facts:
        del dataset["speed"].attrs["long_name"]
    return dataset.assign_attrs(kind=facts.get("circstats_kind") or dataset.attrs["kind"])
