"""Our expressions behave like sympy's own, or fail with a message that says what to call."""

import pickle
from contextlib import suppress
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import NAMES, fixed

from counting import N, Step, asymptotic, central_trinomial, count, formula, gain, indicator, n
from counting.counts.sums import Sum

RULED = fixed(Step(1, 1, sizes=lambda a, b, n: a <= b or b == n // 2), Step(1, 2))
x = sp.Symbol("x", positive=True)
OPERATIONS = [
    lambda e: e**2,
    lambda e: e ** sp.Rational(3, 2),
    lambda e: 1 / e,
    lambda e: e**x,
    lambda e: x * e - 1,
    lambda e: (x + 1) / e,
    sp.sqrt,
    sp.log,
    lambda e: sp.diff(x**2 * e, x),
    sp.expand,
    sp.together,
    sp.factor_terms,
    lambda e: pickle.loads(pickle.dumps(e)),
]
CHAINS = st.lists(st.sampled_from(OPERATIONS), min_size=1, max_size=3)


def through(operations, expression):
    for operation in operations:
        expression = operation(expression)
    return expression


@settings(max_examples=60)
@given(st.lists(st.sampled_from(OPERATIONS[:8]), min_size=1, max_size=3))
def test_it_prints_as_a_plain_sum_does(operations):
    i = sp.Symbol("i", integer=True, nonnegative=True)
    plain = sp.Sum(2**i * sp.binomial(n, i), (i, 0, n))
    (ours,) = formula(1).atoms(Sum)
    for printer in sp.latex, str, sp.pretty, sp.srepr, sp.mathml:
        assert printer(through(operations, ours)) == printer(through(operations, plain))


@settings(max_examples=60)
@given(st.sampled_from([*NAMES, RULED]), CHAINS, st.sampled_from("ijkmN"))
def test_operations_commute_with_counting(scheme, operations, name):
    agents = 3 if scheme is RULED else 5
    own = sp.Symbol(name, integer=True, nonnegative=True)
    expression = formula(scheme, 3) if scheme is RULED else formula(scheme).subs(N, agents)
    found = through(operations, expression.xreplace({n: own})).subs({own: 7, x: 2})
    expected = through(operations, sp.Integer(count(scheme, 7, agents))).subs(x, 2)
    assert complex(found) == pytest.approx(complex(expected), rel=1e-12)


@pytest.mark.parametrize("name", "ijk")
def test_a_users_symbol_is_neither_captured_nor_printed_like_an_index(name):
    own = sp.Symbol(name, integer=True, nonnegative=True)
    for expression in gain(own, 5), gain(own, N), (formula(1) / formula(4)).subs(n, own):
        assert expression.subs({own: 10, N: 5}) == sp.Rational(178171, 49297)
        assert f"({name}, " not in str(expression).replace(f"binomial({name}, ", "")
        assert sp.lambdify([own, N], expression)(10, 5) == pytest.approx(178171 / 49297)


def test_what_the_manual_advises():
    assert mpmath.nstr(sp.lambdify(n, gain(n, 5), "mpmath")(646), 4) == "5.887"


@pytest.mark.parametrize("name", ["small-block", "meet-in-middle", "anchored"])
def test_there_is_no_count_between_the_integers(name):
    for size in 12.5, sp.Rational(25, 2):
        with pytest.raises(ValueError, match="only at integers"):
            formula(name).subs(N, 5).subs(n, size)
    with pytest.raises(ValueError, match="only at integers"):
        central_trinomial(12.5)


def test_a_long_gain_prints():
    ratio = gain(9100, 5)
    assert isinstance(ratio, Fraction) and ratio == Fraction(count(1, 9100, 5), count(4, 9100, 5))
    assert len(repr(ratio)) > len(str(ratio)) > 8600 and pickle.loads(pickle.dumps(ratio)) == ratio


@pytest.mark.parametrize(
    "job",
    [
        lambda: gain(10**6, N),
        lambda: central_trinomial(10**7),
        lambda: gain(n, 5).subs(n, 10**6),
        lambda: formula(3).subs({n: 10**5, N: 5}),
    ],
)
def test_a_size_past_the_limit_is_refused(job):
    with pytest.raises(ValueError, match=r"limit|10,000"):
        job()


def test_estimate_is_recommended_only_where_it_works():
    for agents in 100, 101:
        with pytest.raises(ValueError) as caught:
            gain(10**6, agents, digits=5 if agents > 100 else None)
        assert ("estimate" in str(caught.value)) == (agents == 100)


@pytest.mark.parametrize("name", NAMES)
def test_the_leading_term_for_any_number_of_agents(name):
    general = asymptotic(name, N)
    assert all(general.subs(N, agents) == asymptotic(name, agents) for agents in range(3, 101))
    for job in lambda: asymptotic(name, N, terms=2), lambda: asymptotic(RULED, N):
        with pytest.raises(ValueError, match="number of agents"):
            job()


@pytest.mark.parametrize("name", NAMES)
def test_lambdify_with_cse_may_fail_as_the_manual_says_but_is_never_wrong(name):
    for expression in formula(name, 6), formula(name), gain(n, N, name):
        with suppress(TypeError):
            found = sp.lambdify([n, N], expression, cse=True)(11, 6)
            assert found == pytest.approx(sp.lambdify([n, N], expression)(11, 6))


def test_an_integer_array_that_could_overflow_is_refused():
    function = sympy.lambdify(n, gain(n, 5))
    for sizes in np.arange(37, 40), np.int64(39), np.array([20], np.int32):
        with pytest.raises(ValueError, match="dtype=float"), np.errstate(over="ignore"):
            function(sizes)
    for sizes in np.array([39.0]), np.array([39], object):
        assert function(sizes)[0] == pytest.approx(float(gain(39, 5)))


def test_a_printed_formula_can_be_pasted_back():
    text = str(formula("weighted-staircase", 4))
    pasted = sympy.sympify(text, {"n": n, "indicator": indicator})
    assert pasted.subs(n, 7).doit() == count("weighted-staircase", 7, 4)
