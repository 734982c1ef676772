"""Decide which kind of file a table is, when no option specifies it."""

from types import ModuleType

from counting.files import cost_list, durations, edges, matrix, pcmax, points
from counting.files.instance import Reading
from counting.files.kinds import KINDS, Support
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError, InvalidValueError

# Each module has `support`, which rates how well the cells fit its kind, and `read`.
READERS: dict[str, ModuleType] = {
    "durations": durations,
    "matrix": matrix,
    "edges": edges,
    "pcmax": pcmax,
    "points": points,
    "costs": cost_list,
}
_RIVALS = {kind: f"{name} (--as {kind})" for kind, name in KINDS.items()} | {
    "edges": "a list of edges, which must be saved as a square table"
}


def read_likeliest(sheet: Sheet, kinds: list[str]) -> Reading:
    """Read the file as the kind that fits best. A warning or an error names others that fit."""
    supports = {kind: _support(kind, sheet) for kind in kinds}
    best, *others = sorted(kinds, key=supports.__getitem__, reverse=True)
    rivals = [kind for kind in others if supports[kind] not in (Support.NONE, Support.FAULTY_LIST)]
    if best in ("matrix", "points") and supports[best] >= Support.AXIS_HEADINGS:
        rivals = []  # every cell is explained, and the reader reports any unused column itself
    if supports[best] == Support.STRUCTURE:  # almost any file could be a list of durations
        rivals = [kind for kind in rivals if supports[kind] != Support.LIST]
    named = " or ".join(_RIVALS[kind] for kind in rivals)
    try:
        reading: Reading = READERS[best].read(sheet)
    except InvalidValueError as fault:
        raise InvalidFileError(
            f"{fault}; the file may also be {named}" if rivals else fault
        ) from fault
    if not rivals:
        return reading
    if supports[rivals[0]] == supports[best] == Support.COUNT:
        raise InvalidFileError(f"the file is ambiguous, as it may be {_RIVALS[best]} or {named}")
    doubt = f"the file is read as {KINDS[best]}, but may be {named}"
    return reading._replace(doubts=[*reading.doubts, doubt])


def _support(kind: str, sheet: Sheet) -> Support:
    """Rate one kind. Weak evidence counts only if the file can actually be read as that kind."""
    try:
        support: Support = READERS[kind].support(sheet)
        if support in (Support.TWO_NUMBERS, Support.COUNT):
            READERS[kind].read(sheet)
    except InvalidValueError:
        return Support.FAULTY_LIST if kind == "durations" else Support.NONE
    return support
