"""Angles that know their unit and convention."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np

from .arrays import Floats, as_floats, signed, wrap
from .compass import bearing_of
from .errors import InputError
from .units import Scale, unit_named


class Angles:
    """An immutable array of directions, times of day or phases.

    Parameters
    ----------
    values : array_like
        Numbers of any shape, which are wrapped into one turn. NaN and masked values are
        missing. A Quantity, a table column or a DataArray brings its own unit.
    unit : {"rad", "deg", "hour", "turn"}, optional
        Radians, unless the values have a unit. With `period`, any label.
    period : float, optional
        The length of a full cycle, such as 365.25 for days of the year.
    convention : {"compass", "math", "clock", "year", "phase"}, optional
        Where zero lies and which way angles grow. "math" starts east and runs anticlockwise;
        the others start at the top and run clockwise. Degrees default to "compass", radians to
        "math", turns to "phase" and the rest to "clock".
    axial : bool, optional
        The values are undirected axes, so that opposite directions are the same.
    resolution : float, optional
        The step to which the values were rounded, in their unit. The tests detect it otherwise.

    Examples
    --------
    >>> import circstats as cs
    >>> birds = cs.Angles([350, 370, 90], "deg")
    >>> birds
    Angles([350., 10., 90.], 'deg')
    >>> birds.to(convention="math")
    Angles([100., 80., 0.], 'deg', convention='math')
    >>> birds + 15
    Angles([5., 25., 105.], 'deg')
    >>> (birds[0] - birds[1]).degrees
    -20.0
    """

    __slots__ = ("_scale", "_values")
    __array_ufunc__ = None  # np.sin(angles) would forget the unit
    _values: Floats
    _scale: Scale

    def __init__(
        self,
        values: Any,
        unit: str | None = None,
        *,
        period: float | None = None,
        convention: str | None = None,
        axial: bool = False,
        resolution: float | None = None,
    ) -> None:
        numbers, own = _measure_as(values, unit, period)
        named = own or Scale()
        if unit is not None or period is not None:
            named = Scale.named(unit or "unit", period)
        scale = (own or named).in_unit(named).with_convention(convention)
        if own is not None:
            numbers = own.convert(numbers, scale)
        step = scale.resolution if resolution is None else float(resolution)
        self._set(numbers, replace(scale, axial=bool(axial) or scale.axial, resolution=step))

    def _set(self, values: Floats, scale: Scale) -> None:
        # Infinities are kept, so that each statistic can refuse just the samples that hold them.
        self._values = np.where(np.isinf(values), values, self._reduce(values, scale))
        self._values.flags.writeable = False
        self._scale = scale

    @staticmethod
    def _reduce(values: Floats, scale: Scale) -> Floats:
        return wrap(values, scale.span)

    @classmethod
    def _on(cls, scale: Scale, values: Any) -> Self:
        angles = cls.__new__(cls)
        angles._set(np.asarray(values, dtype=float), scale.with_convention())
        return angles

    @classmethod
    def from_components(cls, east: Any, north: Any, *, coming_from: bool = False) -> Self:
        """Compass bearings of vectors. A vector of length zero has none, and gives NaN.

        With `coming_from`, the bearing is where the vector comes from, as for wind.

        Examples
        --------
        >>> Angles.from_components([5, 0], [0, 0], coming_from=True)
        Angles([270., nan], 'deg')
        """
        east, north = as_floats(east), as_floats(north)
        degrees = np.degrees(np.arctan2(east, north)) + 180 * coming_from
        return cls(np.where((east == 0) & (north == 0), np.nan, degrees), "deg")

    @classmethod
    def from_compass(cls, words: Any) -> Self:
        """Bearings of compass words in any case, with the resolution that the words imply.

        Examples
        --------
        >>> Angles.from_compass(["N", "sse", "south-west"])
        Angles([0., 157.5, 225.], 'deg', resolution=22.5)
        """
        words = np.asarray(words, dtype=object)
        bearings = {word: _bearing(word) for word in set(words.flat)}
        degrees = np.array([bearings[word] for word in words.flat])
        step = next(step for step in (45, 22.5, 11.25) if not (degrees % step > 0).any())
        return cls(degrees.reshape(words.shape), "deg", resolution=step)

    @classmethod
    def from_time_of_day(cls, times: Any) -> Self:
        """Hours on a 24-hour clock, from timestamps or clock times, each in its own time zone.

        Examples
        --------
        >>> Angles.from_time_of_day(["06:30", "2024-05-01T18:45:00+02:00"])
        Angles([6.5, 18.75], 'hour')
        """
        from .calendar import hour_of_day

        return cls(hour_of_day(times), "hour")

    @classmethod
    def from_time_of_year(cls, times: Any) -> Self:
        """Fractions of the year, from dates or timestamps. A leap year is one turn too.

        Examples
        --------
        >>> Angles.from_time_of_year(["2024-01-01", "2024-07-02"]).turns.tolist()
        [0.0, 0.5]
        """
        from .calendar import fraction_of_year

        turns, whole_dates = fraction_of_year(times)
        return cls(turns, "turn", convention="year", resolution=1 / 365 if whole_dates else None)

    @classmethod
    def from_counts(cls, centres: Any, counts: Any, unit: str | None = None, **scale: Any) -> Self:
        """Each bin's centre (a number or a compass word), as often as it was counted.

        The resolution is the least distance between centres, unless it is given. The other
        options are those of `Angles`.

        Examples
        --------
        >>> Angles.from_counts(["N", "E", "S", "W"], [2, 1, 0, 1])
        Angles([0., 0., 90., 270.], 'deg', resolution=90)
        """
        if not isinstance(centres, Angles) and isinstance(next(iter(centres), None), str):
            centres = cls.from_compass(list(centres))
        bins, counts = cls(centres, unit, **scale), as_floats(counts)
        if bins.ndim != 1 or counts.shape != bins.shape:
            raise InputError(f"Found {bins.size} bins and {counts.size} counts. Give one a bin.")
        if not (np.isfinite(counts) & (counts >= 0) & (counts == np.rint(counts))).all():
            raise InputError("Counts must be whole numbers, zero or more. For shares, use weights.")
        span, edges = bins._scale.span, np.unique(bins._values[np.isfinite(bins._values)])
        step = scale.get("resolution")
        if step is None and edges.size > 1:
            step = float(np.diff(edges, append=edges[0] + span).min())
        values = np.repeat(bins._values, counts.astype(int))
        return cls._on(replace(bins._scale, resolution=step), values)

    @property
    def unit(self) -> str:
        """The name of the unit."""
        return self._scale.unit

    @property
    def period(self) -> float:
        """A full turn, in the unit."""
        return self._scale.period

    @property
    def convention(self) -> str:
        """Where zero lies and which way angles grow."""
        return str(self._scale.convention)

    @property
    def axial(self) -> bool:
        """Whether opposite directions are the same."""
        return self._scale.axial

    @property
    def resolution(self) -> float | None:
        """The declared rounding step, in the unit."""
        return self._scale.resolution

    @property
    def values(self) -> Any:
        """The numbers in their own unit: a read-only array, or a float."""
        return self._in_period(self.period)

    @property
    def radians(self) -> Any:
        """The numbers in radians, in the same convention."""
        return self._in_period(math.tau)

    @property
    def degrees(self) -> Any:
        """The numbers in degrees, in the same convention."""
        return self._in_period(360.0)

    @property
    def turns(self) -> Any:
        """The numbers as fractions of a turn, in the same convention."""
        return self._in_period(1.0)

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each dimension."""
        return self._values.shape

    @property
    def ndim(self) -> int:
        """The number of dimensions."""
        return self._values.ndim

    @property
    def size(self) -> int:
        """The number of values, missing ones included."""
        return self._values.size

    def to(self, unit: str | None = None, convention: str | None = None) -> Self:
        """The same directions in another unit or convention. What is not named stays.

        Examples
        --------
        >>> Angles([0, 90], "deg").to("turn", "math")
        Angles([0.25, 0.], 'turn', convention='math')
        """
        return type(self)(self, unit, convention=convention)

    def rotate(self, by: Any) -> Self:
        """Turn by an angle, in the sense of the convention. A bare number is in the same unit.

        ``angles + by`` does the same.

        Examples
        --------
        >>> Angles([350, 20], "deg").rotate(15)
        Angles([5., 35.], 'deg')
        """
        numbers, own = measure(by)
        offset = numbers if own is None else numbers / own.period * self.period
        return self._on(self._scale, self._values + offset)

    def difference(self, other: Any) -> "Arc":
        """The signed shorter arc from `other` to these angles. A bare number is in the same unit.

        ``angles - other`` does the same where `other` is `Angles`.

        Examples
        --------
        >>> Angles([10, 340], "deg").difference(350)
        Arc([20., -10.], 'deg')
        """
        arcs = signed(self._values - on_scale(other, self._scale), self._scale.span)
        return Arc._on(replace(self._scale, resolution=None), arcs)

    def _in_period(self, period: float) -> Any:
        values = self._values if period == self.period else self._values / self.period * period
        return values if self.ndim else float(values)

    def __add__(self, by: Any) -> Self:
        return self.rotate(by)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Angles":
        if type(other) is Angles:
            return self.difference(other)
        return self.rotate(-(other if scale_of(other) else as_floats(other)))

    def __neg__(self) -> Self:
        return self._on(self._scale, -self._values)

    def __getitem__(self, index: Any) -> Self:
        return self._on(self._scale, self._values[index])

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Self]:
        return (self[i] for i in range(len(self)))

    def __float__(self) -> float:
        return float(self._values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self._values, dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Angles):
            return NotImplemented
        same_values = np.array_equal(self._values, other._values, equal_nan=True)
        return self._scale == other._scale and same_values

    def __hash__(self) -> int:
        return hash((self._scale, self.shape))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._on, (self._scale, self._values)

    def __repr__(self) -> str:
        numbers = np.array2string(
            self._values,
            separator=", ",
            threshold=20,
            formatter={"float_kind": lambda x: np.format_float_positional(x, 6)},
        )
        usual = replace(self._scale, convention=None).with_convention().convention
        parts = [numbers, repr(self.unit)]
        if "period" in self._scale.attributes():
            parts.append(f"period={self.period:g}")
        if self.convention != usual:
            parts.append(f"convention={self.convention!r}")
        if self.axial:
            parts.append("axial=True")
        if self.resolution:
            parts.append(f"resolution={self.resolution:g}")
        return f"{type(self).__name__}({', '.join(parts)})"


