"""The one reader of text tables. `layout` finds the table, and pandas parses its rows."""

import re
from collections.abc import Callable, Sequence
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Ints
from ..core.errors import InputError, check_choice
from . import cells, vocabulary
from .cells import Kind
from .layout import COMMENT, SINGLE, SPACES, Layout, Line, find_layout, split
from .table import Table, TableOptions, unique_names

_SAMPLE_BYTES, _HEAD_LINES, _TAIL_LINES = 1 << 18, 1000, 200
_NAMES = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", SINGLE: "CSV"}
_DELIMITER_WORDS = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_NO_NUMBER = [*cells.ALWAYS_MISSING, "M", "MM", "-"]
# Before pandas 3.1, the default parser may be wrong in the last digit.
_EXACT = {"float_precision": "round_trip"} if pd.__version__ < "3.1" else {}


def read_delimited(
    data: bytes,
    options: TableOptions,
    known: Callable[[list[str]], bool] = lambda names: False,
    fields: Sequence[str] = (),
) -> Table:
    """The table in plain text. A format that has no header gives its `fields`."""
    layout = find_layout(_head(data), _delimiter(options), 0 if fields else options.header, known)
    if not layout.rows:
        raise InputError(
            f"no row holds a number, a time or a compass point; it starts {_quote(layout.lines)}."
            " Check that the export or download is complete."
        )
    guesses = _say_skipped(layout)
    body = _body(data, layout, guesses)
    if not fields and (options.format == "list" or (options.format is None and _is_list(layout))):
        return _read_list(body, layout, guesses)
    names = _names(layout, fields)
    body, places = _rows_only(body, layout, guesses)
    if not len(places):
        raise InputError("there is a header but no data below it. Export the table again.")
    decimal = options.decimal or _decimal(layout)
    check_choice("decimal", decimal, (".", ","))
    frame = _parse(body, places, layout, decimal, options.exact or "circstats_format" in names)
    if len(frame) != len(places):
        places = _places_of_records(frame, places, layout)
    frame = _named(frame, names, places)
    if not fields and not known(names):
        _check_short_rows(frame, body, places, layout)
    _check_ending(body, places, layout)
    units = dict(zip(unique_names(names), layout.units, strict=False))
    title = _NAMES.get(layout.delimiter, "text table")
    return Table(frame, title, places, units=units, decimal=decimal, guesses=guesses)


