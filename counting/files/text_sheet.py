"""Turn text into rows. The delimiter is a tab, a semicolon or a comma, or else spaces.

A comma or a space may also be inside a number, as in "1,5" and "1 310". The header or an option
must then settle it.
"""

import csv
import io
import re

from counting.files.headings import is_heading, means_axis, means_name
from counting.files.instance import Flags
from counting.files.numerals import are_row_numbers, is_amount, is_number
from counting.files.sheet import SPACES, Row, Sheet
from counting.support.errors import on_line

WHOLE_LINES = "\0"  # a delimiter that no text contains
SAMPLE_LINES = 200  # far more than thirty tasks need
MAX_SPACED_GROUPS = 4  # a longer line of three-digit numbers is a list
_QUOTED_NAME = re.compile(r'(?<![^\s;,])"(?=[^"\n]*[^\W\deE])[^"\n]*"(?![^\s;,])')
_COMMENT = re.compile(r"^ *#.*", re.M)


def from_text(text: str, flags: Flags) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.I):  # Excel's way to name the delimiter
        text = "\n" + text[declared.end() :]
    # If only such lines have numbers, they are names such as "#1".
    has_comments = bool(re.search(r"\d", plain := _COMMENT.sub("", text)))
    plain = plain if has_comments else text
    delimiter = declared[1] if declared else _delimiter(plain, text, flags)
    rows = _split(plain, delimiter)
    for row in rows if '"' in text else []:
        # An unclosed quote would hide the lines below it, and their tasks would be lost.
        if any(re.search(r"[\t;, ] *\d[\d.,]*[ \t;,]*\n", cell) for cell in row.cells):
            raise on_line(row.line, "a quote is not closed on this line")

    marked = [(at, x) for at, x in enumerate(text.split("\n"), 1) if _COMMENT.match(x)]
    data, doubts, comments = [r for r in rows if r.numbers] if marked else [], [], []
    for line, comment in marked if has_comments else []:
        row = Row(line, _split(comment, delimiter)[0].cells)
        titles = _split(re.sub("^ *# +", "", comment), delimiter)
        is_above = data and rows[0].numbers and line < data[0].line and not row.numbers
        if any(row.numbers == other.numbers for other in data):
            rows.append(row)
            doubts.append(f"line {line} starts with '#', but looks like data: remove it")
        elif titles and is_above and any(map(is_heading, titles[0].cells)):  # as numpy writes it
            rows.append(Row(line, titles[0].cells))
        else:
            comments.append(line)
    return Sheet(sorted(rows), flags, delimiter, doubts, comments)


def _split(text: str, delimiter: str) -> list[Row]:
    if delimiter == SPACES:
        text = text.replace("\t", SPACES)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise on_line(line, f"{error}") from None
    return [Row(row.line, row.filled) for row in rows] if delimiter == SPACES else rows


def _delimiter(without_comments: str, text: str, flags: Flags) -> str:
    sample = "\n".join(without_comments.split("\n", SAMPLE_LINES)[:SAMPLE_LINES])
    sample = _QUOTED_NAME.sub(lambda name: re.sub("[\t;, ]", "_", name[0]), sample)
    lines = {row.line: row.cells[0] for row in _split(sample, WHOLE_LINES)}
    if not re.search(r"\d", sample):  # the file has only a header
        return ","
    tables = {d: [r for r in _split(sample, d) if r.cells[1:] and r.numbers] for d in "\t;, "}
    # Half of the rows are enough, so that a faulty row is reported and changes nothing.
    most = max(map(len, tables.values()))
    fitting = [d for d in "\t;," if tables[d] and 2 * len(tables[d]) >= most]

    def above(line: int) -> str:
        """Return the last line before this one that is not empty. It may be a comment."""
        earlier = (x.strip(" #") for x in reversed(text.split("\n", line)[: line - 1]))
        return next(filter(None, earlier), "")

    headers = {d: _header(above(tables[d][0].line), tables[d][0], d) for d in fitting}
    if named := [d for d in fitting if any(map(means_name, headers[d]))]:
        return named[0]
    if {is_amount(x.partition(": ")[2]) for x in [*lines.values()][1:]} == {True}:
        return ":"  # sets and their costs, as in "0,1: 13.0"
    if fitting and (fitting[0] != "," or headers[","]):
        return fitting[0]
    if fitting and _commas_separate(lines, tables[","], above(tables[","][0].line), flags):
        return ","
    numbers = [at for at, x in lines.items() if is_number(x) and x.count(" ") < MAX_SPACED_GROUPS]
    if not numbers or _spaces_separate(lines, numbers, above(numbers[0]), flags):
        return SPACES
    return WHOLE_LINES


