"""The first step in reading a table: what parts its cells."""

import re

from counting.files.headings import axis, is_heading, means_name, rank
from counting.files.numerals import are_row_numbers, is_number
from counting.files.rows import SPACES, WHOLE_LINES, Row, cut
from counting.support.errors import BadFile

MAX_SPACED_GROUPS = 4  # a longer line of three-digit numbers is a list
_QUOTED_NAME = re.compile(r'(?<![^\s;,])"(?=[^"\n]*[^\W\deE])[^"\n]*"(?![^\s;,])')
Choice = tuple[str, list[str]]  # the delimiter, and doubts about it


def choose(text: str, decimal: str | None, has_columns: bool | None) -> Choice:
    """A tab, a semicolon or a comma, and spaces last. `has_columns` is what the flags imply."""
    if not re.search(r"\d", text):  # a header alone
        return ",", []
    text = _QUOTED_NAME.sub(lambda name: re.sub("[\t;, ]", "_", name[0]), text)
    lines = cut(text, WHOLE_LINES)
    tables = {delimiter: _parted(text, delimiter) for delimiter in "\t;, "}
    # Half of the rows will do, so that a faulty row is reported and does not change the delimiter.
    most = max(map(len, tables.values()))
    fitting = [d for d in "\t;," if tables[d] and 2 * len(tables[d]) >= most]
    for delimiter in fitting:
        if any(map(means_name, _header(lines, tables[delimiter], delimiter))):
            return delimiter, []
    if not fitting:
        return _spaces(lines, has_columns)
    if fitting[0] == "," and _may_be_decimal_commas(lines, tables[","]):
        return _commas(lines, tables[","], decimal, has_columns)
    return fitting[0], []


def _parted(text: str, delimiter: str) -> list[Row]:
    """The rows that it parts into cells, one of them a number."""
    return [row for row in cut(text, delimiter) if len(row.cells) > 1 and row.has_number]


def _above(lines: list[Row], row: Row) -> str:
    return next((line.cells[0] for line in reversed(lines) if line.line < row.line), "")


def _header(lines: list[Row], table: list[Row], delimiter: str) -> list[str]:
    """The line above the table, if it is as wide, and is no prose such as "Duration, h"."""
    line = _above(lines, table[0])
    cells = next((row.cells for row in cut(line, delimiter)), [])
    if len(cells) != len(table[0].cells):
        return []
    is_plain = (
        means_name(cells[0])
        or axis(cells[-1])
        or (is_heading(cells[-1]) and rank(cells[0]) is None)
    )
    return cells if is_plain or ", " not in line else []


def _may_be_decimal_commas(lines: list[Row], table: list[Row]) -> bool:
    """Whether each comma stands inside a number, as in "1,5" and "wash 1,5"."""
    in_table = {row.line for row in table}
    words = [w for row in lines if row.line in in_table for w in row.cells[0].split() if "," in w]
    return bool(words) and all(is_number(word) and not word.endswith(",") for word in words)


def _commas(
    lines: list[Row], table: list[Row], decimal: str | None, has_columns: bool | None
) -> Choice:
    """Do such commas part cells, or start decimals? The first case that applies decides."""
    below = [row for row in lines if row.line >= table[0].line]
    line, first, heading = below[0].line, below[0].cells[0], _above(lines, table[0])
    are_alone = all(is_number(row.cells[0]) for row in below)
    cuts_numbers = any(
        re.fullmatch(r"[-\d. ]+ [-\d.]+", cell) and not is_number(cell)
        for row in table
        for cell in row.cells
    )
    as_decimals = _spaces(lines, has_columns)

    if _header(lines, table, ",") or first == ",0" or decimal == ".":  # ",0" heads a pandas Series
        return ",", []
    if cuts_numbers or (decimal == "," and not (are_alone and has_columns)):
        return as_decimals
    if are_alone:
        is_one_column = is_number(heading) or ("," not in heading and rank(heading) is not None)
        if has_columns is None and len(table) == len(below) and not is_one_column:
            raise BadFile(
                f"line {line}: {first!r} is ambiguous, as it may be one duration (--decimal ,), "
                "a task and its duration (--column 2) or a point (--as points)"
            )
        return (",", []) if has_columns else as_decimals
    titles = [] if "," in heading else heading.split()
    if sum(map(is_heading, titles)) > 1:
        return as_decimals
    number = next((word for word in first.split() if "," in word), first)
    doubt = f"line {line}: the comma in {number[:30]!r} is read as"
    is_as_wide = all(len(row.cells[0].split()) == len(titles) for row in below)
    if len(table) < len(below) or (is_as_wide and any(map(is_heading, titles))):
        return SPACES, [f"{doubt} a decimal mark; if it parts two columns, set --decimal ."]
    return ",", [f"{doubt} parting two columns; if it is a decimal mark, set --decimal ,"]


def _spaces(lines: list[Row], has_columns: bool | None) -> Choice:
    """Spaces part cells, unless each line below the titles is one number, such as "1 310"."""
    numbers = [row for row in lines if _is_one_number(row.cells[0])]
    others = [row for row in lines if not _is_one_number(row.cells[0])]
    if not numbers:
        return SPACES, []
    for row in others:
        cells = row.cells[0].split()
        found = sum(map(is_number, cells))
        if (found and row.line > numbers[0].line) or (found > 1 and is_number(cells[0])):
            return SPACES, []
    if not all(SPACES in row.cells[0] for row in numbers):
        return WHOLE_LINES, []

    heading = _above(lines, numbers[0]).split()
    if (
        has_columns is None
        and len(heading) > 1
        and rank(heading[0]) is None
        and (means_name(heading[0]) or is_heading(heading[-1]))
    ):
        has_columns = True
    if has_columns is not None:
        return SPACES if has_columns else WHOLE_LINES, []
    doubt = f"line {numbers[0].line}: {numbers[0].cells[0]!r} is read as"
    if len(numbers) > 1 and are_row_numbers([row.cells[0].split()[0] for row in numbers]):
        return SPACES, [f"{doubt} columns; if its spaces group thousands, set --column 1"]
    return WHOLE_LINES, [
        f"{doubt} one number; if spaces part columns, set --column 2 or --as points"
    ]


def _is_one_number(line: str) -> bool:
    return is_number(line) and line.count(SPACES) < MAX_SPACED_GROUPS
