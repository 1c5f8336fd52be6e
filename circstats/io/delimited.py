"""The one reader of text tables. `layout` finds the table, and pandas parses its rows."""

import re
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from ..core.arrays import Ints
from ..core.errors import InputError, check_choice
from . import cells, vocabulary
from .cells import Kind
from .layout import COMMENT, SINGLE, SPACES, TOTAL, Layout, Line, find_layout, split
from .parsing import decimal_sign, parse, rows_only
from .table import Table, TableOptions, as_text, unique_names

_SAMPLE_BYTES, _HEAD_LINES, _TAIL_LINES = 1 << 18, 1000, 200
_NAMES = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", SINGLE: "CSV"}
_DELIMITER_WORDS = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_QUOTED_LINE = re.compile(rb'(?m)^"((?:[^"\n]|"")*)"$')
_WRAPPED_LINE = re.compile(
    rb'(?m)^(?:[^"\n]|"[^"\n]*")*(?<![^,;\t\n])"[^"\n]*\n[^"]{0,99}"(?:[^"\n]|"[^"]{0,99}")*$'
)


def unquoted(data: bytes) -> bytes:
    """Undo the quotes around whole lines, left by a spreadsheet that held them in one column."""
    lines = data[:4096].split(b"\n")[:-1][:5]
    rows = (_QUOTED_LINE.fullmatch(line) and re.search(rb";|,.*,", line) for line in lines)
    if len(lines) < 2 or not all(rows):
        return data
    return _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), data)


def _unwrapped(data: bytes) -> bytes:
    """Put a header with line breaks in its names on one line. The rows keep their numbers."""
    if not (found := _WRAPPED_LINE.search(data[:8192])):
        return data
    line = found[0].replace(b"\n", b" ")
    names = [name.strip('" ') for name in re.split(r"[,;\t]", line.decode(errors="ignore"))]
    if Kind.VALUE in map(cells.kind_of, names) or not any(map(vocabulary.is_familiar, names)):
        return data
    return data[: found.start()] + b"\n" * found[0].count(b"\n") + line + data[found.end() :]


def read_delimited(
    data: bytes,
    options: TableOptions,
    known: Callable[[list[str]], bool] = lambda names: False,
    fields: Sequence[str] = (),
) -> Table:
    """The table in plain text. A format that has no header gives its `fields`."""
    data = _unwrapped(data)
    layout = find_layout(_head(data), _delimiter(options), 0 if fields else options.header, known)
    if not layout.rows:
        raise InputError(
            f"there are no data: no row holds a number, a time or a compass point. It starts"
            f" {_quote(layout.lines)}. Check that the export or download is complete."
        )
    skipped = _say_skipped(layout)
    guesses = [*skipped]
    body = _body(data, layout, guesses)
    if not fields and (options.format == "list" or (options.format is None and _is_list(layout))):
        return _read_list(body, layout, guesses[len(skipped) :])
    names = _names(layout, fields)
    body, places = rows_only(body, layout, guesses)
    if not len(places):
        raise InputError("there is a header but no data below it. Export the table again.")
    decimal = options.decimal or decimal_sign(layout)
    check_choice("decimal", decimal, (".", ","))
    frame, places = parse(
        body, places, layout, decimal, options.exact or "circstats_format" in names
    )
    frame = _named(frame, names, places)
    if not fields and not known(names):
        _check_short_rows(frame, body, places, layout)
    _check_ending(body, places, layout)
    units = dict(zip(unique_names(names), layout.units, strict=False))
    title = _NAMES.get(layout.delimiter, "text table")
    table = Table(frame, title, places, units=units, decimal=decimal, guesses=guesses)
    _hint_at_totals(table)
    return table


def _head(data: bytes) -> list[str]:
    """The first lines, up to a few dozen past any long preamble."""
    lines = data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n", _HEAD_LINES)
    lines = lines[: -1 if len(data) > _SAMPLE_BYTES and len(lines) > 1 else None][:_HEAD_LINES]
    numeric = (
        number
        for number, line in enumerate(lines)
        if not COMMENT.match(line) and 8 * len(re.findall(r"\d", line[:200])) > len(line[:200])
    )
    return lines[: next(islice(numeric, 100, None), None)]


def _delimiter(options: TableOptions) -> str | None:
    delimiter = _DELIMITER_WORDS.get(options.delimiter or "", options.delimiter)
    if delimiter is not None and not re.fullmatch(r"[\t !#-/:-@^-`|~]", delimiter):
        raise InputError(f"--delimiter {delimiter!r} must be one sign, or 'tab' or 'space'.")
    return delimiter


def _quote(lines: list[Line]) -> str:
    return repr(next((line.text.strip(" ,;\t")[:50] for line in lines if line.filled), ""))


def _say_skipped(layout: Layout) -> list[str]:
    start = layout.header.number if layout.header else layout.first
    above = [line for line in layout.lines[: start - 1] if line.filled and not line.comment]
    if not above:
        return []
    return [f"The table starts at line {start}; the text above it ({_quote(above)}) was skipped."]


