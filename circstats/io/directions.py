"""From a table to a dataset: its directions, their status, and its speeds, times and counts."""

import re
from dataclasses import replace

import numpy as np
import xarray as xr

from ..core.angles import Angles
from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.units import Scale
from . import cells, columns, times
from . import vocabulary as words
from .dataset import (
    Request,
    Status,
    assemble,
    coming_from,
    direction_attributes,
    from_components,
    with_others,
)
from .names import listing, squash
from .providers import Provider
from .table import Table, as_text
from .values import (
    Values,
    drop_codes,
    guess_unit,
    is_code,
    read_angles,
    read_numbers,
    wrap_far_values,
)

_KINDS = {"clock": "activity", "year": "activity", "phase": "phase"}
_SIXTIETHS = ("min(ute)?s?", "sec(ond)?s?")
_COMPASS_NAMES = {"bearing", "bearings", "heading", "headings", "azimuth", "course"}


def interpret(table: Table, provider: Provider | None, request: Request) -> xr.Dataset:
    """The dataset that a table stands for."""
    counts = table.find(request.counts) if request.counts else None
    speed_name = table.find(request.speed) if request.speed else None
    own = provider.columns(table.names) if provider else {}
    name = _direction_column(table, provider, request, [counts, speed_name])
    moments = times.find_times(table, request.time, request.date_order)
    wind = (
        provider.kind == "wind" if provider and name in own else columns.is_wind(name, table.names)
    )
    if partner := columns.component_pairs(table.names, request.column).get(name):
        wind = not (words.parse(name).of_water or words.parse(name).has(words.MOTION))
        values, speed = _from_components(table, name, partner, wind, request)
        scale, title, used = request.scale("deg", "compass"), f"{name}, {partner}", []
    else:
        values, scale = _read_column(table, name, provider, request, moments, wind)
        speed, title, used = None, name, [name]
    if speed_name:
        wind = wind or not words.parse(name).has(words.BEARING, words.WATER, words.MOTION)
    elif name in own:
        speed_name = own[name]
    elif speed is None and scale.convention not in _KINDS:
        speed_name = _speed_column(table, name, wind)
    if speed_name:
        speed = _read_speed(table, speed_name, provider, speed_name in own.values(), request)
    direction = xr.Variable("row", values.numbers, direction_attributes(scale, title))
    dataset = assemble(direction, values.status, speed, request.calm)
    if wind:
        _hint_at_zeros(table, name, dataset["direction"].to_numpy())
    if moments is not None:
        dataset["time"] = _time_variable(table, moments)
        used += moments.names if len(moments.names) == 1 else []
    if counts:
        dataset["count"] = "row", _read_counts(table, counts), {"long_name": counts}
    else:
        _hint_at_counts(table, name, values.numbers)
    others = {
        other: xr.Variable("row", np.asarray(as_text(column).array), fastpath=True)
        for other, column in table.frame.items()
        if other not in (*used, speed_name, counts)
    }
    kind = _KINDS.get(str(scale.convention), "wind" if wind else "orientation")
    return with_others(dataset, others).assign_attrs(
        format=provider.title if provider else table.format,
        kind=kind,
        guesses="\n".join(dict.fromkeys(table.guesses)),
        doubtful_dates=bool(moments and moments.doubtful),
    )


def _direction_column(
    table: Table, provider: Provider | None, request: Request, taken: list[str | None]
) -> str:
    if request.column is not None:
        for east, north in columns.component_pairs(table.names, request.column).items():
            if squash(request.column) in (squash(north), squash(east + north)):
                return east
        return table.find(request.column)
    if provider is None or not provider.directions:
        return columns.choose_direction(table, list(filter(None, taken)))
    if own := provider.columns(table.names):
        return next(iter(own))
    raise InputError(
        f"this {provider.title} file has no wind direction. Its columns are"
        f" {listing(table.names)}. Download the wind data, or name a --column."
    )


def _speed_column(table: Table, direction: str, wind: bool) -> str | None:
    speeds = [name for name in table.names if columns.is_speed(name, table.units.get(name, ""))]
    if found := columns.matching_speed(direction, speeds, wind):
        table.guesses.append(
            f"Its speed is column {found!r}, where 0 is calm; --speed names another."
        )
    elif wind and speeds:
        table.guesses.append(
            f"No speed clearly belongs to it, so calms may pass for directions. If one of"
            f" {listing(speeds, 5)} does, give --speed."
        )
    return found


