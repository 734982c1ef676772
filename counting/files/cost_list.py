"""Read the cost of every set: 2^n numbers in bit-mask order, or next to the names of the sets."""

import math
from decimal import Decimal
from typing import Any

from counting.files import named_sets
from counting.files.instance import Instance, Reading
from counting.files.kinds import Support
from counting.files.numerals import Cell, are_row_numbers, readings
from counting.files.rows import all_cells
from counting.files.sheet import Sheet, column_cells
from counting.support.errors import InvalidFileError


def support(sheet: Sheet) -> Support:
    if named_sets.entries(sheet):
        return named_sets.support(sheet)
    return Support.COUNT if len(sheet.rows) >= 4 else Support.NONE


def may_be_long_table(start: Sheet, rows: int) -> bool:
    """Check whether a file with this beginning and this many rows can be a table of costs."""
    first = start.first_data_row()
    if first is None:
        return False
    if named_sets.support(start) > Support.NONE:
        return True
    is_zero = not any(
        value for cell in start.rows[first].cells for value in readings(cell).values()
    )
    return is_zero and (rows - first).bit_count() == 1


def read(sheet: Sheet) -> Reading:
    tasks: list[Any]
    if entries := named_sets.entries(sheet):
        tasks, entries = named_sets.by_mask(entries)
        cells, by = [(entry.line, entry.cost) for entry in entries], "named set"
    else:
        cells, by = _cells(sheet), "bit mask"
        tasks = list(range(1, len(cells).bit_length()))
    if len(cells) < 2 or len(cells).bit_count() != 1:
        raise InvalidFileError(
            f"a table of costs has 2, 4, 8 or 2^n numbers, and this has {len(cells)}"
        )
    cost = list(map(_plain, sheet.amounts(cells, "cost", infinite=True)))
    if cost[0]:
        raise InvalidFileError(
            f"line {cells[0][0]}: the first cost is the empty set's, and must be 0"
        )
    doubts = []
    if len(cost) > 2 and all(value == mask for mask, value in enumerate(cost)):
        doubts.append("each cost equals its set's bit mask: check that the costs are in the file")
    # Each row names its set, and the line above the rows is their header.
    first = min(line for line, _ in cells if line)
    header = [row for row in sheet.rows if row.line < first][-1:]
    used = all_cells(header) + (
        named_sets.used_cells(entries)
        if entries
        else all_cells(r for r in sheet.rows if r.line >= first)
    )
    return Reading(Instance(tasks, cost, description=f"{len(cost)} costs by {by}"), doubts, used)


def _cells(sheet: Sheet) -> list[Cell]:
    """Return the cost cells of a single row, a single column, or a column next to the masks."""
    first = sheet.first_data_row() or 0
    body = sheet.rows[first:]
    if len(body) == 1 or all(len(row.filled) == 1 for row in body):
        cells = [(row.line, cell) for row in body for cell in row.filled]
        has_room = len(body) > 1 and any(
            len(row.cells) > 1 for row in sheet.rows[max(first - 1, 0) :]
        )
        if has_room and are_row_numbers([text for _, text in cells], firsts=[0]):
            raise InvalidFileError(
                f"line {body[0].line}: the cost is missing, as the only column holds the masks"
            )
        return cells
    if not any(any(row.cells[2:]) for row in body):
        for masks in 0, 1:
            if are_row_numbers([row.cell(masks) for row in body], firsts=[0]):
                return column_cells(body, 1 - masks)
    raise InvalidFileError("give one cost on each line, alone or beside its bit mask 0, 1, 2, ...")


def _plain(value: Decimal) -> Any:
    """Convert the costs to Decimals, which are exact and much faster to sort than fractions."""
    if value.is_infinite():
        return math.inf
    return int(value) if value == value.to_integral_value() else value