def _body(data: bytes, layout: Layout, guesses: list[str]) -> bytes:
    """The lines from the first row of data to the last."""
    start = 0
    for _ in range(layout.first - 1):
        start = data.find(b"\n", start) + 1 or len(data)
    window = max(start, len(data) - _SAMPLE_BYTES // 8)
    tail = data[window:].split(b"\n")[int(window > start) :][-_TAIL_LINES:]
    texts = [line.decode(errors="ignore") for line in tail]
    kept = len(tail) - layout.footer_length(texts)
    footer = [Line(0, text, layout.delimiter) for text in texts[kept:]]
    if remarks := [line for line in footer if line.filled and not line.comment]:
        guesses.append(
            f"The {len(remarks)} line(s) below the data, from {_quote(remarks)}, were skipped."
        )
    end = len(data) - sum(len(line) + 1 for line in tail[kept:])
    return data[start : max(start, end + 1)]


def _is_list(layout: Layout) -> bool:
    """Whether the values run along the lines, as in "10, 20, 30", rather than down columns."""
    rows = [line for line in layout.lines[layout.first - 1 :] if line.has_values]
    if layout.header or any(Kind.TEXT in line.kinds for line in rows):
        return False
    values = [cells.number(cells.tidy(cell)) or 0 for line in rows for cell in line.cells]
    ragged = len({line.filled for line in rows}) > 1 and max(map(abs, values)) <= 360
    gaps = any("" in line.cells[:-1] for line in rows)
    return layout.width > 1 if len(rows) == 1 else ragged and rows[0].filled > 2 and not gaps


def _read_list(body: bytes, layout: Layout, guesses: list[str]) -> Table:
    found = [
        (number, cell)
        for number, line in enumerate(body.decode().split("\n"), start=layout.first)
        if not COMMENT.match(line)
        for cell in split(line, layout.delimiter)
        if cell
    ]
    titles = [line.cells for line in layout.lines[: layout.first - 1] if line.filled]
    name = " ".join(titles[-1]).strip() if titles else "column 1"
    guesses.append(f"The {len(found)} values were read as one list, line after line.")
    frame = pd.DataFrame({name: [cell for _, cell in found]})
    return Table(frame, "list", [number for number, _ in found], guesses=guesses)


def _names(layout: Layout, fields: Sequence[str]) -> list[str]:
    if header := layout.header:
        return [""] * layout.lacks_index_name(header) + header.cells
    above = [line for line in layout.lines[: layout.first - 1] if line.filled]
    if above and not fields and not above[-1].comment:
        line = above[-1]
        if line.filled > 1 and any(map(vocabulary.is_familiar, line.cells)):
            raise InputError(
                f"line {line.number} has {len(line.cells)} names, but the rows below have"
                f" {layout.width} fields. Quote values that hold the delimiter, or give"
                " --delimiter or --header."
            )
    return [*fields, *[""] * (layout.width - len(fields))]


def _named(frame: pd.DataFrame, names: list[str], places: Ints) -> pd.DataFrame:
    """Name the columns, and drop those with neither a name nor a value."""
    surplus = frame.iloc[:, len(names) :].notna().any(axis=1).to_numpy()
    if surplus.any():
        raise InputError(
            f"line {places[surplus][0]} has more than the table's {len(names)} field(s). Quote"
            " values that hold the delimiter, or remove the extra ones."
        )
    frame = frame.reindex(columns=range(len(names))) if frame.shape[1] != len(names) else frame
    frame.columns = pd.Index(unique_names(names))
    for name, given in zip(list(frame.columns), names, strict=True):
        if not given and frame[name].isna().all():
            del frame[name]
    return frame


def _hint_at_totals(table: Table) -> None:
    """A sheet that was typed by hand may have a mean below each group."""
    for name in table.names[:2] * (len(table.frame) <= 5000):
        if table.frame[name].dtype.kind == "O":
            totals = np.array([bool(TOTAL.fullmatch(str(cell))) for cell in table.frame[name]])
            table.remark(name, totals, "was read as data. If it is a summary, use --where.")


def _check_short_rows(frame: pd.DataFrame, body: bytes, places: Ints, layout: Layout) -> None:
    """Between spaces, an empty cell cannot be seen, and moves the later ones a column left."""
    if layout.delimiter != SPACES or not as_text(frame.iloc[:, -1]).hasnans:
        return
    for place, line in zip(places, body.decode().split("\n"), strict=False):
        if (found := len(split(line, SPACES))) < frame.shape[1]:
            raise InputError(
                f"line {place} has {found} of {frame.shape[1]} fields, and spaces do not show"
                " which are empty. Write NA in the gaps, or save the table as CSV."
            )


def _check_ending(body: bytes, places: Ints, layout: Layout) -> None:
    """Refuse a file that stops in the middle of a row."""
    *earlier, last = body[-_SAMPLE_BYTES // 8 :].decode(errors="ignore").split("\n")[-6:]
    if last and earlier and last.count('"') % 2 == 0:
        found = len(split(last, layout.delimiter))
        if found < min(
            layout.width, *(len(split(e, layout.delimiter)) for e in earlier[1:] or earlier)
        ):
            raise InputError(
                f"line {places[-1]} stops after {found} of {layout.width} fields, so the file looks"
                " truncated. Download it again, or remove that line."
            )
