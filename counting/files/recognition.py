"""The second step in reading a table, where no flag decides: what kind of file it is."""

from contextlib import suppress
from types import ModuleType

from counting.files import cost_list, durations, edges, matrix, named_sets, pcmax, points
from counting.files.column import SeveralColumns
from counting.files.instance import Reading
from counting.files.kinds import KINDS
from counting.files.sheet import Sheet
from counting.support.errors import BadFile, BadValue
from counting.support.limits import MAX_RUN_TASKS

# Each has `fits`, which looks at the shape, and `read`.
READERS: dict[str, ModuleType] = {
    "pcmax": pcmax,
    "matrix": matrix,
    "points": points,
    "costs": cost_list,
}


def read_any_kind(sheet: Sheet) -> Reading:
    return _by_mark(sheet) or _by_shape(sheet)


def _by_mark(sheet: Sheet) -> Reading | None:
    """A file that says what it is gets that reader's verdict, good or bad."""
    if named_sets.is_marked(sheet):
        doubt = "the names are read as sets of tasks; if each row is one task, set --as durations"
        return _doubted(cost_list.read(sheet), doubt)
    if edges.is_marked(sheet):
        raise BadFile(edges.REFUSAL)
    if matrix.is_marked(sheet):
        return matrix.read(sheet)
    if points.is_marked(sheet):
        reading = points.read(sheet)
        if others := points.other_numbers(sheet):
            doubt = (
                f"the file is read as points, without {others}; --column reads a column "
                "as durations"
            )
            return _doubted(reading, doubt)
        return reading
    return None


def _by_shape(sheet: Sheet) -> Reading:
    """Durations if it can be, with a warning of other kinds. Otherwise the one kind that fits."""
    others: dict[str, Reading] = {}
    for kind, reader in READERS.items():
        with suppress(BadValue):
            if reader.fits(sheet):
                others[kind] = reader.read(sheet)
    choices = [f"{KINDS[kind]} (--as {kind})" for kind in others]

    try:
        listed = durations.read(sheet)
    except BadValue as fault:
        if edges.fits(sheet) and not others:
            raise BadFile(edges.REFUSAL) from fault
        if not others and matrix.fits(sheet):
            return matrix.read(sheet)  # to name its fault
        if "points" in others and isinstance(fault, SeveralColumns):  # any two numbers are a point
            choices.append("durations (--column and their heading or number)")
        elif not others.keys() - {"points"}:
            raise
    else:
        if edges.fits(sheet):
            choices.append("a list of edges, whose distances must be saved as a square table")
        if named_sets.has_a_set(sheet):
            choices.append("costs by named set (--as costs)")
        if not choices:
            return listed
        if not others or len(listed.instance.tasks) <= MAX_RUN_TASKS:
            return _doubted(
                listed, f"the file is read as durations, but may be {' or '.join(choices)}"
            )
    if len(choices) > 1:
        raise BadFile(f"the file is ambiguous, as it may be {' or '.join(choices)}")
    return next(iter(others.values()))


def _doubted(reading: Reading, doubt: str) -> Reading:
    return Reading(reading.instance, [*reading.doubts, doubt])
