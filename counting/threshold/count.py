"""The operation count of the threshold method, and where it falls below those of the schemes.

It shares no code with the run that it predicts.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from math import comb
from typing import NamedTuple

from counting.counts.exact import cheapest_built_in, count, lower_bound
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, STAIRCASE
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.limits import MAX_THRESHOLD_COUNT_TASKS


def threshold_count(tasks: int, agents: int) -> int:
    """Count the operations of `threshold_solve` without a run. They do not depend on the costs.

    Args:
        tasks: The number of tasks, up to 1,000.
        agents: The number of agents, at most the number of tasks.

    Returns:
        The number of additions and multiplications. Each counts as one operation, regardless of the
        length of its integers. Sorting and comparing the costs is not counted.

    Raises:
        ValueError: If a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import duration_costs, threshold_count, threshold_solve
        >>> threshold_count(3, 2) == threshold_solve(duration_costs([3, 4, 5]), 2).operations
        True
    """
    n, N = tasks_and_agents(whole_number("tasks", tasks, most=MAX_THRESHOLD_COUNT_TASKS), agents)
    return _count(n, N) if N > 1 else 0


@lru_cache(maxsize=1024)
def _count(n: int, N: int) -> int:
    # For a set of s tasks: s^2 additions in the zeta transform, its power, and one in the total.
    return n * sum(
        comb(n, s) * (s * s + (_power(n, N, s, N) + 1 if s * N >= n else 0)) for s in range(n + 1)
    )


def _power(n: int, N: int, s: int, m: int) -> int:
    """Count the operations that raise a polynomial of degree s to the power m, as part of p^N."""
    if m == 1:
        return 0
    left, right = (m - 1, 1) if m % 2 else (m // 2, m // 2)
    (low, high), (first, last), (other_first, other_last) = (
        (max(n - (N - power) * s, 0), min(power * s, n)) for power in (m, left, right)
    )
    terms = [
        min(last, k - other_first) - max(first, k - other_last) + 1 for k in range(low, high + 1)
    ]
    # A sum of t products takes 2t - 1 operations. In a square, the products come in equal pairs,
    # and one addition doubles their sum.
    if m % 2:
        own = sum(2 * t - 1 for t in terms)
    else:
        own = sum(t + 1 if t % 2 and t > 1 else t for t in terms)
    return own + _power(n, N, s, left)


class Crossings(NamedTuple):
    """The n from which the method's count is below each of these counts, if there is one."""

    classical: int | None
    meet_in_middle: int | None
    staircase: int | None
    best_built_in: int | None
    every_fixed: int | None  # the lower bound, since a search may find a better scheme than ours


def last_checked(agents: int) -> int:
    return max(60, agents + 10)


def crossing_size(rival: Mapping[int, int], agents: int) -> int | None:
    """Find the n from which the method's count stays below these counts, if there is one."""
    ahead = [n for n, total in rival.items() if total <= _method(n, agents)]
    return None if max(rival) in ahead else max(ahead, default=agents - 1) + 1


_method = cache(threshold_count)


@cache
def crossings(agents: int) -> Crossings:
    sizes = range(agents, last_checked(agents) + 1)
    rivals = [
        {n: count(s, n, agents) for n in sizes} for s in (CLASSICAL, MEET_IN_MIDDLE, STAIRCASE)
    ]
    rivals.append({n: count(cheapest_built_in(n, agents), n, agents) for n in sizes})
    bound = crossing_size({n: lower_bound(n) for n in sizes}, agents) if agents >= 3 else None
    return Crossings._make([*(crossing_size(rival, agents) for rival in rivals), bound])
