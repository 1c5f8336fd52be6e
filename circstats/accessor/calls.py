"""Running a function of samples over named dimensions, lazily where the data are lazy."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from ..core.angles import scale_of
from ..descriptive.serial import VOIDS, serial_correlation
from ..descriptive.thinning import time_of
from .dimensions import aligned, labelled
from .vectors import angle_attributes, whole_along

LONE = "value"  # the field of an answer that is one array
TEST = ("statistic", "pvalue", "log_pvalue", "n", "bound")
TYPES = {"n": int, "bound": bool, "voids": bool}  # other fields are floats
_MOST_CHECKED = 200_000  # values looked at for serial correlation, unless one series is longer


@dataclass(frozen=True)
class Method:
    """A function of samples, the inputs that it takes, and the fields of its answer."""

    function: Callable[..., Any]
    inputs: str = "one-sample"  # as in the table of tests
    fields: tuple[str, ...] = (LONE,)
    angular: tuple[str, ...] = ()

    @property
    def independent(self) -> bool:
        """Whether its samples may differ in length."""
        return self.inputs in ("two-sample", "several-sample")

    def unpack(self, answer: Any) -> list[Any]:
        """The fields of an answer, as arrays."""
        if LONE in self.fields:
            return [np.asarray(answer, dtype=float)]
        details = getattr(answer, "details", {})
        return [
            np.asarray(getattr(answer, name, details.get(name)), dtype=TYPES.get(name, float))
            for name in self.fields
        ]

    def pack(self, arrays: Sequence[xr.DataArray], data: xr.DataArray) -> Any:
        """The fields as one DataArray or a Dataset, with the angles in the unit of the data."""
        named = dict(zip(self.fields, arrays, strict=True))
        for name, array in named.items():
            array.attrs = angle_attributes(data) if name in self.angular else {}
        return named[LONE].rename(data.name) if LONE in named else xr.Dataset(named)


@dataclass(frozen=True)
class Call:
    """A method with its arguments, ready for any part of the data."""

    method: Method
    others: tuple[Any, ...] = ()  # further samples
    weights: Any = None
    arguments: tuple[Any, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def companions(self) -> list[Any]:
        """The inputs beside the data: further samples, and then the weights."""
        return [*self.others, *([] if self.weights is None else [self.weights])]

    def beside(self, companions: Sequence[Any]) -> "Call":
        """The same call with other companions."""
        weights = None if self.weights is None else companions[-1]
        return replace(self, others=tuple(companions[: len(self.others)]), weights=weights)

    def inputs(self, data: xr.DataArray, dims: Sequence[Hashable]) -> list[xr.DataArray]:
        """The data and their companions as DataArrays that line up."""
        arrays = [data, *(labelled(each, data, dims) for each in self.companions)]
        if self.method.independent:
            return aligned(arrays, free=dims)
        # Weights along some of the dimensions serve for all of them.
        return [
            array.expand_dims({dim: data.sizes[dim] for dim in dims if dim not in array.dims})
            for array in aligned(arrays)
        ]

    def on(self, data: xr.DataArray, dims: Sequence[Hashable]) -> Any:
        """The answer over `dims`: a DataArray, or a Dataset of its fields."""
        method, arrays = self.method, self.inputs(data, dims)
        cores = [[dim for dim in dims if dim in array.dims] for array in arrays]
        kernel = self._kernel(arrays, cores)
        # A run on no data finds bad options now, and not when a lazy result is computed.
        blank = kernel(*map(_blank, arrays, cores))[1]
        extra = blank.isel(batch=0, drop=True) if LONE in method.fields else xr.DataArray()
        lazy, answers = any(array.chunks for array in arrays), []

        def evaluate(*values: Any) -> Any:
            shape, answer = kernel(*values)
            if not lazy:
                answers.append(answer)
            found = tuple(each.reshape(shape + extra.shape) for each in method.unpack(answer))
            return found if len(found) > 1 else found[0]

        found: Any = xr.apply_ufunc(
            evaluate,
            *map(whole_along, arrays, cores),
            input_core_dims=cores,
            output_core_dims=[extra.dims] * len(method.fields),
            exclude_dims=set(dims),
            dask="parallelized",
            output_dtypes=[TYPES.get(name, float) for name in method.fields],
            dask_gufunc_kwargs={"output_sizes": dict(extra.sizes)},
            keep_attrs=True,
        )
        result = method.pack([found] if LONE in method.fields else found, data)
        if answers and hasattr(answers[0], "notes"):
            notes = (*self.persistence(data, dims), *answers[0].notes)
            annotate(result, getattr(answers[0], "method", ""), notes)
        return result.assign_coords(extra.coords)

    def persistence(self, data: xr.DataArray, dims: Sequence[Any]) -> tuple[str, ...]:
        """The note that a test gets where serial correlation along `dims` voids it."""
        dim = next((dim for dim in dims if time_of(data, dim) is not None), None)
        scale = scale_of(data)
        # Times of day and phases follow from the times themselves, and so from one another.
        timed = scale and scale.with_convention().convention in ("clock", "year", "phase")
        if self.method.fields != TEST or dim is None or timed or not data.size:
            return ()
        series = data.transpose(dim, ...).values.reshape(data.sizes[dim], -1)
        usable = np.flatnonzero(np.isfinite(series).any(axis=0))
        count = min(len(usable), max(_MOST_CHECKED // len(series), 1))
        if not count:
            return ()
        some = np.random.default_rng(0).choice(usable, count, replace=False)
        checked = xr.DataArray(series[:, some], attrs=data.attrs)
        notes = serial_correlation(checked, time_of(data, dim)).notes
        sampled = f" (Only {count:,} of all {len(usable):,} series were checked.)" * (
            count < len(usable)
        )
        return tuple(note + sampled for note in notes if note.startswith(VOIDS))

    def _kernel(self, arrays: list[xr.DataArray], cores: list[list[Any]]) -> Callable[..., Any]:
        """The function on bare arrays whose last axes are reduced, and the shape of its batch."""
        function, arguments, options = self.method.function, self.arguments, dict(self.options)
        attributes, weighted = [array.attrs for array in arrays], self.weights is not None
        if function is serial_correlation and len(cores[0]) == 1 and not arguments:
            options.setdefault("time", time_of(arrays[0], cores[0][0]))

        def kernel(*values: Any) -> tuple[tuple[int, ...], Any]:
            flat = list(map(_flattened, values, cores))
            shape = np.broadcast_shapes(*(array.shape[:-1] for array in flat))
            rows = list(map(_as_rows, flat, [shape] * len(flat), attributes))
            weights = {"weights": rows.pop()} if weighted else {}
            return shape, function(*rows, *arguments, axis=1, **weights, **options)

        return kernel


def annotate(result: xr.Dataset, method: str, notes: Sequence[str]) -> None:
    """Put the method and the notes on a result and on its p-values, as text that NetCDF stores."""
    result.attrs = ({"method": method} if method else {}) | {"notes": "\n".join(notes)}
    if "pvalue" in result:
        result.variables["pvalue"].attrs = dict(result.attrs)


def _blank(array: xr.DataArray, core: Sequence[Hashable]) -> Any:
    # One series is short enough to copy, and has to match its times.
    return np.full(array.sizes[core[0]] if len(core) == 1 else [1] * len(core), np.nan)


def _flattened(values: Any, core: Sequence[Hashable]) -> Any:
    batch = values.ndim - len(core)
    return values.reshape(*values.shape[:batch], math.prod(values.shape[batch:]))


def _as_rows(values: Any, shape: tuple[int, ...], attributes: dict[str, Any]) -> xr.DataArray:
    n = values.shape[-1]
    rows = np.broadcast_to(values, (*shape, n)).reshape(math.prod(shape), n)
    return xr.DataArray(rows, dims=("batch", "sample"), attrs=attributes)
