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
_TYPES = {"n": int, "bound": bool, "voids": bool}
_MOST_CHECKED = 500_000  # values looked at for serial correlation, unless one series is longer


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


@dataclass(frozen=True)
class Call:
    """A method with its arguments, ready for any part of the data."""

    method: Method
    others: tuple[Any, ...] = ()  # further samples
    weights: Any = None
    arguments: tuple[Any, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)

    def on(self, data: xr.DataArray, dims: Sequence[Hashable]) -> Any:
        """The answer over `dims`: a DataArray, or a Dataset of its fields."""
        method, call = self.method, self.labelled(data, dims)
        arrays = aligned([data, *call.companions], dims if method.independent else ())
        if not method.independent:  # weights along some of the dimensions serve for all
            arrays = [
                a.expand_dims({d: data.sizes[d] for d in dims if d not in a.dims}) for a in arrays
            ]
        cores = [[dim for dim in dims if dim in array.dims] for array in arrays]
        kernel = self._kernel(data, arrays, cores)
        # A run on no data finds bad options now, and not when a lazy result is computed.
        shapes = [
            [a.sizes[c[0]]] if len(c) == 1 else [1] * len(c)
            for a, c in zip(arrays, cores, strict=True)
        ]
        blank = kernel(*(np.full(shape, np.nan) for shape in shapes))
        extra = blank.isel(batch=0, drop=True) if LONE in method.fields else xr.DataArray()
        answers = []

        def evaluate(*values: Any) -> Any:
            shape = np.broadcast_shapes(*map(_batch_shape, values, cores))
            answer = kernel(*values)
            if not any(array.chunks for array in arrays):
                answers.append(answer)
            found = [
                np.asarray(each, dtype=_TYPES.get(name, float)).reshape(shape + extra.shape)
                for name, each in zip(method.fields, _unpack(answer, method), strict=True)
            ]
            return tuple(found) if len(found) > 1 else found[0]

        found = xr.apply_ufunc(
            evaluate,
            *map(whole_along, arrays, cores),
            input_core_dims=cores,
            output_core_dims=[extra.dims] * len(method.fields),
            exclude_dims=set(dims),
            dask="parallelized",
            output_dtypes=[_TYPES.get(name, float) for name in method.fields],
            dask_gufunc_kwargs={"output_sizes": dict(extra.sizes)},
            keep_attrs=True,
        )
        result = self._labelled(found, data).assign_coords(extra.coords)
        for answer in answers:
            if isinstance(result, xr.Dataset):
                notes = (*self.persistence(data, dims), *getattr(answer, "notes", ()))
                annotate(result, getattr(answer, "method", ""), notes)
        return result

    @property
    def companions(self) -> list[Any]:
        """The inputs beside the data: further samples, and then the weights."""
        return [*self.others, *([] if self.weights is None else [self.weights])]

    def beside(self, companions: Sequence[Any]) -> "Call":
        """The same call with other companions."""
        weights = None if self.weights is None else companions[-1]
        return replace(self, others=tuple(companions[: len(self.others)]), weights=weights)

    def labelled(self, data: xr.DataArray, dims: Sequence[Hashable]) -> "Call":
        """The same call with companions that are DataArrays."""
        return self.beside([labelled(each, data, dims) for each in self.companions])

    def persistence(self, data: xr.DataArray, dims: Sequence[Hashable]) -> tuple[str, ...]:
        """The warning that a test gets where serial correlation along `dims` voids it."""
        dim = next((dim for dim in dims if time_of(data, dim) is not None), None)
        scale = scale_of(data)
        # Times of day and phases follow from the times themselves, and so from one another.
        timed = scale and scale.with_convention().convention in ("clock", "year", "phase")
        if self.method.fields != TEST or dim is None or timed or not data.size:
            return ()
        series = data.transpose(dim, ...).values.reshape(data.sizes[dim], -1)
        some = series[:, :: math.ceil(series.size / _MOST_CHECKED)]
        found = serial_correlation(xr.DataArray(some, attrs=data.attrs), time_of(data, dim))
        if not found.notes or not found.notes[0].startswith(VOIDS):
            return ()
        return (
            found.notes[0]
            + " Only a sample of the series was checked." * (some.size < series.size),
        )

    def _kernel(
        self, data: xr.DataArray, arrays: list[xr.DataArray], cores: list[list[Hashable]]
    ) -> Callable[..., Any]:
        """The function on bare arrays whose last axes are the dimensions to reduce."""
        function, arguments, options = self.method.function, self.arguments, dict(self.options)
        attributes, weighted = [array.attrs for array in arrays], self.weights is not None
        if function is serial_correlation and len(cores[0]) == 1 and not arguments:
            options.setdefault("time", time_of(data, cores[0][0]))

        def kernel(*values: Any) -> Any:
            shape = np.broadcast_shapes(*map(_batch_shape, values, cores))
            rows = [
                xr.DataArray(_as_rows(array, core, shape), dims=("batch", "sample"), attrs=attrs)
                for array, core, attrs in zip(values, cores, attributes, strict=True)
            ]
            weights = {"weights": rows.pop()} if weighted else {}
            return function(*rows, *arguments, axis=1, **weights, **options)

        return kernel

    def _labelled(self, found: Any, data: xr.DataArray) -> Any:
        names = self.method.fields
        variables = dict(zip(names, found if len(names) > 1 else [found], strict=True))
        for name, variable in variables.items():
            variable.attrs = angle_attributes(data) if name in self.method.angular else {}
        return variables[LONE].rename(data.name) if LONE in names else xr.Dataset(variables)


def annotate(result: xr.Dataset, method: str, notes: Sequence[str]) -> None:
    """Put the method and the notes on a result and on its p-values, as text that NetCDF stores."""
    attributes = {"method": method, "notes": "\n".join(notes)}
    result.attrs = attributes if method else {"notes": attributes["notes"]}
    if "pvalue" in result:
        result.variables["pvalue"].attrs = dict(attributes)


def _batch_shape(values: Any, core: Sequence[Hashable]) -> tuple[int, ...]:
    return values.shape[: values.ndim - len(core)]


def _as_rows(values: Any, core: Sequence[Hashable], shape: tuple[int, ...]) -> Any:
    own = _batch_shape(values, core)
    n = math.prod(values.shape[len(own) :])
    return np.broadcast_to(values.reshape(*own, n), (*shape, n)).reshape(math.prod(shape), n)


def _unpack(answer: Any, method: Method) -> list[Any]:
    if method.fields == (LONE,):
        return [answer]
    details = getattr(answer, "details", {})
    return [getattr(answer, name, details.get(name)) for name in method.fields]
