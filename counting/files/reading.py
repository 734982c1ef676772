"""Read a user's file: split it into cells, find the kinds that fit, and choose one."""

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import replace

from counting.files import cost_list, pcmax, tsplib
from counting.files.accounting import account_for
from counting.files.instance import Flags, Instance, Reading
from counting.files.json_sheet import from_json
from counting.files.kinds import KINDS
from counting.files.recognition import READERS, read_likeliest
from counting.files.sheet import Sheet, start_of
from counting.files.workbook import from_workbook, is_workbook
from counting.support.decoding import decoded, read_bytes
from counting.support.digits import with_plural
from counting.support.errors import InvalidFileError, InvalidValueError
from counting.support.limits import MAX_COST_FILE_MEGABYTES, MAX_FILE_MEGABYTES, MAX_RUN_TASKS

MAX_ROWS, MAX_NUMBERS = 1000, 20_000  # only a table of costs can have more rows
_TOURS = ["matrix", "points", "tsplib"]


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

    The options are needed only if the file can be read in more than one way. A warning or a
    ValueError then names the option to set.

    Args:
        path: A text, JSON or .xlsx file, or "-" for standard input.
        encoding: The file's encoding, such as "cp1250".
        decimal: The file's decimal mark, "." or ",".
        kind: "durations", "pcmax", "matrix", "points", "costs" or "tsplib".
        column: The heading of the durations' column, or its position counted from 1.
        depot: The name of the stop where tours start, or its position counted from 1. By default,
            the first stop.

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
    if decimal not in (None, ".", ","):
        raise InvalidFileError(f"decimal must be '.' or ',', not {decimal!r}")
    if kind not in (None, *KINDS):
        raise InvalidFileError(f"unknown kind {kind!r}: choose from {', '.join(KINDS)}")
    if column is not None:
        if kind not in (None, "durations"):
            raise InvalidFileError(
                f"--column names a column of durations, so it cannot be combined with --as {kind}"
            )
        kind, column = "durations", str(column)
    if depot is not None and kind and kind not in _TOURS:
        raise InvalidFileError(f"--depot names the start of a tour, but {KINDS[kind]} has no tours")
    if os.fspath(path).lower().endswith((".tsp", ".atsp")):
        kind = kind or "tsplib"
    flags = Flags(kind, column, decimal, None if depot is None else str(depot))

    megabytes = MAX_COST_FILE_MEGABYTES if kind == "costs" else MAX_FILE_MEGABYTES
    data = read_bytes(path, megabytes, "" if kind == "costs" else "; costs need --as costs")
    try:
        if is_workbook(data):
            reading = _read_typed(from_workbook(data, flags, megabytes))
        else:
            is_json = os.fspath(path).lower().endswith(".json")
            reading = _read_text(decoded(data, encoding), flags, is_json)
    except InvalidValueError as error:
        raise InvalidFileError(f"{'standard input' if path == '-' else path}: {error}") from error
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=2)
    return reading.instance


def _read_text(text: str, flags: Flags, is_json: bool) -> Reading:
    for kind, mark in ("tsplib", tsplib.MARK), ("pcmax", pcmax.MARK):
        if flags.kind is None and re.search(mark, text, re.M | re.I):
            flags = flags._replace(kind=kind)
    if flags.kind == "tsplib":
        return tsplib.read(text, flags.depot)
    if sheet := from_json(text, flags, is_json):
        return _read_typed(sheet)
    rows, numbers = (len(re.findall(pattern, text)) for pattern in (r"\w.*", r"\d+"))
    _check_size(
        rows, numbers, flags, lambda: Sheet.of(start_of(text), flags._replace(kind="costs"))
    )
    return _read_sheet(Sheet.of(text, flags))


def _read_typed(sheet: Sheet) -> Reading:
    cells = sum(len(row.filled) for row in sheet.rows)
    start = replace(sheet, rows=sheet.rows[:MAX_ROWS])
    _check_size(len(sheet.rows), cells, sheet.flags, lambda: start)
    return _read_sheet(sheet)


def _check_size(rows: int, numbers: int, flags: Flags, start: Callable[[], Sheet]) -> None:
    """Reject a long file from its first rows, because interpreting all of it would take seconds."""
    is_long = flags.kind != "costs" and (rows > MAX_ROWS or numbers > MAX_NUMBERS)
    if is_long and (flags.kind or not cost_list.may_be_long_table(start(), rows)):
        raise InvalidFileError(
            f"the file has {with_plural(rows, 'row')} and is past the limit of {MAX_RUN_TASKS} "
            "tasks; a table of costs needs --as costs"
        )


def _read_sheet(sheet: Sheet) -> Reading:
    kind, depot = sheet.flags.kind, sheet.flags.depot
    if kind == "tsplib" or (depot is not None and kind == "pcmax"):
        raise InvalidFileError("the options do not fit the file: remove --depot or --as")
    try:
        if kind:
            reading: Reading = READERS[kind].read(sheet)
        else:
            reading = read_likeliest(sheet, [*READERS] if depot is None else ["points", "matrix"])
    except InvalidValueError as fault:  # a wrongly chosen delimiter may have caused the error
        causes = [doubt for doubt in sheet.doubts if doubt not in str(fault)]
        raise InvalidFileError("; ".join([str(fault), *causes])) from fault
    reading = reading._replace(doubts=[*sheet.doubts, *reading.doubts])
    return account_for([*sheet.rows, *sheet.skipped], reading)