def _read_column(
    table: Table,
    name: str,
    provider: Provider | None,
    request: Request,
    moments: times.Moments | None,
    wind: bool,
) -> tuple[Values, Scale]:
    parsed = words.parse(name)
    stated = words.angle_unit(name, table.units.get(name, ""))
    angular = parsed.has(words.DIRECTION, words.BEARING) or "deg" in (stated, request.unit)
    classes = request.counts and all(cells.class_limits(str(each)) for each in table.sample(name))
    timed = not angular and (times.holds_times(table, name) or times.is_coded_date(table, name))
    if timed and not classes:
        return _from_times(table, name, request, moments)
    if classes and any(":" in str(each) for each in table.sample(name)):
        stated = "hour"
    values = read_angles(table, name, request)
    if codes := _numeric_codes(request):
        values.mark(np.isin(values.numbers, codes), Status.MISSING)
    if provider and name in provider.columns(table.names):
        _apply_codes(table, name, values, provider, request)
        stated = "deg"
    elif not angular and (hours := _coded_clock(table, name, values.numbers, request)) is not None:
        values.numbers, stated = hours, "hour"
    else:
        if provider:
            values.mark(np.isin(values.numbers, provider.missing), Status.MISSING)
        drop_codes(table, name, values, request.period)
        _add_sixtieths(table, name, values)
    if re.search(r"(10'?s|tens)\W*(of )?deg", name, re.IGNORECASE) and not request.period:
        values.numbers, stated = values.numbers * 10, "deg"
        table.guesses.append(f"Column {name!r} was read as tens of degrees.")
    given = bool(request.unit or request.period)
    unit = values.unit or stated or ("deg" if given else guess_unit(table, name, values.numbers))
    scale = request.scale(unit, _convention(parsed, request.scale(unit).unit, wind))
    if values.unit and scale.period != 360:
        raise InputError(f"column {name!r} is written in degrees or compass points. Drop --unit.")
    if request.resolution is None and values.resolution:
        scale = replace(scale, resolution=values.resolution)
    wrap_far_values(table, name, values, scale, given)
    if wind and words.sense(name, table.units.get(name, "")) == "to":
        values.numbers = coming_from(values.numbers, scale.period, name, table.guesses)
    return values, scale


def _convention(name: words.Name, unit: str, wind: bool) -> str | None:
    if name.has(words.TIME, words.HOUR) and not name.has(words.DIRECTION, words.BEARING):
        return "clock"
    if name.has(words.PHASE):
        return "phase"
    return "compass" if unit != "hour" and (wind or name.has(_COMPASS_NAMES)) else None


def _numeric_codes(request: Request) -> list[float]:
    return [code for code in map(cells.number, request.missing) if code is not None]


def _apply_codes(
    table: Table, name: str, values: Values, provider: Provider, request: Request
) -> None:
    values.mark(np.isin(values.numbers, provider.missing), Status.MISSING)
    values.mark(np.isin(values.numbers, provider.calm), Status.CALM)
    values.mark(np.isin(values.numbers, provider.variable), Status.VARIABLE)
    if table.status is not None:
        for status in (Status.MISSING, Status.CALM, Status.VARIABLE):
            values.mark(table.status == status, status)
    values.numbers *= provider.degrees_per_unit
    if not request.unit and (far := np.abs(values.numbers) > 360).any():
        table.remark(name, far, "is no direction, and counts as missing.")
        values.mark(far, Status.MISSING)


def _coded_clock(table: Table, name: str, numbers: Floats, request: Request) -> Floats | None:
    """The hours in times written like 1845, 184500 or 18.45, if these are such."""
    if request.period or not words.parse(name).has(words.TIME, words.HOUR, {"hhmm", "hhmmss"}):
        return None
    known = numbers[np.isfinite(numbers)]
    top = known.max(initial=0)
    if top >= 100:  # up to 86,400 they may be seconds
        form, factor = ("HHMMSS", 1) if top > 86_400 else ("HHMM", 100)
    elif top > 7 and not request.unit and len(np.unique((known % 1).round(6))) >= 10:
        form, factor = "HH.MM; for decimal hours give --unit hour", 10_000
    else:
        return None
    digits = (known * factor).round(6)
    fits = (digits >= 0) & (digits <= 240_000) & (digits % 10_000 < 6000) & (digits % 100 < 60)
    if not fits.all() or (digits % min(factor, 100)).any():
        return None
    table.guesses.append(f"Column {name!r} was read as clock times written as {form}.")
    digits = np.rint(numbers * factor)
    return digits // 10_000 + digits // 100 % 100 / 60 + digits % 100 / 3600


def _add_sixtieths(table: Table, name: str, values: Values) -> None:
    """Whole hours or degrees may have their minutes and seconds in the next columns."""
    if not words.parse(name).has(words.HOUR, {"deg", "degree", "degrees"}):
        return
    following = table.names[table.names.index(name) + 1 :][:2]
    if any(words.parse(other).has({"max"}) for other in following):  # then "min" is a minimum
        return
    for other, form, size in zip(following, _SIXTIETHS, (60, 3600), strict=False):
        if not re.fullmatch(form, squash(other)) or (size == 60 and (values.numbers % 1 > 0).any()):
            return
        parts = np.nan_to_num(read_numbers(table, other))
        if not ((parts >= 0) & (parts < 60)).all():
            return
        values.numbers = values.numbers + np.copysign(parts / size, values.numbers)
        table.guesses.append(f"Column {other!r} was added to {name!r}, as its sixtieths.")


