"""The formula and the limit of a scheme with linear rules, against its counts."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import LINEAR_RULES, fixed, linear_rule, schemes

from counting import Scheme, Step, asymptotic, asymptotic_gain, count, formula, n, plot_ratio
from counting.schemes.scheme import plan

# Many of these schemes only serve to test a formula.
pytestmark = pytest.mark.filterwarnings("ignore:scheme .* is not sound")


def one_layer(rule, **fields):
    return fixed(Step(1, 1, sizes=rule, **fields), Step(1, 2, anchored=True, whole="carry"))


@settings(max_examples=15)
@given(schemes(st.integers(2, 6), LINEAR_RULES), st.sampled_from(["operations", "comparisons"]))
def test_the_formula_equals_the_count(drawn, measure):
    scheme, _, agents = drawn
    try:
        plan(scheme, agents)
    except ValueError:
        assume(False)
    derived = formula(scheme, agents, measure=measure)
    for tasks in agents, 8:
        try:
            expected = count(scheme, tasks, agents, measure=measure)
        except ValueError:
            expected = sp.nan
        assert derived.subs(n, tasks) == expected


@pytest.mark.parametrize(
    ("rule", "share"),
    [
        (lambda a, b, n: True, 1),
        (lambda a, b, n: a <= b, Fraction(1, 2)),
        (lambda a, b, n: a <= b and 3 * (a + b) <= 2 * n, Fraction(1, 4)),
        (lambda a, b, n: a <= b <= n - a - b, Fraction(1, 6)),
        (lambda a, b, n: not a <= b <= n - a - b, Fraction(5, 6)),
        (lambda a, b, n: a <= n // 3 + 7 or a == b, Fraction(1, 2)),
        (lambda a, b, n: a <= b and a % 3 != 0, Fraction(1, 3)),
    ],
)
def test_the_limit_is_a_sum_of_angles(rule, share):
    assert asymptotic(one_layer(rule), 3) == share * 3**n


def fraction_of_splits(rule, tasks):
    """Add up the multinomial probabilities near the centre, in floating point."""
    log_factorial = np.r_[0, np.cumsum(np.log(np.arange(1, tasks + 1)))]
    near = range(tasks // 3 - 2 * int(tasks**0.5), tasks // 3 + 2 * int(tasks**0.5), 55)
    a, b = np.array([(a, b + a % 53) for a in near for b in near]).T
    weights = np.exp(log_factorial[tasks // 3] * 3 - sum(log_factorial[[a, b, tasks - a - b]]))
    return np.average(
        [bool(rule(*map(int, pair), tasks)) for pair in zip(a, b, strict=True)], weights=weights
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_limit_of_a_random_rule(seed):
    rule = linear_rule(seed)
    scheme = fixed(Step(1, 1), Step(1, 1, sizes=rule), Step(1, 2))
    limit = asymptotic(scheme, 3) / 3**n - 1
    assert float(limit) == pytest.approx(fraction_of_splits(rule, 10**6), abs=0.01)


@pytest.mark.parametrize(
    "fields",
    [{}, {"anchored": True}, {"skip": 1}, {"share": Fraction(1, 2)}, {"share": Fraction(2, 3)}],
)
def test_an_irrational_limit_with_each_field(fields):
    scheme = one_layer(lambda a, b, n: 3 * a >= n and 2 * b + a // 2 <= 5 * n // 6 + 1, **fields)
    scheme = fixed(
        *scheme.steps(3)[:1],
        Step(1, 1, skip=fields.get("skip", 0), share=Fraction(1, 2)),
        scheme.steps(3)[1],
    )
    limit = asymptotic(scheme, 3) / 3**n
    errors = [
        abs(count(scheme, size, 3) / Fraction(3**size) / float(limit) - 1) for size in (96, 384)
    ]
    assert not limit.is_Rational or "share" in fields
    assert errors[1] < 0.6 * errors[0] and errors[1] < 0.08


def test_two_agents():
    for rule, share in (lambda a, b, n: a <= b, 0.5), (lambda a, b, n: a % 2 and 3 * a >= n, 0.5):
        assert asymptotic(fixed(Step(1, 1, sizes=rule)), 2) == Fraction(share) * 2**n
        exact = sum(comb(2001, a) for a in range(2002) if rule(a, 2001 - a, 2001))
        assert Fraction(exact, 2**2001) == pytest.approx(share)


def test_the_whole_path():
    def steps(N):
        def rule(j):
            return lambda a, b, n: (a + b) * N <= j * n and a <= (j - 1) * b

        return [Step(j - 1, 1, sizes=rule(j)) for j in range(2, N + 1)]

    mine = Scheme("mine", steps)
    assert asymptotic_gain(3, mine) == 4 and asymptotic_gain(5, mine, terms=1) == 3
    assert plot_ratio(range(3, 9), 3, mine).lines[1].get_ydata()[0] == 4
    assert sp.lambdify(n, formula(mine, 5))(12) == count(mine, 12, 5)
    for job in lambda: asymptotic(mine, 3, terms=1), lambda: asymptotic_gain(3, mine, terms=2):
        with pytest.raises(ValueError, match="leading term"):
            job()


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (lambda a, b, n: 2 * a <= b, "vanishing"),
        (lambda a, b, n: n % 2 or a <= b, "modulo 2"),
        (lambda a, b, n: a % 61, "period 61"),
    ],
)
def test_a_count_without_such_a_limit_is_refused(rule, reason):
    with pytest.raises(ValueError, match=reason):
        asymptotic(one_layer(rule), 3)
