"""Tables inside workbooks and JSON."""

import csv
import datetime as dt
import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO, StringIO
from typing import Any

import pandas as pd

from ..core.errors import InputError
from .columns import named_directions
from .names import listing
from .table import Table, unique_names

_REMARK = r"(?m)^[ \t]*(//|#|```).*"  # lines that people add around JSON


def sheets(data: bytes) -> dict[str, Callable[[], bytes]]:
    """Each sheet of a workbook, as a function that gives it as CSV with one line a row."""
    from python_calamine import CalamineWorkbook

    with _workbook_errors():
        workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    return {name: partial(_as_csv, workbook, name) for name in workbook.sheet_names}


def _as_csv(workbook: Any, name: str) -> bytes:
    with _workbook_errors():
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    text = StringIO()
    # A lone column may be the lines of a CSV file, which its quotes then show.
    lone = all(len(row) == 1 and ";" in str(row[0]) for row in rows[:2])
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL if lone else 0)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _as_text(cell: object) -> object:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, dt.timedelta) and cell < dt.timedelta(days=1):
        cell = (dt.datetime.min + abs(cell)).time()
    if isinstance(cell, dt.datetime | dt.time):  # stored as fractions of a day, a hair off
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(dt.date.min, cell)
        if moment.microsecond >= 999_000:
            moment = moment.replace(microsecond=0) + dt.timedelta(seconds=1)
        return moment if isinstance(cell, dt.datetime) else moment.time()
    return " ".join(cell.split()) if isinstance(cell, str) else cell


@contextmanager
def _workbook_errors() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        raise InputError(
            f"the workbook is damaged or locked ({error}). Save it again, or export it as CSV."
        ) from error


def is_json(text: bytes) -> bool:
    """Whether text starts like JSON, and not like a name in brackets."""
    start = b"".join(re.sub(_REMARK.encode(), b"", text[:2000]).split())
    return start.startswith((b'{"', b"{}")) or (
        start[:1] == b"[" and start[1:2] in b'{["]-0123456789nN'
    )


def read_json(text: bytes) -> Table:
    """The table in a JSON document or in JSON Lines. Of several, the longest with directions."""
    try:
        frames = list(_frames(_documents(re.sub(_REMARK, "", text.decode()))))
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, character {error.colno}: the JSON is truncated or damaged"
            f" ({error.msg}). Export it again."
        ) from None
    except (RecursionError, ValueError, OverflowError) as error:
        raise InputError(
            f"the JSON cannot be read as a table ({error}). Export it as CSV."
        ) from None
    frame = max(frames, key=_merit, default=pd.DataFrame())
    if frame.empty:
        raise InputError("the JSON holds no list of records or values. Export it as a table.")
    frame = frame.set_axis(unique_names(list(frame.columns)), axis=1).reset_index(drop=True)
    for name in frame.columns[[dtype.kind == "O" for dtype in frame.dtypes]]:
        frame[name] = frame[name].map(lambda cell: str(cell).strip() or None, na_action="ignore")
    table = Table(frame, "JSON", range(1, len(frame) + 1), "record")
    if sum(len(each) > 1 for each in frames) > 1:
        table.guesses.append(
            f"Of several lists in the JSON, the one with {listing(table.names, 5)} was read."
        )
    return table


def _merit(frame: pd.DataFrame) -> tuple[bool, int]:
    named = named_directions(map(str, frame.columns), {}, lambda name: True)
    return bool(named) and len(frame) > 1, len(frame)


def _documents(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    decoder, records, position = json.JSONDecoder(), [], 0
    text = text.rstrip()
    while position < len(text):
        if text[position].isspace():
            position += 1
        else:
            record, position = decoder.raw_decode(text, position)
            records.append(record)
    return records


def _frames(node: Any, name: str = "") -> Iterator[pd.DataFrame]:
    """Every table in a document: lists of records, of rows or of values, and sets of columns."""
    if isinstance(node, list) and any(isinstance(item, dict) for item in node):
        yield pd.json_normalize([item if isinstance(item, dict) else {} for item in node])
    elif isinstance(node, list) and node and all(isinstance(item, list) for item in node):
        named = len(node) > 1 and all(isinstance(cell, str) for cell in node[0])
        if len(set(map(len, node))) > 1:
            raise ValueError("its rows differ in length")
        rows = pd.DataFrame(node[named:])
        yield rows.set_axis(node[0] if named else [""] * rows.shape[1], axis=1)
    elif isinstance(node, list):
        yield pd.DataFrame({name: node})
    elif isinstance(node, dict):
        lists = {
            k: v
            for k, v in node.items()
            if isinstance(v, list) and not any(isinstance(i, dict | list) for i in v)
        }
        keyed = [v for v in node.values() if isinstance(v, dict) and v and all(map(str.isdigit, v))]
        if "columns" in lists and isinstance(node.get("data"), list):
            yield from _frames([list(map(str, node["columns"])), *node["data"]])
        elif keyed and len(keyed) == len(node):
            yield pd.DataFrame(node)
        else:
            for length in set(map(len, lists.values())):
                yield pd.DataFrame({k: v for k, v in lists.items() if len(v) == length})
            for key, child in node.items():
                if key not in lists:
                    yield from _frames(child, key)
