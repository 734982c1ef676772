from fractions import Fraction
from math import comb, factorial

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from counting import central_trinomial, count, formula, guess_formula, n, table

FUNCTIONS = [
    n**3,
    n**2 * 2**n,
    n * 3**n,
    1,
    n,
    n**2,
    n * 2**n,
    central_trinomial(n),
    *(base**n for base in range(2, 9)),
]
WEIGHTS = st.fractions(-9, 9, max_denominator=6).filter(bool)


@settings(max_examples=25)
@given(st.dictionaries(st.sampled_from(FUNCTIONS), WEIGHTS, max_size=5), st.integers(3, 30))
def test_a_planted_formula_is_recovered(weights, first):
    planted = sp.Add(*(sp.Rational(weight) * function for function, weight in weights.items()))
    sizes = range(first, first + max(2 * len(weights) + 2, 6))
    assert guess_formula({size: planted.subs(n, size) for size in sizes}) == planted


@pytest.mark.parametrize(("scheme", "agents", "terms"), [(4, 3, 5), ("pinned", 3, 4)])
def test_it_needs_twice_as_many_sizes_as_terms(scheme, agents, terms):
    counts = table(range(5, 5 + 2 * terms), agents, scheme).iloc[:, 0]
    assert sp.expand(guess_formula(counts) - formula(scheme, agents)) == 0
    assert guess_formula(counts.iloc[:-1]) is None


def test_every_size_must_match():
    counts = {size: 3**size for size in range(1001)}
    assert guess_formula(counts) == 3**n and guess_formula(counts | {1000: 3**1000 + 1}) is None
    assert guess_formula({size: count(4, size, 5) for size in range(5, 40)}) is None
    assert guess_formula(dict.fromkeys(range(6), 0)) == 0


def test_counts_must_be_exact():
    assert guess_formula({1: 1, 2: 2.0, 3: Fraction(3), 4: 4, 5: 5, 6: 6}) == n
    for counts in [1, 2, 3], {1: None}, {1: 0.5}, {1: 3.0**40}, {"1": 1}, {-1: 1}, {1001: 1}:
        with pytest.raises((TypeError, ValueError), match="must"):
            guess_formula(counts)


def test_familiar_dynamic_programs():
    def held_karp(size):
        return sum(comb(size - 1, k) * k * (k - 1) for k in range(size)) + size - 1

    def matrix_chain(size):
        return sum(j - i for j in range(size) for i in range(j))

    for counted in held_karp, matrix_chain, lambda size: size * 3**size:
        fit = guess_formula({size: counted(size) for size in range(3, 13)})
        assert fit.subs(n, 20) == counted(20)
    assert guess_formula({size: 3**size + 2**size for size in range(3, 9)}) == 3**n + 2**n


# None of these is a combination of the candidates.
OTHER_SEQUENCES = [
    *(sp.catalan, sp.fibonacci, sp.lucas, sp.bell, sp.subfactorial, sp.partition, factorial),
    lambda m: sp.prime(m + 1),
    lambda m: comb(2 * m, m),
    lambda m: comb(m, m // 2),
    lambda m: comb(3 * m, m),
    lambda m: sum(comb(m, 2 * k) * sp.catalan(k) for k in range(m + 1)),  # Motzkin
    lambda m: m**4,
    lambda m: m**m,
    lambda m: 9**m + 2**m,
    lambda m: count(4, m + 5, 5),
]


@pytest.mark.parametrize("sequence", OTHER_SEQUENCES)
def test_six_sizes_give_no_false_fit(sequence):
    for first in range(8):
        assert guess_formula({m: int(sequence(m)) for m in range(first, first + 6)}) is None


def test_five_sizes_are_refused():
    with pytest.raises(ValueError, match="6 or more"):
        guess_formula(dict(enumerate([1, 1, 2, 5, 14])))
