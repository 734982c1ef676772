"""Read the cost of every set: beside the set's name, or as 2^n numbers in bit-mask order."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from counting.files.headings import means_duration, words
from counting.files.instance import Instance
from counting.files.numerals import INFINITY, Cell, are_row_numbers, is_amount
from counting.files.sheet import SPACES, Sheet, Table, column_cells, filled_columns
from counting.support.errors import InvalidFileError, on_line
from counting.support.escaping import one_line
from counting.support.limits import MAX_RUN_TASKS

# What separates the tasks of a set. Only the first kind is unlikely in the name of one task.
_SEPARATORS = r"[|+,;&]", r"\s+", r"(?<=[^\W\d])(?=[^\W\d])", r"[-_/]", r"(?<=.)(?=.)"
_WRAPPED = re.compile(r"^(?:(?:(?:frozen)?set(?=\())?[{\[(]+(.*?)[}\])]+|∅|-|none|empty)$", re.I)


class _NamedSets(NamedTuple):
    sets: list[list[str]]
    costs: list[Cell]
    separator: str
    other_columns: list[int]


def has_named_sets(sheet: Sheet) -> bool:
    """Check whether some names are made of others. Raise an error if they may still be tasks."""
    table = _table(sheet)
    if not (found := _named_sets(table, sheet.delimiter)) or not _has_a_set(found.sets):
        return False
    titles, share = table.header.cells if table.header else [], _share(found.sets)
    is_timed = any(map(means_duration, titles))
    is_clear = found.separator == _SEPARATORS[0] or "cost" in words(" ".join(titles))
    if share == 1 and (max(map(len, found.sets)) > 2 or (is_clear and not is_timed)):
        return True
    if 3 * share < 2 and (is_timed or not is_clear):
        return False
    line, tasks = next((c[0], s) for s, c in zip(found.sets, found.costs, strict=True) if s[1:])
    fault = _lacking(found.sets) or "set --as costs"
    raise on_line(line, f"if {_written(tasks)} is a set, {fault}; if a task, set --as durations")


def read(sheet: Sheet) -> Instance:
    table, tasks = _table(sheet), list[Any]()
    if found := _named_sets(table, sheet.delimiter):
        tasks, cells = _by_mask(found)
    else:
        cells = _in_mask_order(table)
    if len(cells) < 2 or len(cells).bit_count() != 1:
        raise InvalidFileError(f"a table of costs has 2^n numbers, and this has {len(cells)}")
    # Decimals are exact, and much faster to sort than fractions.
    cost = [
        math.inf if value.is_infinite() else int(value) if value == int(value) else value
        for value in sheet.numbers(cells, "cost")
    ]
    if cost[0]:
        raise on_line(cells[0][0], "the first cost is the empty set's, and must be 0")
    unused = sheet.left_out([table.header, *table.body], found.other_columns if found else [])
    description = f"{len(cost)} costs by {'named set' if found else 'bit mask'}{unused}"
    return Instance(tasks or list(range(1, len(cells).bit_length())), cost, description=description)


def _table(sheet: Sheet) -> Table:
    """Find the rows with a cost. Unlike in other tables, inf is one, and no name is joined."""
    header, (start, *_) = sheet.table
    rows = [r for r in sheet.rows if r.line >= start.line or INFINITY.fullmatch(r.filled[-1])]
    return Table(None if header in rows else header, rows)


def _in_mask_order(table: Table) -> list[Cell]:
    """Return the cost cells of a single row, a single column, or a column beside the masks."""
    header, body = table
    if len(body) == 1 or all(len(row.filled) == 1 for row in body):
        cells = [(row.line, cell) for row in body for cell in row.filled]
        has_room = body[1:] and any(row and row.cells[1:] for row in [header, *body])
        if has_room and are_row_numbers([text for _, text in cells], firsts=[0]):
            raise on_line(body[0].line, "the cost is missing beside its bit mask")
        return cells
    for masks in (0, 1) if filled_columns(body) == [0, 1] else ():
        if are_row_numbers(table.texts(masks), firsts=[0]):
            return column_cells(body, 1 - masks)
    raise InvalidFileError("give one cost on each line, alone or beside its bit mask 0, 1, 2, ...")


def _named_sets(table: Table, delimiter: str) -> _NamedSets | None:
    rows, columns = table.body, _two_columns(table)
    cells = [[*map(row.cell, columns)] if columns else row.filled for row in rows]
    if min(map(len, cells), default=0) > 2 and are_row_numbers([some[0] for some in cells]):
        cells = [some[1:] for some in cells]
    if not all(is_amount(some[-1]) for some in cells) and all(is_amount(some[0]) for some in cells):
        cells = [[*some[1:], some[0]] for some in cells]
    # The delimiter may also separate a set's tasks, but a single task has a row of two cells.
    names = [(" " if delimiter == SPACES else ",").join(some[:-1]) for some in cells]
    if len(rows) < 2 or 2 not in map(len, cells) or are_row_numbers(names, firsts=[0]):
        return None
    names = [_WRAPPED.sub(r"\1", name.removesuffix(":")) for name in names]
    splits = {
        way: [[t.strip(" '\"") for t in re.split(way, one_line(x)) if t.strip()] for x in names]
        for way in _SEPARATORS
    }
    way = max(splits, key=lambda way: (_has_a_set(splits[way]), _share(splits[way])))
    if all(map(is_amount, filter(None, names))) and not _has_a_set(splits[way]):
        return None
    others = [c for c in table.columns if columns and c not in columns]
    costs = [(row.line, some[-1]) for row, some in zip(rows, cells, strict=True)]
    return _NamedSets(splits[way], costs, way, others)


def _two_columns(table: Table) -> list[int] | None:
    """Pick the names and costs from a wider table, if it is clear which columns hold them."""
    if not (table.header and table.header.filled[2:]):
        return None
    costs = [c for c in table.amounts() if "cost" in words(table.title(c))] or table.amounts()
    texts = [c for c in filled_columns(table.body) if not any(map(is_amount, table.texts(c)))]
    if len(costs) != 1 or not texts:
        return None
    return [max(texts, key=lambda c: len(set(table.texts(c)))), *costs]


def _has_a_set(sets: list[list[str]]) -> bool:
    """Check whether some name is made of the names of other rows."""
    alone = {tasks[0] for tasks in sets if len(tasks) == 1}
    return any(len(tasks) == len(set(tasks)) > 1 and set(tasks) <= alone for tasks in sets)


def _share(sets: list[list[str]]) -> Fraction:
    """Return the fraction of all sets of these tasks that the file lists."""
    distinct = {frozenset(tasks) for tasks in sets if tasks and len(set(tasks)) == len(tasks)}
    return Fraction(len(distinct), (1 << len({task for tasks in sets for task in tasks})) - 1 or 1)


def _lacking(sets: list[list[str]]) -> str | None:
    tasks, given = dict.fromkeys(task for some in sets for task in some), set(map(frozenset, sets))
    every = (some for size in range(len(tasks)) for some in combinations(tasks, size + 1))
    lacking = next((some for some in every if frozenset(some) not in given), None)
    advice = "has no cost: give it one, or inf to forbid it"
    return f"the set {_written(lacking)} {advice}" if lacking else None


def _by_mask(found: _NamedSets) -> tuple[list[str], list[Cell]]:
    """Return the tasks in order of appearance, and the cost for each bit mask."""
    tasks = list(dict.fromkeys(task for some in found.sets for task in some))
    if len(tasks) > MAX_RUN_TASKS:
        raise InvalidFileError(f"{len(tasks)} tasks are past the limit of {MAX_RUN_TASKS}")
    given: dict[int, Cell] = {}
    for members, cost in zip(found.sets, found.costs, strict=True):
        start = f"line {cost[0]}: the set {_written(members)}"
        if len(set(members)) < len(members):
            raise InvalidFileError(f"{start} has a task twice")
        earlier = given.setdefault(sum(1 << tasks.index(task) for task in members), cost)
        if earlier is not cost:
            raise InvalidFileError(f"{start} is on line {earlier[0]} too")
    if fault := _lacking(found.sets):
        raise InvalidFileError(fault)
    return tasks, [given.get(mask, (0, "0")) for mask in range(1 << len(tasks))]


def _written(tasks: Iterable[str]) -> str:
    return "{" + ", ".join(task[:30] for task in tasks) + "}"
