"""Decide which column of a list holds the durations."""

import re
from itertools import pairwise

from counting.files.headings import FAILED_NUMBER, Rank, means_name, rank, wins_a_tie
from counting.files.numerals import NotANumber, are_row_numbers, is_number, readings
from counting.files.rows import Row
from counting.support.errors import InvalidFileError

Titles = dict[int, str]
_TIME_WITH_UNITS = r"\d+:\d\d(:\d\d)?|[\d.,]+ ?(h|min|s)\w*"


def named(column: str, titles: Titles, body: list[Row]) -> int:
    """Find the column with this heading, or else with this position, counted from 1."""
    for same in str, str.casefold:
        found = [c for c, title in titles.items() if same(title) == same(column.strip())]
        if len(found) > 1:
            raise InvalidFileError(
                f"several columns are headed {column!r}: give --column its number"
            )
        if found:
            return found[0]
    if column not in (str(c + 1) for c in used(body)):
        raise InvalidFileError(
            f"there is no column {column!r}: choose from {labels(used(body), titles)}"
        )
    return int(column) - 1


def choose(titles: Titles, body: list[Row], is_spaced: bool) -> tuple[int, list[str]]:
    """Choose the numeric column with the most likely heading, and list any doubts about it."""
    ranks = {c: rank(titles.get(c, "")) for c in [*used(body), *titles]}
    numeric = of_numbers(titles, body) or with_a_number(body)[-1:]
    # A column headed "duration" is a candidate unless it has only words, so that a faulty cell in
    # it is reported.
    headed = [c for c in ranks if ranks[c] == Rank.DURATION and not _is_all_words(body, c)]
    if not numeric:
        raise InvalidFileError(f"line {body[0].line} has no number: write lines such as 'wash,3'")
    are_ids = all(_names_tasks(c, titles.get(c, ""), body) for c in numeric)
    if are_ids and (
        faulty := [c for c in ranks if c not in numeric and _lacks_numbers(c, ranks[c], body)]
    ):
        # Reading the column will report the faulty cell.
        return min(faulty, key=ranks.__getitem__), []
    best = min(ranks[c] for c in [*numeric, *headed])
    picked = [c for c in numeric if ranks[c] == best] or headed
    picked = [c for c in picked if wins_a_tie(titles.get(c, ""))] or picked

    if len(picked) > 1 and best == Rank.UNKNOWN and not is_spaced and _has_ids_first(body):
        names = labels(picked[:1], titles)
        return picked[-1], [
            f"column {names} is read as names; use --column to choose the durations"
        ]
    if len(picked) > 1:
        if len(body) == 1 and not titles:
            raise InvalidFileError(
                f"line {body[0].line} has several numbers: put each task on its own line"
            )
        raise InvalidFileError(
            f"line {body[0].line}: several cells could be the duration, in columns "
            f"{labels(picked, titles)}; choose with --column, or give another kind with --as"
        )
    as_likely = [c for c in ranks if ranks[c] <= best and ranks[c] != Rank.UNKNOWN]
    unreadable = [
        c for c in ranks if _matches(body, c, r".*\d.*" if c in as_likely else _TIME_WITH_UNITS)
    ]
    rivals = sorted({*numeric, *unreadable} - {*picked})
    # A clear heading rules out the other numeric columns, unless they are times too.
    if best == Rank.DURATION:
        rivals = [c for c in rivals if ranks[c] <= Rank.PLAIN_TIME]
    if not rivals:
        doubt = f"column {labels(picked, titles)} looks like ids, but is read as the durations"
        return picked[0], [doubt] if are_ids and picked == numeric and len(ranks) > 1 else []
    return picked[0], [
        f"the durations are read from column {labels(picked, titles)}, and not from "
        f"{labels(rivals, titles)}; use --column to choose"
    ]


def of_numbers(titles: Titles, body: list[Row]) -> list[int]:
    """Find the columns in which at least half the cells are numbers.

    A column of ids is included only if there is no other numeric column.
    """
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
    """Check whether a column names the tasks, by its heading, or by its position and contents."""
    if means_name(title):
        return True
    if column != used(body)[0] or rank(title) != Rank.UNKNOWN:
        return False
    cells = [row.cell(column) for row in body if row.cell(column)]
    return any(cell[0].isalpha() for cell in cells) or (len(body) > 1 and are_row_numbers(cells))


def _lacks_numbers(column: int, heading: Rank, body: list[Row]) -> bool:
    """Check whether a column that has no numbers was meant to hold the durations."""
    cells = [row.cell(column) for row in body]
    if heading < Rank.DAY and (not any(cells) or not _is_all_words(body, column)):
        return True
    return all(
        isinstance(c, NotANumber) or re.fullmatch(_TIME_WITH_UNITS, c) for c in cells if c
    ) and any(cells)


def _has_ids_first(body: list[Row]) -> bool:
    """Check for two columns, of which the first is increasing or has distinct integers."""
    first, *others = used(body)
    values = [min(readings(row.cell(first)).values(), default=0) for row in body]
    distinct = all(row.cell(first).isdigit() for row in body) and len(set(values)) == len(values)
    return len(others) == 1 and (distinct or all(a < b for a, b in pairwise(values)))


def _matches(body: list[Row], column: int, pattern: str) -> bool:
    return any(re.fullmatch(pattern, row.cell(column)) for row in body)


def _is_all_words(body: list[Row], column: int) -> bool:
    return not any(FAILED_NUMBER.fullmatch(row.cell(column)) for row in body)
