"""Read a user's file in three steps: its cells, its kind, and for durations their column."""

import os
import re
import warnings
from pathlib import Path

from counting.files import cost_list, durations, pcmax, tsplib
from counting.files.decoding import read_text
from counting.files.instance import Instance, Reading
from counting.files.kinds import KINDS
from counting.files.recognition import READERS, read_any_kind
from counting.files.sheet import Sheet, start_of
from counting.support.digits import counted
from counting.support.errors import BadFile, BadValue
from counting.support.limits import MAX_COST_FILE_MEGABYTES, MAX_FILE_MEGABYTES, MAX_RUN_TASKS

MAX_ROWS, MAX_NUMBERS = 1000, 20_000  # only a table of costs can have more


def read_instance(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    kind: str | None = None,
    column: str | int | None = None,
) -> Instance:
    """Read durations, a scheduling benchmark, distances, points, costs or a TSPLIB file.

    The options are needed only where the file has two readings. A warning or a ValueError then
    names the one to set.

    Args:
        path: The file.
        encoding: Its encoding, such as "cp1250".
        decimal: Its decimal mark, "." or ",".
        kind: "durations", "pcmax", "matrix", "points", "costs" or "tsplib".
        column: The heading of the durations, or their place from 1.

    Returns:
        An instance, whose `cost` and `tasks` go to `solve`. It prints as what was read.

    Example:
        >>> _ = Path("chores.csv").write_text("task,duration\\ncook,40\\nshop,35")
        >>> print(read_instance("chores.csv"))
        2 tasks, durations from column 'duration', total 75
    """
    if decimal not in (None, ".", ","):
        raise BadFile(f"decimal must be '.' or ',', not {decimal!r}")
    if kind not in (None, *KINDS):
        raise BadFile(f"unknown kind {kind!r}: choose from {', '.join(KINDS)}")
    if column is not None and kind not in (None, "durations"):
        raise BadFile(f"--column names a column of durations, so it cannot go with --as {kind}")
    path = Path(path)
    if kind == "costs":
        text = read_text(path, encoding, MAX_COST_FILE_MEGABYTES)
    else:
        text = read_text(path, encoding, MAX_FILE_MEGABYTES, "; a table of costs needs --as costs")
    if path.suffix.lower() in (".tsp", ".atsp") and column is None:
        kind = kind or "tsplib"
    try:
        instance, doubts = _read(text, decimal, kind, None if column is None else str(column))
    except BadValue as error:
        raise BadFile(f"{path}: {error}") from error
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return instance


def _read(text: str, decimal: str | None, kind: str | None, column: str | None) -> Reading:
    if column is not None:
        kind = "durations"
    for marked, mark in ("tsplib", tsplib.MARK), ("pcmax", pcmax.MARK):
        if kind is None and re.search(mark, text, re.M | re.I):
            kind = marked
    if kind == "tsplib":
        return tsplib.read(text)
    if kind != "costs":
        _refuse_a_long_file(text, decimal, may_be_costs=kind is None)

    has_columns = {"matrix": True, "points": True, "costs": False}.get(kind or "")
    if column is not None:
        has_columns = column != "1"
    sheet = Sheet.of(text, decimal, has_columns)
    if kind == "durations":
        reading = durations.read(sheet, column)
    else:
        reading = READERS[kind].read(sheet) if kind else read_any_kind(sheet)
    return Reading(reading.instance, [*sheet.doubts, *reading.doubts])


def _refuse_a_long_file(text: str, decimal: str | None, may_be_costs: bool) -> None:
    """From its first lines and its length, as cutting all of it into cells takes seconds."""
    rows = len(re.findall(r"\w.*", text))
    if rows <= MAX_ROWS and len(re.findall(r"\d+", text)) <= MAX_NUMBERS:
        return
    if may_be_costs:
        start = Sheet.of(start_of(text), decimal, has_columns=False)
        if cost_list.may_go_on(start, rows):
            return
    raise BadFile(
        f"the file has {counted(rows, 'row')} and is past the limit of {MAX_RUN_TASKS} tasks; "
        "a table of costs needs --as costs"
    )
