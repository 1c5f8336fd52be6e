"""The dataset that every reader gives, and the options that say what its columns mean."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
import xarray as xr

from ..core.errors import InputError
from ..core.rounding import detect_step
from ..core.units import CONVENTIONS, Scale

ROLES = ("direction", "status", "speed", "time", "count", "row")
_ENOUGH = 20_000  # values, to see their rounding


class Status(IntEnum):
    """Why a row has a direction, or has none."""

    OK = 0
    MISSING = 1
    CALM = 2
    VARIABLE = 3


@dataclass(frozen=True)
class Request:
    """The user's word on what the columns mean. None leaves a point to be guessed."""

    column: str | None = None
    unit: str | None = None
    period: float | None = None
    convention: str | None = None
    axial: bool = False
    resolution: float | None = None
    speed: str | None = None
    counts: str | None = None
    time: str | None = None
    date_order: str | None = None
    missing: tuple[str, ...] = ()
    calm: float | None = None

    def scale(self, unit: str, convention: str | None = None) -> Scale:
        """What the numbers mean: as the user says, and otherwise as was found."""
        return Scale.named(
            self.unit or ("unit" if self.period else unit),
            self.period,
            axial=bool(self.axial),
            resolution=self.resolution or None,
        ).with_convention(self.convention or convention)


def assemble(
    direction: xr.Variable, status: Any, speed: xr.Variable | None, calm: float | None
) -> xr.Dataset:
    """Direction, status and speed, with calms marked. Dask arrays stay lazy."""
    if calm is not None and not calm >= 0:
        raise InputError(f"--calm {calm} is no speed. Give the speed below which it is calm.")
    if speed is not None:
        still = speed.data < calm if calm else speed.data == 0
        status = np.where(still, np.int8(Status.CALM), status)
    elif calm:
        raise InputError("--calm needs the speed that belongs to the direction. Give --speed.")
    flags = {
        "flag_values": np.arange(len(Status), dtype=np.int8),
        "flag_meanings": " ".join(each.name.lower() for each in Status),
    }
    variables = {
        "direction": direction.copy(data=np.where(status == 0, direction.data, np.nan)),
        "status": xr.Variable(direction.dims, status.astype(np.int8), flags),
    }
    return xr.Dataset(variables if speed is None else {**variables, "speed": speed})


def direction_attributes(scale: Scale, name: str) -> dict[str, Any]:
    """The attributes of `direction`."""
    return {**scale.attributes(), "axial": int(scale.axial), "long_name": name}


def from_components(east: Any, north: Any, wind: bool, scale: Scale) -> Any:
    """Where a wind comes from, or another flow goes to. Dask arrays stay lazy."""
    zero, sense = CONVENTIONS[scale.convention or "compass"]
    bearing = np.arctan2(east, north) / (2 * np.pi) + wind / 2
    return sense * (bearing - zero) % 1 * scale.period


def coming_from(values: Any, period: float, name: str, guesses: list[str]) -> Any:
    """Turn the direction that a wind blows to, and say so."""
    guesses.append(
        f"{name!r} is the direction that the wind blows to. It was turned by 180°, to give the"
        " direction that it comes from."
    )
    return (values + period / 2) % period


def with_others(dataset: xr.Dataset, others: Mapping[str, xr.Variable]) -> xr.Dataset:
    """Add the file's other columns. One that has the name of a role gets "_original" added."""
    renamed = {}
    for name, variable in others.items():
        key = name
        while key in ROLES or key in renamed or (key != name and key in others):
            key += "_original"
        renamed[key] = variable
    return dataset.assign(renamed)


def note_resolution(dataset: xr.Dataset) -> None:
    """Look for a step to which the directions were rounded, unless one is stated."""
    direction = dataset["direction"]
    if "resolution" in direction.attrs:
        return
    scale = Scale.named(direction.attrs["units"], direction.attrs.get("period"))
    scale = replace(scale, axial=bool(direction.attrs["axial"]))
    if direction.chunks:  # a corner of a lazy grid
        corner = direction.data.blocks[(0,) * direction.ndim]
        values = np.asarray(corner.ravel()[:_ENOUGH])
    else:
        values = direction.to_numpy().ravel()
    if "count" in dataset:
        values = np.repeat(values, np.clip(dataset["count"].to_numpy().ravel(), 1, 20))
    if values.size > _ENOUGH:
        values = values[np.random.default_rng(0).integers(values.size, size=_ENOUGH)]
    if step := detect_step(values.astype(float) / scale.period):
        direction.attrs["resolution"] = min(float(f"{step * scale.period:.15g}"), scale.span / 2)
