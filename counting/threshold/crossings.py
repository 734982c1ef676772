"""The sizes from which the threshold method needs fewer operations than the fixed schemes."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from counting.counts.bound import lower_bound
from counting.counts.exact import cheapest_built_in, count
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, STAIRCASE
from counting.threshold.count import threshold_count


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
