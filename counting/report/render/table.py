"""Write a table in five formats. CSV and JSON keep every digit, and the others are for reading."""

import csv
import io
import json
import re
import sys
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
    split_into_panels,
)
from counting.report.render.latex_table import latex_table
from counting.support import escaping
from counting.support.digits import NARROW_SPACE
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
        exact: Whether every digit matters, so that LaTeX must not truncate a count to fit.
        escapes: If false, LaTeX and Markdown get the headings and cells as they are.
    """

    header: Sequence[Heading]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    notes: Sequence[str] = ()
    full_values_in: str = "the csv and json formats"
    headings: Sequence[Heading] = ()
    keys: int = 1
    exact: bool = False
    escapes: bool = True

    def with_at_most(self, most: int) -> "Table":
        """Return a table with fewer rows, evenly spaced from the first to the last."""
        if len(self.rows) <= most:
            return self
        rows = [self.rows[at * (len(self.rows) - 1) // (most - 1)] for at in range(most)]
        note = f"These are {most} of the {len(self.rows)} rows that were computed."
        return replace(self, rows=rows, notes=[*self.notes, note])

    def render(self, format: str, *, page_width: int | None = None) -> str:
        """Write the table. With `page_width`, a wider Markdown table is split into panels."""
        if format not in FORMATS:
            raise InvalidValueError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
        if format in ("csv", "json"):
            return _csv(self) if format == "csv" else _json(self)
        notes = list(self.notes)
        whole = f"Large counts are truncated; see {self.full_values_in} for the full values."
        is_cut = any(is_truncated(cell) for row in self.rows for cell in row)
        # A printed page cannot refer to our files, so the file name goes in a comment.
        if format == "tex":
            header = self.headings or self.header
            latex = latex_table(
                header, self.rows, self.keys, self.title, notes, self.exact, self.escapes
            )
            return latex.replace("\n", f"\n% {whole}\n", 1) if is_cut else latex
        if is_cut:
            notes.append(whole)
        return _text(self, notes) if format == "text" else _markdown(self, notes, page_width)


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
        for panel in split_into_panels(widths, 2, TERMINAL_COLUMNS, table.keys)
    ]
    return _paragraphs(wrapped(table.title), *blocks, "\n".join(map(wrapped, notes)))


def wrapped(sentences: str) -> str:
    """Wrap a text without breaking a line inside "n = 10"."""
    text = escaping.one_line(sentences).replace(" = ", "\0=\0").replace(NARROW_SPACE, "")
    return textwrap.fill(text, TERMINAL_COLUMNS - 1, break_on_hyphens=False).replace("\0", " ")


def _markdown(table: Table, notes: list[str], page_width: int | None) -> str:
    header = [flatten_heading(heading, ", ") for heading in table.headings] or map(
        flatten_heading, table.header
    )
    escape = escaping.markdown if table.escapes else lambda text: text.replace("|", r"\|")
    lines = [[escape(display_text(c)) for c in row] for row in [header, *table.rows]]
    columns = zip(table.header, *table.rows, strict=True)
    alignments = [":---|" if is_text_column(cells) else "---:|" for _, *cells in columns]
    # A browser wraps a cell at its spaces, so a column is as wide as its longest word.
    widths = [max(map(len, " ".join(column).split(" "))) for column in zip(*lines, strict=True)]
    blocks = []
    for panel in split_into_panels(widths, 2, page_width or sys.maxsize, table.keys):
        top, *body = ("| " + " | ".join(line[c] for c in panel) + " |" for line in lines)
        blocks.append("\n".join([top, "|" + "".join(alignments[c] for c in panel), *body]))
    title = table.title and f"**{escaping.markdown(table.title)}**"
    return _paragraphs(title, *blocks, *map(escaping.markdown, notes))


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"
