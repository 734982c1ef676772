"""The cost of every set, each on a row that names its tasks: "A|B,10"."""

import re
from itertools import combinations
from typing import NamedTuple

from counting.files.column import of_numbers, used
from counting.files.headings import words
from counting.files.numerals import are_row_numbers, is_amount
from counting.files.rows import SPACES, Row
from counting.files.sheet import Sheet
from counting.support.errors import BadFile
from counting.support.escaping import one_line
from counting.support.limits import MAX_RUN_TASKS

_SEPARATORS = r"[|+,;&]"
_EMPTY = re.compile(r"∅|-|none|empty|set\(\)", re.I)


class Entry(NamedTuple):
    line: int
    tasks: list[str]
    cost: str


def entries(sheet: Sheet) -> list[Entry]:
    """Empty unless the rows are each a name and a cost."""
    first = sheet.first_data_row() or 0
    while first and is_amount(sheet.rows[first - 1].filled[-1]):  # inf is a cost, but no number
        first -= 1
    rows = sheet.rows[first:]
    cells = _two_columns(sheet.rows[:first], rows) or [row.filled for row in rows]
    if min(map(len, cells), default=0) > 2 and are_row_numbers([some[0] for some in cells]):
        cells = [some[1:] for some in cells]
    if not all(is_amount(some[-1]) for some in cells) and all(is_amount(some[0]) for some in cells):
        cells = [[*some[1:], some[0]] for some in cells]
    # The delimiter may part a set's tasks too, but a single task and its cost are two cells.
    names = [
        " ".join(some[:-1]) if sheet.delimiter == SPACES else ",".join(some[:-1]) for some in cells
    ]
    if len(rows) < 2 or 2 not in map(len, cells) or all(map(is_amount, filter(None, names))):
        return []

    names = ["" if _EMPTY.fullmatch(name) else _unwrapped(name) for name in names]
    if any(re.search(_SEPARATORS, name) for name in names):
        members = [re.split(_SEPARATORS, name) for name in names]
    elif any(" " in name for name in names):
        members = [name.split() for name in names]
    else:  # as in AB, if letters stand for tasks
        are_letters = all(name.isalpha() for name in names if name) and 1 in map(len, names)
        members = [list(name) if are_letters else [name] for name in names]
    tasks = [[one_line(task.strip(" '\"")) for task in some if task.strip()] for some in members]
    return [
        Entry(row.line, some, of_row[-1])
        for row, some, of_row in zip(rows, tasks, cells, strict=True)
    ]


def _two_columns(above: list[Row], rows: list[Row]) -> list[list[str]]:
    """The names and costs of a table with more columns, if it is plain which they are."""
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


def is_marked(sheet: Sheet) -> bool:
    """Whether the names are at least two thirds of all the sets of their parts."""
    found = entries(sheet)
    sets = {frozenset(entry.tasks) for entry in found if entry.tasks}
    if len(sets) < 3 or any(len(set(entry.tasks)) < len(entry.tasks) for entry in found):
        return False
    return 3 * len(sets) >= 2 * ((1 << len(frozenset().union(*sets))) - 1)


def has_a_set(sheet: Sheet) -> bool:
    """Whether some name is made of other rows' names."""
    found = entries(sheet)
    alone = {entry.tasks[0] for entry in found if len(entry.tasks) == 1}
    return any(len(set(entry.tasks)) > 1 and set(entry.tasks) <= alone for entry in found)


def by_mask(found: list[Entry]) -> tuple[list[str], list[Entry]]:
    """The tasks in the order in which they appear, and an entry for each bit mask."""
    tasks = list(dict.fromkeys(task for entry in found for task in entry.tasks))
    if len(tasks) > MAX_RUN_TASKS:
        raise BadFile(
            f"the sets name {len(tasks)} tasks, which is past the limit of {MAX_RUN_TASKS}"
        )
    given: dict[frozenset[str], Entry] = {}
    for entry in found:
        earlier = given.setdefault(frozenset(entry.tasks), entry)
        if earlier is not entry:
            raise BadFile(
                f"line {entry.line}: the set {_braced(entry.tasks)} is on line {earlier.line} too"
            )
        if len(set(entry.tasks)) < len(entry.tasks):
            raise BadFile(f"line {entry.line}: the set {_braced(entry.tasks)} has a task twice")
    given.setdefault(frozenset(), Entry(0, [], "0"))
    for size in range(1, len(tasks) + 1):
        for members in combinations(tasks, size):
            if frozenset(members) not in given:
                raise BadFile(
                    f"the set {_braced(list(members))} has no cost: give it one, or inf to forbid "
                    "it; if each row is one task, set --as durations"
                )
    return tasks, sorted(given.values(), key=lambda e: sum(1 << tasks.index(t) for t in e.tasks))


def _unwrapped(name: str) -> str:
    return name[1:-1] if name[:1] + name[-1:] in ("{}", "[]", "()") else name


def _braced(tasks: list[str]) -> str:
    return "{" + ", ".join(task[:30] for task in tasks) + "}"
