"""Screenings as files."""

import json
from collections.abc import Sequence
from pathlib import Path

from ...core.errors import InputError
from ...io.output import atomic_write, write_csv
from . import records
from .analysis import Failure, Screening
from .request import Request

_KINDS = {".html": "html", ".htm": "html", ".csv": "csv", ".json": "json"}


def kind_of(path: Path) -> str:
    """The kind of file that `path` names."""
    if path.suffix.lower() not in _KINDS:
        raise InputError(f"{path} names no kind of output. End it in .html, .csv or .json.")
    return _KINDS[path.suffix.lower()]


def save(
    entries: Sequence[Screening | Failure],
    request: Request,
    path: Path,
    inputs: Sequence[str],
    command: str,
) -> None:
    """Write a report, the table of sources, or the JSON."""
    kind = kind_of(path)
    if kind == "html":
        from .page import page

        page(entries, request, command).save(path, inputs=inputs)
    elif kind == "csv":
        write_csv(records.as_rows(entries, request), path, inputs=inputs)
    else:
        with atomic_write(path, inputs=inputs) as draft:
            draft.write_text(json.dumps(records.as_json(entries, request), indent=2) + "\n")
