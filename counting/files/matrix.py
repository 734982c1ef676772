"""A square table of distances, with labels along either side, both or neither."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations
from typing import Any
from unicodedata import normalize

from counting.costs.tours import TourCosts
from counting.files import edges
from counting.files.column import used
from counting.files.headings import FAILED_NUMBER, means_total
from counting.files.instance import Instance, Reading
from counting.files.numerals import Cell, are_row_numbers, is_amount, is_number, readings
from counting.files.rows import Row
from counting.files.sheet import Sheet, column_cells, depot_doubts, stop_names
from counting.support.errors import BadFile
from counting.support.job_size import refuse_hopeless

MAX_EXACT_DENOMINATOR = 10**9  # more places than this were written from floats


@dataclass(frozen=True)
class _Layout:
    body: list[Row]
    first: int  # the column of the distances to the depot
    top: list[Cell]
    side: list[Cell]

    @cached_property
    def legs(self) -> dict[tuple[int, int], Cell]:
        """The cells off the diagonal. Where one half is blank, it mirrors the other."""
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
        """The share of the cells off the diagonal that are distances."""
        return Fraction(sum(is_amount(text) for _, text in self.legs.values()), len(self.legs))

    @property
    def labels_match(self) -> bool:
        top, side = (sorted(text for _, text in cells) for cells in (self.top, self.side))
        return bool(side) and top == side


def is_marked(sheet: Sheet) -> bool:
    """Whether the same labels run along both sides, or chance can hardly explain the diagonal."""
    return any(
        found.labels_match
        or (len(found.body) > 2 and found.has_empty_diagonal and found.numbers == 1)
        for found in _layouts(_without_totals(sheet))
    )


def fits(sheet: Sheet) -> bool:
    return any(layout.has_empty_diagonal and 2 * layout.numbers > 1 for layout in _layouts(sheet))


def read(sheet: Sheet) -> Reading:
    if (bare := _without_totals(sheet)).rows != sheet.rows:
        where = (
            f"line {sheet.rows[-1].line}" if len(bare.rows) < len(sheet.rows) else "the last column"
        )
        raise BadFile(f"{where} may be a total, not a stop: remove or rename it")
    if edges.is_marked(sheet) or (edges.fits(sheet) and not is_marked(sheet) and not fits(sheet)):
        raise BadFile(edges.REFUSAL)
    layouts = list(_layouts(sheet))
    if not layouts:
        body = [row for row in sheet.rows if row.has_number]
        longest = max((len(row.filled) for row in body), default=0)
        raise BadFile(
            f"the distances are not a square: it has {len(body)} rows, of up to {longest} cells"
        )
    layout = max(
        layouts, key=lambda found: (found.labels_match, found.has_empty_diagonal, found.numbers)
    )
    body, size = layout.body, len(layout.body)
    refuse_hopeless(size - 1)
    # The first row of a symmetric table repeats its first column, as labels do.
    whole = layouts[0]
    same_corner = whole.body[0].cell(whole.first) == body[0].cell(layout.first)
    if layout.labels_match and whole is not layout and whole.numbers == 1 and same_corner:
        raise BadFile(
            f"line {whole.body[0].line} is ambiguous, as it may hold labels or distances: "
            "write 0 on the diagonal"
        )
    names = _names(layout)

    values = sheet.amounts(list(layout.legs.values()), "distance", infinite=True)
    exact = all(v.is_infinite() or Fraction(v).denominator <= MAX_EXACT_DENOMINATOR for v in values)
    matrix: list[list[Any]] = [[0] * size for _ in body]
    for (i, j), value in zip(layout.legs, values, strict=True):
        matrix[i][j] = value if exact else float(value)
    description = f"tours from the depot {names[0]!r} by a {size} by {size} table of distances"
    instance = Instance(names[1:], TourCosts(matrix), depot=names[0], description=description)
    return Reading(instance, [*depot_doubts(names), *_zero_doubts(matrix, names)])


def _halves(size: int) -> list[list[tuple[int, int]]]:
    above = list(combinations(range(size), 2))
    return [above, [(j, i) for i, j in above]]


def _zero_doubts(matrix: list[list[Any]], names: list[Any]) -> list[str]:
    """A zero is plainly true only between two stops that are as far from every other."""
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


def _without_totals(sheet: Sheet) -> Sheet:
    rows = sheet.rows
    if rows and means_total(rows[-1].filled[0]):
        rows = rows[:-1]
    for header in rows[: sheet.first_data_row() or 0][-1:]:
        if len(header.filled) > 2 and means_total(header.filled[-1]):
            rows = [Row(line, cells[: len(header.cells) - 1]) for line, cells in rows]
    return replace(sheet, rows=[row for row in rows if row.filled])


def _layouts(sheet: Sheet) -> Iterator[_Layout]:
    """Each way to see the last rows as a square, with nothing but titles and labels above it."""
    rows = [row for row in sheet.rows if row.cells[0].split()[:1] != ["#"]]  # numpy's comments
    rows = [Row(line, [normalize("NFC", cell) for cell in cells]) for line, cells in rows]
    # The last two rows show how wide the table is, unless half of it is blank.
    samples = rows[-2:], [row for row in rows if len(row.filled) > 2 or row.has_number]
    extents = dict.fromkeys(
        (columns[0], columns[-1] + 1) for columns in map(used, samples) if columns
    )
    for margin, first, width in ((m, first, w) for m, w in extents for first in (m, m + 1)):
        size = width - first
        if not 2 <= size <= len(rows) or any(any(row.cells[width:]) for row in rows[-size:]):
            continue
        above, body = rows[:-size], rows[-size:]
        side = column_cells(body, margin) if first > margin else []
        starts = [row.cell(first) for row in body[1:]]
        if not side and any(
            cell[:1].isalpha() and not FAILED_NUMBER.fullmatch(cell) for cell in starts
        ):
            continue  # those are labels
        top = _top_labels(above[-1], body, side) if above else []
        if not any(_is_data(row, max(size - 2, 1)) for row in above[: -1 if top else None]):
            yield _Layout(body, first, top, side)


def _top_labels(row: Row, body: list[Row], side: list[Cell]) -> list[Cell]:
    """Empty if the row is a title, or one more row of distances."""
    corner, labels = row.filled[: -len(body)], row.filled[-len(body) :]
    beside = [text for _, text in side]
    if len(labels) < len(body) or len(corner) > 1 or any(map(is_number, corner)):
        return []
    if any(map(is_number, labels)):
        are_labels = labels == beside or (
            are_row_numbers(labels) and (labels[0] == "0" or not side)
        )
    else:
        adjoins = body[0].line - row.line <= body[1].line - body[0].line
        named = any(not is_number(text) for text in beside)
        are_labels = bool(set(labels) & set(beside)) if named else adjoins
    return [(row.line, text) for text in labels] if are_labels else []


def _is_data(row: Row, more_than: int) -> bool:
    return sum(map(is_number, row.cells)) > more_than


def _names(layout: _Layout) -> list[Any]:
    named = [
        cells
        for cells in (layout.side, layout.top)
        if cells and not are_row_numbers([t for _, t in cells])
    ]
    for (line, side), (_, top) in zip(*named, strict=True) if len(named) == 2 else ():
        if side != top:
            raise BadFile(
                f"line {line}: the row {side[:30]!r} stands where the columns have {top[:30]!r}; "
                "give rows and columns the same labels in the same order"
            )
    labels = named[0] if named else layout.side or layout.top
    return stop_names(labels) if labels else list(range(1, len(layout.body) + 1))
