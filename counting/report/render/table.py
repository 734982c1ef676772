"""One table, five formats. CSV and JSON keep every digit; the others are for reading."""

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
    Digits,
    Heading,
    Numeral,
    flat,
    is_truncated,
    is_words,
    panels,
    shown,
    stored,
)
from counting.report.render.latex_table import latex_table
from counting.support import escaping
from counting.support.errors import InvalidValueError

FORMATS = ("text", "csv", "md", "tex", "json")
TERMINAL_COLUMNS = 80


@dataclass(frozen=True)
class Table:
    """Cells are ints, Fractions, text or None.

    Attributes:
        whole_in: Where the counts that a reading format truncates are whole.
        headings: The header in a reader's words, for Markdown and LaTeX.
        keys: How many of the first columns name the row.
        exact: In LaTeX, its digits are the point, so no count is cut to make it fit.
    """

    header: Sequence[Heading]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    notes: Sequence[str] = ()
    whole_in: str = "the csv and json formats"
    headings: Sequence[Heading] = ()
    keys: int = 1
    exact: bool = False

    def thinned(self, most: int) -> "Table":
        """With at most so many rows, evenly spaced from the first to the last."""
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
        notes = list(self.notes)
        whole = f"Long counts are truncated here, and whole in {self.whole_in}."
        is_cut = any(is_truncated(cell) for row in self.rows for cell in row)
        if format == "tex":  # a printed page knows nothing of our files, so they go in a comment
            header = self.headings or self.header
            latex = latex_table(header, self.rows, self.keys, self.title, notes, self.exact)
            return latex.replace("\n", f"\n% {whole}\n", 1) if is_cut else latex
        if is_cut:
            notes.append(whole)
        return _text(self, notes) if format == "text" else _markdown(self, notes)


def _csv(table: Table) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [escaping.spreadsheet(cell) if type(cell) is str else stored(cell) for cell in row]
        for row in [list(map(flat, table.header)), *table.rows]
    )
    return out.getvalue()


def _json(table: Table) -> str:
    names = list(map(flat, table.header))
    if len(set(names)) < len(names):
        raise InvalidValueError("JSON needs a different name for each column")

    def field(name: str, cell: Any) -> str:
        return f"{json.dumps(name)}: {_json_value(cell)}"

    records = ("  {" + ", ".join(map(field, names, row)) + "}" for row in table.rows)
    return "[\n" + ",\n".join(records) + "\n]\n"


def _json_value(cell: Any) -> str:
    """Write numbers ourselves, since json.dumps rounds decimals and stops at 4,300 digits."""
    if isinstance(cell, Boolean):
        return cell.lower()
    if isinstance(cell, Numeral):  # JSON has no infinity, but its readers take 1e999 for it
        number = re.sub(r"(?i)\+?inf(inity)?", "1e999", cell)
        if re.fullmatch(r"-?\d+(\.\d+)?([eE][+-]?\d+)?", number):  # a complex number stays text
            return number
    return stored(cell) if isinstance(cell, int | Fraction | Digits) else json.dumps(cell)


def _text(table: Table, notes: list[str]) -> str:
    lines = [list(map(shown, row)) for row in [map(flat, table.header), *table.rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    blocks = [
        "\n".join("  ".join(line[c].rjust(widths[c]) for c in panel).rstrip() for line in lines)
        for panel in panels(widths, 2, TERMINAL_COLUMNS, table.keys)
    ]
    return _paragraphs(wrapped(table.title), *blocks, "\n".join(map(wrapped, notes)))


def wrapped(sentences: str) -> str:
    """No line ends inside "n = 10"."""
    text = escaping.one_line(sentences).replace(" = ", "\0=\0")
    return textwrap.fill(text, TERMINAL_COLUMNS - 1, break_on_hyphens=False).replace("\0", " ")


def _markdown(table: Table, notes: list[str]) -> str:
    header = [flat(heading, ", ") for heading in table.headings] or map(flat, table.header)
    lines = [
        "| " + " | ".join(escaping.markdown(shown(cell)) for cell in row) + " |"
        for row in [header, *table.rows]
    ]
    columns = zip(table.header, *table.rows, strict=True)
    lines.insert(1, "|" + "".join(":---|" if is_words(cells) else "---:|" for _, *cells in columns))
    title = table.title and f"**{escaping.markdown(table.title)}**"
    return _paragraphs(title, "\n".join(lines), *map(escaping.markdown, notes))


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"
