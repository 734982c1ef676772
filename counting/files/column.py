"""The last step in reading durations: which column holds them."""

import re
from itertools import pairwise

from counting.files.headings import DURATION, means_name, rank
from counting.files.numerals import are_row_numbers, is_number, readings
from counting.files.rows import Row
from counting.support.errors import BadFile

Titles = dict[int, str]


class SeveralColumns(BadFile):
    """The file may hold durations, but does not say in which column."""


def named(column: str, titles: Titles, body: list[Row]) -> int:
    """By its heading, or else by its place from 1."""
    for same in str, str.casefold:
        found = [c for c, title in titles.items() if same(title) == same(column.strip())]
        if len(found) > 1:
            raise BadFile(f"several columns are headed {column!r}: give --column its number")
        if found:
            return found[0]
    if column not in (str(c + 1) for c in used(body)):
        raise BadFile(f"there is no column {column!r}: choose from {labels(used(body), titles)}")
    return int(column) - 1


def choose(titles: Titles, body: list[Row], is_spaced: bool) -> tuple[int, list[str]]:
    """The column, and doubts about it."""
    ranks = {c: place for c, title in titles.items() if (place := rank(title)) is not None}
    numeric = of_numbers(titles, body)
    if headed := [c for c, place in ranks.items() if place == DURATION]:
        numeric = [c for c in headed if c in numeric] or headed  # however faulty it is
    # Where no column is in order, the likeliest has a fault to report.
    numeric = numeric or with_a_number(body)[-1:]

    best = min((ranks[c] for c in numeric if c in ranks), default=None)
    picked = [c for c in numeric if ranks.get(c) == best]
    if len(picked) > 1 and best is None and not is_spaced and _may_be_ids_and_durations(body):
        return picked[-1], [
            f"column {labels(picked[:1], titles)} is read as the tasks' names; --column chooses "
            "the durations"
        ]
    if len(picked) > 1:
        if len(body) == 1 and not titles:
            raise BadFile(f"line {body[0].line} has several numbers: give each task a line")
        raise SeveralColumns(
            f"line {body[0].line}: several cells could be the duration, in columns "
            f"{labels(picked, titles)}; choose with --column if this is a list of durations, and "
            "otherwise give its kind with --as"
        )

    (chosen,) = picked
    unreadable = [c for c in used(body) if _may_be_faulty_durations(body, c, ranks.get(c), best)]
    rivals = sorted({*numeric, *unreadable} - {chosen})
    if best == DURATION or not rivals:
        return chosen, []
    return chosen, [
        f"the durations are read from column {labels([chosen], titles)}, and not from "
        f"{labels(rivals, titles)}; --column chooses"
    ]


def of_numbers(titles: Titles, body: list[Row]) -> list[int]:
    """The columns in which at least half the cells are numbers, unless they are plainly ids."""
    found = []
    for column in with_a_number(body):
        cells = [row.cell(column) for row in body if row.cell(column)]
        if 2 * sum(map(is_number, cells)) >= len(cells):
            found.append(column)
    return [c for c in found if not _names_tasks(c, titles.get(c, ""), body)] or found


def used(body: list[Row]) -> list[int]:
    return sorted({c for row in body for c, cell in enumerate(row.cells) if cell})


def labels(columns: list[int], titles: Titles) -> str:
    names = [repr(titles[c][:30]) if c in titles else str(c + 1) for c in columns[:6]]
    return ", ".join([*names, "..."] if columns[6:] else names)


def with_a_number(body: list[Row]) -> list[int]:
    return [c for c in used(body) if any(is_number(row.cell(c)) for row in body)]


def _names_tasks(column: int, title: str, body: list[Row]) -> bool:
    """It is headed so, or it comes first and has words or counts the rows."""
    if means_name(title):
        return True
    if column != used(body)[0] or rank(title) is not None:
        return False
    cells = [row.cell(column) for row in body if row.cell(column)]
    return any(cell[0].isalpha() for cell in cells) or (len(body) > 1 and are_row_numbers(cells))


def _may_be_ids_and_durations(body: list[Row]) -> bool:
    """Two columns, of which the first rises or has whole numbers that all differ."""
    first, *others = used(body)
    values = [min(readings(row.cell(first)).values(), default=0) for row in body]
    distinct = all(row.cell(first).isdigit() for row in body) and len(set(values)) == len(values)
    return len(others) == 1 and (distinct or all(a < b for a, b in pairwise(values)))


def _may_be_faulty_durations(
    body: list[Row], column: int, place: int | None, best: int | None
) -> bool:
    """It has digits under a heading as good as the chosen one, or it holds times like 1:30."""
    is_better = place is not None and (best is None or place <= best)
    pattern = r".*\d.*" if is_better else r"\d+:\d\d(:\d\d)?|[\d.,]+ ?(h|min|s)\w*"
    return any(re.fullmatch(pattern, row.cell(column)) for row in body)
