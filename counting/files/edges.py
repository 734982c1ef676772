"""Recognise a list of edges. It cannot be solved, and must not be read as a list of durations."""

from typing import NoReturn

from counting.files.headings import Rank, are_edge_ends, means_name, rank
from counting.files.kinds import Support
from counting.files.numerals import are_row_numbers, is_number
from counting.files.sheet import Sheet
from counting.support.errors import InvalidFileError


def support(sheet: Sheet) -> Support:
    """Look for rows with two places and a number, where the same places occur in both columns."""
    first = sheet.first_data_row() or 0
    titles = sheet.rows[first - 1].filled if first else []
    rows = [row.filled for row in sheet.rows[first:]]
    if all(len(row) == 4 for row in rows) and are_row_numbers([row[0] for row in rows]):
        rows = [row[1:] for row in rows]
    if not rows or not all(len(row) == 3 and is_number(row[2]) for row in rows):
        return Support.NONE
    starts, ends = {row[0] for row in rows}, {row[1] for row in rows}
    are_pairs = len(starts) < len(rows) == len({(a, b) for a, b, _ in rows})
    are_linked = are_pairs and 2 * len(starts & ends) >= min(len(starts), len(ends))
    if len(titles) >= 3 and are_edge_ends(*titles[-3:-1]):
        is_plain = are_linked and rank(titles[-1]) != Rank.DURATION
        return Support.STRUCTURE if is_plain else Support.PATTERN
    is_likely = (len(rows) > 3 or not is_number(rows[0][0])) and not any(map(means_name, titles))
    return Support.PATTERN if are_linked and is_likely else Support.NONE


def read(sheet: Sheet) -> NoReturn:
    raise InvalidFileError("this looks like a list of edges: save its distances as a square table")
