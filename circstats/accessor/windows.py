"""Statistics and tests within groups, periods of time and moving windows."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from ..core.errors import InputError
from ..descriptive.serial import VOIDS
from .calls import TYPES, Call, annotate
from .dimensions import Dims, aligned, dims_named
from .methods import Statistics
from .vectors import Average

_MOST_NOTES = 12


class Groups(Statistics):
    """What `groupby` and `resample` give. By default, methods reduce the grouped dimensions."""

    def __init__(
        self, data: xr.DataArray, split: Callable[[xr.DataArray], Any], dims: frozenset[Hashable]
    ) -> None:
        super().__init__(data)
        self._split, self._dims = split, dims_named(data, dims)

    def _averager(self, dim: Dims) -> Average | None:
        return (lambda numbers: self._split(numbers).mean()) if dim is None else None

    def _run(self, call: Call, dim: Dims) -> Any:
        data = self._data
        kept = set(data.dims) - {*self._dims, *(() if dim is None else dims_named(data, dim))}

        def dims_of(piece: xr.DataArray) -> list[Hashable]:
            return [name for name in piece.dims if name not in kept]

        if call.method.independent and not call.others:
            return self._compare(call, dims_of)
        # Weights and partners ride along as coordinates, so that they are split with the data.
        companions = call.inputs(data, self._dims)[1:]
        aligned([data, *companions])
        riders = {f"_rider{i}": each.variable for i, each in enumerate(companions)}
        attributes = []

        def answer(piece: xr.DataArray) -> Any:
            own = [piece[name].drop_vars(riders, errors="ignore") for name in riders]
            found = call.beside(own).on(piece.drop_vars(riders), dims_of(piece))
            attributes.append(dict(found.attrs))
            return found

        groups = self._split(data.assign_coords(riders))
        found = groups.map(answer)
        if isinstance(found, xr.DataArray):
            return found
        for name in TYPES.keys() & found.keys():  # empty periods have made them NaN
            found[name] = found[name].fillna(0).astype(TYPES[name])
        if "notes" in attributes[0]:
            annotate(
                found, *_merged(dict(zip((label for label, _ in groups), attributes, strict=True)))
            )
        return found

    def _compare(self, call: Call, dims_of: Callable[[xr.DataArray], list[Hashable]]) -> Any:
        first, *others = (piece for _, piece in self._split(self._data))
        if not others or (call.method.inputs == "two-sample" and len(others) > 1):
            raise InputError(
                f"A {call.method.inputs} test cannot compare {1 + len(others)} groups. Select"
                " other groups, or choose another test."
            )
        return replace(call, others=tuple(others)).on(first, dims_of(first))


class Rolling(Statistics):
    """What `rolling` gives. A window with fewer than `min_periods` values gives NaN."""

    def __init__(
        self,
        data: xr.DataArray,
        sizes: Mapping[Hashable, int],
        min_periods: int | None,
        center: bool,
    ) -> None:
        super().__init__(data)
        self._windows = {dim: f"_{dim}_window" for dim in sizes}
        self._roll = lambda numbers: numbers.rolling(sizes, min_periods=min_periods, center=center)

    def _averager(self, dim: Dims) -> Average | None:
        return (lambda numbers: self._roll(numbers).mean()) if dim is None else None

    def _run(self, call: Call, dim: Dims) -> Any:
        if dim is not None:
            raise InputError("The windows say what is reduced here. Leave `dim` out.")
        data, dims = self._data, list(self._windows)
        inputs = xr.broadcast(*aligned(call.inputs(data, dims)))
        own, *companions = (self._roll(each).construct(self._windows) for each in inputs)
        # Windows that are too short are emptied, so that they cost nothing and raise no warning.
        own = own.where(self._roll(data).count().notnull()).assign_attrs(data.attrs)
        found = call.beside(companions).on(own, list(self._windows.values()))
        if "method" in found.attrs:
            # The notes of the windows would count the padding as missing values.
            annotate(found, found.attrs["method"], call.persistence(data, dims))
        return found


def _merged(attributes: Mapping[Any, Mapping[str, str]]) -> tuple[str, list[str]]:
    """The groups' methods, and their notes, each with its groups unless all share it."""
    methods = {name for own in attributes.values() for name in own.get("method", "").split(", ")}
    owners: dict[str, list[str]] = {}
    for label, own in attributes.items():
        for note in own["notes"].splitlines():
            owners.setdefault(note, []).append(str(label))

    def shown(note: str) -> str:
        labels = owners[note]
        more = f" and {len(labels) - 3:,} more" * (len(labels) > 3)
        everywhere = len(labels) == len(attributes)
        return note if everywhere else f"{note} (Groups: {', '.join(labels[:3])}{more}.)"

    notes = [shown(note) for note in sorted(owners, key=lambda note: not note.startswith(VOIDS))]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES:,} more notes are left out."]
    return ", ".join(sorted(methods - {"none"} or methods)), notes
