"""Write a table in five formats. CSV and JSON keep every digit, and the others are for reading."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from counting.report.render.cells import (
    Boolean,
    FormattedNumber,
    Heading,
    NumberText,
    display_text,
    flatten_heading,
    full_text,
    is_text_column,
    is_truncated,
)
from counting.report.render.latex_table import in_one_notation, tabular
from counting.support import escaping
from counting.support.digits import LONGEST_READABLE, NARROW_SPACE
from counting.support.errors import InvalidValueError

FORMATS = ("text", "csv", "md", "tex", "json")
TERMINAL_COLUMNS = 80


@dataclass(frozen=True)
class Table:
    """A table whose cells are ints, Fractions, text or None.

    Attributes:
        full_values_in: Where a reader can find the full values of truncated counts.
        headings: Readable column headings, for Markdown and LaTeX.
        keys: The number of leading columns that identify a row.
        latex_digits: The length beyond which LaTeX writes a count with a power of ten.
        escapes: If false, LaTeX and Markdown get the headings and cells as they are.
    """

    header: Sequence[Heading]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    notes: Sequence[str] = ()
    full_values_in: str = "the csv and json formats"
    headings: Sequence[Heading] = ()
    keys: int = 1
    latex_digits: int = LONGEST_READABLE
    escapes: bool = True

    def with_at_most(self, most: int) -> "Table":
        """Return a table with fewer rows, evenly spaced from the first to the last."""
        if len(self.rows) <= most:
            return self
        rows = [self.rows[at * (len(self.rows) - 1) // (most - 1)] for at in range(most)]
        note = f"These are {most} of the {len(self.rows)} rows that were computed."
        return replace(self, rows=rows, notes=[*self.notes, note])

    def render(self, format: str) -> str:
        if format not in FORMATS:
            raise InvalidValueError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
        if format in ("csv", "json"):
            return _csv(self) if format == "csv" else _json(self)
        shown, notes = self.for_latex() if format == "tex" else self, list(self.notes)
        if shown.has_truncated_counts:
            notes.append(
                f"Large counts are truncated; see {self.full_values_in} for the full values."
            )
        if format == "tex":
            comments = filter(None, [r"Needs \usepackage{booktabs}.", self.title, *notes])
            return "".join(f"% {escaping.one_line(text)}\n" for text in comments) + self.tabular()
        return _text(self, notes) if format == "text" else _markdown(self, notes)

    def for_latex(self) -> "Table":
        return replace(self, rows=[in_one_notation(row, self.latex_digits) for row in self.rows])

    def tabular(self) -> str:
        return tabular(self.headings or self.header, self.for_latex().rows, self.escapes)

    @property
    def has_truncated_counts(self) -> bool:
        return any(is_truncated(cell) for row in self.rows for cell in row)


def _csv(table: Table) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [escaping.spreadsheet(cell) if type(cell) is str else full_text(cell) for cell in row]
        for row in [list(map(flatten_heading, table.header)), *table.rows]
    )
    return out.getvalue()


def _json(table: Table) -> str:
    names = list(map(flatten_heading, table.header))
    if len(set(names)) < len(names):
        raise InvalidValueError("JSON needs a different name for each column")

    def field(name: str, cell: Any) -> str:
        return f"{json.dumps(name)}: {_json_value(cell)}"

    records = ("  {" + ", ".join(map(field, names, row)) + "}" for row in table.rows)
    return "[\n" + ",\n".join(records) + "\n]\n"


def _json_value(cell: Any) -> str:
    """Format one value. json.dumps would round decimals and reject more than 4,300 digits."""
    if isinstance(cell, Boolean):
        return cell.lower()
    if isinstance(cell, NumberText):  # JSON has no infinity, but parsers read 1e999 as infinity
        number = re.sub(r"(?i)\+?inf(inity)?", "1e999", cell)
        if re.fullmatch(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", number):  # a complex number stays text
            return number
    return (
        full_text(cell) if isinstance(cell, int | Fraction | FormattedNumber) else json.dumps(cell)
    )


def _text(table: Table, notes: list[str]) -> str:
    lines = [
        list(map(display_text, row)) for row in [map(flatten_heading, table.header), *table.rows]
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    blocks = [
        "\n".join("  ".join(line[c].rjust(widths[c]) for c in panel).rstrip() for line in lines)
        for panel in _panels(widths, table.keys)
    ]
    return _paragraphs(wrapped(table.title), *blocks, "\n".join(map(wrapped, notes)))


def _panels(widths: list[int], keys: int) -> list[list[int]]:
    """Split the columns into groups that fit a terminal. Each repeats the first `keys` columns."""
    panels = [list(range(keys))]
    for column in range(keys, len(widths)):
        taken = sum(widths[c] + 2 for c in panels[-1])
        if len(panels[-1]) > keys and taken + widths[column] > TERMINAL_COLUMNS:
            panels.append(list(range(keys)))
        panels[-1].append(column)
    return panels


def wrapped(sentences: str) -> str:
    """Wrap a text without breaking a line inside "n = 10"."""
    text = escaping.one_line(sentences).replace(" = ", "\0=\0").replace(NARROW_SPACE, "")
    return textwrap.fill(text, TERMINAL_COLUMNS - 1, break_on_hyphens=False).replace("\0", " ")


def _markdown(table: Table, notes: list[str]) -> str:
    header = [flatten_heading(heading, ", ") for heading in table.headings] or map(
        flatten_heading, table.header
    )
    escape = escaping.markdown if table.escapes else lambda text: text.replace("|", r"\|")
    lines = [[escape(display_text(c)) for c in row] for row in [header, *table.rows]]
    columns = zip(table.header, *table.rows, strict=True)
    alignments = [":---|" if is_text_column(cells) else "---:|" for _, *cells in columns]
    top, *body = ("| " + " | ".join(line) + " |" for line in lines)
    grid = "\n".join([top, "|" + "".join(alignments), *body])
    title = table.title and f"**{escaping.markdown(table.title)}**"
    return _paragraphs(title, grid, *map(escaping.markdown, notes))


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"
