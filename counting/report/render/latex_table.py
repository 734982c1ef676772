"""Write a table as one booktabs `tabular`. The author's document decides its size and font."""

import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from counting.report.render.cells import (
    Heading,
    TruncatedCount,
    display_text,
    flatten_heading,
    is_text_column,
    is_truncated,
)
from counting.support import escaping
from counting.support.digits import in_full

NARROWEST_HEADING, WIDEST_TEXT = 10, 28  # in characters
_IS_MATHEMATICS = re.compile(r"[nN]|[nN] = \d+|-[\d.]+").fullmatch


class _Column(NamedTuple):
    group: str
    heading: list[str]  # its lines, from the bottom up
    cells: list[str]
    layout: str


def tabular(header: Sequence[Heading], rows: Sequence[Sequence[Any]], escapes: bool) -> str:
    columns = [_column(title, cells, escapes) for title, *cells in zip(header, *rows, strict=True)]
    headings = reversed(list(zip_longest(*(column.heading for column in columns), fillvalue="")))
    lines = [
        rf"\begin{{tabular}}{{{''.join(column.layout for column in columns)}}}",
        r"\toprule",
        *_groups(columns),
        *map(_row, headings),
        r"\midrule",
        *map(_row, zip(*(column.cells for column in columns), strict=True)),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def in_one_notation(row: Sequence[Any], longest: int) -> Sequence[Any]:
    """If a count has more than `longest` digits, truncate all those of about its size."""
    if not any(type(cell) is int and abs(cell) >= 10**longest for cell in row):
        return row
    least = 10 ** (longest - 3)
    return [TruncatedCount(x, 4) if type(x) is int and abs(x) >= least else x for x in row]


def latex_grouped(number: int) -> str:
    digits = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", r"\\,", in_full(number))
    return digits.replace("-", "$-$")


def _column(heading: Heading, cells: Sequence[Any], escapes: bool) -> _Column:
    *above, own = (heading,) if isinstance(heading, str) else heading
    plain: Callable[[str], str] = escaping.latex if escapes else str
    has_groups = any(isinstance(cell, int) and abs(cell) >= 10**4 for cell in cells)

    def written(cell: Any) -> str:
        if is_truncated(cell):
            return r"${} \times 10^{{{}}}$".format(*display_text(cell).split("e"))
        if isinstance(cell, int) and has_groups:
            return latex_grouped(cell)
        return f"${text}$" if _IS_MATHEMATICS(text := display_text(cell)) else plain(text)

    width, layout = max(map(len, map(display_text, cells)), default=0), "r"
    if is_text_column(cells):
        layout = f"p{{{WIDEST_TEXT // 2}em}}" if escapes and width > WIDEST_TEXT else "l"
    lines = _wrapped(own, max(min(width, WIDEST_TEXT), NARROWEST_HEADING)) if escapes else [own]
    group = plain(flatten_heading(tuple(above)))
    return _Column(group, list(map(written, lines[::-1])), list(map(written, cells)), layout)


def _wrapped(heading: str, width: int) -> list[str]:
    """Wrap a heading. A number in brackets or after an equals sign stays with its word."""
    tied = re.sub(r" (?=\(\d|= )|(?<= =) ", "\0", escaping.one_line(heading))
    lines = textwrap.wrap(tied, width, break_long_words=False) or [""]
    return [line.replace("\0", " ") for line in lines]


def _groups(columns: list[_Column]) -> list[str]:
    """Write the upper level of the header, with a rule under each group."""
    cells, rules, at = [], "", 1
    for group, members in groupby(columns, lambda column: column.group):
        span = len(list(members))
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{group}}}")
        if group:
            rules += rf"\cmidrule(lr){{{at}-{at + span - 1}}}"
        at += span
    return [_row(cells), rules] if rules else []


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
