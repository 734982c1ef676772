"""Read points on a plane or on the Earth, with one point in each row."""

import math
from dataclasses import replace
from itertools import permutations, product

from counting.files.column import labels, of_numbers, used, with_a_number
from counting.files.headings import Rank, as_axis, means_axis, means_name, means_total, rank
from counting.files.instance import Reading
from counting.files.kinds import Support
from counting.files.numerals import Cell, are_row_numbers, is_number
from counting.files.rows import SPACES, Row, all_cells
from counting.files.sheet import Sheet, column_cells
from counting.files.stops import stop_names, tours
from counting.support.errors import InvalidFileError
from counting.support.job_size import check_task_limit

EARTH_RADIUS_KM = 6371
MAX_AXIS_HEADINGS = 20  # every pair of these columns is tried
PLANE, EARTH = ("x", "y"), ("longitude", "latitude")
Point = tuple[float, float]
Axes = tuple[tuple[str, str], list[int]]  # PLANE or EARTH, and their two columns


def support(sheet: Sheet) -> Support:
    """Rate the evidence. It is weak if the numbers count the rows or have unrelated headings."""
    above, body, axes = _table(_without_count(sheet))
    if axes:
        return Support.EARTH_HEADINGS if axes[0] == EARTH else Support.AXIS_HEADINGS
    x, y = _unheaded_columns(body)
    titles = [row.cell(column) for row in above[-1:] for column in (x, y)]
    is_named = any(rank(title) <= Rank.PLAIN_TIME or means_name(title) for title in titles)
    counts_rows = are_row_numbers([row.cell(x) for row in body])
    return Support.NONE if is_named or counts_rows else Support.TWO_NUMBERS


def read(sheet: Sheet) -> Reading:
    uncounted = _without_count(sheet)
    doubts = [] if uncounted is sheet else ["the first number is read as a count of the points"]
    above, body, headed = _table(uncounted)
    axes, columns = headed or (PLANE, _unheaded_columns(body))
    titles = {c: title for c, title in enumerate(above[-1].cells) if title} if headed else {}
    if len(body) < 2:
        raise InvalidFileError("a file of points needs the depot and at least one stop")
    check_task_limit(len(body) - 1)
    for row in body if headed else []:
        if any(row.cells[max(titles) + 1 :]):
            raise InvalidFileError(f"line {row.line} has more cells than the header")
    if headed:
        doubts += _columns_left_over(sheet, titles, body, columns)
    else:
        doubts += [f"line {row.line} is read as a heading, not a point" for row in above[-1:]]

    cells = [(row.line, row.cell(column)) for row in body for column in columns]
    values = sheet.numbers(cells, "coordinate")
    if len(body) > 2 and all(2 * values[at - 2] == sum(values[at::2]) != 0 for at in (0, 1)):
        if any(map(means_total, body[-1].cells)):
            raise InvalidFileError(
                f"line {body[-1].line} is the total of the others, not a stop: remove it"
            )
        if len(body) > 4:  # the corners of a rectangle look like a total by coincidence
            doubts.append(f"line {body[-1].line} equals the sum of the others")
    places = [(float(x), float(y)) for x, y in zip(values[::2], values[1::2], strict=True)]
    for row, (x, y) in zip(body, places, strict=True):
        if axes == EARTH and (abs(x) > 360 or abs(y) > 90):
            raise InvalidFileError(
                f"line {row.line}: latitude {y:g}, longitude {x:g} is not on the Earth"
            )

    name_cells = _name_cells(titles, body, columns)
    names = stop_names(name_cells) if name_cells else list(range(1, len(body) + 1))
    distance = great_circle if axes == EARTH else math.dist
    by = "latitude and longitude, in km" if axes == EARTH else "x and y"
    instance, about_depot, _ = tours(
        names,
        [[distance(a, b) for b in places] for a in places],
        sheet.flags.depot,
        f"the depot {{}} through points given by {by}",
        coordinates=dict(zip(names, places, strict=True)),
        axis_names=("Longitude", "Latitude") if axes == EARTH else PLANE,
    )
    count = [row for row in sheet.rows if row not in uncounted.rows]
    used = [*cells, *name_cells, *all_cells([*count, *above[-1:]] if headed else count)]
    return Reading(instance, [*doubts, *about_depot], used)