def _from_times(
    table: Table, name: str, request: Request, known: times.Moments | None
) -> tuple[Values, Scale]:
    """Times of day in hours, or times of year in turns."""
    reuse = known is not None and known.names == [name]
    moments = known if known and reuse else times.read_times(table, name, request.date_order)
    dates_only = moments.seconds is None or (
        moments.dates is not None and not np.nansum(moments.seconds)
    )
    if request.convention == "year" or (dates_only and request.convention is None):
        if moments.dates is None:
            raise InputError(f"column {name!r} has no dates, which a time of year needs.")
        if moments.doubtful:
            raise InputError(times.DOUBT)
        angles, what = Angles.from_time_of_year(moments.stamps), "times of year"
    elif moments.seconds is None:
        raise InputError(f"column {name!r} has dates but no times of day. Use --convention year.")
    else:
        angles = Angles(moments.seconds / 3600, "hour")
        what = "times of day, as written and with no change of time zone"
        what += "; --convention year gives times of year" * (moments.dates is not None)
    unread = np.isnan(angles.values)
    blank = as_text(table.frame[name][unread]).map(
        lambda cell: cells.is_missing(text := cells.tidy(cell)) or text in request.missing
    )
    unread[unread] = ~blank.to_numpy(bool)
    table.refuse(
        name, unread, "is not a time. Correct it, or give --missing with that text if it is none."
    )
    table.guesses.append(f"Column {name!r} was read as {what}.")
    scale = request.scale(angles.unit, angles.convention)
    if request.resolution is None and angles.resolution:
        scale = replace(scale, resolution=angles.resolution / angles.period * scale.period)
    numbers = angles.values * (scale.period / angles.period)
    return Values(numbers, np.isnan(numbers).astype(np.int8)), scale


def _from_components(
    table: Table, east: str, north: str, wind: bool, request: Request
) -> tuple[Values, xr.Variable]:
    u, v = (read_numbers(table, name, request.missing) for name in (east, north))
    for name, part in ((east, u), (north, v)):
        part[np.isin(part, _numeric_codes(request))] = np.nan
        _blank_codes(table, name, part, is_code(part, 99))
    table.guesses.append(columns.say_components(east, north, wind))
    unit = words.speed_unit(f"{table.units.get(east, '')} {east}") or ""
    numbers = from_components(u, v, wind, request.scale("deg", "compass"))
    speed = xr.Variable("row", np.hypot(u, v), {"units": unit})
    return Values(numbers, np.isnan(numbers).astype(np.int8)), speed


def _read_speed(
    table: Table, name: str, provider: Provider | None, declared: bool, request: Request
) -> xr.Variable:
    speeds = read_numbers(table, name, request.missing)
    codes = [*filter(None, _numeric_codes(request)), *(provider.speed_missing if provider else ())]
    if codes:
        speeds[np.isin(speeds, codes)] = np.nan
    _blank_codes(table, name, speeds, (speeds < 0) | is_code(speeds, 360))
    unit = words.speed_unit(table.units.get(name, "")) or words.speed_unit(name) or ""
    # All of a provider's speeds are in one unit, unless they name their own.
    if provider and (declared or not unit):
        speeds, unit = speeds / provider.speed_divisor, provider.speed_unit or unit
    return xr.Variable("row", speeds, {"units": unit, "long_name": name})


def _blank_codes(table: Table, name: str, speeds: Floats, codes: np.ndarray) -> None:
    table.remark(name, codes, "is no speed, and was left blank.")
    speeds[codes] = np.nan


def _time_variable(table: Table, moments: times.Moments) -> xr.Variable:
    stamps, name = moments.stamps, moments.names[0]
    # Older versions of xarray hold only nanoseconds, which reach from 1678 to 2261.
    unread = ~((stamps >= np.datetime64("1678")) & (stamps < np.datetime64("2262")))
    stamps = np.where(unread, np.datetime64("NaT", "us"), stamps).astype("datetime64[ns]")
    unread[unread] = as_text(table.frame[name][unread]).notna().to_numpy()
    table.remark(name, unread, "gives no valid time.")
    return xr.Variable("row", stamps, {"long_name": ", ".join(moments.names)})


def _read_counts(table: Table, name: str) -> np.ndarray:
    counts = read_numbers(table, name)
    whole = (counts >= 0) & (counts < 2**53) & (counts == np.rint(counts))
    table.refuse(
        name, ~whole, "is not a count. --counts needs a whole number, 0 or more, in each row."
    )
    return counts.astype(np.int64)


def _hint_at_zeros(table: Table, name: str, degrees: Floats) -> None:
    """Weather services report tens of degrees with north as 360, and keep 0 for no direction."""
    start = degrees[:5000]
    if (start == 360).any() and not (start % 10 > 0).any():
        table.remark(
            name,
            degrees == 0,
            "was read as north, though the file also has 360. If it is none, give --missing 0.",
        )


def _hint_at_counts(table: Table, direction: str, numbers: Floats) -> None:
    """A frequency table that is read without its counts looks perfectly uniform."""
    tallies = [
        name for name in table.names if name != direction and words.parse(name).words <= words.COUNT
    ]
    if tallies and len(numbers) <= 360 and len(np.unique(numbers)) == len(numbers):
        table.guesses.append(
            f"Each row counts once. If this is a frequency table, give --counts {tallies[0]}."
        )
