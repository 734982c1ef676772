"""The Held-Karp recurrence, compiled. It assumes neither symmetry nor the triangle inequality.

reach[K, j] is the shortest path that leaves the depot, visits each task of K once and then
arrives at node j. The depot is the last node, so reach[K, -1] is the closed tour.
"""

from typing import Any

import numpy as np

from counting.costs.table import CHUNK, Array
from counting.jit import compiled
from counting.progress import progress


def shortest_paths(distances: Array, unreachable: Any) -> Array:
    """Return `reach`. No value exceeds `unreachable`, and twice that must fit the type."""
    sets = 1 << (len(distances) - 1)
    reach = np.empty((sets, len(distances)), distances.dtype)
    reach[0] = distances[-1]
    ceiling = np.full(len(distances), unreachable, distances.dtype)
    # Integers past 64 bits take the same recurrence, uncompiled.
    fill, chunk = (_fill.py_func, 1 << 9) if distances.dtype == object else (_fill, CHUNK)
    with progress("tours", sets) as advance:
        for start in range(1, sets, chunk):
            stop = min(start + chunk, sets)
            fill(reach, distances, ceiling, start, stop)
            advance(stop - start)
    return reach


@compiled
def _fill(reach: Array, distances: Array, ceiling: Array, start: int, stop: int) -> None:
    nodes = len(distances)
    for K in range(start, stop):
        for j in range(nodes):
            reach[K, j] = ceiling[j]
        for last in range(nodes - 1):
            if K >> last & 1:
                so_far = reach[K - (1 << last), last]
                for j in range(nodes):
                    # Widened to 64 bits, as numba would have it, the sum does not vectorise.
                    reach[K, j] = min(reach[K, j], reach.dtype.type(so_far + distances[last, j]))


def shortest_tour(distances: Array, unreachable: Any) -> list[int]:
    """All the tasks, in visiting order."""
    reach = shortest_paths(distances, unreachable)
    K, tour = len(reach) - 1, [len(distances) - 1]
    while K:
        tasks = [t for t in reversed(range(K.bit_length())) if K >> t & 1]
        lengths = [reach[K - (1 << t), t] + distances[t, tour[0]] for t in tasks]
        tour.insert(0, tasks[lengths.index(min(lengths))])
        K -= 1 << tour[0]
    return tour[:-1]
