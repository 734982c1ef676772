"""Read a square table of distances, with or without labels along each side."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations
from typing import Any
from unicodedata import is_normalized, normalize

from counting.files import edges
from counting.files.column import used
from counting.files.headings import FAILED_NUMBER
from counting.files.instance import Reading
from counting.files.kinds import Support
from counting.files.numerals import Cell, are_row_numbers, is_amount, is_number, readings
from counting.files.rows import Row, all_cells
from counting.files.sheet import Sheet, column_cells
from counting.files.stops import stop_names, tours
from counting.support.errors import InvalidFileError
from counting.support.job_size import check_task_limit

MAX_EXACT_DENOMINATOR = 10**9  # numbers with more decimal places than this were written from floats


@dataclass(frozen=True)
class _Layout:
    """One way to read the rows as a square table with labels."""

    body: list[Row]
    first: int  # the column of the distances to the depot
    top: list[Cell]
    side: list[Cell]

    @cached_property
    def legs(self) -> dict[tuple[int, int], Cell]:
        """Return the cells off the diagonal. If one triangle is blank, it mirrors the other."""
        pairs = permutations(range(len(self.body)), 2)
        legs = {(i, j): (self.body[i].line, self.body[i].cell(self.first + j)) for i, j in pairs}
        for half in _halves(len(self.body)):
            if len(half) > 1 and not any(legs[leg][1] for leg in half):
                return legs | {(i, j): legs[j, i] for i, j in half}
        return legs

    @property
    def has_empty_diagonal(self) -> bool:
        return not any(
            any(readings(row.cell(self.first + i)).values()) for i, row in enumerate(self.body)
        )

    @property
    def numbers(self) -> Fraction:
        """Return the fraction of the cells off the diagonal that are valid distances."""
        return Fraction(sum(is_amount(text) for _, text in self.legs.values()), len(self.legs))

    @property
    def labels_match(self) -> bool:
        top, side = (sorted(text for _, text in cells) for cells in (self.top, self.side))
        return bool(side) and top == side


def support(sheet: Sheet) -> Support:
    """Rate the evidence. It is strong for matching labels, or for a zero or blank diagonal."""
    found = Support.NONE
    for layout in _layouts(sheet.rows[:-1] if _ends_with_totals(sheet) else sheet.rows):
        is_full = len(layout.body) > 2 and layout.numbers == 1
        if layout.labels_match or (layout.has_empty_diagonal and is_full):
            return Support.STRUCTURE
        if layout.has_empty_diagonal and 2 * layout.numbers > 1:
            found = Support.PATTERN
    return found


def read(sheet: Sheet) -> Reading:
    if _ends_with_totals(sheet):
        raise InvalidFileError(f"line {sheet.rows[-1].line} is the total of the others: remove it")
    if edges.support(sheet) > support(sheet):
        edges.read(sheet)
    layout = _likeliest_layout(sheet.rows)
    size, names = len(layout.body), _names(layout)
    check_task_limit(size - 1)
    values = sheet.amounts(list(layout.legs.values()), "distance", infinite=True)
    exact = all(v.is_infinite() or Fraction(v).denominator <= MAX_EXACT_DENOMINATOR for v in values)
    matrix: list[list[Any]] = [[0] * size for _ in names]
    for (i, j), value in zip(layout.legs, values, strict=True):
        matrix[i][j] = value if exact else float(value)
    how = f"the depot {{}} by a {size} by {size} table of distances"
    instance, doubts, _ = tours(names, matrix, sheet.flags.depot, how)
    used = [*all_cells(layout.body), *layout.top]
    return Reading(instance, [*doubts, *_zero_doubts(matrix, names)], used)


def _likeliest_layout(rows: list[Row]) -> _Layout:
    layouts = list(_layouts(rows))
    if not layouts:
        widths = [len(row.filled) for row in rows if row.has_number]
        shape = f"{len(widths)} rows, of up to {max(widths, default=0)} cells"
        raise InvalidFileError(f"the distances are not a square: it has {shape}")
    best = max(layouts, key=lambda one: (one.labels_match, one.has_empty_diagonal, one.numbers))
    # The first row of a symmetric table equals its first column, so it could pass for labels.
    whole = layouts[0]
    same_corner = whole.body[0].cell(whole.first) == best.body[0].cell(best.first)
    if best.labels_match and whole is not best and whole.numbers == 1 and same_corner:
        raise InvalidFileError(
            f"line {whole.body[0].line} is ambiguous, as it may hold labels or distances: "
            "write 0 on the diagonal"
        )
    return best


def _halves(size: int) -> list[list[tuple[int, int]]]:
    above = list(combinations(range(size), 2))
    return [above, [(j, i) for i, j in above]]


def _zero_doubts(matrix: list[list[Any]], names: list[Any]) -> list[str]:
    """Warn about a zero distance, unless its two stops are equally far from every other stop."""
    advice = "write inf where there is no road"
    for half in _halves(len(matrix)):
        if not any(matrix[i][j] for i, j in half) and any(matrix[j][i] for i, j in half):
            return [
                "one half of the table is all zeros, which are read as distances: leave that half "
                f"blank if it mirrors the other, and {advice}"
            ]
    for i, j in permutations(range(len(matrix)), 2):
        if matrix[i][j] == 0 and matrix[i] != matrix[j]:
            return [f"the 0 from {names[i]!r} to {names[j]!r} is read as a distance: {advice}"]
    return []


def _ends_with_totals(sheet: Sheet) -> bool:
    """Check whether the last row has at least three numbers, each the sum of its column."""
    rows = sheet.rows[sheet.first_data_row() or 0 :]
    sums = [c for c in used(rows[-1:]) if is_number(rows[-1].cell(c))]
    return len(sums) > 2 and any(
        all(
            2 * readings(rows[-1].cell(c)).get(mark, 0)
            == sum(readings(row.cell(c)).get(mark, 0) for row in rows)
            != 0
            for c in sums
        )
        for mark in ".,"
    )


def _layouts(rows: list[Row]) -> Iterator[_Layout]:
    """Yield each way to read the last rows as a square with only titles and labels above it."""
    rows = [row for row in rows if row.cells[0].split()[:1] != ["#"]]  # a header written by numpy
    rows = [Row(line, [_composed(cell) for cell in cells]) for line, cells in rows]
    for margin, width in _extents(rows):
        for first in margin, margin + 1:  # without labels at the side, and with them
            size = width - first
            if not 2 <= size <= len(rows) or any(any(row.cells[width:]) for row in rows[-size:]):
                continue
            above, body = rows[:-size], rows[-size:]
            side = column_cells(body, margin) if first > margin else []
            if not side and any(_is_word(row.cell(first)) for row in body[1:]):
                continue
            top = _top_labels(above[-1], body, side) if above else []
            titles = above[:-1] if top else above
            if all(sum(map(is_number, row.cells)) <= max(size - 2, 1) for row in titles):
                yield _Layout(body, first, top, side)


def _extents(rows: list[Row]) -> list[tuple[int, int]]:
    """Return the ranges of columns that the table may span, judging by its last two rows."""
    samples = rows[-2:], [row for row in rows if len(row.filled) > 2 or row.has_number]
    return list(dict.fromkeys((some[0], some[-1] + 1) for some in map(used, samples) if some))


def _composed(cell: str) -> str:
    return cell if is_normalized("NFC", cell) else normalize("NFC", cell)


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not FAILED_NUMBER.fullmatch(cell)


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


def _names(layout: _Layout) -> list[Any]:
    named = [
        cells
        for cells in (layout.side, layout.top)
        if cells and not are_row_numbers([t for _, t in cells])
    ]
    for (line, side), (_, top) in zip(*named, strict=True) if len(named) == 2 else ():
        if side != top:
            raise InvalidFileError(
                f"line {line}: the row {side[:30]!r} stands where the columns have {top[:30]!r}; "
                "give rows and columns the same labels in the same order"
            )
    labels = named[0] if named else layout.side or layout.top
    return stop_names(labels) if labels else list(range(1, len(layout.body) + 1))
