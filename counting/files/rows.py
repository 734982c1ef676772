"""Split a text into rows and cells at a given delimiter."""

import csv
import io
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from counting.files.numerals import Cell, is_number
from counting.support.errors import InvalidFileError

SPACES = " "
WHOLE_LINES = "\0"  # a character that no text contains


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def all_cells(rows: Iterable[Row]) -> list[Cell]:
    return [(row.line, cell) for row in rows for cell in row.filled]


def split_rows(text: str, delimiter: str) -> list[Row]:
    """Return the rows that are not empty."""
    if delimiter == SPACES:
        text = text.replace("\t", SPACES)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InvalidFileError(f"line {line}: {error}") from None
    return [Row(row.line, row.filled) for row in rows] if delimiter == SPACES else rows


def with_whole_names(row: Row, keeps_places: bool) -> Row:
    """Join the words next to a number into one name, in a space-separated file."""
    if not row.has_number:
        return row
    cells: list[str] = []
    for is_word, run in groupby(row.cells, lambda cell: cell[0].isalpha()):
        some = list(run)
        cells += [" ".join(some)] if is_word else some
        if is_word and keeps_places:
            cells += [""] * (len(some) - 1)
    return Row(row.line, cells)
