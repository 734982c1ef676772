"""For sums of durations, the exact lower bound is false: see docs/mathematics.md."""

from collections import defaultdict
from itertools import product

import pytest
from oracles import brute_force, partitions

from counting import duration_costs, lower_bound


def joins_by_smallest_block(tasks):
    """For each smallest block of a partition into three, list the pairs of other blocks."""
    pairs = defaultdict(list)
    for blocks in partitions(tasks, 3):
        if len(blocks) == 3:
            smallest, *others = sorted(blocks, key=lambda K: (K.bit_count(), K & -K))
            pairs[smallest].append(others)
    return pairs


def run(pairs, cost):
    """Return the scheme's result, and the number of maxes that it took."""
    maxes = []

    def join(a, b):
        maxes.append(max(a, b))
        return maxes[-1]

    values = [
        join(cost[smallest], min(join(cost[A], cost[B]) for A, B in others))
        for smallest, others in pairs.items()
    ]
    return min(values), len(maxes)


@pytest.mark.parametrize(("tasks", "operations"), [(3, 2), (4, 9), (5, 30), (6, 101)])
def test_a_scheme_below_the_bound_is_correct_for_durations(tasks, operations):
    pairs = joins_by_smallest_block(tasks)
    assert operations < lower_bound(tasks)
    for durations in product([1, 2, 5], repeat=tasks):
        cost = list(duration_costs(durations))
        assert run(pairs, cost) == (brute_force(cost, 3), operations)


def test_that_scheme_is_wrong_for_costs_that_are_not_monotone():
    cost = [0, *[2] * 14, 1]
    assert (run(joins_by_smallest_block(4), cost)[0], brute_force(cost, 3)) == (2, 1)
