"""Read the cost of every set from rows that name the set's tasks, such as "A|B,10"."""

import re
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from counting.files.column import of_numbers, used
from counting.files.headings import words
from counting.files.kinds import Support
from counting.files.numerals import Cell, are_row_numbers, is_amount
from counting.files.rows import SPACES, Row
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError
from counting.support.escaping import one_line
from counting.support.limits import MAX_RUN_TASKS

# The separators between the tasks of a set, as in A|B, A B and AB. Names such as A-B and 12 are
# just as likely to be single tasks.
_CLEAR, _UNCLEAR = (r"[|+,;&]", r"\s+", r"(?<=[^\W\d])(?=[^\W\d])"), (r"[-_/]", r"(?<=.)(?=.)")
_EMPTY = re.compile(r"∅|-|none|empty", re.I)
_WRAPPED = re.compile(r"(?:(?:frozen)?set(?=\())?[{\[(]+(.*?)[}\])]+")


class Entry(NamedTuple):
    line: int
    tasks: list[str]
    cost: str
    is_clear: bool = True


def entries(sheet: Sheet) -> list[Entry]:
    """Return the (name, cost) pairs, or nothing if some row is not such a pair."""
    first = sheet.first_data_row() or 0
    # Inf is a valid cost, although it is not a numeral.
    while first and is_amount(sheet.rows[first - 1].filled[-1]):
        first -= 1
    rows = sheet.rows[first:]
    cells = _two_columns(sheet.rows[:first], rows) or [row.filled for row in rows]
    if min(map(len, cells), default=0) > 2 and are_row_numbers([some[0] for some in cells]):
        cells = [some[1:] for some in cells]
    if not all(is_amount(some[-1]) for some in cells) and all(is_amount(some[0]) for some in cells):
        cells = [[*some[1:], some[0]] for some in cells]
    # The delimiter may also separate a set's tasks, but a single task has a row of two cells.
    names = [
        " ".join(some[:-1]) if sheet.delimiter == SPACES else ",".join(some[:-1]) for some in cells
    ]
    is_by_mask = are_row_numbers(names, firsts=[0]) or not any(names)
    if len(rows) < 2 or 2 not in map(len, cells) or is_by_mask:
        return []
    names = [_unwrapped(name.removesuffix(":")) for name in names]
    splits = {way: [_tasks(name, way) for name in names] for way in (*_CLEAR, *_UNCLEAR)}
    way = max(splits, key=lambda way: (_has_a_set(splits[way]), _share(splits[way])))
    if all(map(is_amount, filter(None, names))) and not _has_a_set(splits[way]):
        return []
    return [
        Entry(row.line, tasks, of_row[-1], way in _CLEAR)
        for row, tasks, of_row in zip(rows, splits[way], cells, strict=True)
    ]


def _tasks(name: str, separator: str) -> list[str]:
    return [one_line(task.strip(" '\"")) for task in re.split(separator, name) if task.strip()]


def _has_a_set(sets: list[list[str]]) -> bool:
    """Check whether some name is made of the names of other rows."""
    alone = {tasks[0] for tasks in sets if len(tasks) == 1}
    return any(len(tasks) == len(set(tasks)) > 1 and set(tasks) <= alone for tasks in sets)


def _share(sets: list[list[str]]) -> Fraction:
    """Return the fraction of all sets of these tasks that the file lists."""
    distinct = {frozenset(tasks) for tasks in sets if tasks and len(set(tasks)) == len(tasks)}
    return Fraction(len(distinct), (1 << len({task for tasks in sets for task in tasks})) - 1 or 1)


def _two_columns(above: list[Row], rows: list[Row]) -> list[list[str]]:
    """Pick the names and costs from a wider table, if it is clear which columns hold them."""
    if not above or len(above[-1].filled) < 3:
        return []
    titles = dict(enumerate(above[-1].cells))
    numbers = of_numbers(titles, rows)
    costs = [c for c in numbers if "cost" in words(titles.get(c, ""))] or numbers
    texts = [c for c in used(rows) if not any(is_amount(row.cell(c)) for row in rows)]
    if len(costs) != 1 or not texts:
        return []
    names = max(texts, key=lambda c: len({row.cell(c) for row in rows}))
    return [[row.cell(names), row.cell(costs[0])] for row in rows]


def support(sheet: Sheet) -> Support:
    """Rate the evidence, which is stronger the more of the possible sets the file lists."""
    found = entries(sheet)
    sets = [entry.tasks for entry in found]
    if not _has_a_set(sets):
        return Support.NONE
    share, is_clear = _share(sets), found[0].is_clear
    is_headed = is_clear and words(" ".join(sheet.rows[0].cells[1:])) == ["cost"]
    if share == 1 and (max(map(len, sets)) > 2 or is_headed):
        return Support.STRUCTURE
    if 3 * share >= 2:
        return Support.MOST_SETS if is_clear else Support.PATTERN
    return Support.PATTERN if is_clear else Support.NONE


def by_mask(found: list[Entry]) -> tuple[list[str], list[Entry]]:
    """Return the tasks in order of appearance, and an entry for each bit mask."""
    tasks = list(dict.fromkeys(task for entry in found for task in entry.tasks))
    if len(tasks) > MAX_RUN_TASKS:
        raise InvalidFileError(
            f"the sets name {len(tasks)} tasks, which is past the limit of {MAX_RUN_TASKS}"
        )
    given: dict[frozenset[str], Entry] = {}
    for entry in found:
        earlier = given.setdefault(frozenset(entry.tasks), entry)
        if earlier is not entry:
            raise InvalidFileError(
                f"line {entry.line}: the set {_format_set(entry.tasks)} is on line {earlier.line} "
                "too"
            )
        if len(set(entry.tasks)) < len(entry.tasks):
            raise InvalidFileError(
                f"line {entry.line}: the set {_format_set(entry.tasks)} has a task twice"
            )
    given.setdefault(frozenset(), Entry(0, [], "0"))
    for size in range(1, len(tasks) + 1):
        for members in combinations(tasks, size):
            if frozenset(members) not in given:
                raise InvalidFileError(
                    f"the set {_format_set(list(members))} has no cost: give it one, or inf to "
                    "forbid it"
                )
    return tasks, sorted(given.values(), key=lambda e: sum(1 << tasks.index(t) for t in e.tasks))


def used_cells(found: list[Entry]) -> list[Cell]:
    return [
        (entry.line, text) for entry in found if entry.line for text in (*entry.tasks, entry.cost)
    ]


def _unwrapped(name: str) -> str:
    wrapped = _WRAPPED.fullmatch(name)
    return wrapped[1] if wrapped else "" if _EMPTY.fullmatch(name) else name


def _format_set(tasks: list[str]) -> str:
    return "{" + ", ".join(task[:30] for task in tasks) + "}"
