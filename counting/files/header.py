"""Find where the tasks of a list begin, and warn if a line could be a task or a header."""

import re

from counting.files.headings import FAILED_NUMBER, Rank, is_heading, means_name, rank
from counting.files.rows import Row
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError

_YEAR = re.compile(r"(19|20)\d\d")


def header_and_body(sheet: Sheet) -> tuple[Row | None, list[Row], list[str]]:
    """Return the header (if any), the rows of tasks and the doubts. Titles are skipped."""
    rows, first = sheet.rows, sheet.first_data_row()
    if first is None:
        last = rows[-1] if rows else Row(1, [""])
        cause = getattr(last.cells[-1], "cause", "no durations found; write lines such as 'wash,3'")
        raise InvalidFileError(f"line {last.line} has no number: {cause}")
    above, body = rows[:first], rows[first:]
    if above and above[-1].has_number:  # pandas numbers its columns
        return above[-1], body, []

    has_names = any(len(row.filled) > 1 for row in body)
    # Above named tasks, a row with one cell is a title. If several rows are equally good headers,
    # we take the first, because a later one is then a faulty task. Above bare numbers we take the
    # last.
    candidates = [row for row in above if any(row.cells[1:])] if has_names else above[::-1]
    header = max(candidates, key=lambda row: _known_headings(row, sheet), default=None)
    if header is None:
        if above and len(above[-1].cells) > 1 and above[-1].line + 1 == body[0].line:
            raise InvalidFileError(
                f"line {above[-1].line}: {above[-1].filled[0]!r} is ambiguous, as it may be a title"
                " or a task without a duration; put an empty row or a header below a title"
            )
        header, body, doubts = _numbered_header(body)
        return header, body, _warn_of_headings(above) + doubts

    at = rows.index(header)
    if _known_headings(header, sheet):
        return header, rows[at + 1 :], []
    # A task with a faulty duration, which is reported later.
    if FAILED_NUMBER.fullmatch(header.filled[-1]):
        return None, rows[at:], _warn_of_headings(rows[:at])
    return header, rows[at + 1 :], _warn_of_headings(rows[: at + 1])


def _known_headings(row: Row, sheet: Sheet) -> int:
    """Count the cells that are clearly headings. "Task 1" and "Day off" may be tasks."""
    cells = [cell for cell in row.filled if not FAILED_NUMBER.fullmatch(cell)]
    # The column in which a task has its name.
    if len(row.filled) > 1 and cells[:1] == row.filled[:1]:
        is_plain = means_name(cells[0]) or rank(cells[0]) <= Rank.PLAIN_TIME
        if re.search(r"\d", cells[0]) or not (is_plain or cells[0] == sheet.flags.column):
            del cells[0]
    return (row.line == 0) + sum(is_heading(c) or c == sheet.flags.column for c in cells)


def _numbered_header(body: list[Row]) -> tuple[Row | None, list[Row], list[str]]:
    """Decide whether a row such as "task,2026" is a header. Warn if the two tests disagree."""
    (line, cells), rest = body[0], body[1:]
    has_year = any(map(_YEAR.fullmatch, cells)) and all(len(r.filled[-1]) < 4 for r in rest)
    is_named = means_name(cells[0]) and not re.search(r"\d", cells[0])
    if not rest or len(body[0].filled) < 2 or means_name(rest[0].cells[0]):
        return None, body, []
    if has_year and is_named:
        return body[0], rest, _warn_of_headings(body[:1])
    doubts = [f"line {line} is read as a task: remove it if it is a header"]
    return None, body, doubts if has_year or is_named else []


def _warn_of_headings(rows: list[Row]) -> list[str]:
    above = ", and so are the lines above it" if len(rows) > 1 else ""
    return [f"line {row.line} is read as a heading, not a task{above}" for row in rows[-1:]]
