"""Read a user's file: split it into cells, decide its kind, and pass it to that kind's reader."""

import os
import re
from collections.abc import Callable
from dataclasses import replace

from counting.files import cost_list, durations, tours, tsplib
from counting.files.headings import means_duration
from counting.files.instance import KINDS, Flags, Instance
from counting.files.sheet import Sheet
from counting.files.text_sheet import from_text
from counting.files.typed_sheets import from_json, from_workbook
from counting.support.decoding import decoded, read_bytes
from counting.support.digits import with_plural
from counting.support.errors import InvalidFileError, InvalidValueError, on_line
from counting.support.limits import MAX_COST_FILE_MEGABYTES, MAX_FILE_MEGABYTES, MAX_RUN_TASKS

MAX_ROWS, MAX_CELLS, MAX_TITLES = 1000, 20_000, 8  # only a table of costs can have more rows
_READERS: dict[str, Callable[[Sheet], Instance]] = {
    "durations": durations.read,
    "pcmax": durations.read_benchmark,
    "matrix": tours.read_matrix,
    "points": tours.read_points,
    "costs": cost_list.read,
}


def read_instance(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    kind: str | None = None,
    column: str | int | None = None,
    depot: str | int | None = None,
) -> Instance:
    """Read durations, a scheduling benchmark, distances, points, costs or a TSPLIB file.

    A file with one sensible meaning needs no option. Any other file raises a ValueError that names
    the doubt and the option that settles it.

    Args:
        path: A text, JSON or .xlsx file, or "-" for standard input.
        encoding: The file's encoding, such as "cp1250".
        decimal: The file's decimal mark, "." or ",".
        kind: "durations", "pcmax", "matrix", "points", "costs" or "tsplib". The rows are then
            taken as they stand, apart from a header, titles, and totals that are certain.
        column: The heading of the durations' column, or its position counted from 1.
        depot: The name of the stop where tours start, or its position counted from 1. By default,
            the stop that is called "depot", or else the first.

    Returns:
        An instance, whose `cost` and `tasks` you pass to `solve`. Printing it describes what was
        read.

    Raises:
        ValueError: If the file cannot be read, is ambiguous or invalid, or exceeds a limit.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from pathlib import Path
        >>> from counting import read_instance
        >>> _ = Path("chores.csv").write_text("task,duration\\ncook,40\\nshop,35")
        >>> print(read_instance("chores.csv"))
        2 tasks, durations from column 'duration', total 75
    """
    for option, given, known in ("decimal", decimal, (".", ",")), ("kind", kind, KINDS):
        if given not in (None, *known):
            raise InvalidFileError(f"{option} must be one of {known}, not {given!r}")
    if column is not None and (kind not in (None, "durations") or depot is not None):
        other = f"--as {kind}" if depot is None else "--depot"
        raise InvalidFileError(f"--column names the durations, so it cannot go with {other}")
    if depot is not None and kind in ("durations", "pcmax", "costs"):
        raise InvalidFileError(f"--depot names the start of a tour, but --as {kind} has no tours")
    column, depot = (None if given is None else str(given) for given in (column, depot))
    flags, name = Flags(kind, column, decimal, depot), os.fspath(path).lower()

    megabytes = MAX_COST_FILE_MEGABYTES if kind == "costs" else MAX_FILE_MEGABYTES
    data = read_bytes(path, megabytes, "" if kind == "costs" else "; costs need --as costs")
    try:
        if data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data:
            return _read_sheet(from_workbook(data, flags, megabytes))
        return _read_text(decoded(data, encoding), flags, name)
    except InvalidValueError as error:
        raise InvalidFileError(f"{'standard input' if path == '-' else path}: {error}") from error


def _read_text(text: str, flags: Flags, name: str) -> Instance:
    is_tsplib = name.endswith((".tsp", ".atsp")) or re.search(tsplib.MARK, text, re.M | re.I)
    if flags.kind == "tsplib" or (is_tsplib and not (flags.kind or flags.column)):
        return tsplib.read(text, flags)
    if not (flags.kind or flags.column) and re.search(durations.BENCHMARK, text, re.M | re.I):
        flags = flags._replace(kind="pcmax")
    return _read_sheet(from_json(text, flags, name.endswith(".json")) or from_text(text, flags))


def _read_sheet(sheet: Sheet) -> Instance:
    flags, rows = sheet.flags, len(sheet.all_rows)
    kind = flags.kind or (flags.column and "durations")
    is_long = rows > MAX_ROWS or sum(len(row.filled) for row in sheet.all_rows) > MAX_CELLS
    if is_long and kind != "costs":
        spare_rows = rows + 1 - (1 << (rows + 1).bit_length() - 1)
        if kind or spare_rows > MAX_TITLES or not _fits(sheet, kind := "costs"):
            raise InvalidFileError(
                f"the file has {with_plural(rows, 'row')} and is past the limit of "
                f"{MAX_RUN_TASKS} tasks; a table of costs needs --as costs"
            )
    kind = kind or _kind_of(sheet)
    if kind == "tsplib" or (flags.depot is not None and kind == "pcmax"):
        raise InvalidFileError("the options do not fit the file: remove --depot or --as")
    for doubt in sheet.doubts:
        flags.doubt(doubt, kind)
    return _READERS[kind](sheet)


def _kind_of(sheet: Sheet) -> str:
    """Decide the kind from a structure or from headings. Without either, only one may fit."""
    if tours.is_matrix(sheet):
        return "matrix"
    tours.refuse_edges(table := sheet.table)
    header, body = table
    if sheet.flags.depot is not None or tours.headed_axes(table):
        return "points"
    if cost_list.has_named_sets(sheet):
        return "costs"
    if header and any(map(means_duration, header.cells)):
        return "durations"
    # Two full columns are numbered tasks, whatever the first row holds.
    others = ["pcmax"] * any(len(row.filled) != 2 for row in body) + ["costs"]
    fitting = [kind for kind in others if _fits(sheet, kind)]
    if fitting and len(body) <= MAX_RUN_TASKS and _fits(sheet, "durations"):
        fitting.append("durations")
    if len(fitting) > 1:
        remedies = " or ".join(f"--as {kind}" for kind in fitting)
        raise on_line(body[0].line, f"the kind of file is ambiguous: set {remedies}")
    return fitting[0] if fitting else "durations"


def _fits(sheet: Sheet, kind: str) -> bool:
    try:
        found = _READERS[kind](replace(sheet, flags=sheet.flags._replace(kind=kind)))
    except InvalidValueError:
        return False
    return len(found.tasks) > 1
