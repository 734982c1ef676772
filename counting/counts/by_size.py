"""The operations of each layer, for each pair of sizes (|K1|, |K2|)."""

from collections import Counter, defaultdict
from math import comb, factorial

from counting.schemes.scheme import Scheme, plan
from counting.schemes.step import (
    Step,
    is_final,
    part_sizes,
    set_sizes,
    skipped,
    starts_from_left,
    starts_from_right,
)

SplitCounts = dict[int, Counter[tuple[int, int]]]
SIZE_COLUMNS = "layer", "tasks in K1", "tasks in K2", "operations"


def split_counts(scheme: Scheme, tasks: int, agents: int) -> SplitCounts:
    """Count each layer's operations for each (|K1|, |K2|). A copied value has a count of 0."""
    steps = plan(scheme, agents, tasks)
    cells: SplitCounts = defaultdict(Counter)
    for step in steps:
        final = is_final(step, steps)
        sizes = set_sizes(step, tasks, final)
        cells[step.layer].update({(0, s): 0 for s in sizes if starts_from_right(step, s)})
        if starts_from_left(step):
            cells[step.layer].update({(s, 0): 0 for s in sizes})
        cells[step.layer].update(counts_by_sizes(step, tasks, final))
    return dict(cells)


def counts_by_sizes(step: Step, tasks: int, final: bool) -> dict[tuple[int, int], int]:
    """Count the operations of a step for each pair (|K1|, |K2|) that it tries."""
    within = max(tasks - skipped(step), 0)
    given, anchors = int(step.first is not None), int(step.anchored)
    return {
        (a, size - a): comb(within - given, size - given) * comb(size - anchors, a - anchors)
        for size in set_sizes(step, tasks, final)
        for a in part_sizes(step, size)
    }


def size_rows(cells: SplitCounts) -> list[tuple[int, ...]]:
    return [
        (layer, *sizes, operations)
        for layer, counts in cells.items()
        for sizes, operations in sorted(counts.items())
    ]


def busiest_cell(tasks: int) -> int:
    """Count the splits of all sets for the most common pair of sizes."""
    a, b = tasks // 3, (tasks + 1) // 3
    return comb(tasks, a) * comb(tasks - a, b)


def partitions_by_sizes(tasks: int) -> dict[tuple[int, int], int]:
    """Count the partitions of the lower bound by the sizes of their two smallest blocks.

    They have two or three blocks, so the smallest may be empty.
    """
    triples = ((a, b, tasks - a - b) for b in range(1, tasks) for a in range(b + 1))
    return {
        (a, b): comb(tasks, a) * comb(tasks - a, b) // factorial(4 - len({a, b, c}))
        for a, b, c in triples
        if b <= c
    }
