"""Names for places on the circle, in each convention."""

import datetime as dt
import math

import numpy as np

from ..core.compass import POINTS
from ..core.units import Scale

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_MONTH_STARTS = np.cumsum([0, 31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) / 365.25
_ROUND = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 10, 15, 20)
_EIGHTHS = ("0", "π/4", "π/2", "3π/4", "π", "5π/4", "3π/2", "7π/4")


def ticks(scale: Scale, *, few: bool = False) -> tuple[list[float], dict[float, str]]:
    """The turns at which to draw spokes, and labels by turn. A small dial takes `few` labels."""
    if scale.convention == "year":  # a month is named in its middle
        middles = (_MONTH_STARTS[:-1] + _MONTH_STARTS[1:]) / 2
        names = [month[0] if few else month for month in MONTHS]
        return _MONTH_STARTS[:-1].tolist(), dict(zip(middles.tolist(), names, strict=True))
    turns = _round_turns(scale)
    labels = [_tick_label(turn, scale, few) for turn in turns]
    stride = next((k for k in (len(turns) // 4, 2) if k > 1 and len(turns) % k == 0), 1)
    named = list(zip(turns, labels, strict=True))
    return turns, dict(named[:: stride if few and len(turns) > 7 else 1])


def name_of(turn: float, scale: Scale) -> str:
    """One direction, for reading."""
    if scale.convention == "year":
        day = dt.date(2001, 1, 1) + dt.timedelta(int(turn % 1 * 365))
        return f"{day.day} {MONTHS[day.month - 1]}"
    if is_day(scale):
        return "{:02}:{:02}".format(*divmod(round(turn * 1440) % 1440, 60))
    decimals = max(0, math.ceil(2 - math.log10(scale.period)))
    value = round(turn * scale.period, decimals)
    return f"{value if value < scale.span else 0:.{decimals}f}{suffix(scale)}"


def length_of(share: float, scale: Scale) -> str:
    """The length of an arc, given as a share of the circle or, for axes, of half of it."""
    if scale.convention == "year":
        return f"{share * 365.25:.3g} days"
    return f"{float(f'{share * scale.span:.3g}'):g}{suffix(scale)}"


def suffix(scale: Scale) -> str:
    """What follows a number in the scale's unit."""
    return {"deg": "°", "hour": " h", "turn": "", "unit": ""}.get(scale.unit, f" {scale.unit}")


def is_day(scale: Scale) -> bool:
    """Whether a turn is the 24 hours of a clock."""
    usual = (scale.unit, scale.period) in (("hour", 24), ("turn", 1), ("rad", math.tau))
    return scale.convention == "clock" and usual


def _round_turns(scale: Scale) -> list[float]:
    period = scale.period
    if scale.convention == "compass" or period in (360, 24, math.tau) or is_day(scale):
        return [k / 8 for k in range(8)]
    power = 10.0 ** math.floor(math.log10(period))
    for parts in (8, 12, 10, 6, 7, 4, 5, 9):
        step = round(period / parts, 12)
        if round(10 * step / power, 9) in _ROUND and (step % 1 == 0 or period < 4):
            return [k / parts for k in range(parts)]
    step = next(s * power for s in (0.2, 0.5, 1, 2) if period / (s * power) <= 9)
    return (np.arange(0, period - step / 2, step) / period).tolist()


def _tick_label(turn: float, scale: Scale, short: bool) -> str:
    if scale.convention == "compass":
        return POINTS[round(turn * 16)]
    if is_day(scale):
        return f"{24 * turn:g} h" if short else name_of(turn, scale)
    if scale.period == math.tau:
        return _EIGHTHS[round(turn * 8)]
    return f"{turn * scale.period:g}{'°' * (scale.unit == 'deg')}"
