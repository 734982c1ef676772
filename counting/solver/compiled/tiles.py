"""Split a min-max subset convolution into tiles for the kernel, and run them on every core.

The tasks form three groups. The subsets of the lowest tasks are the rows of a tile, and the splits
of the next tasks are its lanes. This module loops over the splits of any remaining tasks.
"""

import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from counting.solver.compiled import kernel
from counting.solver.compiled.schedule import Schedule, rule_after, schedule, splits
from counting.support.arrays import Array
from counting.support.compiling import threads
from counting.support.progress import Advance

MIN_ROW_TASKS = 8
# A tile takes 2^t steps to fill and 3^t to use, but at this size it needs 4 or 8 MB.
MAX_ROW_TASKS = 17
MAX_LANE_TASKS = 9  # 3^9 splits leave almost no lane unused
THREADED_FROM_ROW_TASKS = 11  # a smaller tile takes less time than waking a thread


class Tile(NamedTuple):
    starts: Array  # where each lane finds K1 | K2, K1 and K2
    splits: int  # unused lanes repeat the last split, which changes no minimum and is not tallied
    schedule: Schedule


class Convolver(ThreadPoolExecutor):
    """A pool of threads that process a list of tiles together with the calling thread."""

    def __init__(self, advance: Advance) -> None:
        self._threads_wanted = threads()
        super().__init__(self._threads_wanted)
        self._advance = advance
        self._writing = threading.Lock()
        self._caller, self._unreported = threading.get_ident(), 0

    def convolve(self, best: Array, left: Array, right: Array, tried: Array) -> int:
        """Reduce best[K1 | K2] to max(left[K1], right[K2]) wherever tried[|K1|, |K2|] is true.

        Return the number of splits that were tried.
        """
        tasks, lanes = len(best).bit_length() - 1, kernel.ROW_BYTES // best.itemsize
        row_tasks = _row_tasks(tasks)
        lane_tasks = min(tasks - row_tasks, MAX_LANE_TASKS)
        block = 1 << (row_tasks + lane_tasks)
        best, left, right = (layer.reshape(-1, block) for layer in (best, left, right))
        own, *others = (
            _aligned(3 * kernel.ROW_BYTES * max(1 << row_tasks, lanes))
            .view(best.dtype)
            .reshape(3, -1, lanes)
            for _ in range(self._threads_wanted if row_tasks >= THREADED_FROM_ROW_TASKS else 1)
        )
        whole, tally = schedule(tried, tasks, row_tasks), 0
        for K1, K2 in splits(tasks - row_tasks - lane_tasks).tolist():
            tiles = _tiles(tried, whole, (K1, K2), row_tasks, lane_tasks, lanes)
            out, first, second = (_as_rows(x, lanes) for x in (best[K1 | K2], left[K1], right[K2]))
            work = partial(self._work, tiles, out, first, second)
            try:
                helpers = [self.submit(work, scratch) for scratch in others]
                tally += work(own)
            finally:
                tiles.clear()  # after Ctrl-C, the other threads stop at their next tile
            tally += sum(helper.result() for helper in helpers)
            best[K1 | K2] = out.ravel()[:block]
        return tally

    def _work(
        self, tiles: list[Tile], best: Array, left: Array, right: Array, scratch: Array
    ) -> int:
        best_tile, left_tile, right_tile = scratch
        tally, top = 0, np.iinfo(best.dtype).max
        while True:
            try:
                tile = tiles.pop()
            except IndexError:
                return tally
            best_tile.fill(top)
            kernel.gather(left_tile, left, tile.starts[1])
            kernel.gather(right_tile, right, tile.starts[2])
            per_lane = kernel.relax(best_tile, left_tile, right_tile, *tile.schedule)
            tally += per_lane * tile.splits
            with self._writing:  # the order does not matter, because min is commutative
                kernel.scatter_min(best_tile, best, tile.starts[0])
                self._unreported += per_lane * tile.splits
                if threading.get_ident() == self._caller:
                    self._advance(self._unreported)
                    self._unreported = 0


def _row_tasks(tasks: int) -> int:
    """Choose how many tasks index the rows. The other third has enough splits for the lanes."""
    return min(tasks, MAX_ROW_TASKS, max(MIN_ROW_TASKS, (2 * tasks - 1) // 3))


def _aligned(size: int) -> Array:
    """Allocate a buffer in which no row straddles two cache lines."""
    memory = np.empty(size + kernel.ROW_BYTES, np.uint8)
    return memory[-memory.ctypes.data % kernel.ROW_BYTES :][:size]


def _as_rows(block: Array, lanes: int) -> Array:
    """Arrange a block as the contiguous rows that the kernel needs, copying only if necessary."""
    block = np.resize(block, lanes) if len(block) < lanes else np.ascontiguousarray(block)
    return block.reshape(-1, lanes)


def _tiles(
    tried: Array,
    whole: Schedule,
    high: tuple[int, int],
    row_tasks: int,
    lane_tasks: int,
    lanes: int,
) -> list[Tile]:
    """Group the splits into tiles. All lanes of a tile must have the same rule for its rows."""
    by_rule: dict[bytes, dict[tuple[int, int], Array]] = defaultdict(dict)
    for (a, b), group in _splits_by_sizes(lane_tasks).items():
        a, b = a + high[0].bit_count(), b + high[1].bit_count()
        if any(rule := rule_after(tried, a, b, row_tasks)):
            by_rule[rule][a, b] = group
    tiles = []
    for groups in by_rule.values():
        (a, b), pairs = min(groups), np.hstack(list(groups.values()))
        own, total = whole._replace(spans=whole.spans[a:, b:].copy()), pairs.shape[1]
        starts = pairs.take(np.arange(total + lanes), axis=1, mode="clip")
        starts *= (1 << row_tasks) // lanes
        for at in range(0, total, lanes):
            tiles.append(Tile(starts[:, at : at + lanes], min(lanes, total - at), own))
    return tiles


@cache
def _splits_by_sizes(tasks: int) -> dict[tuple[int, int], Array]:
    """For each (|K1|, |K2|), build an array whose three rows are K1 | K2, K1 and K2."""
    groups = defaultdict(list)
    for K1, K2 in splits(tasks).tolist():
        groups[K1.bit_count(), K2.bit_count()].append((K1 | K2, K1, K2))
    return {sizes: np.array(group, np.int64).T.copy() for sizes, group in groups.items()}
