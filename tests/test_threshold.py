import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import brute_force, random_cost

from counting import count, solve, threshold, threshold_count, threshold_solve


@pytest.mark.parametrize("n", range(1, 9))
def test_the_optimum_and_the_tally(n):
    for agents in range(1, n + 1):
        cost = random_cost(n, agents, top=5 if agents % 2 else 1000)
        found = threshold_solve(cost, agents)
        assert (found.value, found.operations) == (
            brute_force(cost, agents),
            threshold_count(n, agents),
        )


@given(
    st.lists(
        st.sampled_from([0, 0.5, Fraction(1, 3), 10**30, 10**30 + 1, math.inf]),
        min_size=15,
        max_size=15,
    )
)
def test_any_costs(costs):
    assert threshold_solve([0, *costs], 3).value == brute_force([0, *costs], 3)


def test_twelve_tasks_and_spare_agents():
    cost = random_cost(12, 0)
    found = threshold_solve(cost, 5)
    assert (found.value, found.operations) == (solve(cost, 5).value, threshold_count(12, 5))
    assert threshold_solve(len, 99, tasks="abc").value == 1


def test_the_tally_is_the_arithmetic_that_was_done(monkeypatch):
    done = []

    class Counted(int):
        pass

    for name in "add", "radd", "sub", "rsub", "mul":
        plain = getattr(int, f"__{name}__")
        setattr(Counted, f"__{name}__", lambda x, y, f=plain: done.append(1) or Counted(f(x, y)))
    monkeypatch.setattr(
        threshold.np,
        "zeros",
        lambda shape, _: threshold.np.frompyfunc(Counted, 1, 1)(threshold.np.full(shape, 0)),
    )

    class Everything(list):
        def astype(self, _):
            return threshold.np.array([Counted(1)] * len(self), object)

    counter = threshold._Partitions(6, 5)
    assert counter.count(Everything(range(2**6))) == 5**6
    assert len(done) == counter.tally == threshold_count(6, 5) // 6


def test_it_overtakes_scheme_4():
    assert all(threshold_count(n, 5) < count(4, n, 5) for n in (25, 26, 27, 28, 100, 250))
    assert threshold_count(24, 5) > count(4, 24, 5)


def test_limits():
    with pytest.raises(ValueError, match="limit of threshold_solve, which is 16"):
        threshold_solve(pytest.fail, 5, tasks=17)
    with pytest.raises(ValueError, match="from 1 to 1,000"):
        threshold_count(1001, 5)


@pytest.mark.parametrize("solver", [solve, threshold_solve])
def test_a_decimal_optimum_is_printed_exactly(solver):
    cost = [Decimal(text) for text in ("0", "0.1", "0.30000000000000000001000", "1E+1")]
    found = solver(cost, 2)
    assert {"0.30000000000000000001", str(found.operations)} < set(
        str(found).replace(",", "").split()
    )
