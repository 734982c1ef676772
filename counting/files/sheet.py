"""A text file as rows and cells, which is the input of every table reader."""

import re
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from counting.files import delimiter
from counting.files.headings import is_heading
from counting.files.instance import Flags
from counting.files.numerals import Cell, are_row_numbers, is_number, read_column
from counting.files.rows import SPACES, Row, split_rows, with_whole_names
from counting.support.errors import InvalidFileError

SAMPLE_CHARACTERS = 20_000  # far more than thirty tasks need
_COMMENT = re.compile(r"^ *# .*", re.M)
_NO_FLAGS = Flags()


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    flags: Flags
    doubts: Sequence[str] = ()
    delimiter: str = "\t"
    has_quotes: bool = False
    skipped: Sequence[Row] = ()  # comments and titles, which are hidden from the readers

    @classmethod
    def of(cls, text: str, flags: Flags = _NO_FLAGS) -> "Sheet":
        doubts: list[str] = []
        text, comments = _without_comments(text)
        # Excel's line that names the delimiter.
        if declared := re.match(r'"?sep=(.)"?\n', text, re.I):
            chosen, text = declared[1], "\n" + text[declared.end() :]
        else:
            chosen, doubts = delimiter.choose(start_of(text), flags)
        rows = split_rows(text, chosen)
        for row in rows if '"' in text else []:
            # An unclosed quote would hide the lines below it, and their tasks would be lost.
            if any(re.search(r"[\t;, ] *\d[\d.,]*[ \t;,]*\n", cell) for cell in row.cells):
                raise InvalidFileError(f"line {row.line}: a quote is not closed on this line")
        skipped, layouts = [], set(map(_number_places, rows if comments else []))
        for line, comment in comments:
            (row,) = (Row(line, cells) for _, cells in split_rows(comment, chosen))
            if chosen != SPACES and row.has_number and _number_places(row) in layouts:
                insort(rows, row)
                doubts.append(
                    f"line {line} starts with '#' but is read as data: remove it if it is a comment"
                )
            else:
                skipped.append(row)
        if chosen == SPACES and _starts_with_title(rows):
            skipped.append(rows.pop(0))
        return cls(rows, flags, doubts, chosen, '"' in text, skipped)

    def with_whole_names(self) -> "Sheet":
        """Join the words of each unquoted name, if spaces separate the cells."""
        first = self.first_data_row()
        if self.delimiter != SPACES or first is None:
            return self
        has_one_width = len({len(row.cells) for row in self.rows[max(first - 1, 0) :]}) == 1
        if has_one_width and self.has_quotes:
            return self
        is_headed = has_one_width and first > 0
        return replace(self, rows=[with_whole_names(row, is_headed) for row in self.rows])

    def numbers(self, cells: Sequence[Cell], what: str, infinite: bool = False) -> list[Decimal]:
        # Semicolons are used in locales where 1.250 means 1250.
        return read_column(cells, what, self.flags.decimal, self.delimiter != ";", infinite)

    def amounts(self, cells: Sequence[Cell], what: str, infinite: bool = False) -> list[Decimal]:
        values = self.numbers(cells, what, infinite)
        for (line, text), value in zip(cells, values, strict=True):
            if value < 0:
                raise InvalidFileError(f"line {line}: the {what} {text} is negative")
        return values

    def first_data_row(self) -> int | None:
        """Find the first row with a number, skipping a row of column numbers written by pandas."""
        first = next((at for at, row in enumerate(self.rows) if row.has_number), None)
        if first is not None and first + 1 < len(self.rows):
            corner, *labels = self.rows[first].cells
            numbered = labels[:1] == ["0"] and are_row_numbers(list(filter(None, labels)))
            if not corner and numbered and self.rows[first + 1].cell(0):
                return first + 1
        return first


def start_of(text: str) -> str:
    """Return enough complete lines to recognise the layout of a file."""
    if len(text) <= SAMPLE_CHARACTERS:
        return text
    return text[: text.rfind("\n", 0, SAMPLE_CHARACTERS) + 1 or SAMPLE_CHARACTERS]


def _without_comments(text: str) -> tuple[str, list[Cell]]:
    """Blank the lines that start with "# ", unless they are a header or part of the data."""
    lines = text.split("\n") if _COMMENT.search(text) else []
    data = [at for at, line in enumerate(lines) if re.match(r"(?! *# ).*\d", line)]
    comments = []
    for at, line in enumerate(lines if data else []):
        if _COMMENT.match(line) and (
            at > data[0] or any(map(is_number, re.split("[\t;, ]", line)))
        ):
            comments.append((at + 1, line))
            lines[at] = ""
    return "\n".join(lines) or text, comments


def _number_places(row: Row) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(row.cells) if is_number(cell))


def _starts_with_title(rows: list[Row]) -> bool:
    """Check for a title such as "Week 12", which looks like a task but is set apart."""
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