def great_circle(a: Point, b: Point) -> float:
    (lon_a, lat_a), (lon_b, lat_b) = (map(math.radians, place) for place in (a, b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    half_chord = math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, half_chord))


def _without_count(sheet: Sheet) -> Sheet:
    """Remove a first line that holds only the number of points, with or without the depot."""
    first, *rest = [row for row in sheet.rows if row.has_number] or [Row(0, [])]
    if len(rest) > 1 and first.filled in ([str(len(rest))], [str(len(rest) - 1)]):
        return replace(sheet, rows=[row for row in sheet.rows if row is not first])
    return sheet


def _table(sheet: Sheet) -> tuple[list[Row], list[Row], Axes | None]:
    """Return the rows above the points, the rows of points, and the axes that a header names."""
    rows = sheet.with_whole_names().rows
    for at, row in enumerate(rows[:-1]):
        if sum(map(is_number, row.cells)) > 1:
            break
        body = rows[at + 1 :]
        first = [r.cell(0) for r in body]
        has_index = are_row_numbers(first) or not any(map(is_number, first))
        if sheet.delimiter == SPACES and len(body[0].cells) == len(row.cells) + 1 and has_index:
            row = Row(row.line, ["", *row.cells])  # a DataFrame as pandas prints it
        if not row.has_number and (axes := _headed_axes(row.cells, body)):
            return [*rows[:at], row], body, axes
    # A row with one number fewer than the last row is a faulty point, not a title.
    numeric = with_a_number(rows[-1:])
    for at in range(sheet.first_data_row() or 0, len(rows)):
        missing = sum(not is_number(rows[at].cell(c)) for c in numeric)
        if missing <= 1 or sum(map(is_number, rows[at].cells)) > 1:
            return rows[:at], rows[at:], None
    return [], [], None


def _headed_axes(titles: list[str], body: list[Row]) -> Axes | None:
    """Find the two columns that best name a pair of axes. "Latitude (Y)" counts as a latitude."""
    numeric, named = with_a_number(body), [c for c, t in enumerate(titles) if means_axis(t)]
    pairs = [
        (sum(c in numeric for c in columns), axes == EARTH, sum(fits), axes, list(columns))
        for axes, columns in product((PLANE, EARTH), permutations(named[:MAX_AXIS_HEADINGS], 2))
        if all(fits := [as_axis(titles[c], axis) for c, axis in zip(columns, axes, strict=True)])
    ]
    return max(pairs, key=lambda pair: pair[:3])[3:] if pairs else None


def _columns_left_over(
    sheet: Sheet, titles: dict[int, str], body: list[Row], columns: list[int]
) -> list[str]:
    """Warn about unused coordinates, and about other unused numbers unless the kind was given."""
    timed = [c for c, title in titles.items() if rank(title) == Rank.DURATION and c != 0]
    others = sorted({*of_numbers(titles, body), *timed} - {*columns})
    if sheet.flags.kind or sheet.flags.depot:
        others = [c for c in others if means_axis(titles.get(c, ""))]
    if not others:
        return []
    return [
        f"the file is read as points at {labels(columns, titles)}, without "
        f"{labels(others, titles)}; --column reads a column as durations"
    ]


def _unheaded_columns(body: list[Row]) -> list[int]:
    numeric = with_a_number(body)
    ids = {row.cell(c) for row in body for c in numeric[:1] if "." not in row.cell(c)}
    if len(numeric) == 3 and len(ids) == len(body):
        del numeric[0]  # the index of each point
    if len(numeric) != 2:
        raise InvalidFileError(
            f"points have two coordinates, but {len(numeric)} columns hold numbers: "
            "head two of them x and y, or lat and lon"
        )
    return numeric


def _name_cells(titles: dict[int, str], body: list[Row], coordinates: list[int]) -> list[Cell]:
    """Take the names from a text column, or else from numbers that are headed as names or first."""
    others = [c for c in used(body) if c not in coordinates]
    distinct = [c for c in others if len({row.cell(c) or row.line for row in body}) == len(body)]
    worded = [c for c in distinct if not all(is_number(row.cell(c) or "0") for row in body)]
    numbered = [c for c in distinct if c < min(coordinates) or means_name(titles.get(c, ""))]
    return column_cells(body, (worded or numbered)[0]) if worded or numbered else []
