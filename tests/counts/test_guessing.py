from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from counting import central_trinomial, count, formula, guess_formula, n, table

FUNCTIONS = [1, n, n**2, n * 2**n, central_trinomial(n), *(base**n for base in range(2, 9))]
WEIGHTS = st.fractions(-9, 9, max_denominator=6).filter(bool)


@settings(max_examples=25)
@given(st.dictionaries(st.sampled_from(FUNCTIONS), WEIGHTS, max_size=5), st.integers(3, 30))
def test_a_planted_formula_is_recovered(weights, first):
    planted = sp.Add(*(sp.Rational(weight) * function for function, weight in weights.items()))
    sizes = range(first, first + len(weights) + 4)
    assert guess_formula({size: planted.subs(n, size) for size in sizes}) == planted


@pytest.mark.parametrize(("scheme", "agents", "terms"), [(1, 5, 2), (4, 3, 5), ("anchored", 4, 3)])
def test_it_needs_two_more_sizes_than_terms(scheme, agents, terms):
    counts = table(range(5, 5 + terms + 2), agents, scheme).iloc[:, 0]
    assert sp.expand(guess_formula(counts) - formula(scheme, agents)) == 0
    assert guess_formula(counts.iloc[:-1]) is None


def test_every_size_must_match():
    counts = {size: 3**size for size in range(40)}
    assert guess_formula(counts) == 3**n and guess_formula(counts | {39: 3**39 + 1}) is None
    assert guess_formula({size: count(4, size, 5) for size in range(5, 40)}) is None
    assert guess_formula({}) is None and guess_formula({1: 0, 2: 0}) == 0


def test_counts_must_be_exact():
    assert guess_formula({1: 1, 2: 2.0, 3: Fraction(3)}) == n
    for counts in [1, 2, 3], {1: None}, {1: 0.5}, {1: 3.0**40}, {"1": 1}, {-1: 1}, {1001: 1}:
        with pytest.raises((TypeError, ValueError)):
            guess_formula(counts)
