"""Replace costs by their ranks. This changes no result, as min and max depend only on the order."""

import threading
from typing import Any

import numpy as np

from counting.support.arrays import CHUNK, Array
from counting.support.progress import progress


def ranks(costs: Array) -> Array:
    """Rank the costs, as uint16 if possible, since twice as many then fit a vector as of uint32."""
    if costs.dtype.kind in "biu" and int(costs.max()) < 1 << 16:
        return np.ascontiguousarray(costs, np.uint16)
    distinct = _distinct(costs)
    result = np.empty(len(costs), np.uint16 if len(distinct) <= 1 << 16 else np.uint32)
    rank_of = {x: rank for rank, x in enumerate(distinct)} if costs.dtype == object else None
    with progress("ranking", len(costs)) as advance:
        for start in range(0, len(costs), CHUNK):
            chunk, out = costs[start : start + CHUNK], result[start : start + CHUNK]
            if rank_of:
                out[:] = [rank_of[cost] for cost in chunk]
            else:
                order = np.argsort(chunk)  # searching in sorted order uses the cache much better
                out[order] = np.searchsorted(distinct, chunk[order])
            advance(len(chunk))
    return result


def bytes_per_set(dtype: np.dtype[Any]) -> tuple[int, int]:
    """Return an upper bound on the working memory of `ranks`, and the width of a rank."""
    if dtype == np.uint16:
        return 0, 2
    return 160 if dtype.kind == "O" else 2 * dtype.itemsize + 5, 4


def _distinct(costs: Array) -> Any:
    if costs.dtype == object:
        return sorted(set(costs))
    ordered = costs.copy()
    # A long sort cannot be interrupted by Ctrl-C, but a thread that waits for it can.
    sorter = threading.Thread(target=ordered.sort, daemon=True)
    sorter.start()
    while sorter.is_alive():
        sorter.join(0.1)
    return ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
