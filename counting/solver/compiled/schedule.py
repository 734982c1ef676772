"""Turn a rule on sizes into the list of cubes that the kernel works through."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from counting.solver.compiled.kernel import CORNER, CUBE_SIZES, CUBE_TASKS, PATTERNS
from counting.support.arrays import Array

INNER_TASKS = 7  # their rows fit a 32 kB L1 cache, and their sets fit a byte


class Schedule(NamedTuple):
    """The last three arguments of `kernel.relax`."""

    outer: Array
    cubes: Array
    spans: Array


def schedule(tried: Array, tasks: int, row_tasks: int) -> Schedule:
    """Schedule a tile's rows. A tile whose lanes have sizes a and b uses `spans[a:, b:]`."""
    return _schedule(tried.tobytes(), tried.shape, tasks, row_tasks)


@lru_cache(maxsize=64)  # the kernel trials request the same schedule thousands of times
def _schedule(rule: bytes, shape: tuple[int, ...], tasks: int, row_tasks: int) -> Schedule:
    tried, inner = np.frombuffer(rule, bool).reshape(shape), min(row_tasks, INNER_TASKS)
    reach = tasks - inner + 1
    spans, cubes, stop = np.zeros((reach, reach, 2), np.uint64), [], 0
    for a in range(reach):
        for b in range(reach - a):
            cubes.append(_cubes(rule_after(tried, a, b, inner), inner))
            spans[a, b] = stop, (stop := stop + len(cubes[-1]))
    return Schedule(splits(row_tasks - inner) << inner, np.concatenate(cubes), spans)


def rule_after(tried: Array, a: int, b: int, tasks: int) -> bytes:
    """Return the rule for the remaining tasks, given that K1 has a tasks and K2 has b."""
    return bytes((tried[a : a + tasks + 1, b : b + tasks + 1] & _triangle(tasks)).data)


@lru_cache(maxsize=4096)
def _cubes(rule: bytes, tasks: int) -> Array:
    """Cover the tried splits with cubes. A cube that matches no pattern is done split by split."""
    tried = np.frombuffer(rule, bool).reshape(tasks + 1, tasks + 1).tolist()
    low, cubes = min(tasks, CUBE_TASKS), []
    for K1, K2 in (splits(tasks - low) << low).tolist():
        a, b = K1.bit_count(), K2.bit_count()
        cut = tuple((x, y) for x, y in CUBE_SIZES if x + y <= low and tried[a + x][b + y])
        if low == CUBE_TASKS and cut in PATTERNS:
            cubes.append((K1, K2, PATTERNS.index(cut)))
        elif cut:
            cubes += [
                (K1 | x, K2 | y, PATTERNS.index(CORNER))
                for x, y in splits(low).tolist()
                if (x.bit_count(), y.bit_count()) in cut
            ]
    # Equal patterns are grouped, so that the processor can predict the jump to their code.
    return np.array(sorted(cubes, key=lambda cube: cube[2]), np.uint8).reshape(-1, 3)


@cache
def splits(tasks: int) -> Array:
    """List all pairs of disjoint sets. Adjacent pairs differ in one task, for cache locality."""
    pairs = np.zeros((1, 2), np.int64)
    for task in range(tasks):
        to_first, to_second = np.identity(2, np.int64) << task
        pairs = np.concatenate([pairs + to_first, pairs[::-1], pairs + to_second])
    return pairs


@cache
def _triangle(tasks: int) -> Array:
    """Return the mask of the pairs of sizes with a + b <= tasks."""
    return np.tri(tasks + 1, dtype=bool)[::-1].copy()
