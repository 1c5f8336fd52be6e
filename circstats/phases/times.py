"""Times, epochs and frequencies in whatever form they come, with none of their digits lost."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.arrays import as_floats
from ..core.errors import InputError
from .precise import Pair

DAY = 86400
_UNIX_MJD = 40587
_JD_OF_MJD_ZERO = 2400000.5


@dataclass(frozen=True)
class Clock:
    """How a set of times is told. Times that have a unit or a calendar are read as seconds."""

    seconds: Fraction | int | None = None  # in the unit of a bare number, where that is known
    scale: str | None = None  # of calendar times, which count from MJD 0; bare numbers are MJDs

    @classmethod
    def of(cls, times: Any) -> "Clock":
        """The clock on which these times are given."""
        while isinstance(times, list | tuple) and times:
            times = times[0]
        if hasattr(times, "jd1"):
            return cls(Fraction(DAY), times.scale if hasattr(times, "mjd") else None)
        if isinstance(times, date) or _kind(times) == "M":
            return cls(Fraction(DAY), "calendar")
        return cls(1 if _are_durations(times) else _seconds_in(times))

    def read(self, times: Any) -> Pair:
        """Times, an epoch or the edges of windows, on this clock."""
        own = Clock.of(times)
        if own.seconds and not self.seconds:
            raise InputError(
                "The times are bare numbers, so the epoch and the windows must be bare numbers in"
                " the same unit. Or give the times as an astropy Time or Quantity too."
            )
        if own.scale and not self.scale:
            raise InputError("A date cannot be placed among elapsed times. Give it as they are.")
        if isinstance(times, list | tuple) and own.seconds and own.scale != "calendar":
            # Each item has its own unit or scale.
            highs, lows = zip(*(np.broadcast_arrays(*self.read(t)) for t in times), strict=True)
            return Pair(np.array(highs), np.array(lows))
        if hasattr(times, "jd1"):
            values = _days(times, self.scale)
        elif _are_durations(times):
            values = Pair(np.asarray(times, "m8[ns]") / np.timedelta64(1, "s"))
        elif own.scale:
            values = _days_of_dates(times)
        else:
            values = _numbers(times)
        unit = own.seconds or self.seconds or 1
        return values if unit == 1 else values.times(Pair.of(Fraction(unit)))

    def epoch(self, epoch: Any) -> Pair:
        """One moment. Among astropy times, a bare number is an MJD on their own scale."""
        # MJD 0, the default, is older than UTC, and as good a zero in TAI.
        if self.scale == "utc" and not Clock.of(epoch).seconds and exact(epoch, "epoch"):
            from astropy.time import Time

            epoch = Time(*Pair.of(exact(epoch, "epoch")), format="mjd", scale="utc")
        moment = self.read(epoch)
        if np.ndim(moment.high) or np.isnan(moment.high):
            raise InputError(f"epoch must be one time, not {epoch!r}.")
        return moment

    def as_given(self, moment: float) -> float:
        """A moment as the bare number that `epoch` would take for it."""
        value = moment / float(self.seconds or 1)
        if self.scale == "utc":
            from astropy.time import Time

            return float(Time(value, format="mjd", scale="tai").utc.mjd)
        return value


def per_second(value: Any, order: int = 1) -> Any:
    """A frequency (order 1) or a derivative of it, in seconds if it has a unit."""
    if getattr(value, "unit", None) is None:
        return value
    import astropy.units as u

    try:
        return u.Quantity(value).to_value(u.s**-order, equivalencies=[(u.cy / u.s, u.Hz)])
    except u.UnitsError:
        raise InputError(f"Expected {u.s**-order} but found {value.unit}. Check it.") from None


def exact(value: Any, name: str) -> Fraction:
    """One number, with every digit of a string, a Decimal, a Fraction or a long double."""
    try:
        if isinstance(value, str):
            value = Decimal(value.strip().lower().replace("d", "e"))  # Fortran writes 1D-15
        elif not isinstance(value, Decimal | Fraction | int):
            value = np.asarray(value)[()]
        if float(value) == 0:
            return Fraction(0)
        Fraction(float(value))  # refuses what no float can hold, before it is expanded
        if isinstance(value, np.integer):
            return Fraction(int(value))
        return Fraction(*value.as_integer_ratio())
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        raise InputError(f"{name} must be one finite number, not {value!r}.") from None


def _numbers(data: Any) -> Pair:
    try:
        values = np.asarray(data)
    except ValueError:
        return Pair(as_floats(data))
    if values.dtype.kind in "OU" and all(map(_is_written_out, values.flat)):
        pairs = [Pair.of(exact(value, "A time")) for value in values.ravel().tolist()]
        return Pair(*np.reshape(np.transpose(pairs), (2, *values.shape)))
    high = as_floats(data)
    if np.isinf(high).any():
        raise InputError("The times hold an infinite value. Remove it, or make it NaN.")
    if values.dtype.kind == "i" or (values.dtype.kind == "f" and values.itemsize > 8):
        return Pair(high, (values - np.nan_to_num(high).astype(values.dtype)).astype(float))
    return Pair(high)


def _is_written_out(value: Any) -> bool:
    return isinstance(value, str | Decimal | Fraction | int)


def _seconds_in(times: Any) -> Fraction | None:
    if (unit := getattr(times, "unit", None)) is not None and hasattr(unit, "is_equivalent"):
        if not unit.is_equivalent("s"):
            raise InputError(f"{str(unit)!r} is not a unit of time. Give times, such as seconds.")
        return Fraction(f"{unit.to('s'):.15g}")
    return None


def _kind(times: Any) -> str:
    return getattr(getattr(times, "dtype", None), "kind", "")


def _are_durations(times: Any) -> bool:
    return isinstance(times, timedelta) or _kind(times) == "m"


def _days(times: Any, scale: str | None) -> Pair:
    """An astropy Time as an MJD, or a TimeDelta in days."""
    origin = 0.0
    if hasattr(times, "mjd"):
        from astropy.utils import iers

        # UTC's days are not all equally long, so its times are counted in TAI.
        with iers.conf.set_temp("auto_download", False):
            times = getattr(times, {"utc": "tai", "calendar": "utc"}.get(str(scale), str(scale)))
        origin = _JD_OF_MJD_ZERO
    return Pair(as_floats(times.jd1) - origin).plus(Pair(as_floats(times.jd2)))


def _days_of_dates(times: Any) -> Pair:
    import pandas as pd

    stamps = pd.to_datetime(np.ravel(times), utc=True).tz_localize(None).to_numpy()
    days = stamps.astype("M8[D]")
    whole = (days - np.datetime64(0, "D")) / np.timedelta64(1, "D") + _UNIX_MJD
    fraction = (stamps - days) / np.timedelta64(1, "D")
    return Pair(whole.reshape(np.shape(times))).plus(Pair(fraction.reshape(np.shape(times))))
