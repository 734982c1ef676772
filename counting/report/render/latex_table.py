"""Write tables for LaTeX. They need only the booktabs package.

Each table is written in several forms, from the most to the least detailed. LaTeX measures them and
uses the first that fits the line. If none fits, the columns are split into panels that fit one
column of a two-column page.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from counting.report.render.cells import (
    Heading,
    TruncatedCount,
    display_text,
    flatten_heading,
    is_text_column,
    is_truncated,
    split_into_panels,
)
from counting.support import escaping
from counting.support.digits import in_full, is_huge
from counting.support.text_width import lines_within, width_in_ems

PANEL_EMS, GAP_EMS = 27, 0.65  # in the small font
FLOAT_LINES, BLOCK_ROWS, HEADER_LINES = 50, 20, 5
Rows = Sequence[Sequence[Any]]


class _TableStyle(NamedTuple):
    is_small: bool
    digits: int | None  # the number of digits to which large counts are truncated
    text_ems: float  # the width beyond which text wraps
    escapes: bool = True  # if not, text is LaTeX and stays on one line

    @property
    def setting(self) -> str:
        size, gap = ("{8}{9.5}", 2.5) if self.is_small else ("{9}{10.5}", 4)
        return rf"\fontsize{size}\selectfont\setlength{{\tabcolsep}}{{{gap}pt}}"

    @property
    def note(self) -> str:
        if self.is_small:
            return r"Large counts are truncated, and 1.2e9 means $1.2 \times 10^9$."
        return "Counts with a power of ten are truncated."


_STYLES = (
    _TableStyle(False, None, 16),
    _TableStyle(False, 7, 9),
    _TableStyle(False, 4, 9),
    _TableStyle(True, 3, 7),
)


class _Column(NamedTuple):
    group: str
    heading: list[str]  # its lines
    cells: list[str]
    side: str
    ems: float
    is_cut: bool


def latex_table(
    header: Sequence[Heading],
    rows: Rows,
    keys: int,
    title: str,
    notes: Sequence[str],
    exact: bool,
    escapes: bool,
) -> str:
    forms = [form._replace(digits=None) if exact else form for form in _STYLES]
    forms = [form._replace(escapes=escapes) for form in forms]
    rows = rows if exact else list(map(_in_one_notation, rows))
    tightest = _panels(header, rows, keys, forms[-1])
    is_long = (len(rows) + HEADER_LINES) * len(tightest) > FLOAT_LINES
    how = (
        "outside any float, as it can be longer than a page" if is_long else "in a table or table*"
    )
    lines = [
        rf"% Needs \usepackage{{booktabs}}. Use \input {how}.",
        r"% To hide the note below the table, put \def\CountingNoNotes{} before it.",
        r"{\centering\def\cutnote{}",
    ]
    if title:
        lines.append(rf"{forms[0].setting} {escaping.latex(title)}\par\smallskip")
    step = BLOCK_ROWS if is_long else FLOAT_LINES
    for start in range(0, len(rows) or 1, step):
        lines += _first_that_fits(header, rows[start : start + step], keys, forms)
    note = " ".join([*map(escaping.latex_prose, notes), r"\cutnote"])
    end = rf"\ifdefined\CountingNoNotes\else\fontsize{{8}}{{9.5}}\selectfont {note}\fi\par}}"
    return "\n".join([*lines, end, ""])


def latex_grouped(number: int) -> str:
    digits = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", r"\\,", in_full(number))
    return digits.replace("-", "$-$")


def _first_that_fits(
    header: Sequence[Heading], rows: Rows, keys: int, forms: list[_TableStyle]
) -> list[str]:
    too_wide = r"\ifdim\wd8>\linewidth"
    first, *others = dict.fromkeys(_boxed(_columns(header, rows, keys, f), f) for f in forms)
    lines = [first, *(rf"{too_wide}{box}\fi" for box in others)]
    # A table that is still too wide has a very long word. It is scaled if graphicx is loaded.
    shrunk = r"\ifdefined\resizebox\sbox8{\resizebox{\linewidth}{!}{\usebox8}}\fi"
    show = rf"{too_wide}{shrunk}\fi\usebox8\par\medskip"
    if len(dealt := _panels(header, rows, keys, forms[-1])) == 1:
        return [*lines, show]
    in_panels = [f"{_boxed(panel, forms[-1])}{show}" for panel in dealt]
    return [*lines, too_wide, *in_panels, r"\else\usebox8\par\medskip\fi"]


def _panels(
    header: Sequence[Heading], rows: Rows, keys: int, form: _TableStyle
) -> list[list[_Column]]:
    columns = _columns(header, rows, keys, form)
    dealt = split_into_panels([column.ems for column in columns], GAP_EMS, PANEL_EMS, keys)
    return [[columns[at] for at in panel] for panel in dealt]


def _columns(header: Sequence[Heading], rows: Rows, keys: int, form: _TableStyle) -> list[_Column]:
    rows = [[*row[:keys], *_shortened(row[keys:], form)] for row in rows]
    return [_column(heading, cells, form) for heading, *cells in zip(header, *rows, strict=True)]


def _column(heading: Heading, cells: Sequence[Any], form: _TableStyle) -> _Column:
    *above, own = (heading,) if isinstance(heading, str) else heading
    is_long = any(isinstance(cell, int) and abs(cell) >= 10**4 for cell in cells)
    texts = [_wrapped(display_text(cell), form.text_ems, form) for cell in cells]
    width = max((width_in_ems(line) for lines in texts for line in lines), default=0)
    heading_lines = _wrapped(escaping.one_line(own), max(width, 3.5 if form.is_small else 5), form)
    return _Column(
        flatten_heading(tuple(above)),
        _texts(heading_lines, form),
        [_cell(cell, lines, is_long, form) for cell, lines in zip(cells, texts, strict=True)],
        "l" if is_text_column(cells) else "r",
        max(
            width * 1.1 if is_long else width, *map(width_in_ems, heading_lines)
        ),  # digits are grouped
        any(map(is_truncated, cells)),
    )


def _in_one_notation(row: Sequence[Any]) -> Sequence[Any]:
    """If one count of a row is too long to print in full, truncate the other long ones too."""
    if not any(type(cell) is int and is_huge(cell) for cell in row):
        return row
    return [
        TruncatedCount(cell, 4) if type(cell) is int and abs(cell) >= 10**9 else cell
        for cell in row
    ]


def _shortened(cells: Sequence[Any], form: _TableStyle) -> list[Any]:
    """Truncate the counts of a row if that shortens them all, so that notations are not mixed."""
    for_power = 0 if form.is_small else 3  # a power of ten takes three more characters

    def shortened(cell: int) -> int:
        cut = (
            TruncatedCount(cell, form.digits)
            if form.digits and not isinstance(cell, TruncatedCount)
            else cell
        )
        if len(display_text(cut)) + for_power <= len(in_full(cell)):
            return cut
        return cell if is_huge(cell) else int(cell)

    counts = [cell for cell in cells if isinstance(cell, int)]
    if any(is_huge(cell) or isinstance(cell, TruncatedCount) for cell in counts) or all(
        is_truncated(shortened(cell)) for cell in counts
    ):
        return [shortened(cell) if isinstance(cell, int) else cell for cell in cells]
    return list(cells)


def _wrapped(text: str, width: float, form: _TableStyle) -> list[str]:
    """Wrap a text. A number in brackets or after an equals sign stays with the preceding word."""
    if not form.escapes:
        return [text]
    tied = re.sub(r" (?=\(\d|= )|(?<= =) ", "\0", text)
    return [line.replace("\0", " ") for line in lines_within(tied, width, break_words=False)]


def _cell(value: Any, lines: list[str], group_digits: bool, form: _TableStyle) -> str:
    if is_truncated(value) and not form.is_small:
        return r"${} \times 10^{{{}}}$".format(*display_text(value).split("e"))
    if isinstance(value, int) and group_digits and not is_truncated(value):
        return latex_grouped(value)
    return _stacked(_texts(lines, form), "l", "t")


def _texts(lines: list[str], form: _TableStyle) -> list[str]:
    plain = escaping.latex if form.escapes else str
    is_mathematics = re.compile(r"[nN]|[nN] = \d+|-[\d.]+").fullmatch
    return [f"${line}$" if is_mathematics(line) else plain(line) for line in lines]


def _stacked(lines: list[str], side: str, edge: str) -> str:
    text = r" \\ ".join(lines)
    return (
        rf"\begin{{tabular}}[{edge}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
        if lines[1:]
        else text
    )


def _boxed(columns: list[_Column], form: _TableStyle) -> str:
    """Return LaTeX that puts the tabular into box 8, which is reserved for temporary use."""
    headings = " & ".join(_stacked(column.heading, column.side, "b") for column in columns)
    rows = [" & ".join(row) + r" \\" for row in zip(*(c.cells for c in columns), strict=True)]
    if any(r"\begin" in row for row in rows):  # rows of several lines need space between them
        rows = [row + r" \addlinespace[3pt]" for row in rows[:-1]] + rows[-1:]
    note = rf"\def\cutnote{{{form.note}}}" if any(c.is_cut for c in columns) else ""
    # Columns of text need a wider gap than columns of numbers.
    sides = re.sub("l(?=l)", r"l@{\\hspace{1.2em}}", "".join(column.side for column in columns))
    lines = [
        rf"{note}\sbox8{{{form.setting}%",
        rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}",
        r"\toprule",
        *_groups(columns, form),
        headings + r" \\",
        r"\midrule",
    ]
    return "\n".join([*lines, *rows, r"\bottomrule", r"\end{tabular}}"])


def _groups(columns: list[_Column], form: _TableStyle) -> list[str]:
    """Write the upper level of the header, with a rule under each group."""
    cells, rules, at = [], "", 1
    for group, members in groupby(columns, lambda column: column.group):
        widths = [column.ems + GAP_EMS for column in members]
        text = _stacked(_texts(_wrapped(group, sum(widths) + 1, form), form), "c", "b")
        cells.append(rf"\multicolumn{{{len(widths)}}}{{@{{}}c@{{}}}}{{{text}}}")
        if group:
            rules += rf"\cmidrule(l){{{at}-{at + len(widths) - 1}}}"
        at += len(widths)
    return [" & ".join(cells) + r" \\", rules] if rules else []
