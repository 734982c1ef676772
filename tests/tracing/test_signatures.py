"""`trace` finds out how a program expects to be called."""

from functools import cache

import pytest
from tracing import habits
from tracing.observed import words

from counting import trace

pytestmark = pytest.mark.slow

on_table, on_durations = habits.inner_cache, habits.on_durations(habits.inner_cache)


def by_function(X, d, N):
    @cache
    def table(d):
        return [d(x for x in X if K >> x & 1) for K in range(1 << len(X))]

    return on_table(table(d), N)


@pytest.mark.parametrize(
    ("program", "takes"),
    [
        (on_durations, "durations"),
        (lambda k, jobs, memo=None: on_durations(jobs, k), "durations"),
        (lambda n, k, times: on_durations(times[:n], k), "durations"),
        (lambda times, k, n: on_durations(times[:n], k), "durations"),
        (lambda n, k, cost: on_table(cost[: 1 << n], k), "costs"),
        (by_function, "costs"),
        (lambda X, d, N: by_function(X, lambda K: d[frozenset(K)], N), "costs"),
    ],
)
def test_each_way_of_calling_gets_the_same_count_and_proof(program, takes):
    found = trace(program, 3, 2)
    assert (found.takes, found.operations, found.sound) == (takes, 7, True)
    assert found.arguments in words(found) and takes[:4] in found.arguments


def test_takes_is_obeyed_and_leaves_only_the_order_open():
    assert trace(on_durations, 2, 2, takes="costs").sound is False
    assert trace(lambda n, k, times: on_durations(times, k), 3, 2, takes="durations").sound


def test_a_wrong_program_is_judged_on_the_input_that_it_was_written_for():
    found = trace(lambda jobs, k: on_durations(jobs, k) + 1, 3, 2)
    assert (found.takes, found.counterexample) == ("durations", [1, 1, 1])
    assert trace(lambda cost, k: on_table(cost, k) + 1, 3, 2).takes == "costs"


def endless(jobs, agents):
    while len(jobs) > 8:
        pass
    return 2 * on_durations(jobs, agents)


@pytest.mark.parametrize(
    ("program", "outcome"),
    [
        (endless, r"64.* 32.*line \d+.*still running"),
        (lambda cost, agents: cost["first"], "TypeError"),
        (lambda jobs, agents: print(on_table(jobs, agents)), "None"),
        (lambda cost, agents: ([[0, 1]], on_table(cost, agents)), "optimum must come first"),
    ],
)
def test_without_evidence_it_says_what_happened_and_asks(program, outcome):
    with pytest.raises(ValueError, match=f"{outcome}.*--takes"):
        trace(program, 3, 2)


def test_if_nothing_fits_the_signatures_are_listed():
    with pytest.raises(ValueError, match=r"\(cost, agents\), \(durations, agents\)"):
        trace(lambda cost: 0, 3, 2)
