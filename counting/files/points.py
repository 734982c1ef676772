"""Places on a plane or on the Earth, one to a row, with the depot first."""

import math
from dataclasses import replace
from typing import Any

from counting.costs.tours import TourCosts
from counting.files.column import labels, of_numbers, used, with_a_number
from counting.files.headings import DURATION, PLAIN_TIME, axis, means_name, rank
from counting.files.instance import Instance, Reading
from counting.files.numerals import are_row_numbers, is_number
from counting.files.rows import SPACES, Row
from counting.files.sheet import Sheet, column_cells, depot_doubts, stop_names
from counting.support.errors import BadFile
from counting.support.job_size import refuse_hopeless

EARTH_RADIUS_KM = 6371
PLANE, EARTH = ("x", "y"), ("longitude", "latitude")
Point = tuple[float, float]


def header_of(sheet: Sheet) -> Row | None:
    """The row that names two coordinates, if one does."""
    for row in sheet.rows:
        if sum(map(is_number, row.cells)) > 1:
            break
        axes = set(map(axis, row.cells))
        if not row.has_number and (axes >= set(PLANE) or axes >= set(EARTH)):
            return row
    return None


def is_marked(sheet: Sheet) -> bool:
    """By headings of coordinates, unless one beside them plainly names a duration."""
    header = header_of(sheet)
    return header is not None and not {DURATION, PLAIN_TIME} & set(map(rank, header.cells))


def other_numbers(sheet: Sheet) -> str:
    """The headings of the columns of numbers that are neither coordinates nor ids."""
    header = header_of(sheet)
    assert header is not None
    titles = {c: title for c, title in enumerate(header.cells) if title}
    body = sheet.with_whole_names().rows[sheet.rows.index(header) + 1 :]
    if sheet.delimiter == SPACES and any(len(row.cells) != len(titles) for row in body):
        return ""
    return labels([c for c in of_numbers(titles, body) if not axis(titles.get(c, ""))], titles)


def fits(sheet: Sheet) -> bool:
    """Numbers that merely count the rows, or are headed as something else, are no coordinates."""
    if header_of(sheet):
        return True
    sheet = _without_count(sheet).with_whole_names()
    above, body = _unheaded_body(sheet)
    x, y = _unheaded_columns(body)
    titles = [row.cell(column) for row in above[-1:] for column in (x, y)]
    is_named = any(rank(title) in (DURATION, PLAIN_TIME) or means_name(title) for title in titles)
    return not is_named and not are_row_numbers([row.cell(x) for row in body])


def read(sheet: Sheet) -> Reading:
    counted, sheet = sheet, _without_count(sheet).with_whole_names()
    axes, doubts = PLANE, []
    if len(sheet.rows) < len(counted.rows):
        doubts.append("the first number is read as a count of the points")
    if header := header_of(sheet):
        body = sheet.rows[sheet.rows.index(header) + 1 :]
        is_wider = body and len(body[0].cells) == len(header.cells) + 1
        if sheet.delimiter == SPACES and is_wider and _has_labels(body):  # as pandas prints
            header = Row(header.line, ["", *header.cells])
        axes, columns = _headed_columns(header, body)
    else:
        above, body = _unheaded_body(sheet)
        columns = _unheaded_columns(body)
        doubts += [f"line {row.line} is read as a heading, not a point" for row in above[-1:]]
    if len(body) < 2:
        raise BadFile("a file of points needs the depot and at least one stop")
    refuse_hopeless(len(body) - 1)

    cells = [(row.line, row.cell(column)) for row in body for column in columns]
    values = list(map(float, sheet.numbers(cells, "coordinate")))
    places = list(zip(values[::2], values[1::2], strict=True))
    for row, (x, y) in zip(body, places, strict=True):
        if axes == EARTH and (abs(x) > 360 or abs(y) > 90):
            raise BadFile(f"line {row.line}: latitude {y:g}, longitude {x:g} is not on the Earth")

    names = _names(header, body, columns)
    distance = great_circle if axes == EARTH else math.dist
    matrix = [[distance(a, b) for b in places] for a in places]
    by = "latitude and longitude, in km" if axes == EARTH else "x and y"
    instance = Instance(
        names[1:],
        TourCosts(matrix),
        dict(zip(names, places, strict=True)),
        ("Longitude", "Latitude") if axes == EARTH else PLANE,
        names[0],
        f"tours from the depot {names[0]!r} through points given by {by}",
    )
    return Reading(instance, doubts + depot_doubts(names))


def great_circle(a: Point, b: Point) -> float:
    (lon_a, lat_a), (lon_b, lat_b) = (map(math.radians, place) for place in (a, b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return (
        2
        * EARTH_RADIUS_KM
        * math.asin(min(1, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))
    )


def _without_count(sheet: Sheet) -> Sheet:
    """A first number alone may count the points below it, with or without the depot."""
    first, *rest = [row for row in sheet.rows if row.has_number] or [Row(0, [])]
    if len(rest) > 1 and first.filled in ([str(len(rest))], [str(len(rest) - 1)]):
        return replace(sheet, rows=[row for row in sheet.rows if row is not first])
    return sheet


def _has_labels(body: list[Row]) -> bool:
    first = [row.cell(0) for row in body]
    return are_row_numbers(first) or not any(map(is_number, first))


def _headed_columns(header: Row, body: list[Row]) -> tuple[tuple[str, str], list[int]]:
    found = list(map(axis, header.cells))
    axes = PLANE if "x" in found else EARTH
    if sorted(filter(None, found)) != sorted(axes):
        raise BadFile(
            f"line {header.line} has over two coordinates: keep x and y, or latitude and longitude"
        )
    for row in body:
        if any(row.cells[max(c for c, cell in enumerate(header.cells) if cell) + 1 :]):
            raise BadFile(f"line {row.line} has more cells than the header")
    return axes, list(map(found.index, axes))


def _unheaded_body(sheet: Sheet) -> tuple[list[Row], list[Row]]:
    """A row that is one cell short of being like the last is a faulty point, and no title."""
    last = [is_number(cell) for cell in sheet.rows[-1].cells] if sheet.rows else []
    for at in range(sheet.first_data_row() or 0, len(sheet.rows)):
        row = sheet.rows[at]
        missing = sum(number and not is_number(row.cell(c)) for c, number in enumerate(last))
        if missing <= 1 or sum(map(is_number, row.cells)) > 1:
            return sheet.rows[:at], sheet.rows[at:]
    return [], []


def _unheaded_columns(body: list[Row]) -> list[int]:
    numeric = with_a_number(body)
    if len(numeric) == 3 and len(
        {row.cell(numeric[0]) for row in body if "." not in row.cell(numeric[0])}
    ) == len(body):
        del numeric[0]  # each point's own number
    if len(numeric) != 2:
        raise BadFile(
            f"points have two coordinates, but {len(numeric)} columns hold numbers: "
            "head two of them x and y, or lat and lon"
        )
    return numeric


def _names(header: Row | None, body: list[Row], coordinates: list[int]) -> list[Any]:
    """From a column of words, or else from numbers that are headed as names or come first."""
    others = [c for c in used(body) if c not in coordinates]
    distinct = [c for c in others if len({row.cell(c) or row.line for row in body}) == len(body)]
    worded = [c for c in distinct if not all(is_number(row.cell(c) or "0") for row in body)]
    numbered = [
        c for c in distinct if c < min(coordinates) or (header and means_name(header.cell(c)))
    ]
    for column in [*worded, *numbered][:1]:
        return stop_names(column_cells(body, column))
    return list(range(1, len(body) + 1))
