"""The threshold method: inclusion-exclusion after Björklund, Husfeldt and Koivisto (2009).

Call a set allowed if its cost is at most a threshold. For each set S, let p_S(x) be the sum of
x^|K| over its allowed subsets K. The coefficient of x^n in p_S(x)^N counts the ways to choose N
allowed subsets of S with n tasks in total. Summing these coefficients over S with the sign (-1)^(n
- |S|) leaves only the choices that cover every task, which are the partitions. Bisection then finds
the least threshold for which a partition exists.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from counting.solver.cost_input import Cost, CostInput, plain
from counting.support.arguments import whole_number
from counting.support.arrays import Array
from counting.support.digits import format_exact
from counting.support.limits import MAX_THRESHOLD_SOLVE_TASKS
from counting.support.progress import progress

# Coefficients by degree. Each is an array of Python ints, with one entry for each set of a size.
Polynomial = dict[int, Array]


@dataclass(frozen=True)
class ThresholdSolution:
    """The result of `threshold_solve`. Its `operations` are additions and multiplications."""

    value: Any
    operations: int

    def __str__(self) -> str:
        value = format_exact(self.value)
        return f"optimum {value}, in {self.operations} additions and multiplications"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


def threshold_solve(
    cost: Cost, agents: int, *, tasks: int | Iterable[Any] | None = None
) -> ThresholdSolution:
    """Find the optimum by inclusion-exclusion and bisection on the largest allowed cost.

    Args:
        cost: A sequence of 2^n costs indexed by bit mask, or a function from a frozenset of tasks
            to its cost.
        agents: The number of agents. Some of them may stay idle.
        tasks: The number of tasks (up to 16), or their labels. It is required if `cost` is a
            function.

    Returns:
        A result whose `value` is the optimum, and whose `operations` is the number of additions and
        multiplications.

    Raises:
        ValueError: If a cost is invalid, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import duration_costs, threshold_solve
        >>> threshold_solve(duration_costs([3, 4, 5]), 2).value
        7
    """
    agents, given = whole_number("agents", agents), CostInput(cost, tasks)
    n = given.at_most(MAX_THRESHOLD_SOLVE_TASKS, "threshold_solve")
    table, costs = given.costs()
    if (agents := min(agents, n)) == 1:
        return ThresholdSolution(plain(table[len(costs) - 1]), 0)
    counter, by_cost, too_low = _Partitions(n, agents), np.argsort(costs), 0
    with progress("thresholds", n) as advance:
        for bit in reversed(range(n)):
            if not counter.count(costs <= costs[by_cost[too_low + (1 << bit) - 1]]):
                too_low += 1 << bit
            advance(1)
    return ThresholdSolution(plain(table[int(by_cost[too_low])]), counter.tally)


class _Partitions:
    def __init__(self, tasks: int, agents: int) -> None:
        self.n, self.N, self.tally = tasks, agents, 0
        self.sizes = np.array([K.bit_count() for K in range(1 << tasks)])
        self.by_size = [np.flatnonzero(self.sizes == size) for size in range(tasks + 1)]

    def count(self, allowed: Array) -> int:
        """Count the ways to give each agent an allowed set so that each task is done once."""
        p = np.zeros((self.n + 1, len(allowed)), object)  # p[k, S] is the coefficient of x^k
        p[self.sizes, range(len(allowed))] = allowed.astype(int)
        for task in range(self.n):  # the zeta transform
            for size, sets in enumerate(self.by_size):
                S = sets[sets >> task & 1 == 1]
                p[:size, S] = self.add(p[:size, S], p[:size, S - (1 << task)])
        total = 0
        for size, sets in enumerate(self.by_size):
            if size * self.N >= self.n:  # the subsets of a smaller set cannot total n tasks
                picks = self.power(p[:, sets], size)[self.n]
                total = total - picks.sum() if (self.n - size) % 2 else total + picks.sum()
                self.tally += len(picks)
        return total

    def power(self, coefficients: Array, size: int) -> Polynomial:
        """Compute p^N by repeated squaring, keeping only the degrees that can contribute to x^n."""

        def degrees(m: int) -> range:
            return range(max(self.n - (self.N - m) * size, 0), min(m * size, self.n) + 1)

        result = p = {k: coefficients[k] for k in degrees(1)}
        for shift in reversed(range(self.N.bit_length() - 1)):
            m = self.N >> shift
            result = {k: self.of_square(result, k) for k in degrees(m - m % 2)}
            if m % 2:
                result = {k: self.of_product(result, p, k) for k in degrees(m)}
        return result

    def of_product(self, f: Polynomial, g: Polynomial, k: int) -> Array:
        return reduce(self.add, (self.multiply(f[i], g[k - i]) for i in f if k - i in g))

    def of_square(self, f: Polynomial, k: int) -> Array:
        terms = [self.multiply(f[k // 2], f[k // 2])] if k % 2 == 0 else []
        if lower := {i: f[i] for i in f if i < k - i and k - i in f}:
            half = self.of_product(lower, f, k)
            terms.append(self.add(half, half))
        return reduce(self.add, terms)

    def add(self, x: Array, y: Array) -> Array:
        self.tally += x.size
        return np.asarray(x + y)

    def multiply(self, x: Array, y: Array) -> Array:
        self.tally += x.size
        return np.asarray(x * y)
