"""The paper's four schemes and the staircase, as plain functions. Each returns the optimum.

`cost[K]` is the cost of the set of tasks whose bit mask is K. In layer j, `best[K]` is the optimum
(the smallest possible maximum cost) when at most j agents share K. To count the operations of a
function and check that it is correct, run:

    counting trace examples/textbook.py:staircase --tasks 4..9 --agents 4
"""

from collections.abc import Iterator

Costs = list[float]


def subsets(K: int) -> Iterator[int]:
    part = K
    while part:
        yield part
        part = (part - 1) & K
    yield 0


def small_subsets(K: int, j: int) -> Iterator[int]:
    """Yield the subsets with at most 1/j of K's tasks. The smallest of j blocks is that small."""
    return (part for part in subsets(K) if j * part.bit_count() <= K.bit_count())


def classical(cost: Costs, agents: int) -> float:
    """Try every split of every set."""
    best, X = cost, len(cost) - 1
    for j in range(2, agents + 1):
        below, best = best, list(best)
        for K in [X] if j == agents else range(X + 1):
            best[K] = min(max(cost[part], below[K - part]) for part in subsets(K))
    return best[X]


def skip_small(cost: Costs, agents: int) -> float:
    """Skip the sets with fewer tasks than agents, for which one more agent cannot help."""
    best, X = cost, len(cost) - 1
    for j in range(2, agents + 1):
        below, best = best, list(best)
        for K in [X] if j == agents else range(X + 1):
            if K.bit_count() >= j:
                best[K] = min(max(cost[part], below[K - part]) for part in subsets(K))
    return best[X]


def small_block(cost: Costs, agents: int) -> float:
    """Give the new agent the smallest block."""
    best, X = cost, len(cost) - 1
    for j in range(2, agents + 1):
        below, best = best, list(best)
        for K in [X] if j == agents else range(X + 1):
            if K.bit_count() >= j:
                best[K] = min(max(cost[part], below[K - part]) for part in small_subsets(K, j))
    return best[X]


def meet_in_middle(cost: Costs, agents: int) -> float:
    """Compute layers for half the agents, and then split the tasks between two groups (N >= 2)."""
    layers, X, half = {1: cost}, len(cost) - 1, (agents - 1) // 2 + 1
    for j in range(2, half + 1):
        below = layers[j - 1]
        best = layers[j] = list(below)
        for K in range(X + 1):
            if K.bit_count() >= j:
                best[K] = min(max(cost[part], below[K - part]) for part in small_subsets(K, j))
    return min(max(layers[half][part], layers[agents - half][X - part]) for part in subsets(X))


def staircase(cost: Costs, agents: int) -> float:
    """Compute layer j only without the first N - j tasks, and combine few pairs of sets twice."""
    best, X = cost, len(cost) - 1
    for j in range(2, agents + 1):
        below, best, first = best, list(best), 1 << agents - j
        for K in [X] if j == agents else range(first, X + 1, first):
            if K & first or j == 2:  # the new agent takes the lowest task
                parts = [part for part in subsets(K) if part & K & -K and part != K]
                best[K] = cost[K]
            else:
                parts = [part for part in small_subsets(K, j) if part]
            for part in parts:
                best[K] = min(best[K], max(cost[part], below[K - part]))
    return best[X]