class Arc(Angles):
    """Lengths of arc, such as a difference or a spread: like `Angles`, but signed and unwrapped.

    Examples
    --------
    >>> import circstats as cs
    >>> cs.Arc(-90, "deg").turns
    -0.25
    """

    __slots__ = ()

    @staticmethod
    def _reduce(values: Floats, scale: Scale) -> Floats:
        return values


def measure(data: Any) -> tuple[Floats, Scale | None]:
    """The numbers in any kind of input, and their scale if the input states one."""
    if isinstance(data, list | tuple) and data and (scale := scale_of(data[0])):
        return np.array([on_scale(item, scale) for item in data]), scale
    return as_floats(data), scale_of(data)


def on_scale(data: Any, scale: Scale) -> Floats:
    """Directions as numbers on a given scale. Bare numbers are on it already."""
    numbers, own = measure(data)
    return numbers if own is None else own.convert(numbers, scale)


def scale_of(data: Any) -> Scale | None:
    """The scale that Angles, an astropy object or a DataArray states. Bare numbers have none."""
    if isinstance(data, Angles):
        return data._scale
    if hasattr(unit := getattr(data, "unit", None), "is_equivalent"):
        return _astropy_scale(unit)
    attributes = getattr(data, "attrs", {})
    if not attributes.get("units"):
        return None
    return Scale.named(
        attributes["units"],
        attributes.get("period"),
        convention=attributes.get("convention"),
        axial=bool(attributes.get("axial")),
        resolution=float(attributes.get("resolution") or 0) or None,
    )


def _astropy_scale(unit: Any) -> Scale:
    if not unit.is_equivalent("rad"):
        raise InputError(
            f"{str(unit) or 'dimensionless'!r} is not a unit of angle. Say what the numbers mean"
            " with cs.Angles(values, unit), or fold times with cs.fold."
        )
    try:
        return Scale.named(unit)
    except InputError:
        return Scale(str(unit), 360 / unit.to("deg"))


def _measure_as(values: Any, unit: str | None, period: float | None) -> tuple[Floats, Scale | None]:
    """Like `measure`, but a quantity such as hours or days may be declared to be cyclic."""
    try:
        return measure(values)
    except InputError:
        own = getattr(values, "unit", None)
        if period is None and (unit is None or (own and unit_named(own) != unit_named(unit))):
            raise
        return as_floats(values), None


def _bearing(word: Any) -> float:
    if str(word).strip() in ("", "None", "nan", "<NA>"):
        return math.nan
    bearing = bearing_of(str(word))
    if bearing is None:
        raise InputError(f"{word!r} is no compass point such as 'NNE'. Mend it, or make it None.")
    return bearing
