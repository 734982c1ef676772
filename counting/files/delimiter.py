"""Detect the delimiter of a text file: a tab, a semicolon, a comma or, failing those, spaces.

A comma or a space may also occur inside a number, as in "1,5" and "1 310". The header and the
options usually resolve this. If they do not, a warning or an error names the option to set.
"""

import re

from counting.files.headings import Rank, is_heading, means_axis, means_name, rank
from counting.files.instance import Flags
from counting.files.numerals import are_row_numbers, is_amount, is_number
from counting.files.rows import SPACES, WHOLE_LINES, Row, split_rows
from counting.support.errors import InvalidFileError

MAX_SPACED_GROUPS = 4  # a longer line of three-digit numbers is read as a list
_QUOTED_NAME = re.compile(r'(?<![^\s;,])"(?=[^"\n]*[^\W\deE])[^"\n]*"(?![^\s;,])')
Choice = tuple[str, list[str]]  # the delimiter, and doubts about it


def choose(text: str, flags: Flags) -> Choice:
    if not re.search(r"\d", text):  # the file has only a header
        return ",", []
    text = _QUOTED_NAME.sub(lambda name: re.sub("[\t;, ]", "_", name[0]), text)
    lines = split_rows(text, WHOLE_LINES)
    tables = {
        delimiter: [
            row for row in split_rows(text, delimiter) if len(row.cells) > 1 and row.has_number
        ]
        for delimiter in "\t;, "
    }
    # Half of the rows are enough, so that a faulty row is reported and does not change the
    # delimiter.
    most = max(map(len, tables.values()))
    fitting = [d for d in "\t;," if tables[d] and 2 * len(tables[d]) >= most]
    for delimiter in fitting:
        if any(map(means_name, _header(lines, tables[delimiter], delimiter))):
            return delimiter, []
    if not fitting:
        return _spaces_or_thousands(lines, _has_columns(flags))
    if all(is_amount(line.cells[0].partition(": ")[2]) for line in lines[1:]) and lines[1:]:
        return ":", []  # sets and their costs, as in "0,1: 13.0"
    if fitting[0] == "," and _commas_stand_in_numbers(lines, tables[","]):
        return _commas_or_decimals(lines, tables[","], flags)
    return fitting[0], []


def _has_columns(flags: Flags) -> bool | None:
    """Return whether the options imply several columns, or None if they imply nothing."""
    if flags.column is not None:
        return flags.column != "1"
    if flags.kind in ("matrix", "points") or flags.depot is not None:
        return True
    return False if flags.kind == "costs" else None


def _line_above(lines: list[Row], row: Row) -> str:
    return next((line.cells[0] for line in reversed(lines) if line.line < row.line), "")


def _header(lines: list[Row], table: list[Row], delimiter: str) -> list[str]:
    """Return the cells above the table if their number fits and they are not a phrase.

    "Duration, h" is a phrase, not two headings.
    """
    line = _line_above(lines, table[0])
    cells = next((row.cells for row in split_rows(line, delimiter)), [])
    if len(cells) != len(table[0].cells):
        return []
    ends_with_heading = is_heading(cells[-1]) and rank(cells[0]) == Rank.UNKNOWN
    is_plain = means_name(cells[0]) or means_axis(cells[-1]) or ends_with_heading
    return cells if is_plain or ", " not in line else []


def _commas_stand_in_numbers(lines: list[Row], table: list[Row]) -> bool:
    """Check whether every comma could be a decimal mark, as in "1,5" and "wash 1,5"."""
    in_table = {row.line for row in table}
    words = [w for row in lines if row.line in in_table for w in row.cells[0].split() if "," in w]
    return bool(words) and all(is_number(word) and not word.endswith(",") for word in words)


def _commas_or_decimals(lines: list[Row], table: list[Row], flags: Flags) -> Choice:
    """Decide whether the commas separate cells or are decimal marks. The first match decides."""
    below = [row.cells[0] for row in lines if row.line >= table[0].line]
    line, heading, has_columns = table[0].line, _line_above(lines, table[0]), _has_columns(flags)
    as_cells: Choice = ",", []
    as_decimals = _spaces_or_thousands(lines, has_columns)
    are_alone, all_have_commas = all(map(is_number, below)), len(table) == len(below)
    number = next((word for word in below[0].split() if "," in word), below[0])
    doubt = f"line {line}: the comma in {number[:30]!r} is read as"
    if_cells = [f"{doubt} a decimal mark; if it separates two columns, set --decimal ."]

    # The evidence is a header of the right width, the ",0" above a pandas Series, or an option.
    if _header(lines, table, ",") or below[0] == ",0" or flags.decimal == ".":
        return as_cells
    if flags.decimal == "," and not (are_alone and has_columns):
        return as_decimals
    # Splitting "1,5 2,5" at the commas would give the cell "5 2".
    cells = [cell for row in table for cell in row.cells]
    if any(re.fullmatch(r"[-\d. ]+ [-\d.]+", cell) and not is_number(cell) for cell in cells):
        return as_decimals

    if are_alone:  # every line is like "1,5"
        is_headed = is_number(heading) or ("," not in heading and rank(heading) < Rank.UNKNOWN)
        if has_columns:
            return as_cells
        if is_headed or not all_have_commas or flags.column:
            return as_decimals
        if flags.kind == "costs":
            return as_decimals[0], if_cells
        raise InvalidFileError(
            f"line {line}: {below[0]!r} is ambiguous, because it may be one duration (--decimal "
            ",), a task and its duration (--column 2) or a point (--as points)"
        )

    # The lines are like "wash 1,5", so a space-separated header suggests decimal commas.
    titles = [] if "," in heading else heading.split()
    known = sum(map(is_heading, titles))
    if known > 1:
        return as_decimals
    if not all_have_commas or (known and all(len(text.split()) == len(titles) for text in below)):
        return SPACES, if_cells
    return ",", [f"{doubt} a column separator; if it is a decimal mark, set --decimal ,"]


def _spaces_or_thousands(lines: list[Row], has_columns: bool | None) -> Choice:
    """Split at spaces, unless each line below the titles is one number such as "1 310"."""
    numbers = [row for row in lines if _is_one_number(row.cells[0])]
    if not numbers or any(_has_cells(row, numbers[0]) for row in lines):
        return SPACES, []
    if not all(SPACES in row.cells[0] for row in numbers):
        return WHOLE_LINES, []
    if has_columns is not None:
        return SPACES if has_columns else WHOLE_LINES, []

    first, *others = _line_above(lines, numbers[0]).split() or [""]
    if others and rank(first) == Rank.UNKNOWN and (means_name(first) or is_heading(others[-1])):
        return SPACES, []
    doubt = f"line {numbers[0].line}: {numbers[0].cells[0]!r} is read as"
    if len(numbers) > 1 and are_row_numbers([row.cells[0].split()[0] for row in numbers]):
        return SPACES, [f"{doubt} columns; if its spaces group thousands, set --column 1"]
    advice = "if spaces separate columns, set --column 2 or --as points"
    return WHOLE_LINES, [f"{doubt} one number; {advice}"]


def _has_cells(row: Row, first_number: Row) -> bool:
    """Check whether a line has a number and something else, and is not a title."""
    cells = row.cells[0].split()
    found = 0 if _is_one_number(row.cells[0]) else sum(map(is_number, cells))
    return (found > 0 and row.line > first_number.line) or (found > 1 and is_number(cells[0]))


def _is_one_number(line: str) -> bool:
    return is_number(line) and line.count(SPACES) < MAX_SPACED_GROUPS