def _header(line: str, data: Row, delimiter: str) -> list[str]:
    """Split the line above the data, if it has as many cells and is no phrase: "Duration, h"."""
    cells = next((row.cells for row in _split(line, delimiter)), [])
    if len(cells) != len(data.cells):
        return []
    is_clear = means_name(cells[0]) or means_axis(cells[-1]) or is_heading(cells[-1])
    return cells if is_clear or ", " not in line else []


def _has_columns(flags: Flags) -> bool | None:
    """Return whether the options imply several columns, or None if they imply nothing."""
    if flags.column is not None:
        return flags.column != "1"
    if flags.kind in ("matrix", "points") or flags.depot is not None:
        return True
    return False if flags.kind == "pcmax" else None


def _commas_separate(lines: dict[int, str], table: list[Row], above: str, flags: Flags) -> bool:
    below = [x for at, x in lines.items() if at >= table[0].line]
    numbers = [word for row in table for word in lines[row.line].split() if "," in word]
    if flags.decimal == "." or any(w == ",0" or w[-1] == "," or not is_number(w) for w in numbers):
        return True  # pandas writes ",0" above a Series
    if (are_alone := all(map(is_number, below))) and _has_columns(flags) is not None:
        return bool(_has_columns(flags))
    cells = [cell for row in table for cell in row.cells]
    fits = are_alone or len(above.split()) == len(below[0].split())
    if (
        flags.decimal == ","
        or any(re.fullmatch(r"[-\d. ]+ [-\d.]+", c) and not is_number(c) for c in cells)
        or any("," not in x and any(map(is_number, x.split())) for x in below)
        or ("," not in above and fits and (is_number(above) or any(map(is_heading, above.split()))))
    ):
        return False  # such as "1,5 2,5", a row without a comma, or a header without one
    is_series = len({x.split()[0] for x in below}) == 1 < len(below)
    if is_series and not are_alone and are_row_numbers([x.split(",")[0] for x in numbers]):
        return True  # "Task 1,5" and "Task 2,7"
    remedy = "--column 2 or --as points" if are_alone else "--decimal ."
    raise on_line(
        table[0].line,
        f"the comma in {numbers[0][:30]!r} is ambiguous: set --decimal , if "
        f"it is a decimal mark, or {remedy} if it separates two columns",
    )


def _spaces_separate(lines: dict[int, str], numbers: list[int], above: str, flags: Flags) -> bool:
    """Decide this for a file in which the lines in `numbers` may each be one number."""
    for at in lines.keys() - numbers:
        found = sum(map(is_number, cells := lines[at].split()))
        if (found and at > numbers[0]) or (found > 1 and is_number(cells[0])):
            return True
    if not all(SPACES in lines[at] for at in numbers):
        return False
    if (has_columns := _has_columns(flags)) is not None:
        return has_columns
    first, *others = above.split() or [""]
    is_headed = others and (means_name(first) or is_heading(others[-1]))
    if is_headed or (numbers[2:] and are_row_numbers([lines[at].split()[0] for at in numbers])):
        return True
    if is_heading(above):
        return False
    raise on_line(
        numbers[0],
        f"the space in {lines[numbers[0]]!r} is ambiguous: set --column 1 if it "
        "groups thousands, or --column 2 or --as points if it separates two columns",
    )
