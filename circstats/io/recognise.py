"""Recognising a file by its content, and choosing among the sheets or files inside it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..core.errors import InputError, check_choice
from . import columns, documents
from .delimited import read_delimited, unquoted
from .names import listing, resolve, squash
from .providers import PROVIDERS, Provider, read_isd_records
from .source import FITS, NETCDF, Readable, is_workbook, load, plain_text, start_of, unpack
from .table import Table, TableOptions
from .written import VERSION_KEY

# The first four are always known by their content. "table" turns the providers off.
FORMATS = ("csv", "xlsx", "netcdf", "json", "table", "list", *(each.key for each in PROVIDERS))


@dataclass
class Found:
    """A table with its provider, or else the content of a NetCDF or FITS file."""

    content: Table | bytes | Path
    provider: Provider | None = None
    part: str = ""  # the sheet or archived file, if there was a choice


def recognise(source: Readable, options: TableOptions, column: str | None = None) -> Found:
    """What a file holds. Of several sheets or files, the one with the directions."""
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    parts = _parts(load(source), options)
    if options.sheet is not None:
        return parts[_named_part(list(parts), str(options.sheet))]()
    if len(parts) == 1:
        return next(iter(parts.values()))()
    found, errors = {}, []
    for name, read in parts.items():
        try:
            found[name] = read()
        except InputError as error:
            errors.append((name, error))
    # A damaged table must not lose to a sound sheet of notes.
    faults = [f"in {name!r}, {error}" for name, error in errors if str(error).startswith("line")]
    merits = {name: _merit(each, column) for name, each in found.items()}
    if not found or (faults and max(merits.values()) < 2):
        raise InputError(faults[0] if faults else f"none of {listing(parts)} holds a table.")
    best = [name for name in found if merits[name] == max(merits.values())]
    if len(best) > 1:
        raise InputError(f"it holds several tables: {listing(best)}. Choose one with --sheet.")
    return replace(found[best[0]], part=best[0])


def _parts(content: bytes | Path, options: TableOptions) -> dict[str, Callable[[], Found]]:
    if isinstance(content, Path):
        return {"": partial(Found, content)}
    parts: dict[str, Callable[[], Found]] = {}
    files = unpack(content)
    for name, data in files.items():
        if is_workbook(data):
            prefix = f"{name}/" * (len(files) > 1)
            for sheet, as_csv in documents.sheets(data).items():
                parts[prefix + sheet] = partial(_read_sheet, as_csv, options)
        elif start_of(data).startswith((*NETCDF, FITS)):
            parts[name] = partial(Found, data)
        else:
            parts[name] = partial(_read_text, data, options)
    return parts


def _named_part(names: list[str], wanted: str) -> str:
    if names == [""]:
        raise InputError("--sheet is for workbooks and zip archives, and this is neither. Drop it.")
    if wanted not in names and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    return resolve(wanted, names, "sheet")


def _merit(found: Found, column: str | None) -> int:
    """How surely a part holds the data: by the user's column, its provider, or a name."""
    if not isinstance(table := found.content, Table):
        from .netcdf import holds_directions

        return 3 * (start_of(table).startswith(FITS) or holds_directions(table, column))
    if column is not None:
        return 2 * (squash(column) in map(squash, table.names))
    if found.provider and found.provider.columns(table.names):
        return 3
    return columns.promise(table)


def _read_sheet(as_csv: Callable[[], bytes], options: TableOptions) -> Found:
    text = as_csv()
    delimiter = options.delimiter or ("," if unquoted(text) is text else None)
    found = _read_text(text, replace(options, encoding=None, delimiter=delimiter))
    assert isinstance(found.content, Table)
    found.content.format, found.content.place_word = "workbook", "row"
    return found


def _read_text(data: bytes, options: TableOptions) -> Found:
    guesses: list[str] = []
    text = unquoted(plain_text(data, options.encoding, guesses))
    if re.match(rb"\s*<(!doctype|html|\?xml)", text[:200], re.IGNORECASE):
        raise InputError("this is a web page or XML, not a table. Download the data file itself.")
    named = [each for each in PROVIDERS if each.key == options.format]
    providers = named or (PROVIDERS if options.format not in ("table", "list") else ())
    provider = next((each for each in providers if each.opens(text)), None)
    if options.format == "json" or documents.is_json(text):
        table = documents.read_json(text)
    elif provider and provider.key == "isd":
        table = read_isd_records(text)
    else:
        provider = provider or next(iter(named), None)
        if provider and provider.key == "epw" and (end := re.search(rb"(?i)DATA PERIODS.*", text)):
            text = b"\n" * text.count(b"\n", 0, end.end()) + text[end.end() :]
        table = read_delimited(
            text,
            options,
            lambda names: VERSION_KEY in names or any(each.has_header(names) for each in providers),
            provider.fields if provider else (),
        )
    provider = provider or next((each for each in providers if each.has_header(table.names)), None)
    if (
        provider
        and provider.marks
        and not provider.has_header(table.names)
        and provider.key in _STRICT
    ):
        raise InputError(
            f"the columns {listing(table.names)} are not those of {provider.title}. Drop --format."
        )
    if provider:  # its preamble is no surprise
        table.guesses = [each for each in table.guesses if not each.startswith("The table starts")]
    table.guesses[:0] = guesses
    return Found(table, provider)


_STRICT = ("isd", "asos", "movebank")  # these look for their columns before anything else
