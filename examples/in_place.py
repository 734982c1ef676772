"""The four schemes of Ivanko (2013), with only two arrays of 2^n values.

The paper asks only for the optimal value, so it does not need to keep old layers. One array holds
the costs, and the other holds the current layer. Sets are updated in decreasing order of bit mask,
so every subset that an update reads still has its value from the layer below.

    counting trace examples/in_place.py:meet_in_middle --tasks 5..8 --agents 5
"""

Costs = list[float]


def subsets(K: int) -> list[int]:
    return [part for part in range(K + 1) if part & K == part]


def next_value(cost: Costs, best: Costs, K: int, j: int, scheme: int) -> float:
    """Compute layer j on the set K from layer j - 1, by scheme 1, 2 or 3."""
    if scheme > 1 and K.bit_count() < j:
        return best[K]
    parts = [part for part in subsets(K) if scheme < 3 or j * part.bit_count() <= K.bit_count()]
    return min(max(cost[part], best[K - part]) for part in parts)


def layer(cost: Costs, last: int, scheme: int) -> Costs:
    best = list(cost)
    for j in range(2, last + 1):
        for K in reversed(range(len(cost))):
            best[K] = next_value(cost, best, K, j, scheme)
    return best


def classical(cost: Costs, agents: int) -> float:
    return next_value(cost, layer(cost, agents - 1, 1), len(cost) - 1, agents, 1)


def skip_small(cost: Costs, agents: int) -> float:
    return next_value(cost, layer(cost, agents - 1, 2), len(cost) - 1, agents, 2)


def small_block(cost: Costs, agents: int) -> float:
    return next_value(cost, layer(cost, agents - 1, 3), len(cost) - 1, agents, 3)


def meet_in_middle(cost: Costs, agents: int) -> float:
    """With an odd number of agents, each value of the top layer is used as soon as it is known."""
    best, X = layer(cost, agents // 2, 3), len(cost) - 1

    def top(K: int) -> float:
        return next_value(cost, best, K, agents // 2 + 1, 3) if agents % 2 else best[K]

    return min(max(top(K), best[X - K]) for K in subsets(X))
