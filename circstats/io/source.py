"""The bytes of a file: from disk or standard input, out of archives, and decoded."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import sys
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from ..core.errors import InputError

Readable = str | os.PathLike[str] | IO[Any]

# An archive may unpack to RATIO times its size, but always to LEAST and never past MOST bytes.
LEAST, MOST, RATIO = 64 << 20, 1 << 30, 200
_DEEPEST = 3

NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
FITS = b"SIMPLE  ="
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_STREAMS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def name_of(source: Readable) -> str:
    """What to call a source in messages."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the stream"))


def load(source: Readable) -> bytes | Path:
    """The content of a source. NetCDF and FITS files stay on disk, and give their path."""
    if source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if not isinstance(source, str | os.PathLike):
        content = source.read()
        return content.encode() if isinstance(content, str) else content
    path = Path(source).expanduser()
    try:
        if path.is_file() and start_of(path).startswith((*NETCDF, FITS)):
            return path
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError("this is a folder. Name one of the files in it.") from None
    except OSError as error:
        raise InputError(f"it cannot be opened: {error.strerror}.") from error


def start_of(content: bytes | Path) -> bytes:
    """The first bytes, by which binary formats are known."""
    if isinstance(content, bytes):
        return content[:16]
    with content.open("rb") as file:
        return file.read(16)


def unpack(data: bytes) -> dict[str, bytes]:
    """The files in an archive by name, or else the data itself under the name ""."""
    room = min(MOST, max(LEAST, RATIO * len(data)))
    files, used = {}, 0
    with _archive_errors():
        for name, content in _members("", data, room, _DEEPEST):
            files[name] = content
            used += len(content)
            _check_room(used, room)
    if not files:
        raise InputError("the archive is empty. Download or pack it again.")
    return files


def _members(name: str, data: bytes, room: int, depth: int) -> Iterator[tuple[str, bytes]]:
    codec = next((each for mark, each in _STREAMS.items() if re.match(mark, data)), None)
    if codec is None and not data.startswith(_ZIP):
        yield name, data
    elif depth == 0:
        raise InputError(f"archives are nested more than {_DEEPEST} deep. Unpack it first.")
    elif codec is not None:
        with codec.open(BytesIO(data)) as stream:
            yield from _members(name, _read_within(stream, room), room, depth - 1)
    else:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            _check_room(sum(entry.file_size for entry in archive.infolist()), room)
            if is_workbook(data):
                yield name, data
                return
            for entry in archive.infolist():
                hidden = re.search(r"(^|/)(\.[^./]|__MACOSX)", entry.filename)
                if not (entry.is_dir() or hidden):
                    yield from _members(entry.filename, archive.read(entry), room, depth - 1)


def _read_within(stream: IO[bytes], room: int) -> bytes:
    unpacked = BytesIO()
    while block := stream.read(1 << 22):
        unpacked.write(block)
        _check_room(unpacked.tell(), room)
    return unpacked.getvalue()


def _check_room(size: int, room: int) -> None:
    if size > room:
        raise InputError(
            f"it unpacks to more than {room >> 20} MiB, the limit for an archive of its size."
            " If you trust it, unpack it yourself, or save the sheet as CSV."
        )


@contextmanager
def _archive_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except RuntimeError as error:  # a password, or a method that zipfile lacks
        raise InputError(f"the archive cannot be opened ({error}). Unpack it first.") from error
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise InputError(
            f"the archive or workbook is truncated or damaged ({error}). Download or save it again."
        ) from error


def is_workbook(data: bytes) -> bool:
    """Whether the data are an Excel or OpenDocument workbook."""
    if not data.startswith(_ZIP):
        return data.startswith(_OLD_WORKBOOK)
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def plain_text(data: bytes, encoding: str | None, guesses: list[str]) -> bytes:
    r"""Text in any encoding as UTF-8, with \n for every line end and no byte-order mark."""
    encoding = encoding or _wide_encoding(data)
    if encoding is None:
        _refuse_binary(data)
    if encoding or not data.isascii():
        text = _decode(data, encoding, guesses).replace("\ufeff", "").replace("\xa0", " ")
        data = unicodedata.normalize("NFC", text).encode(errors="replace")
        _refuse_binary(data)
    if b"\r" in data:
        if b"\r\r\n" in data[: 1 << 16]:  # CRLF that was converted twice
            data = data.replace(b"\r\r\n", b"\n")
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if not data or data.isspace():
        raise InputError("the file is empty. Export or download it again.")
    return data


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte-order mark or from a zero in every other byte."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _refuse_binary(data: bytes) -> None:
    start = data[:4096]
    if len(_CONTROL.findall(start)) > 2 + len(start) // 50 or start.startswith(b"%PDF"):
        raise InputError(
            "this is a binary file of no known kind. Export the data as CSV, xlsx, JSON or NetCDF."
        )


def _decode(data: bytes, encoding: str | None, guesses: list[str]) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is unknown. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(
                f"the text is truncated, or is not {encoding} ({error}). Name its --encoding."
            ) from None
    guesses.append(
        "The text is not UTF-8, and was read as Windows-1252. If letters look wrong, give"
        " --encoding."
    )
    # What is valid UTF-8 stays, since files are often edited on two systems.
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(strays)
