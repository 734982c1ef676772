"""Turn JSON or an Excel workbook into rows. Nothing here decides what they mean."""

import io
import json
import re
import warnings
import zipfile
from typing import Any

from counting.files.instance import Flags
from counting.files.numerals import NoNumber
from counting.files.rows import Row
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError, InvalidValueError


def from_json(text: str, flags: Flags, must_be_json: bool) -> Sheet | None:
    """None if the text is not JSON. Items count as lines from 1, and keys as a header."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    try:  # numbers stay as written, and an object becomes a tuple of pairs, so none is lost
        data = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=tuple
        )
    except (json.JSONDecodeError, RecursionError) as error:
        if must_be_json:
            raise InvalidFileError(f"this is not valid JSON: {error}") from error
        return None
    header: list[str] = []
    table: Any
    if isinstance(data, tuple):
        header, table = ["name", "number"], data
        if any(isinstance(value, list | tuple) for _, value in data):
            raise InvalidFileError(
                "a JSON object must give a number for each name: save its list alone"
            )
    elif data and all(isinstance(item, tuple) for item in data):
        if any(len(dict(item)) < len(item) for item in data):
            raise InvalidFileError("a JSON record has the same key twice")
        header = list(dict.fromkeys(key for item in data for key, _ in item))
        table = [[dict(item).get(key) for key in header] for item in data]
    else:
        table = [item if isinstance(item, list) else [item] for item in data]
    rows = [Row(at, list(map(_as_cell, row))) for at, row in enumerate([header, *table])]
    if empty := [row.line for row in rows[1:] if not row.filled]:
        raise InvalidFileError(f"item {empty[0]} of the JSON list is empty")
    return Sheet([row for row in rows if row.filled], flags)


def _as_cell(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    return text.encode(errors="replace").decode()  # JSON allows half a character


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def from_workbook(data: bytes, flags: Flags, megabytes: int) -> Sheet:
    """The first sheet that has numbers."""
    try:
        _refuse_a_large_workbook(data, megabytes)
        sheets = [(values.title, *_rows(values, formulas)) for values, formulas in _load(data)]
    except InvalidValueError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InvalidFileError(
            f"the workbook cannot be opened ({error!r}): save it again"
        ) from error
    filled = [sheet for sheet in sheets if any(row.has_number for row in sheet[1])]
    (title, rows, doubts), *others = filled or [max(sheets, key=lambda sheet: len(sheet[1]))]
    if others:
        doubts.append(f"the sheet {title!r} is read, and not {[name for name, *_ in others]}")
    return Sheet(rows, flags, doubts)


def _refuse_a_large_workbook(data: bytes, megabytes: int) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    archive, limit = zipfile.ZipFile(io.BytesIO(data)), megabytes * 10**6
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise InvalidFileError(f"unpacked, the workbook is past the limit of {megabytes} MB")
    for name in filter(re.compile(r"xl/worksheets/[^/]+").fullmatch, archive.namelist()):
        cells = re.findall(r'(?:c r="|mergeCell ref="\w+:)([A-Z]+\d+)', archive.read(name).decode())
        rows, columns = zip((1, 1), *map(coordinate_to_tuple, cells), strict=True)
        if max(rows) * max(columns) > limit:  # no text file within the limit holds more
            raise InvalidFileError(
                f"a sheet spans over {limit:,} cells: copy the table to a new workbook"
            )


def _load(data: bytes) -> list[tuple[Any, Any]]:
    """Each sheet twice: with its stored values, and with its formulas."""
    from openpyxl import load_workbook

    with warnings.catch_warnings():  # they are about styles and extensions, which we do not read
        warnings.filterwarnings("ignore", module="openpyxl")
        books = [load_workbook(io.BytesIO(data), data_only=stored) for stored in (True, False)]
    return list(zip(*(book.worksheets for book in books), strict=True))


def _rows(values: Any, formulas: Any) -> tuple[list[Row], list[str]]:
    rows, doubts = [], []
    for line, cells in enumerate(values.iter_rows(), 1):
        texts: list[str] = []
        for cell in cells:
            at, value = cell.coordinate, cell.value
            if value is None and formulas[at].data_type == "f" and cell.data_type != "str":
                doubts.append(f"{at} is a formula with no stored value: open and save the workbook")
                texts.append(NoNumber.of("=", f"cell {at} has no value"))
            elif type(cell).__name__ == "MergedCell":
                texts.append(NoNumber.of("", f"cell {at} is merged with another"))
            elif value is not None and cell.is_date:
                text = str(value).removesuffix(" 00:00:00")
                texts.append(NoNumber.of(text, f"cell {at} is a date or a time, not a number"))
            else:  # Excel shows 15 digits, and the rest are noise
                texts.append(f"{value:.15g}" if isinstance(value, float) else _as_cell(value))
        rows.append(Row(line, texts))
    return [row for row in rows if row.filled], doubts[:1]
