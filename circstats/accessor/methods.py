"""Every statistic, and every test in the table of tests, as a method."""

import inspect
from abc import ABC, abstractmethod
from dataclasses import fields
from typing import Any

import xarray as xr

from .. import descriptive
from ..battery.table import TESTS
from ..core.errors import InputError
from ..descriptive.summary import ANGULAR
from .calls import LONE, TEST, Call, Method
from .dimensions import Dims, aligned
from .vectors import Average, mean_direction, mean_vector


class Statistics(ABC):
    """The statistics and tests as methods. A subclass says which parts of the data they are of."""

    def __init__(self, data: xr.DataArray) -> None:
        self._data = data

    @abstractmethod
    def _run(self, call: Call, dim: Dims) -> Any: ...

    @abstractmethod
    def _averager(self, dim: Dims) -> Average | None:
        """The way in which xarray averages numbers over the same parts, where that is quicker."""

    def _answer(self, call: Call, dim: Dims) -> Any:
        function, weights = call.method.function, call.weights
        plain = not (call.options or call.arguments) and isinstance(weights, xr.DataArray | None)
        averages = function in (descriptive.mean, descriptive.resultant_length)
        if plain and averages and (average := self._averager(dim)):
            aligned([self._data, *call.companions])
            if function is descriptive.mean:
                return mean_direction(self._data, average, weights)
            return mean_vector(self._data, average, weights)[1]
        found = self._run(call, dim)
        if function is descriptive.mean_interval:
            return descriptive.Interval(found["low"], found["high"])
        return found


def _add(method: Method) -> None:
    def run(
        self: Statistics, *args: Any, dim: Dims = None, weights: Any = None, **options: Any
    ) -> Any:
        if "axis" in options:
            raise InputError("The accessor works on named dimensions. Pass dim= in place of axis=.")
        if options.pop("skipna", None) is False:  # xarray's spelling
            options["nan_policy"] = "propagate"
        if args and dim is None and _names_dims(args[-1]):
            args, dim = args[:-1], args[-1]
        others, rest = ((), args) if method.inputs == "one-sample" else (args, ())
        return self._answer(Call(method, others, weights, rest, options), dim)

    name = run.__name__ = run.__qualname__ = method.function.__name__
    summary = (inspect.getdoc(method.function) or "").partition("\n")[0]
    run.__doc__ = (
        f"{summary}\n\nAs `circstats.{name}`, with `dim`, one name or several, for `axis`."
    )
    setattr(Statistics, name, run)


def _names_dims(value: Any) -> bool:
    names = value if isinstance(value, list | tuple) and value else [value]
    return value is ... or all(isinstance(name, str) for name in names)


_DESCRIBED = tuple(each.name for each in fields(descriptive.Description) if each.name != "notes")
_ANGLES = ("mean", "median", "quantile", "std", "angular_deviation")
_NUMBERS = ("resultant_length", "variance", "skewness", "kurtosis", "concentration")

for _method in (
    *(Method(getattr(descriptive, name), angular=(LONE,)) for name in _ANGLES),
    *(Method(getattr(descriptive, name)) for name in _NUMBERS),
    Method(descriptive.mean_interval, fields=("low", "high"), angular=("low", "high")),
    Method(descriptive.describe, fields=_DESCRIBED, angular=ANGULAR),
    Method(descriptive.activity_overlap, "two-sample"),
    Method(descriptive.correlation, "paired", TEST),
    Method(descriptive.linear_correlation, "paired", TEST),
    Method(descriptive.serial_correlation, fields=(*TEST, "voids", "effective_n", "thin_rows")),
    *(Method(entry.function, entry.kind, TEST) for entry in TESTS.values()),
):
    _add(_method)
