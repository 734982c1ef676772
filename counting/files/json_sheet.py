"""Turn JSON into rows. The readers decide what the rows mean."""

import json
from typing import Any

from counting.files.instance import Flags
from counting.files.numerals import NotANumber, TypedNumber
from counting.files.rows import Row
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError

MAX_CELLS = 10**6  # records with many different keys make a large table from a small file
_SHAPES = (
    "JSON must be a list of numbers, a list of rows, a list of flat records, or an object that "
    'gives a number for each name; from pandas, use to_json(orient="records")'
)


def from_json(text: str, flags: Flags, must_be_json: bool) -> Sheet | None:
    """Return None if the text is not JSON. Items count as lines from 1, and keys as a header."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    try:  # an object becomes a tuple of pairs, so that a repeated key is not lost
        data = json.loads(
            text,
            parse_int=TypedNumber,
            parse_float=TypedNumber,
            parse_constant=str,
            object_pairs_hook=tuple,
        )
    except RecursionError:
        raise InvalidFileError(f"the values are nested too deeply: {_SHAPES}") from None
    except json.JSONDecodeError as error:
        if must_be_json:
            raise InvalidFileError(f"this is not valid JSON: {error}") from error
        return None
    header, table = _as_table(data)
    rows = [Row(0, [_as_cell(key, "") for key in header])]
    for line, values in enumerate(table, 1):
        keys = [f"the value of {key[:30]!r}" for key in header] or ["a value"] * len(values)
        rows.append(Row(line, list(map(_as_cell, values, keys))))
    if empty := [row.line for row in rows[1:] if not row.filled]:
        raise InvalidFileError(f"item {empty[0]} of the JSON list is empty")
    nested = (cell.cause for row in rows for cell in row.cells if isinstance(cell, NotANumber))
    return Sheet([row for row in rows if row.filled], flags, list(dict.fromkeys(nested))[:3])


def _as_table(data: Any) -> tuple[list[str], Any]:
    if isinstance(data, tuple):
        if any(isinstance(value, list | tuple) for _, value in data):
            raise InvalidFileError(f"this object contains lists or objects, but {_SHAPES}")
        return ["name", "number"], data
    if not (data and all(isinstance(item, tuple) for item in data)):
        return [], [item if isinstance(item, list) else [item] for item in data]
    if any(len(dict(item)) < len(item) for item in data):
        raise InvalidFileError("a JSON record has the same key twice")
    header = list(dict.fromkeys(key for item in data for key, _ in item))
    if len(header) * len(data) > MAX_CELLS:
        raise InvalidFileError(f"the records and their keys make over {MAX_CELLS:,} cells")
    return header, [list(map(dict(item).get, header)) for item in data]


def _as_cell(value: Any, what: str) -> str:
    if isinstance(value, TypedNumber):
        return value
    if isinstance(value, list | tuple):
        return NotANumber.of("...", f"{what} is nested, and only flat values can be read")
    text = "" if value is None else str(value).strip()
    return text.encode(errors="replace").decode()  # JSON allows half of a surrogate pair
