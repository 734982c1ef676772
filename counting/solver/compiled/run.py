"""Run a scheme's steps on ranks with the compiled kernel."""

from operator import itemgetter
from typing import NamedTuple

import numpy as np

from counting.schemes.step import Plan, PlannedStep, layer_skips
from counting.solver.compiled import kernel
from counting.solver.compiled.tiles import Convolver
from counting.solver.reference import RunResult, subsets
from counting.support.progress import Advance, no_progress

CHUNK_TASKS = 22  # a compiled call cannot be interrupted, so each handles at most 2^22 sets


class Layer(NamedTuple):
    """The values of the sets without the first `skip` tasks. Set K is at K >> skip."""

    values: np.ndarray
    skip: int

    def without(self, tasks: int) -> np.ndarray:
        """Return the part of the layer for the sets without the first `tasks` tasks."""
        return self.values[:: 1 << (tasks - self.skip)]

    def starting_at(self, task: int) -> np.ndarray:
        """Return the part of the layer for the sets whose lowest task is `task`."""
        return self.without(task)[1::2]


def run(steps: Plan, ranks: np.ndarray, advance: Advance = no_progress) -> RunResult:
    """Run the steps as `reference.run` does, on a table of uint8, uint16 or uint32."""
    everything = len(ranks) - 1
    layers = {1: Layer(ranks, 0)}
    if not steps:
        return RunResult(int(ranks[everything]), [everything], [], layers)

    tasks, skips = everything.bit_length(), layer_skips(steps)
    tallies, results = [], []
    with Convolver(advance) as pool:
        for step in steps:
            if step.is_final:
                value, K1, tally = best_split(step, layers, everything, advance)
                results.append((value, step, K1))
            else:
                if step.layer not in layers:
                    layers[step.layer] = _new_layer(ranks, min(skips[step.layer], tasks))
                tally = _lower_layer(step, layers, tasks, pool)
            tallies.append(tally)

    def blocks(layer: int, K: int) -> list[int]:
        """Reconstruct the partition by finding each best split again. This is not tallied."""
        if layer == 1 or not K:
            return [K] if K else []
        lowest = (K & -K).bit_length() - 1
        running = (s for s in steps if s.layer == layer and s.computes(lowest))
        found = ((s, *best_split(s, layers, K)) for s in running)
        step, _, K1, _ = min(found, key=itemgetter(1))
        return blocks(step.left, K1) + blocks(step.right, K - K1)

    value, step, K1 = min(results, key=itemgetter(0))
    partition = blocks(step.left, K1) + blocks(step.right, everything - K1)
    return RunResult(value, partition, tallies, layers)


def _new_layer(ranks: np.ndarray, skip: int) -> Layer:
    values = np.empty(len(ranks) >> skip, ranks.dtype)
    for chunk in _chunks(values):
        values[chunk] = np.iinfo(ranks.dtype).max
    values[0] = ranks[0]
    return Layer(values, skip)


def _chunks(values: np.ndarray) -> list[slice]:
    return [slice(at, at + (1 << CHUNK_TASKS)) for at in range(0, len(values), 1 << CHUNK_TASKS)]


def _lower_layer(step: PlannedStep, layers: dict[int, Layer], tasks: int, pool: Convolver) -> int:
    """Apply a step to its layer, keeping the smaller values, and return the tally."""
    skip = step.skipped
    if skip >= tasks and step.first is not None:
        return 0
    best, left, right = layers[step.layer], layers[step.left], layers[step.right]
    skip = min(skip, tasks)
    sizes = range(tasks - skip + 1)
    tried = np.zeros((len(sizes), len(sizes)), bool)
    for size in sizes:
        for a in step.part_sizes(size):
            tried[a, size - a] = True

    _copy(step, best, right, skip, [step.starts_from_right(size) for size in sizes])
    _copy(step, best, left, skip, [step.starts_from_left] * len(sizes))
    if step.first is None and not step.anchored:
        return pool.convolve(best.without(skip), left.without(skip), right.without(skip), tried)
    # Once the lowest task t is assigned to K1 or K2, the sets that start at t form an ordinary
    # problem on the tasks above t.
    tally = 0
    for t in range(skip, tasks) if step.first is None else [step.first]:
        sets = best.starting_at(t)
        tally += pool.convolve(sets, left.starting_at(t), right.without(t + 1), tried[1:])
        if not step.anchored:
            tally += pool.convolve(sets, left.without(t + 1), right.starting_at(t), tried[:, 1:])
    return tally


def _copy(step: PlannedStep, best: Layer, source: Layer, skip: int, by_size: list[bool]) -> None:
    """Take the smaller of the layer and `source`, at the sizes where the step needs no max."""
    if not any(by_size[1:]):
        return
    if step.first is None:
        target, values, copied = best.without(skip), source.without(skip), np.array(by_size)
    else:
        target, values = best.starting_at(skip), source.starting_at(skip)
        copied = np.array(by_size[1:])
    for chunk in _chunks(target):
        if copied.all():
            np.minimum(target[chunk], values[chunk], out=target[chunk])
        else:
            kernel.lower_by_size(target[chunk], values[chunk], copied[chunk.start.bit_count() :])


def best_split(
    step: PlannedStep, layers: dict[int, Layer], K: int, advance: Advance = no_progress
) -> tuple[int, int, int]:
    """Apply a step to one set, and return its value, its K1 and its tally."""
    left, right = layers[step.left], layers[step.right]
    options, tally = [], 0
    if step.starts_from_right(K.bit_count()):
        options.append((int(right.values[K >> right.skip]), 0))
    if step.starts_from_left:
        options.append((int(left.values[K >> left.skip]), K))
    if sizes := step.part_sizes(K.bit_count()):
        anchor = K & -K if step.anchored else 0
        low = (K - anchor) % (1 << CHUNK_TASKS)
        for high in subsets(K - anchor - low):
            value, K1, operations = kernel.best_split(
                tuple(left), tuple(right), K, anchor + high, low, sum(1 << a for a in sizes)
            )
            options.append((value, K1))
            tally += operations
            advance(operations)
    return *min(options), tally
