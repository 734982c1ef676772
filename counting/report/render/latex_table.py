"""Tables for LaTeX, which need only booktabs.

Each is written in several forms, the fullest first. LaTeX measures them, and takes the first that
fits the line. If none does, the columns are dealt into panels for one column of a two-column page.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from counting.report.render.cells import Cut, Heading, flat, is_truncated, is_words, panels, shown
from counting.support import escaping
from counting.support.digits import in_full
from counting.support.text_width import ems, lines_within

PANEL_EMS, GAP_EMS = 27, 0.65  # of the small type
FLOAT_LINES, BLOCK_ROWS, HEADER_LINES = 50, 20, 5
Rows = Sequence[Sequence[Any]]


class _Form(NamedTuple):
    is_small: bool
    digits: int | None  # to which long counts are cut
    text_ems: float  # past which words wrap

    @property
    def setting(self) -> str:
        size, gap = ("{8}{9.5}", 2.5) if self.is_small else ("{9}{10.5}", 4)
        return rf"\fontsize{size}\selectfont\setlength{{\tabcolsep}}{{{gap}pt}}"

    @property
    def note(self) -> str:
        if self.is_small:
            return r"Long counts are truncated, and 1.2e9 means $1.2 \times 10^9$."
        return "Counts with a power of ten are truncated."


_FORMS = _Form(False, None, 16), _Form(False, 7, 9), _Form(False, 4, 9), _Form(True, 3, 7)


class _Column(NamedTuple):
    group: str
    heading: list[str]  # its lines
    cells: list[str]
    side: str
    ems: float
    is_cut: bool


def latex_table(
    header: Sequence[Heading], rows: Rows, keys: int, title: str, notes: Sequence[str], exact: bool
) -> str:
    forms = [form._replace(digits=None) if exact else form for form in _FORMS]
    tightest = _panels(header, rows, keys, forms[-1])
    is_long = (len(rows) + HEADER_LINES) * len(tightest) > FLOAT_LINES
    how = (
        "outside any float, as it can be longer than a page" if is_long else "in a table or table*"
    )
    lines = [rf"% Needs \usepackage{{booktabs}}. Use \input {how}.", r"{\centering\def\cutnote{}"]
    if title:
        lines.append(rf"{forms[0].setting} {escaping.latex(title)}\par\smallskip")
    step = BLOCK_ROWS if is_long else FLOAT_LINES
    for start in range(0, len(rows) or 1, step):
        lines += _first_that_fits(header, rows[start : start + step], keys, forms)
    said = " ".join([*map(escaping.latex_prose, notes), r"\cutnote"])
    return "\n".join([*lines, rf"\fontsize{{8}}{{9.5}}\selectfont {said}\par}}", ""])


def grouped(number: int) -> str:
    digits = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", r"\\,", in_full(number))
    return digits.replace("-", "$-$")


def _first_that_fits(
    header: Sequence[Heading], rows: Rows, keys: int, forms: list[_Form]
) -> list[str]:
    too_wide = r"\ifdim\wd8>\linewidth"
    first, *others = dict.fromkeys(_boxed(_columns(header, rows, keys, f), f) for f in forms)
    lines = [first, *(rf"{too_wide}{box}\fi" for box in others)]
    # What is still too wide has a very long word, and shrinks if the document loads graphicx.
    shrunk = r"\ifdefined\resizebox\sbox8{\resizebox{\linewidth}{!}{\usebox8}}\fi"
    show = rf"{too_wide}{shrunk}\fi\usebox8\par\medskip"
    if len(dealt := _panels(header, rows, keys, forms[-1])) == 1:
        return [*lines, show]
    in_panels = [f"{_boxed(panel, forms[-1])}{show}" for panel in dealt]
    return [*lines, too_wide, *in_panels, r"\else\usebox8\par\medskip\fi"]


def _panels(header: Sequence[Heading], rows: Rows, keys: int, form: _Form) -> list[list[_Column]]:
    columns = _columns(header, rows, keys, form)
    dealt = panels([column.ems for column in columns], GAP_EMS, PANEL_EMS, keys)
    return [[columns[at] for at in panel] for panel in dealt]


def _columns(header: Sequence[Heading], rows: Rows, keys: int, form: _Form) -> list[_Column]:
    return [
        _column(heading, cells, form._replace(digits=None) if at < keys else form)
        for at, (heading, *cells) in enumerate(zip(header, *rows, strict=True))
    ]


def _column(heading: Heading, cells: Sequence[Any], form: _Form) -> _Column:
    *above, own = (heading,) if isinstance(heading, str) else heading
    is_long = any(isinstance(cell, int) and abs(cell) >= 10**4 for cell in cells)
    cells = [_cut(cell, form) for cell in cells]
    texts = [_wrapped(shown(cell), form.text_ems) for cell in cells]
    width = max((ems(line) for lines in texts for line in lines), default=0)
    heading_lines = _wrapped(escaping.one_line(own), max(width, 3.5 if form.is_small else 5))
    return _Column(
        flat(tuple(above)),
        list(map(_text, heading_lines)),
        [_cell(cell, lines, is_long, form) for cell, lines in zip(cells, texts, strict=True)],
        "l" if is_words(cells) else "r",
        max(width * 1.1 if is_long else width, *map(ems, heading_lines)),  # digits are grouped
        any(map(is_truncated, cells)),
    )


def _cut(cell: Any, form: _Form) -> Any:
    """A count is cut only if that makes it shorter. A power of ten takes three more characters."""
    if form.digits and isinstance(cell, int) and not isinstance(cell, Cut):
        cell = Cut(cell, form.digits)
    for_power = 0 if form.is_small else 3
    if isinstance(cell, Cut) and len(shown(cell)) + for_power > len(in_full(cell)):
        return Cut(cell, len(in_full(cell)))
    return cell


def _wrapped(text: str, width: float) -> list[str]:
    """A number in brackets, or after an equals sign, stays with the word before it."""
    tied = re.sub(r" (?=\(\d|= )|(?<= =) ", "\0", text)
    return [line.replace("\0", " ") for line in lines_within(tied, width, break_words=False)]


def _cell(value: Any, lines: list[str], group_digits: bool, form: _Form) -> str:
    if is_truncated(value) and not form.is_small:
        return r"${} \times 10^{{{}}}$".format(*shown(value).split("e"))
    if isinstance(value, int) and group_digits and not is_truncated(value):
        return grouped(value)
    return _stacked(list(map(_text, lines)), "l", "t")


def _text(text: str) -> str:
    return f"${text}$" if re.fullmatch(r"n|[nN] = \d+|-[\d.]+", text) else escaping.latex(text)


def _stacked(lines: list[str], side: str, edge: str) -> str:
    text = r" \\ ".join(lines)
    return (
        rf"\begin{{tabular}}[{edge}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
        if lines[1:]
        else text
    )


def _boxed(columns: list[_Column], form: _Form) -> str:
    """LaTeX that puts the tabular into box 8, which is free for such use."""
    headings = " & ".join(_stacked(column.heading, column.side, "b") for column in columns)
    rows = [" & ".join(row) + r" \\" for row in zip(*(c.cells for c in columns), strict=True)]
    if any(r"\begin" in row for row in rows):  # rows of several lines need space between them
        rows = [row + r" \addlinespace[3pt]" for row in rows[:-1]] + rows[-1:]
    note = rf"\def\cutnote{{{form.note}}}" if any(c.is_cut for c in columns) else ""
    sides = "".join(column.side for column in columns)
    lines = [
        rf"{note}\sbox8{{{form.setting}%",
        rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}",
        r"\toprule",
        *_groups(columns),
        headings + r" \\",
        r"\midrule",
    ]
    return "\n".join([*lines, *rows, r"\bottomrule", r"\end{tabular}}"])


def _groups(columns: list[_Column]) -> list[str]:
    """The upper level of the header, with a rule under each group."""
    cells, rules, at = [], "", 1
    for group, members in groupby(columns, lambda column: column.group):
        widths = [column.ems + GAP_EMS for column in members]
        text = _stacked(list(map(_text, _wrapped(group, sum(widths) + 1))), "c", "b")
        cells.append(rf"\multicolumn{{{len(widths)}}}{{@{{}}c@{{}}}}{{{text}}}")
        if group:
            rules += rf"\cmidrule(l){{{at}-{at + len(widths) - 1}}}"
        at += len(widths)
    return [" & ".join(cells) + r" \\", rules] if rules else []
