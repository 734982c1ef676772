"""A file as rows of cells, and its division into titles, a header and the rows of data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from counting.files.headings import is_heading, means_duration, means_name
from counting.files.instance import Flags
from counting.files.numerals import (
    FAILED_NUMBER,
    Cell,
    are_row_numbers,
    checked_readings,
    is_number,
)
from counting.support.digits import format_ranges
from counting.support.errors import InvalidFileError, on_line
from counting.support.escaping import one_line

SPACES = " "
YEAR = re.compile(r"(19|20)\d\d")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def numbers(self) -> tuple[int, ...]:
        """Return the columns in which the row has a number."""
        return tuple(column for column, cell in enumerate(self.cells) if is_number(cell))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def column_cells(rows: Sequence[Row], column: int) -> list[Cell]:
    return [(row.line, row.cell(column)) for row in rows]


def filled_columns(rows: Sequence[Row]) -> list[int]:
    return sorted({c for row in rows for c, cell in enumerate(row.cells) if cell})


class Table(NamedTuple):
    header: Row | None
    body: list[Row]

    def title(self, column: int) -> str:
        return one_line(self.header.cell(column)) if self.header else ""

    @property
    def columns(self) -> list[int]:
        return filled_columns([*self.body, *filter(None, [self.header])])

    def texts(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.body]

    def labels(self, columns: Sequence[int]) -> str:
        names = [repr(self.title(c)[:30]) if self.title(c) else str(c + 1) for c in columns[:6]]
        return f"column{'s' * (len(names) > 1)} {', '.join(names + ['...'] * (len(columns) > 6))}"

    def amounts(self) -> list[int]:
        """Find the columns in which at least half the cells are numbers, other than ids."""
        found = []
        for column in (columns := filled_columns(self.body)):
            cells, title = list(filter(None, self.texts(column))), self.title(column)
            is_name = any(cell[0].isalpha() for cell in cells) or are_row_numbers(cells)
            is_name &= column == columns[0] and len(self.body) > 1 and not is_heading(title)
            if len(columns) == 1 or not (is_name or means_name(title)):
                found += [column] * (2 * sum(map(is_number, cells)) >= len(cells))
        return found

    def check_width(self) -> None:
        titled = filled_columns([self.header]) if self.header else []
        for row in self.body if titled[1:] else []:
            if any(row.cells[titled[-1] + 1 :]):
                raise on_line(row.line, "it has more cells than the header; quote any delimiter")


@dataclass(frozen=True)
class Sheet:
    """The rows of a file that are not empty.

    Attributes:
        doubts: Reasons to refuse the file, unless the user has given its kind.
        comments: The lines that are known to be no data.
        other_parts: The names of what else the file holds.
    """

    all_rows: list[Row]
    flags: Flags
    delimiter: str = "\t"
    doubts: Sequence[str] = ()
    comments: Sequence[int] = ()
    other_parts: Sequence[str] = ()

    @cached_property
    def rows(self) -> list[Row]:
        """Return the rows without a title such as "Week 12", which only looks like data."""
        numbered = (at for at, row in enumerate(self.all_rows) if row.numbers)
        at, following = next(numbered, 0), next(numbered, 0)
        if not following or len(self.all_rows[at].numbers) > 1:
            return self.all_rows
        title, *below = self.all_rows[at:]
        is_headed = any(map(self._headings, below[: following - at - 1]))
        is_headed &= not any(self._headings(row) > 1 for row in self.all_rows[:at])
        is_above_numbers = self.delimiter == SPACES and title.cells[0][0].isalpha()
        is_above_numbers &= all(0 in row.numbers for row in below[following - at - 1 :])
        return [*self.all_rows[:at], *below] if is_headed or is_above_numbers else self.all_rows

    @cached_property
    def table(self) -> Table:
        """Find the header, if there is one, and the rows below it."""
        rows = self.rows
        first = next((at for at, row in enumerate(rows) if row.numbers), None)
        if first is None:
            line, cells = rows[-1] if rows else (1, [""])
            cause = getattr(cells[-1], "cause", "no durations found; write lines such as 'wash,3'")
            raise InvalidFileError(f"line {line} has no number: {cause}")
        if rows[first + 1 :] and _is_numbered_header(rows[first], rows[first + 1]):
            return self._aligned(rows[first], rows[first + 1 :])
        # Above several columns, a row with one cell is a title, and of two rows that may be the
        # header the later one is a faulty task. Above a single column, the header comes last.
        has_columns = any(len(row.filled) > 1 for row in rows[first:])
        above = [r for r in rows[:first] if any(r.cells[1:])] if has_columns else rows[:first][::-1]
        if not (header := max(above, key=self._headings, default=None)):
            return self._aligned(None, rows[first:])
        at = rows.index(header)
        if has_columns and not self._headings(header) and _is_like_data(header, rows[first:]):
            return self._aligned(None, rows[at:])  # the reader then reports its faulty cell
        return self._aligned(header, rows[at + 1 :])

    def _headings(self, row: Row) -> int:
        """Count the cells that are known headings. The keys of JSON, in row 0, always are."""
        name, *others = row.filled
        is_task = others and not (means_name(name) or means_duration(name))  # such as "time off"
        known = (is_heading(c) or c == self.flags.column for c in others + [name] * (not is_task))
        return (row.line == 0) + sum(known)

    def _aligned(self, header: Row | None, body: list[Row]) -> Table:
        """Between spaces, a name may span several cells. Join them."""
        widths, width = {len(row.cells) for row in body}, len(header.cells) if header else 0
        if self.delimiter != SPACES or widths == {width}:
            return Table(header, body)
        names = [c for c, title in enumerate(header.cells if header else []) if means_name(title)]
        if header and len(names) == 1 and min(widths) >= width and self._headings(header) > 1:
            body = [Row(line, list(cells)) for line, cells in body]
            for _, cells in body:
                name = slice(names[0], names[0] + 1 + len(cells) - width)
                cells[name] = [" ".join(cells[name])]
            return Table(header, body)
        body = list(map(_with_whole_names, body))
        first, widest = [row.cells[0] for row in body], max(len(row.cells) for row in body)
        is_indexed = are_row_numbers(first) or not any(map(is_number, first))
        if header and widest == width + 1 and is_indexed:  # as pandas prints a DataFrame
            return Table(Row(header.line, ["", *header.cells]), body)
        return Table(header if widest == width else None, body)

    def numbers(self, cells: Sequence[Cell], what: str) -> list[Decimal]:
        """Parse the cells with the one decimal mark that is valid for all of them."""
        marks, settled_by = set(self.flags.decimal or ".,"), "--decimal"
        values, unsettled = [], None
        for line, text in cells:
            values.append(value := checked_readings(line, text, what))
            if len(value) == 1 and not marks & value.keys():
                raise on_line(line, f"{text!r} has a different decimal mark from {settled_by}")
            if len(value) == 1 < len(marks):
                marks, settled_by = set(value), f"line {line}"
            # Semicolons are used in locales where 1.250 means 1250.
            elif len(set(value.values())) > 1 and ("," in text or self.delimiter == ";"):
                doubt = f"{text!r} is ambiguous, as its mark may start decimals or group thousands"
                unsettled = unsettled or on_line(line, f"{doubt}; set --decimal . or --decimal ,")
        if unsettled and len(marks) > 1:
            raise unsettled
        return [value[max(marks)] for value in values]

    def left_out(self, used: Iterable[Row | None], columns: Sequence[int] = ()) -> str:
        """Describe the rows other than the used ones, and these columns of the table."""
        lines = {row.line for row in self.all_rows} - {row.line for row in used if row}
        parts = [self.table.labels(columns)] if columns else []
        return not_used(sorted({*lines, *self.comments} - {0}), [*parts, *self.other_parts])


def not_used(lines: Sequence[int], other_parts: Sequence[str]) -> str:
    """Return the end of a description."""
    parts = [f"line{'s' * (len(lines) > 1)} {format_ranges(lines)}"] * bool(lines)
    return f"; not used: {' and '.join([*parts, *other_parts])}" if parts or other_parts else ""


def _is_numbered_header(row: Row, below: Row) -> bool:
    """Check for the column numbers that pandas writes, or for a header such as "task,2026"."""
    corner, *labels = row.cells
    if not corner:
        return labels[0] == "0" and are_row_numbers(row.filled) and bool(below.cell(0))
    has_years = all(YEAR.fullmatch(row.cells[column]) for column in row.numbers)
    return has_years and means_name(corner) and is_heading(corner) and not is_heading(below.cell(0))


def _is_like_data(row: Row, data: list[Row]) -> bool:
    """Check for a placeholder above a number, or for "Task 1" above "Task 2"."""
    names = {re.sub(r"\d+", "0", other.cell(0)) for other in data}
    is_in_series = re.sub(r"\d+", "0", row.cell(0)) in names - {""}
    cells = [row.cell(column) for column in data[0].numbers]
    return is_in_series or all(map(FAILED_NUMBER.fullmatch, cells))


def _with_whole_names(row: Row) -> Row:
    """Join adjacent words. A cell that has a space was quoted, and so is already whole."""
    cells: list[str] = []
    for is_word, run in groupby(row.cells, lambda cell: cell[0].isalpha() and " " not in cell):
        some = list(run)
        cells += [" ".join(some)] if is_word and row.numbers else some
    return Row(row.line, cells)
