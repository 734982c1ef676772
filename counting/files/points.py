"""Read points on a plane or on the Earth, and build the instance for tours through any stops."""

import math
import re
from collections.abc import Sequence
from itertools import permutations, product
from typing import Any

from counting.costs.distances import great_circle
from counting.costs.tours import TourCosts
from counting.files.headings import as_axis, means_axis, means_name, means_total
from counting.files.instance import Instance
from counting.files.numerals import Cell, is_number
from counting.files.sheet import Sheet, Table, column_cells, filled_columns
from counting.support.errors import InvalidFileError
from counting.support.escaping import one_line
from counting.support.job_size import check_task_limit

MAX_AXIS_HEADINGS = 20  # every pair of these columns is tried
PLANE, EARTH = ("x", "y"), ("longitude", "latitude")


def read(sheet: Sheet) -> Instance:
    header, body = sheet.table
    if body[2:] and body[0].filled in ([str(len(body) - 1)], [str(len(body) - 2)]):
        body = body[1:]  # the number of points, with or without the depot
    table = Table(header, body)
    table.check_width()
    axes, columns = headed_axes(table) or (PLANE, _unheaded_columns(table))
    if len(body) < 2:
        raise InvalidFileError("a file of points needs the depot and at least one stop")
    check_task_limit(len(body) - 1)
    values = sheet.numbers([(r.line, r.cell(c)) for r in body for c in columns], "coordinate")
    is_sum = len(body) > 2 and all(2 * values[at - 2] == sum(values[at::2]) != 0 for at in (0, 1))
    if is_sum and any(map(means_total, body[-1].cells)):
        table, values = Table(header, body := body[:-1]), values[:-2]
    # The last corner of a rectangle is the sum of the others.
    elif (is_sum and len(body) > 4) or any(map(means_total, body[-1].cells)):
        sheet.flags.doubt(f"line {body[-1].line} may be a total: remove it", "points")
    places = [(float(x), float(y)) for x, y in zip(values[::2], values[1::2], strict=True)]
    for row, (x, y) in zip(body, places, strict=True):
        if axes == EARTH and (abs(x) > 360 or abs(y) > 90):
            raise InvalidFileError(
                f"line {row.line}: latitude {y:g}, longitude {x:g} is not on the Earth"
            )

    named = _name_columns(table, columns)[:1]
    names = stop_names(column_cells(body, *named)) if named else list(range(1, len(body) + 1))
    # Beside degrees, x and y are the same places on a map.
    known = [c for c in table.amounts() if axes == EARTH and means_axis(table.title(c))]
    others = [c for c in table.amounts() if c not in [*columns, *named, *known]]
    if others and (sheet.flags.depot is None or means_axis(table.title(others[0]))):
        unused = f"line {body[0].line} has points, and more numbers in {table.labels(others)}"
        sheet.flags.doubt(f"{unused}: choose the durations with --column", "points")
    distance = great_circle if axes == EARTH else math.dist
    by = "latitude and longitude, in km" if axes == EARTH else "x and y"
    left_out = [c for c in filled_columns(body) if c not in columns + named]
    return tours(
        names,
        [[distance(a, b) for b in places] for a in places],
        sheet.flags.depot,
        f"through points given by {by}{sheet.left_out([header, *body], left_out)}",
        coordinates=dict(zip(names, places, strict=True)),
        axis_names=("Longitude", "Latitude") if axes == EARTH else PLANE,
    )


def headed_axes(table: Table) -> tuple[tuple[str, str], list[int]] | None:
    """Find the two columns that best name a pair of axes. "Latitude (Y)" counts as a latitude."""
    named = [c for c in filled_columns(table.body) if means_axis(table.title(c))]
    numeric = [c for c in named[:MAX_AXIS_HEADINGS] if any(map(is_number, table.texts(c)))]
    pairs = [
        (axes == EARTH, sum(fits), axes, list(columns))
        for axes, columns in product((PLANE, EARTH), permutations(numeric, 2))
        if all(fits := list(map(as_axis, map(table.title, columns), axes)))
    ]
    return max(pairs, key=lambda pair: pair[:2])[2:] if pairs else None


def _unheaded_columns(table: Table) -> list[int]:
    numeric = sorted({column for row in table.body for column in row.numbers})
    ids = {text for c in numeric[:1] for text in table.texts(c) if "." not in text}
    if len(numeric) == 3 and len(ids) == len(table.body):
        del numeric[0]  # the index of each point
    if len(numeric) != 2:
        raise InvalidFileError(
            f"points have two coordinates, but {len(numeric)} columns hold numbers: "
            "head two of them x and y, or lat and lon"
        )
    return numeric


def _name_columns(table: Table, coordinates: list[int]) -> list[int]:
    """Names are distinct texts, or else numbers that come first or are headed as names."""
    body, others = table.body, [c for c in filled_columns(table.body) if c not in coordinates]
    distinct = [c for c in others if len({row.cell(c) or row.line for row in body}) == len(body)]
    worded = [c for c in distinct if not all(is_number(row.cell(c) or "0") for row in body)]
    first = [c for c in distinct if c < min(coordinates) and c not in table.amounts()]
    return worded or first or [c for c in distinct if means_name(table.title(c) or "id")]


def stop_names(cells: Sequence[Cell]) -> list[Any]:
    """Give each stop a unique name. Integers remain integers."""
    names: list[Any] = [one_line(text) or f"line {line}" for line, text in cells]
    for at, (line, _) in enumerate(cells):
        if names[at] in names[:at]:
            raise InvalidFileError(f"line {line}: the name {names[at][:30]!r} is used twice")
    plain = all(re.fullmatch("0|[1-9][0-9]{0,17}", name) for name in names)
    return list(map(int, names)) if plain else names


def tours(
    names: list[Any], matrix: list[list[Any]], depot: str | None, how: str, **drawing: Any
) -> Instance:
    """Build the instance for tours from `depot`, which is a name or a position counted from 1."""
    wanted = depot or "depot"
    found = [at for at, name in enumerate(names) if str(name).casefold() == wanted.casefold()]
    found = found or [at for at in range(len(names)) if str(at + 1) == (depot or "1")]
    if not found:
        raise InvalidFileError(f"no stop is called {depot!r}: choose --depot from {names!r:.200}")
    start = max(found, key=lambda at: str(names[at]) == depot)
    order = [start, *(at for at in range(len(names)) if at != start)]
    cost = TourCosts([[matrix[i][j] for j in order] for i in order])
    first, *stops = (names[at] for at in order)
    description = f"tours from the depot {first!r} {how}"
    return Instance(stops, cost, depot=first, description=description, **drawing)
