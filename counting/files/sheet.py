"""A text file as the rows and cells that every reader of tables starts from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from counting.files import delimiter
from counting.files.headings import TOTAL, is_heading
from counting.files.numerals import Cell, are_row_numbers, is_number, read_column
from counting.files.rows import SPACES, Row, cut, with_whole_names
from counting.support.errors import BadFile
from counting.support.escaping import one_line

SAMPLE_CHARACTERS = 20_000  # far more than thirty tasks take


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    delimiter: str
    decimal: str | None
    doubts: list[str]
    has_quotes: bool

    @classmethod
    def of(cls, text: str, decimal: str | None = None, has_columns: bool | None = None) -> "Sheet":
        doubts: list[str] = []
        if declared := re.match(r'"?sep=(.)"?\n', text, re.I):  # Excel's way to name the delimiter
            chosen, text = declared[1], "\n" + text[declared.end() :]
        else:
            chosen, doubts = delimiter.choose(start_of(text), decimal, has_columns)
        rows = cut(text, chosen)
        for row in rows if '"' in text else []:
            # An open quote swallows the lines below it, and with them their tasks.
            if any(re.search(r"[\t;, ] *\d[\d.,]*[ \t;,]*\n", cell) for cell in row.cells):
                raise BadFile(f"line {row.line}: a quote is not closed on this line")
        if chosen == SPACES and _starts_with_title(rows):
            if rows[1].has_number:
                doubts.append(f"line {rows[0].line} is read as a title")
            del rows[0]
        return cls(rows, chosen, decimal, doubts, '"' in text)

    def with_whole_names(self) -> "Sheet":
        """Between spaces, a name of several words is several cells unless it is quoted."""
        first = self.first_data_row()
        if self.delimiter != SPACES or first is None:
            return self
        has_one_width = len({len(row.cells) for row in self.rows[max(first - 1, 0) :]}) == 1
        if has_one_width and self.has_quotes:
            return self
        is_headed = has_one_width and first > 0
        return replace(self, rows=[with_whole_names(row, is_headed) for row in self.rows])

    def numbers(self, cells: Sequence[Cell], what: str, infinite: bool = False) -> list[Decimal]:
        # Semicolons come from places that write 1.250 for a thousand and a quarter.
        return read_column(cells, what, self.decimal, self.delimiter != ";", infinite)

    def amounts(self, cells: Sequence[Cell], what: str, infinite: bool = False) -> list[Decimal]:
        values = self.numbers(cells, what, infinite)
        for (line, text), value in zip(cells, values, strict=True):
            if value < 0:
                raise BadFile(f"line {line}: the {what} {text} is negative")
        return values

    def first_data_row(self) -> int | None:
        """The first with a number, unless pandas wrote it to number the columns."""
        first = next((at for at, row in enumerate(self.rows) if row.has_number), None)
        if first is not None and first + 1 < len(self.rows):
            corner, *labels = self.rows[first].cells
            numbered = labels[:1] == ["0"] and are_row_numbers(list(filter(None, labels)))
            if not corner and numbered and self.rows[first + 1].cell(0):
                return first + 1
        return first


def start_of(text: str) -> str:
    """Enough whole lines to tell how a file is laid out."""
    if len(text) <= SAMPLE_CHARACTERS:
        return text
    return text[: text.rfind("\n", 0, SAMPLE_CHARACTERS) + 1 or SAMPLE_CHARACTERS]


def _starts_with_title(rows: list[Row]) -> bool:
    """Between spaces, 'Week 12' looks like a task. It is a title if it stands apart."""
    if (
        len(rows) < 3
        or not rows[0].cells[0][0].isalpha()
        or sum(map(is_number, rows[0].cells)) != 1
    ):
        return False
    gap, next_gap = rows[1].line - rows[0].line, rows[2].line - rows[1].line
    is_header = any(map(is_heading, rows[1].cells)) and not rows[1].has_number
    return gap > next_gap or is_header or all(is_number(row.cells[0]) for row in rows[1:])


def column_cells(rows: Sequence[Row], column: int) -> list[Cell]:
    return [(row.line, row.cell(column)) for row in rows]


def stop_names(cells: Sequence[Cell]) -> list[Any]:
    """The stops of a tour, each with a name of its own. Whole numbers stay numbers."""
    names: list[Any] = [one_line(text) or f"line {line}" for line, text in cells]
    for at, (line, _) in enumerate(cells):
        if names[at] in names[:at]:
            raise BadFile(f"line {line}: the name {names[at][:30]!r} is used twice")
        if TOTAL.fullmatch(names[at]):
            raise BadFile(f"line {line} may be a total, not a stop: remove or rename it")
    plain = all(re.fullmatch("0|[1-9][0-9]{0,17}", name) for name in names)
    return list(map(int, names)) if plain else names


def depot_doubts(names: Sequence[Any]) -> list[str]:
    misplaced = [name for name in names[1:] if str(name).lower() == "depot"]
    return [f"the first row is the depot, so {name!r} is read as a stop" for name in misplaced]
