"""Read a square table of distances, with or without labels along each side."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from typing import Any, NamedTuple

from counting.files.headings import are_edge_ends, means_name
from counting.files.instance import Instance
from counting.files.numerals import Cell, are_row_numbers, is_amount, is_number, readings
from counting.files.points import stop_names, tours
from counting.files.sheet import Row, Sheet, Table, column_cells, filled_columns
from counting.support.errors import InvalidFileError
from counting.support.job_size import check_task_limit

MAX_EXACT_DENOMINATOR = 10**9  # numbers with more decimal places than this were written from floats


class _Square(NamedTuple):
    """One way to read the last rows as a square. The first three fields say how well it fits."""

    labels_match: bool
    has_empty_diagonal: bool
    share_of_numbers: float
    legs: dict[tuple[int, int], Cell]
    rows: list[Row]
    top: list[Cell]
    side: list[Cell]


def is_matrix(sheet: Sheet) -> bool:
    """Look for the same labels along both sides, or for a diagonal that is zero or blank."""
    return any(
        one.labels_match or (one.has_empty_diagonal and one.rows[2:] and one.share_of_numbers > 0.5)
        for one in _squares(_without_totals(sheet.rows))
    )


def read(sheet: Sheet) -> Instance:
    if (rows := _without_totals(sheet.rows)) != sheet.rows:
        sheet.flags.doubt(f"line {sheet.rows[-1].line} is a total: remove it", "matrix")
    if not is_matrix(sheet):
        refuse_edges(sheet.table)
    if not (squares := list(_squares(rows))):
        raise InvalidFileError(
            f"the distances from line {sheet.table.body[0].line} are not a square"
        )
    square = max(squares, key=lambda one: one[:3])
    # The first row of a symmetric table equals its first column, so it could pass for labels.
    line, (corner, *_) = squares[0].rows[0]
    if square.rows != squares[0].rows and squares[0][2] == 1 and corner == square.rows[0].cell(1):
        raise InvalidFileError(f"line {line} may hold labels or distances: write 0 on the diagonal")
    size, names = len(square.rows), _names(square)
    check_task_limit(size - 1)
    values = sheet.amounts(list(square.legs.values()), "distance", infinite=True)
    exact = all(v.is_infinite() or Fraction(v).denominator <= MAX_EXACT_DENOMINATOR for v in values)
    matrix: list[list[Any]] = [[0] * size for _ in names]
    for (i, j), value in zip(square.legs, values, strict=True):
        matrix[i][j] = value if exact else float(value)
    for (i, j), (line, _) in square.legs.items():
        if matrix[i][j] == 0 and matrix[i] != matrix[j]:  # or else both stops are in one place
            zero = f"line {line}: the 0 from {names[i]!r} to {names[j]!r} may be no distance"
            sheet.flags.doubt(
                f"{zero}: write inf for no road, leave a mirrored half blank", "matrix"
            )
    unused = sheet.left_out(rows[-size - bool(square.top) :])
    return tours(names, matrix, sheet.flags.depot, f"by {size} rows of distances{unused}")


def refuse_edges(table: Table) -> None:
    """Look for two places and a number, under "from" and "to" or with places in both columns."""
    titles, rows = table.header.filled if table.header else [], [row.filled for row in table.body]
    if all(len(row) == 4 for row in rows) and are_row_numbers([row[0] for row in rows]):
        rows = [row[1:] for row in rows]
    if not all(len(row) == 3 and is_number(row[2]) for row in rows):
        return
    starts, ends = {row[0] for row in rows}, {row[1] for row in rows}
    are_pairs = len(starts) < len(rows) == len({(a, b) for a, b, _ in rows})
    are_linked = are_pairs and 2 * len(starts & ends) >= min(len(starts), len(ends))
    if (are_linked and not any(map(means_name, titles))) or are_edge_ends(titles[-3:-1]):
        raise InvalidFileError(
            f"line {table.body[0].line} starts a list of edges: save its distances as a square "
            "table, or set --as durations if each line is a task"
        )


def _without_totals(rows: list[Row]) -> list[Row]:
    """Drop a last row that has at least three numbers, each the sum of its column."""
    for mark in ".," if rows and rows[-1].numbers[2:] else "":
        columns = ([readings(r.cell(c)).get(mark, 0) for r in rows] for c in rows[-1].numbers)
        if all(2 * column[-1] == sum(column) != 0 for column in columns):
            return rows[:-1]
    return rows


def _squares(rows: list[Row]) -> Iterator[_Square]:
    """Yield each way to read the last rows as a square with only titles and labels above it."""
    # The last rows are free of titles, but in half a table they lack some columns.
    samples = map(filled_columns, (rows[-2:], [r for r in rows if r.filled[2:] or r.numbers]))
    for margin, width in dict.fromkeys((some[0], some[-1] + 1) for some in samples if some):
        for first in margin, margin + 1:  # without labels at the side, and with them
            size = width - first
            if not 2 <= size <= len(rows) or any(any(row.cells[width:]) for row in rows[-size:]):
                continue
            above, body = rows[:-size], rows[-size:]
            side = column_cells(body, margin) if first > margin else []
            top = _top_labels(above[-1], body, side) if above else []
            is_below_data = any(
                row.numbers[max(size - 2, 1) :] for row in above[: -1 if top else None]
            )
            if is_below_data or not (
                side or any(is_amount(row.cell(first) or "0") for row in body)
            ):
                continue
            pairs = permutations(range(size), 2)
            legs = {(i, j): (body[i].line, body[i].cell(first + j)) for i, j in pairs}
            for half in [(i, j) for i, j in legs if i < j], [(i, j) for i, j in legs if i > j]:
                if size > 2 and not any(legs[leg][1] for leg in half):
                    legs |= {(i, j): legs[j, i] for i, j in half}
            diagonal = (readings(row.cell(first + at)).values() for at, row in enumerate(body))
            match = bool(side) and sorted(text for _, text in side) == sorted(t for _, t in top)
            share = sum(is_amount(text) for _, text in legs.values()) / len(legs)
            yield _Square(match, not any(map(any, diagonal)), share, legs, body, top, side)


def _top_labels(row: Row, body: list[Row], side: list[Cell]) -> list[Cell]:
    """Return the labels in the row above the square, or nothing if it is a title or more data."""
    corner, labels = row.filled[: -len(body)], row.filled[-len(body) :]
    beside = [text for _, text in side]
    if len(labels) < len(body) or len(corner) > 1 or any(map(is_amount, corner)):
        return []
    # They must repeat the labels at the side, or number the columns.
    if any(map(is_number, labels)):
        counts = are_row_numbers(labels) and (labels[0] == "0" or not side)
        are_labels = labels == beside or counts
    elif not all(map(is_number, beside)):
        are_labels = bool(set(labels) & set(beside))
    else:  # a title is followed by a blank line
        are_labels = body[0].line - row.line <= body[1].line - body[0].line
    return [(row.line, text) for text in labels] if are_labels else []


def _names(square: _Square) -> list[Any]:
    named = [s for s in (square.side, square.top) if not are_row_numbers([text for _, text in s])]
    for (line, side), (_, top) in zip(*named, strict=True) if len(named) == 2 else ():
        if side != top:
            raise InvalidFileError(
                f"line {line}: the row {side[:30]!r} stands where the columns have {top[:30]!r}; "
                "give rows and columns the same labels in the same order"
            )
    labels = named[0] if named else square.side or square.top
    return stop_names(labels) if labels else list(range(1, len(square.rows) + 1))
