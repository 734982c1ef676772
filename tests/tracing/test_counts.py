"""A count is right or it is unknown. Each program here makes 2^n maxes, for two agents."""

import builtins
import heapq
from functools import cache, partial, reduce

import numpy as np
import pytest
from tracing.test_trace import words

from counting import trace

LARGER, IN_A_LIST, IN_A_TUPLE, PARTIAL = max, [max], (max,), partial(max)


def halves(cost, larger):
    return min(larger(a, b) for a, b in zip(cost, reversed(cost), strict=True))


class Halves:
    larger = max

    def __init__(self, cost):
        self.cost, self.own = cost, max

    @property
    def best(self):
        return halves(self.cost, lambda a, b: max(a, b))


COUNTED = {
    "float": lambda cost, _: halves([float(c) for c in cost], max),
    "abs": lambda cost, _: halves([abs(c) for c in cost], max),
    "builtins": lambda cost, _: halves(cost, builtins.max),
    "keyword only": lambda cost, _, *, max=max: halves(cost, max),
    "default": lambda cost, _, larger=max: halves(cost, larger),
    "global": lambda cost, _: halves(cost, LARGER),
    "list": lambda cost, _: halves(cost, IN_A_LIST[0]),
    "class": lambda cost, _: halves(cost, Halves(cost).larger),
    "instance": lambda cost, _, made=Halves([]): halves(cost, made.own),  # noqa: B008
    "property": lambda cost, _: Halves(cost).best,
    "reduce": lambda cost, _: halves(cost, lambda *pair: reduce(max, pair)),
    "pair": lambda cost, _: (halves(cost, max), [[0, 1], [2, 3]]),
}
UNKNOWN = {
    "int": lambda cost, _: halves([int(c) for c in cost], max),
    "half of them int": lambda cost, _: min(halves(cost, max), halves([int(c) for c in cost], max)),
    "tuple": lambda cost, _: min(halves(cost, IN_A_TUPLE[0]), max(cost[0], cost[-1])),
    "partial": lambda cost, _, larger=PARTIAL: halves(cost, larger),
    "if": lambda cost, _: halves(cost, lambda a, b: a if a > b else b),
    "numpy": lambda cost, _: min(max(cost[0], cost[-1]), *np.maximum(cost, cost[::-1]).tolist()),
    "sorted": lambda cost, _: halves(cost, lambda *pair: sorted(pair)[1]),
}


@pytest.mark.parametrize("name", COUNTED)
def test_a_max_is_counted_under_any_name(name):
    found = trace(COUNTED[name], 4, 2)
    assert (found.operations, found.sound) == (16, True)


@pytest.mark.parametrize("name", ["float", "abs", "keyword only", "property"])
def test_it_is_counted_without_a_proof_too(name):
    def sorting_first(cost, agents):
        heapq.heapify(list(cost))
        return COUNTED[name](cost, agents)

    found = trace(sorting_first, 4, 2)
    assert (found.operations, found.sound) == (16, None)


@pytest.mark.parametrize("name", UNKNOWN)
def test_a_count_that_may_miss_a_max_is_unknown(name):
    found = trace(UNKNOWN[name], 4, 2)
    assert (found.operations, found.sound) == (None, None) and "unknown, because" in words(found)
    assert ("compares a cost" in words(found)) == (name == "if")


@cache
def filling(jobs, left, agents, load):
    """Add a job to the open agent, or close that agent."""
    options = [filling(jobs, left - {t}, agents, load + jobs[t]) for t in left]
    if left and agents > 1:
        options.append(max(load, filling(jobs, left, agents - 1, 0)))
    return min(options, default=load)


def test_a_cache_with_a_load_in_its_key_has_the_hits_of_a_real_run(monkeypatch):
    def program(jobs, agents):
        return filling(tuple(jobs), frozenset(range(len(jobs))), agents, 0)

    found, made = trace(program, 5, 3, takes="durations"), []
    monkeypatch.setitem(globals(), "max", lambda a, b: made.append(1) or builtins.max(a, b))
    program([1, 2, 4, 8, 16], 3)
    assert (found.operations, found.sound) == (len(made), True)


def test_idle_agents_are_recognised_for_positive_durations():
    def program(is_idle):
        def search(jobs, agents):
            def place(at, loads):
                if at == len(jobs):
                    return max(loads)
                last = next((j for j, load in enumerate(loads) if is_idle(load)), agents)
                return min(
                    place(at + 1, [*loads[:j], loads[j] + jobs[at], *loads[j + 1 :]])
                    for j in range(min(last + 1, agents))
                )

            return place(0, [0] * agents)

        return trace(search, 5, 3, takes="durations")

    for is_idle in (
        lambda x: x == 0,
        lambda x: not x,
        lambda x: x <= 0,
        lambda x: x + x - x == x - x,
    ):
        found = program(is_idle)
        assert found.sound and "positive" in found.verdict
    assert program(lambda load: load < 1).sound is None  # a duration may be a fraction
    assert program(lambda load: load != 0).sound is False
