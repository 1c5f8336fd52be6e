"""Choosing the column of directions, and the speed that belongs to it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ..core.errors import InputError
from . import cells, times
from . import vocabulary as words
from .cells import Kind
from .names import listing, squash
from .table import Table
from .vocabulary import parse

_EAST = re.compile(r"(wind|)u(|as?|grd|wnd|wind|comp|component(?:ofwind)?)(\d*m?(?:ms)?)")


def named_directions(
    names: Iterable[str], units: Mapping[str, str], usable: Callable[[str], bool]
) -> list[str]:
    """The columns whose names or units best say "direction". Decoys count only when alone."""
    ranks = {name: rank for name in names if (rank := _rank(name, units.get(name, "")))}
    if ranks and min(ranks.values()) > 1:
        ranks = {name: rank for name, rank in ranks.items() if usable(name)}
    # A well-named column with bad values is kept as a last resort, so that they are reported.
    ranks = {name: 1.5 if rank == 1 and not usable(name) else rank for name, rank in ranks.items()}
    return [name for name, rank in ranks.items() if rank == min(ranks.values())]


def _rank(text: str, unit: str) -> float:
    name = parse(text)
    if name.has(words.ABOUT, words.SETTING, words.SPEED) or re.fullmatch(r"(?i)std|sd", unit):
        return 0
    if name.has(words.DIRECTION, words.BEARING):
        return 2 if name.has(words.PEAK, words.WATER) else 1
    if name.has(words.PHASE):
        return 3
    angular = words.angle_unit(text, unit) in ("deg", "rad")
    return 3 if angular and not name.has(words.MEASURES, words.TIME, words.HEAT) else 0


def component_pairs(names: Sequence[str]) -> dict[str, str]:
    """Each column named like an eastward wind, such as u10, with its northward partner."""
    keys = {squash(re.sub(r"[(\[].*", "", name)): name for name in names}
    pairs = {}
    for key, name in keys.items():
        east = _EAST.fullmatch(key)
        partner = f"{east[1]}v{east[2]}{east[3]}" if east else key.replace("eastward", "northward")
        if partner != key and partner in keys:
            pairs[name] = keys[partner]
    return pairs


def only(candidates: Sequence[str]) -> str:
    """The one candidate. Several are for the user to choose from."""
    if len(candidates) > 1:
        unnamed = all(re.fullmatch(r"column \d+", name) for name in candidates)
        raise InputError(
            f"several columns could be the direction: {listing(candidates)}. Choose one with"
            f" --column{', or read all values as one list with --format list' * unnamed}."
        )
    return candidates[0]


def candidates_by_name(table: Table) -> list[str]:
    """The columns of a table that are named as directions."""
    dates = times.date_parts(table).values()  # "dd" is a day there
    names = [name for name in table.names if name not in dates]
    found = named_directions(names, table.units, lambda name: _share(table, name) > 0.5)
    numeric = [name for name in found if _share(table, name, {Kind.POINT}) == 0]
    if len(numeric) == 1 and len({parse(name).subject for name in found}) == 1:
        return numeric  # the others are the same direction in words
    return found or list(component_pairs(table.names))


def choose_direction(table: Table, taken: Iterable[str]) -> str:
    """The column of directions: by its name, or else by being the only one that could be."""
    free = [name for name in table.names if name not in set(taken)]
    if found := [name for name in candidates_by_name(table) if name in free]:
        name = only(found)
        if len(table.names) > 1:
            table.guesses.append(f"The direction is column {name!r}, going by its name.")
        return name
    if len(free) == 1 and not parse(free[0]).has(words.SPEED):
        return free[0]
    for what, find in (("compass points", _points), ("angles", _angles), ("times", _event_times)):
        if found := find(table, free):
            if what == "angles" and any(parse(name).has(words.ANIMALS) for name in free):
                found += _event_times(table, free)  # sightings: the times are as likely
            name = only(found)
            table.guesses.append(
                f"No column is named as a direction. {name!r} was taken, as the only one that"
                f" could hold {what}; --column names another."
            )
            return name
    raise InputError(
        f"no column looks like a direction or a time of day. The columns are"
        f" {listing(table.names)}. Name one with --column."
    )


def _share(table: Table, name: str, kinds: Iterable[Kind] = (Kind.VALUE, Kind.POINT)) -> float:
    """How much of a column, codes aside, is of some kinds."""
    found = [cells.kind_of(str(cell)) for cell in table.sample(name)]
    found = [kind for kind in found if kind not in (Kind.CODE, Kind.BLANK)]
    return sum(kind in kinds for kind in found) / max(len(found), 1)


def _is_other(name: str) -> bool:
    others = words.MEASURES, words.ABOUT, words.SPEED, words.SETTING, words.HEAT
    return parse(name).has(*others) and not re.fullmatch(r"column \d+", name)


def _points(table: Table, names: list[str]) -> list[str]:
    """Columns of compass words. Two different words may as well be the names of groups."""
    return [
        name
        for name in names
        if not _is_other(name)
        and _share(table, name, {Kind.POINT}) > 0.8
        and len(set(table.sample(name))) > 2
    ]


def _angles(table: Table, names: list[str]) -> list[str]:
    """Columns of numbers that are no index, no known measure and not too large."""
    found, timed = [], any(times.holds_times(table, name) for name in names)
    for name in names:
        if _is_other(name) or _share(table, name, {Kind.VALUE}) <= 0.5:
            continue
        if times.holds_times(table, name) or parse(name).has(words.TIME, words.HOUR):
            continue
        texts = map(cells.tidy, table.sample(name))
        values = np.array([cells.number(text, table.decimal) or 0 for text in texts])
        start = table.frame[name].iloc[:50].tolist()
        counting = any(start == list(range(first, first + len(start))) for first in (0, 1))
        # Beside timestamps, small numbers are more likely a tally or a label.
        if not counting and np.median(np.abs(values)) <= 360 and (not timed or values.max() > 90):
            found.append(name)
    return found


def _event_times(table: Table, names: list[str]) -> list[str]:
    """Columns that say when something happened, unless the table is a logger's regular record."""
    if any(parse(name).has(words.SPEED) and parse(name).has(words.WIND) for name in names):
        return []
    clocks = [name for name in names if times.holds(table, name, cells.CLOCK)]
    stamps = [name for name in names if times.holds(table, name, cells.TIMESTAMP)]
    hours = [
        name
        for name in names
        if parse(name).has(words.HOUR, {"time"}) and _share(table, name, {Kind.VALUE}) > 0.5
    ]
    with_clock = [name for name in stamps if any(":" in str(cell) for cell in table.sample(name))]
    found = times.plainest(clocks + with_clock or [n for n in hours if n not in stamps] or stamps)
    if found and found[0] in with_clock and len(table.frame) > 20:
        steps = np.diff(times.read_times(table, found[0], "dmy").stamps[:1000])
        if np.mean(steps == np.sort(steps)[len(steps) // 2]) > 0.9 and steps.any():
            return []
    return found


def is_wind(direction: str, names: Sequence[str]) -> bool:
    """Whether a direction is the wind's: it says so, or it is plain and the table is about wind."""
    name = parse(direction)
    if name.has(words.WIND) or name.words & {"gust"}:
        return True
    plain = not (name.subject - words.PEAK) and not name.has(words.BEARING, words.PHASE, words.TIME)
    others = [parse(other) for other in names]
    speeds = [other for other in others if other.has(words.SPEED)]
    windy = any(other.has(words.WIND) or not other.subject for other in speeds)
    return plain and windy and not any(other.has(words.ANIMALS) for other in others)


def matching_speed(direction: str, names: Sequence[str], wind: bool) -> str | None:
    """The speed that belongs to a direction: of the same thing, statistic and height."""
    own, merits = parse(direction), {}
    for other in map(parse, names):
        if other.text == direction or not other.has(words.SPEED) or other.has(words.ABOUT):
            continue
        mine, theirs = (name.subject - words.WIND - words.PEAK for name in (own, other))
        if wind:
            same = not other.has(words.WATER, words.MOTION) and (
                other.has(words.WIND) or theirs <= mine
            )
        else:
            same = bool(mine) and mine == theirs and not other.has(words.WIND)
        apart = abs(np.log(own.height / other.height)) if own.height and other.height else 0
        if same and own.has(words.PEAK) == other.has(words.PEAK) and apart < 0.3:
            shared, extra = own.words & other.words, other.subject - own.subject - words.WIND
            merits[other.text] = (-apart, len(shared), -len(extra))
    return max(merits, key=merits.__getitem__, default=None)
