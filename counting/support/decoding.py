"""Decode a user's text file, whichever encoding it was saved in."""

import codecs
import os
import re
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path

from counting.support.errors import InvalidFileError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b")


def read_bytes(path: str | os.PathLike[str], megabytes: int, advice: str = "") -> bytes:
    """Read a file, or standard input for "-". Raise an error if it exceeds the size limit."""
    if path == "-" and not hasattr(sys.stdin, "buffer"):
        raise InvalidFileError("there is no standard input to read")
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            data = file.read(megabytes * 10**6 + 1)
    except OSError as error:
        raise InvalidFileError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > megabytes * 10**6:
        raise InvalidFileError(f"{path}: the file is past the limit of {megabytes} MB{advice}")
    return data


def decoded(data: bytes, encoding: str | None) -> str:
    """Decode the bytes, normalise the line endings and remove invisible characters."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InvalidFileError(
            "this is an archive, or a workbook that is not .xlsx: save it as CSV"
        )
    encoding = encoding or _encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InvalidFileError(f"unknown encoding {encoding!r}: try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InvalidFileError(f"line {line} is not {encoding} text: set --encoding") from None
    text = re.sub(r"\r+\n|\r", "\n", text.translate(_INVISIBLE).rstrip("\x1a"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InvalidFileError(f"line {line} has a zero byte, so this is not a text file")
    if not text.strip():
        raise InvalidFileError("the file is empty")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 without a byte order mark, each digit and separator has a zero byte.
    if data.count(0) > len(data) // 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        # A wrong code page can misspell names but cannot change a number, so a warning is enough.
        # Western words mix accented and ASCII letters, whereas Cyrillic words have no ASCII
        # letters.
        encoding = "cp1251" if re.search(rb"[\xc0-\xff]{4}", data) else "cp1252"
        line = data.count(b"\n", 0, error.start) + 1
        warnings.warn(
            f"line {line} is not UTF-8, so the file is read as {encoding}; "
            "if names look wrong, set --encoding",
            stacklevel=4,
        )
        return encoding
    return "utf-8"
