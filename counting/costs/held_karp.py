"""The Held-Karp recurrence, compiled. It assumes neither symmetry nor the triangle inequality.

path[K, j] is the length of the shortest path that leaves the depot, visits each task of K once and
ends at task j. It is the minimum of path[K - {j}, i] + distance[i, j] over i. The depot is the last
node, so path[K, depot] is the length of the closed tour.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from counting.support.compiling import compiled, threads
from counting.support.progress import progress

LANES = 32  # one vector holds a row of `path` and the values after it
CHUNK_SETS = 1 << 14
THREADED_FROM_SETS = 1 << 17  # for smaller problems, starting threads costs more than it saves


def shortest_paths(distances: np.ndarray, unreachable: Any) -> np.ndarray:
    """Compute `path`. No value exceeds `unreachable`, and twice that value must fit the dtype."""
    nodes = len(distances)
    sets = 1 << (nodes - 1)
    # Vector lanes beyond the last task get an unreachable distance, so the values that they read
    # from `path` do not affect the result.
    legs_into = np.full((nodes, LANES), unreachable, distances.dtype)
    legs_into[:, : nodes - 1] = distances[:-1].T
    path = np.zeros(sets * nodes + LANES, distances.dtype)
    path[: nodes - 1] = unreachable
    # Integers wider than 64 bits use the same recurrence without compilation.
    fill, chunk = (_fill.__wrapped__, 1 << 9) if distances.dtype == object else (_fill, CHUNK_SETS)
    chunk = min(chunk, sets)

    def fill_chunk(start: int) -> int:
        fill(path, legs_into.ravel(), distances[-1], max(start, 1), start + chunk)
        return chunk

    # Chunks whose sets have the same number of high-numbered tasks are independent.
    waves = groupby(sorted(range(0, sets, chunk), key=int.bit_count), int.bit_count)
    with progress("tours", sets) as advance, ThreadPoolExecutor(threads()) as pool:
        each = pool.map if sets >= THREADED_FROM_SETS else map
        for _, starts in waves:
            for done in each(fill_chunk, starts):
                advance(done)
    return path[:-LANES].reshape(sets, nodes)


@compiled
def _fill(
    path: np.ndarray, legs_into: np.ndarray, from_depot: np.ndarray, start: int, stop: int
) -> None:
    nodes, unreachable = len(from_depot), legs_into[-1]
    depot = nodes - 1
    for K in range(start, stop):
        for j in range(depot):
            shortest = unreachable
            if 1 << j == K:
                shortest = from_depot[j]
            elif K >> j & 1:
                shortest = _least_sum(path, (K - (1 << j)) * nodes, legs_into, j * LANES)
            path[K * nodes + j] = min(shortest, unreachable)
        tour = _least_sum(path, K * nodes, legs_into, depot * LANES)
        path[K * nodes + depot] = min(tour, unreachable)


def _least_sum(a: np.ndarray, a_start: int, b: np.ndarray, b_start: int) -> Any:
    return min(a[a_start : a_start + LANES] + b[b_start : b_start + LANES])


@overload(_least_sum)
def _least_sum_compiled(a: Any, a_start: Any, b: Any, b_start: Any) -> Any:
    def vectorised(a: Any, a_start: Any, b: Any, b_start: Any) -> Any:
        return _least_vector_sum(a, a_start, b, b_start)

    return vectorised


@intrinsic
def _least_vector_sum(_: Any, a: Any, a_start: Any, b: Any, b_start: Any) -> Any:
    """Emit vector instructions directly, because LLVM does not vectorise so short a loop."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(context.get_value_type(a.dtype), LANES)

        def load(array: Any, start: Any) -> Any:
            first = builder.gep(context.make_array(a)(context, builder, array).data, [start])
            return builder.load(builder.bitcast(first, vector.as_pointer()), align=1)

        is_float = isinstance(a.dtype, types.Float)
        add = builder.fadd if is_float else builder.add
        name = f"fmin.v{LANES}f64" if is_float else f"umin.v{LANES}i{a.dtype.bitwidth}"
        signature = ir.FunctionType(vector.element, [vector])
        least = builder.module.declare_intrinsic(f"llvm.vector.reduce.{name}", fnty=signature)
        sums = add(load(*arguments[:2]), load(*arguments[2:]))
        return builder.call(least, [sums], fastmath=("nnan",) if is_float else ())

    return a.dtype(a, types.int64, b, types.int64), emit


def shortest_tour(distances: np.ndarray, unreachable: Any) -> list[int]:
    """Return all the tasks in the order in which the shortest tour visits them."""
    path = shortest_paths(distances, unreachable)
    K, tour = len(path) - 1, [len(distances) - 1]
    while K:
        tasks = [t for t in reversed(range(K.bit_length())) if K >> t & 1]
        lengths = [path[K, t] + distances[t, tour[0]] for t in tasks]
        tour.insert(0, tasks[lengths.index(min(lengths))])
        K -= 1 << tour[0]
    return tour[:-1]