def _head(data: bytes) -> list[str]:
    """The first lines, up to a few dozen past any long preamble."""
    lines = data[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    lines = lines[: -1 if len(data) > _SAMPLE_BYTES and len(lines) > 1 else None][:_HEAD_LINES]
    dense = [
        number
        for number, line in enumerate(lines)
        if not COMMENT.match(line) and 8 * len(re.findall(r"\d", line[:200])) > len(line[:200])
    ]
    return lines[: dense[100]] if len(dense) > 100 else lines


def _delimiter(options: TableOptions) -> str | None:
    delimiter = _DELIMITER_WORDS.get(options.delimiter or "", options.delimiter)
    if delimiter is not None and not re.fullmatch(r"[\t !#-/:-@^-`|~]", delimiter):
        raise InputError(f"--delimiter {delimiter!r} must be one sign, or 'tab' or 'space'.")
    return delimiter


def _quote(lines: list[Line]) -> str:
    return repr(next((line.text.strip()[:50] for line in lines if line.filled), ""))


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
        if layout.delimiter == SPACES and len(header.cells) > layout.width:
            spaced = re.split(r"\s{2,}|\t", header.text.strip(" #"))  # names with spaces in them
            if len(spaced) == layout.width:
                return spaced
        return [""] * layout.lacks_index_name(header) + header.cells
    above = [line for line in layout.lines[: layout.first - 1] if line.filled]
    if above and not fields and not above[-1].comment:
        line = above[-1]
        spaced = re.split(r"\s{2,}|\t", line.text.strip())
        if len(spaced) == layout.width:
            return spaced
        if line.filled > 1 and any(map(vocabulary.is_familiar, line.cells)):
            raise InputError(
                f"line {line.number} has {len(line.cells)} names, but the rows below have"
                f" {layout.width} fields. Quote values that hold the delimiter, or give"
                " --delimiter or --header."
            )
    return [*fields, *[""] * (layout.width - len(fields))]


def _rows_only(body: bytes, layout: Layout, guesses: list[str]) -> tuple[bytes, Ints]:
    """Drop blank lines, comments and repeats of the header. Give the numbers of the rest."""
    buffer = np.frombuffer(body, np.uint8)
    ends = np.flatnonzero(buffer == ord("\n"))
    if body and not body.endswith(b"\n"):
        ends = np.append(ends, len(body))
    places = np.arange(layout.first, layout.first + len(ends))
    starts = np.concatenate([[0], ends[:-1] + 1])[: len(ends)]
    start = layout.header.number if layout.header else layout.first
    headings = {line.text.encode() for line in layout.lines[start - 1 : layout.first - 1]} - {b""}
    blank = b" \t\n" + layout.delimiter.encode() + b'"' * (layout.width > 1)
    # Looking at a byte or two of each line leaves few lines to look at in full.
    first = buffer[starts]
    suspects = _among(first, blank + b"#%`" + bytes(text[0] for text in headings)).nonzero()[0]
    first, last = first[suspects], buffer[ends[suspects] - 1]
    lengths = ends[suspects] - starts[suspects]
    suspects = suspects[
        _among(first, b"#%`\n")
        | (_among(first, blank) & _among(last, blank))
        | np.isin(lengths, [len(text) for text in headings])
    ]
    dropped, remarks = [], 0
    for row in suspects.tolist():
        line = body[starts[row] : ends[row]]
        remark = line in headings or (line[:1] in b"#%`" and COMMENT.match(line.decode()))
        if (remark or not line.strip(blank)) and not _in_quotes(body, starts, row, layout):
            dropped.append(row)
            remarks += bool(remark)
    if remarks:
        guesses.append(f"{remarks} comment or repeated header line(s) among the data were skipped.")
    if not dropped:
        return body, places
    pieces = zip([0, *(ends[dropped] + 1)], [*starts[dropped], len(body)], strict=True)
    return b"".join(body[a:b] for a, b in pieces), np.delete(places, dropped)


def _among(codes: np.ndarray, signs: bytes) -> np.ndarray:
    table = np.zeros(256, dtype=bool)
    table[list(signs)] = True
    return table[codes]


def _in_quotes(body: bytes, starts: Ints, row: int, layout: Layout) -> bool:
    """Whether a line continues a quoted cell that began on one of the lines just above."""
    above = body[starts[max(row - 20, 0)] : starts[row]].replace(b'""', b"")
    opening = above.rfind(b'"')
    before = above[max(opening - 1, 0) : max(opening, 0)]
    odd = above[above.rfind(b"\n", 0, max(opening, 0)) + 1 :].count(b'"') % 2
    return opening >= 0 and bool(odd) and before in (b"", b"\n", layout.delimiter.encode())


def _decimal(layout: Layout) -> str:
    numbers = [c for line in layout.rows for c in line.cells if cells.NUMBER.fullmatch(c)]
    commas = [cell for cell in numbers if "," in cell]
    if layout.delimiter != ";":  # elsewhere, 1,234 alone is likelier to be a thousand
        commas = [cell for cell in commas if cells.number(cell) == cells.number(cell, ",")]
    return "," if len(commas) > sum("." in cell for cell in numbers) else "."


def _parse(body: bytes, places: Ints, layout: Layout, decimal: str, exact: bool) -> pd.DataFrame:
    sample = [line for line in layout.lines[layout.first - 1 :] if not line.comment]
    width = max(len(line.cells) for line in (*sample, layout.header or sample[0]))
    coded = {  # 007 is a label or a clock time, and keeps its zeros
        position: str
        for line in sample * (layout.delimiter != SPACES)
        for position, cell in enumerate(line.cells)
        if re.fullmatch(r"0\d+", cell)
    }
    while True:
        try:
            frame = pd.read_csv(
                BytesIO(body),
                sep=r"\s+" if layout.delimiter == SPACES else layout.delimiter,
                names=range(width),
                index_col=False,
                dtype=coded,
                decimal="." if layout.delimiter == "," else decimal,
                skipinitialspace=True,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values={
                    i: _NO_NUMBER if i in layout.typed else cells.ALWAYS_MISSING
                    for i in range(width)
                },
                low_memory=False,
                **(_EXACT if exact else {}),
            )
            break
        except (pd.errors.ParserError, OverflowError) as error:
            width = _wider(str(error), width, places)
    if layout.delimiter != SPACES and b" " in body and _is_padded(body, layout.delimiter):
        for position in frame.columns[[dtype.kind == "O" for dtype in frame.dtypes]]:
            frame[position] = frame[position].map(_unpadded, na_action="ignore")
    return frame


def _is_padded(body: bytes, delimiter: str) -> bool:
    buffer = np.frombuffer(body, np.uint8)
    after_spaces = buffer[1:][buffer[:-1] == ord(" ")]
    return body.endswith(b" ") or _among(after_spaces, b'\n" ' + delimiter.encode()).any()


def _unpadded(cell: Any) -> Any:
    return (cell.strip() or None) if isinstance(cell, str) else cell


def _wider(complaint: str, width: int, places: Ints) -> int:
    """The width to try next after pandas met a long row, whose extra cells may be blank."""
    if long := re.search(r"in line (\d+), saw (\d+)", complaint):
        if int(long[2]) <= 4 * width + 20 and width < 2000:
            return max(int(long[2]), width + 1)
        row, cause = int(long[1]) - 1, f"has {long[2]} fields, far more than the others"
    elif unclosed := re.search(r"EOF inside string starting at row (\d+)", complaint):
        row, cause = int(unclosed[1]), "opens a quote that never closes, as in a truncated file"
    else:
        raise InputError(f"the table is damaged ({complaint.strip()}). Export it again.")
    raise InputError(f"line {places[min(row, len(places) - 1)]} {cause}. Mend or remove it.")


def _places_of_records(frame: pd.DataFrame, places: Ints, layout: Layout) -> Ints:
    """Line numbers when quoted cells span lines. A stray quote must not swallow rows."""
    spans = np.ones(len(frame), dtype=int)
    swallowed = np.zeros(len(frame), dtype=bool)
    for position in frame.columns[[dtype.kind == "O" for dtype in frame.dtypes]]:
        for row, cell in enumerate(frame[position].tolist()):
            if isinstance(cell, str) and "\n" in cell:
                spans[row] += cell.count("\n")
                swallowed[row] |= cell.count(layout.delimiter) >= layout.width - 1 and any(
                    Line(0, text, layout.delimiter).has_values for text in cell.split("\n")
                )
    places = places[np.minimum(np.cumsum(spans) - spans, len(places) - 1)]
    if swallowed.any():
        raise InputError(
            f"line {places[swallowed][0]} opens a quote that runs into the next rows. Close it."
        )
    return places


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


def _check_short_rows(frame: pd.DataFrame, body: bytes, places: Ints, layout: Layout) -> None:
    """Between spaces, an empty cell cannot be seen, and moves the later ones a column left."""
    if layout.delimiter != SPACES or not frame.iloc[:, -1].hasnans:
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
