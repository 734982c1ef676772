"""Distances between two places: on the Earth, and as TSPLIB 95 (Reinelt) defines them."""

import math
from collections.abc import Callable
from itertools import combinations
from statistics import median
from typing import Any

Point = tuple[float, float]
EARTH_RADIUS_KM = 6371


def great_circle(a: Point, b: Point) -> float:
    """Measure in kilometres between two points, each a longitude and a latitude."""
    (lon_a, lat_a), (lon_b, lat_b) = (map(math.radians, place) for place in (a, b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    half_chord = math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, half_chord))


def _euclidean(a: Point, b: Point, shrink: int = 1) -> float:
    dx, dy = a[0] - b[0], a[1] - b[1]
    return math.sqrt((dx * dx + dy * dy) / shrink)


def in_degrees(coordinate: float) -> float:
    """Convert DDD.MM to degrees. Published tour lengths require truncation, not rounding."""
    return int(coordinate) + 5.0 * (coordinate - int(coordinate)) / 3.0


def _geographic(a: Point, b: Point) -> float:
    # The specification prescribes these values for pi and for the radius of the Earth.
    lat_a, lon_a, lat_b, lon_b = (3.141592 * in_degrees(x) / 180.0 for x in (*a, *b))
    q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
    return 6378.388 * math.acos(max(-1.0, min(1.0, cosine)))


# Each distance function, and how its result is rounded to an integer.
TSPLIB_METRICS: dict[str, tuple[Callable[[Point, Point], float], Callable[[float], int]]] = {
    "EUC_2D": (_euclidean, lambda x: int(x + 0.5)),
    "CEIL_2D": (_euclidean, math.ceil),
    "ATT": (lambda a, b: _euclidean(a, b, shrink=10), math.ceil),
    "GEO": (_geographic, lambda x: int(x + 1.0)),
}


def rounded_distances(points: list[Point], metric: str) -> tuple[list[list[Any]], float]:
    """Return TSPLIB's integer distances, and their median relative error."""
    (distance, rounded), errors = TSPLIB_METRICS[metric], []
    matrix = [[0] * len(points) for _ in points]
    for (i, a), (j, b) in combinations(enumerate(points), 2):
        matrix[i][j] = matrix[j][i] = whole = rounded(true := distance(a, b))
        errors += [abs(whole / true - 1)] if true else []
    return matrix, median(errors or [0])
