"""The `.circ` accessor of xarray's DataArray, which importing this module registers.

Every statistic, and every test in the table of tests, is a method that reduces named dimensions.

Examples
--------
>>> import circstats.accessor
>>> import xarray as xr
>>> wind = xr.DataArray([[340, 10], [80, 100]], dims=("station", "time"), attrs={"units": "deg"})
>>> wind.circ.mean("time").round().values.tolist()
[355.0, 90.0]
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .calls import Call
from .dimensions import Dims, dims_named, indexed_by, unknown_dimension
from .methods import Statistics
from .vectors import Average, interpolated
from .windows import Groups, Rolling


@xr.register_dataarray_accessor("circ")
class CircAccessor(Statistics):
    """Circular statistics of a DataArray, whose attribute `units` says what its numbers are."""

    def groupby(self, group: Any = None, **options: Any) -> Groups:
        """Statistics and tests within groups, which are given as for `DataArray.groupby`.

        A test of several samples that is given no other sample compares the groups.
        """
        keys = [*options, *(group if isinstance(group, list | tuple | dict) else [group])]
        known = [self._data[key] if self._names(key) else key for key in keys]
        dims = {dim for key in known if isinstance(key, xr.DataArray) for dim in key.dims}
        return Groups(self._data, lambda data: data.groupby(group, **options), frozenset(dims))

    def resample(self, indexer: Mapping[str, Any] | None = None, **options: Any) -> Groups:
        """Statistics and tests within periods of time, as in ``resample(time="1D")``.

        The options are those of `DataArray.resample`. The rows may be in any order.
        """
        options = {**(indexer or {}), **options}
        name = self._coordinates(options, "resample(time='1D')")[0]
        return Groups(
            self._data, lambda data: indexed_by(data, name).resample(**options), frozenset([name])
        )

    def rolling(
        self,
        dim: Mapping[str, int] | None = None,
        min_periods: int | None = None,
        center: bool = False,
        **windows: int,
    ) -> Rolling:
        """Statistics and tests within moving windows, as in ``rolling(time=3)``."""
        named = {**(dim or {}), **windows}
        sizes = {dims_named(self._data, name)[0]: size for name, size in named.items()}
        return Rolling(self._data, sizes, min_periods, center)

    def interp(self, coords: Mapping[str, Any] | None = None, **options: Any) -> xr.DataArray:
        """Interpolate angles as `DataArray.interp` does numbers: 355° lies between 340° and 10°.

        Along one dimension the angle turns steadily through the shorter arc. Over several at
        once, unit vectors are interpolated.
        """
        options, data = {**(coords or {}), **options}, self._data
        names = self._coordinates(options, "interp(time=...)")
        for name in names:
            data = indexed_by(data, name)
            # xarray gives NaN for dates as text unless the coordinate is in nanoseconds.
            if data[name].dtype.kind == "M" and np.asarray(options[name]).dtype.kind == "U":
                options[name] = np.asarray(options[name], dtype="datetime64")
        return interpolated(data, names, lambda numbers: numbers.interp(**options))

    def interpolate_na(self, dim: str, **options: Any) -> xr.DataArray:
        """Fill gaps through the shorter arc, with the options of `DataArray.interpolate_na`."""
        along = dims_named(self._data, dim)
        if along != [dim]:
            options.setdefault("use_coordinate", dim)
        return interpolated(
            self._data, along, lambda data: data.interpolate_na(along[0], **options)
        )

    def _run(self, call: Call, dim: Dims) -> Any:
        return call.on(self._data, dims_named(self._data, dim))

    def _averager(self, dim: Dims) -> Average | None:
        # Sums work chunk by chunk, so a long record need never be in memory at once.
        dims = dims_named(self._data, dim)
        return (lambda numbers: numbers.mean(dims)) if self._data.chunks else None

    def _names(self, key: Any) -> bool:
        return isinstance(key, str) and key.split(".")[0] in (*self._data.coords, *self._data.dims)

    def _coordinates(self, options: Mapping[str, Any], example: str) -> list[str]:
        """The options that name coordinates."""
        names = [name for name in options if self._names(name)]
        if not names:
            raise unknown_dimension(self._data, next(iter(options), None), f" as in {example}")
        return names
