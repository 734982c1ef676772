"""The optimum of a test input, in microseconds at small sizes and with nothing to compile."""

import math
from functools import cache
from typing import Any

import numpy as np

from counting.support.arrays import Array

TOLERANCE = 1e-6  # a program that bisects in floating point only comes close


def table_of(numbers: list[Any], tasks: int) -> list[Any]:
    """Return the costs of all sets, given those costs or the durations."""
    if len(numbers) > tasks:
        return numbers
    table = [0]
    for duration in numbers:
        table += [load + duration for load in table]
    return table


def optimum(numbers: list[int], tasks: int, agents: int) -> int:
    cost = best = np.array(table_of(numbers, tasks), np.int64)
    if agents == 1:
        return int(cost[-1])
    for _ in range(2, agents):
        part, rest, starts = _splits(tasks)
        best = np.minimum.reduceat(np.maximum(cost[part], best[rest]), starts)
    return int(np.maximum(cost, best[::-1]).min())


def are_equal(answer: Any, expected: Any) -> bool:
    if isinstance(answer, float):
        return math.isclose(answer, expected, rel_tol=TOLERANCE)
    return bool(answer == expected)


@cache
def _splits(tasks: int) -> tuple[Array, Array, Array]:
    """List both parts of every split, grouped by their union, and where each group starts."""
    part = rest = np.zeros(1, np.int32)
    for task in range(tasks):
        bit = 1 << task
        part, rest = np.r_[part, part | bit, part], np.r_[rest, rest, rest | bit]
    order = np.argsort(part | rest, kind="stable")
    return part[order], rest[order], np.searchsorted((part | rest)[order], np.arange(1 << tasks))
