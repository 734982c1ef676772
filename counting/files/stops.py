"""The stops of a tour, one of which is the depot."""

import re
from collections.abc import Sequence
from typing import Any

from counting.costs.tours import TourCosts
from counting.files.instance import Instance, Reading
from counting.files.numerals import Cell
from counting.support.errors import InvalidFileError
from counting.support.escaping import one_line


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
) -> Reading:
    """Build the instance for tours from `depot`, which is a name or a position counted from 1.

    `how` is a description of the tours, with {} in place of the number of stops.
    """
    start, doubts = 0, []
    if depot is None:
        misplaced = [name for name in names[1:] if str(name).lower() == "depot"]
        doubts = [f"the first row is the depot: set --depot {name} if not" for name in misplaced]
    else:
        found = [at for at, name in enumerate(names) if str(name).casefold() == depot.casefold()]
        found = found or [at for at in range(len(names)) if str(at + 1) == depot]
        if not found:
            raise InvalidFileError(
                f"no stop is called {depot!r}: choose --depot from {names!r:.200}"
            )
        start = max(found, key=lambda at: str(names[at]) == depot)
    order = [start, *(at for at in range(len(names)) if at != start)]
    cost = TourCosts([[matrix[i][j] for j in order] for i in order])
    first, *stops = (names[at] for at in order)
    description = f"tours from {how.format(repr(first))}"
    return Reading(Instance(stops, cost, depot=first, description=description, **drawing), doubts)
