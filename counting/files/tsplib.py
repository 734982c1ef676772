"""Read TSPLIB files of type TSP and ATSP, following Reinelt's TSPLIB 95 specification."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from statistics import median
from typing import NamedTuple

from counting.files.accounting import account_for
from counting.files.instance import Reading
from counting.files.rows import Row, all_cells
from counting.files.stops import tours
from counting.support.errors import InvalidFileError
from counting.support.job_size import check_task_limit

Point = tuple[float, float]
Weight = int | Fraction
Token = tuple[int, str]  # a token and its line number

_NUMBER = re.compile(r"[+-]?(\d{1,50}(\.\d{0,50})?|\.\d{1,50})([eE][+-]?0*\d{1,2})?", re.ASCII)
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]*)\s*:?\s*(.*)")
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION")
_KEYS = re.compile(
    "NAME|TYPE|DIMENSION|DEPOT|EDGE_WEIGHT_(TYPE|FORMAT)|(NODE_COORD|DISPLAY_DATA)_TYPE"
)
_CONSTRAINTS = re.compile("CAPACITY|DEMAND|DEPOT|DISTANCE|EDGE|MAX|MIN|SCALE|SERVICE|WINDOW")
MARK = r"^[ \t]*(EDGE_WEIGHT_TYPE[ \t]*:|[A-Z_]+_SECTION[ \t:]*$)"
NOTABLE_ROUNDING = 0.05


class TsplibProblem(NamedTuple):
    matrix: list[list[Weight]]
    depot: int
    metric: str
    places: list[Point]  # the coordinates for drawing, if the file has any
    axis_names: tuple[str, str]
    doubts: list[str]


def _euclidean(a: Point, b: Point, shrink: int = 1) -> float:
    dx, dy = a[0] - b[0], a[1] - b[1]
    return math.sqrt((dx * dx + dy * dy) / shrink)


def _degrees(coordinate: float) -> float:
    """Convert DDD.MM to degrees. Published tour lengths require truncation, not rounding."""
    return int(coordinate) + 5.0 * (coordinate - int(coordinate)) / 3.0


def _geographic(a: Point, b: Point) -> float:
    # The specification prescribes these values for pi and for the radius of the Earth.
    lat_a, lon_a, lat_b, lon_b = (3.141592 * _degrees(x) / 180.0 for x in (*a, *b))
    q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)
    return 6378.388 * math.acos(max(-1.0, min(1.0, cosine)))


# Each distance function, and how its result is rounded to an integer.
_METRICS: dict[str, tuple[Callable[[Point, Point], float], Callable[[float], int]]] = {
    "EUC_2D": (_euclidean, lambda x: int(x + 0.5)),
    "CEIL_2D": (_euclidean, math.ceil),
    "ATT": (lambda a, b: _euclidean(a, b, shrink=10), math.ceil),
    "GEO": (_geographic, lambda x: int(x + 1.0)),
}

# The columns that row i lists. A triangle stored by columns equals its transpose stored by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda _, nodes: range(nodes),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, nodes: range(i + 1, nodes)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, _: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, nodes: range(i, nodes)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, _: range(i + 1)),
}


def read(text: str, depot: str | None) -> Reading:
    matrix, own_depot, metric, places, axis_names, doubts = parse(text)
    nodes, coordinates = list(range(1, len(matrix) + 1)), dict(enumerate(places, 1)) or None
    how, depot = f"node {{}} of a TSPLIB file, with {metric} distances", depot or str(own_depot)
    reading = tours(nodes, matrix, depot, how, coordinates=coordinates, axis_names=axis_names)
    rows = [Row(at, line.split()) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    end = next((row.line for row in rows if _is_end(" ".join(row.cells))), rows[-1].line)
    used = all_cells(row for row in rows if row.line <= end and not row.cells[0].startswith("#"))
    return account_for(rows, Reading(reading.instance, doubts, used))


def _is_end(line: str) -> bool:
    return bool((keyword := _KEYWORD.fullmatch(line)) and keyword[1].upper() == "EOF")


def parse(text: str) -> TsplibProblem:
    file = _File.of(text)
    file.choice("TYPE", ("TSP", "ATSP"), default="TSP")
    metric = file.choice("EDGE_WEIGHT_TYPE", (*_METRICS, "EXPLICIT"))
    if other := [name for name in file.sections if name not in _SECTIONS]:
        raise InvalidFileError(f"{other[0]} is not supported: only {', '.join(_SECTIONS)} are")
    dimension = file.fields.get("DIMENSION", "missing")
    if not re.fullmatch("[0-9]{1,18}", dimension) or int(dimension) < 2:
        raise InvalidFileError(
            f"DIMENSION is {dimension}, but must be a whole number of at least 2"
        )
    nodes = int(dimension)
    check_task_limit(nodes - 1)

    doubts = _unknown_keys(file)
    if metric == "EXPLICIT":
        matrix = _explicit(file, nodes)
    else:
        matrix = _measured(file.points("NODE_COORD_SECTION", nodes), metric, doubts)
        if "EDGE_WEIGHT_SECTION" in file.sections:
            doubts.append(f"EDGE_WEIGHT_SECTION is not used, as EDGE_WEIGHT_TYPE is {metric}")
    drawn = [
        name for name in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION") if name in file.sections
    ]
    places, axis_names = file.points(drawn[0], nodes) if drawn else [], ("x", "y")
    if metric == "GEO" and drawn == ["NODE_COORD_SECTION"]:
        places = [(_degrees(lon), _degrees(lat)) for lat, lon in places]
        axis_names = "Longitude", "Latitude"
    return TsplibProblem(matrix, _depot(file, nodes), metric, places, axis_names, doubts)


def _unknown_keys(file: "_File") -> list[str]:
    unknown = {key: value for key, value in file.fields.items() if not _KEYS.fullmatch(key)}
    for key, value in unknown.items():
        if _CONSTRAINTS.search(key) and (_NUMBER.match(value) or "_" in key):
            raise InvalidFileError(f"{key} changes the problem, and is not supported")
    return [f"{key} is not a known key, and is not used" for key in unknown]


def _depot(file: "_File", nodes: int) -> int:
    listed = [token for _, token in file.sections.get("DEPOT_SECTION", []) if token != "-1"]
    depots = {*listed, *file.fields.get("DEPOT", "").split()} or {"1"}
    if len(depots) > 1 or not depots <= set(map(str, range(1, nodes + 1))):
        given = " ".join(sorted(depots))[:30]
        raise InvalidFileError(f"the depot must be one node from 1 to {nodes}, not {given}")
    return int(*depots)


def _measured(points: list[Point], metric: str, doubts: list[str]) -> list[list[Weight]]:
    (distance, rounded), errors = _METRICS[metric], []
    matrix: list[list[Weight]] = [[0] * len(points) for _ in points]
    for (i, a), (j, b) in combinations(enumerate(points), 2):
        matrix[i][j] = matrix[j][i] = whole = rounded(true := distance(a, b))
        errors += [abs(whole / true - 1)] if true else []
    if errors and median(errors) > NOTABLE_ROUNDING:
        doubts.append(
            f"{metric} rounds to whole numbers, which changes half of the distances by "
            f"{median(errors):.0%} or more: scale the coordinates up, or save them as points"
        )
    if metric == "GEO" and any(round(abs(x) % 1, 9) >= 0.6 for point in points for x in point):
        doubts.append(
            "GEO reads 48.30 as 48 degrees 30 minutes, but some minutes here reach 60: "
            "save decimal degrees as a file of points, headed lat and lon"
        )
    return matrix


def _explicit(file: "_File", nodes: int) -> list[list[Weight]]:
    layout = file.choice("EDGE_WEIGHT_FORMAT", tuple(_LAYOUTS))
    cells = [(i, j) for i in range(nodes) for j in _LAYOUTS[layout](i, nodes)]
    tokens = file.numbers("EDGE_WEIGHT_SECTION", len(cells), f"{layout} with DIMENSION {nodes}")
    matrix: list[list[Weight]] = [[0] * nodes for _ in range(nodes)]
    for (i, j), (line, token) in zip(cells, tokens, strict=True):
        if i != j:
            matrix[i][j] = int(token) if token.isdigit() else Fraction(token)
            if matrix[i][j] < 0:
                raise InvalidFileError(f"line {line}: the distance {token} is negative")
            if layout != "FULL_MATRIX":
                matrix[j][i] = matrix[i][j]
    return matrix


@dataclass(frozen=True)
class _File:
    """The `KEY : value` fields of a file, and the tokens of its sections."""

    fields: dict[str, str]
    sections: dict[str, list[Token]]

    @classmethod
    def of(cls, text: str) -> "_File":
        file, section = cls({}, {}), None
        for number, line in enumerate(map(str.strip, text.split("\n")), 1):
            keyword = _KEYWORD.fullmatch(line)
            key, value = (keyword[1].upper(), keyword[2]) if keyword else ("", "")
            if _is_end(line):
                break
            if key in file.sections or file.fields.get(key, value) != value:
                raise InvalidFileError(f"line {number}: {key} is given twice")
            if key.endswith("_SECTION"):
                section = file.sections[key] = [(number, token) for token in value.split()]
            elif key and (section is None or ":" in line):
                if key != "COMMENT":
                    file.fields[key] = value
            elif section is not None:
                section += [(number, token) for token in line.split()]
            elif line and not line.startswith("#"):
                raise InvalidFileError(f"line {number}: expected KEY : value, not {line[:30]!r}")
        return file

    def choice(self, key: str, valid: tuple[str, ...], default: str = "missing") -> str:
        words = self.fields.get(key, "").upper().split()  # some files add a remark
        value = words[0] if words else default
        if value not in valid:
            raise InvalidFileError(f"{key} is {value}, but must be one of {', '.join(valid)}")
        return value

    def numbers(self, section: str, expected: int, because: str) -> list[Token]:
        if section not in self.sections:
            raise InvalidFileError(f"{section} is missing")
        tokens = self.sections[section]
        for line, token in tokens:
            if not _NUMBER.fullmatch(token):
                raise InvalidFileError(
                    f"line {line}: {token[:30]!r} is not a number such as 12 or 3.5"
                )
        if len(tokens) != expected:
            raise InvalidFileError(
                f"too {'few' if len(tokens) < expected else 'many'} numbers in {section}: "
                f"it has {len(tokens)}, and {because} needs {expected}"
            )
        return tokens

    def points(self, section: str, nodes: int) -> list[Point]:
        tokens = self.numbers(section, 3 * nodes, f"DIMENSION {nodes}, with a node, x and y each,")
        points: dict[int, Point] = {}
        for (line, node), (_, x), (_, y) in zip(
            tokens[::3], tokens[1::3], tokens[2::3], strict=True
        ):
            if not node.isdigit() or not 1 <= int(node) <= nodes or int(node) in points:
                raise InvalidFileError(
                    f"line {line}: node {node}, but nodes are 1 to {nodes}, once each"
                )
            points[int(node)] = float(x), float(y)
        return [points[node] for node in sorted(points)]
