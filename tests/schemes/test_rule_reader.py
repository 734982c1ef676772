"""A `sizes` function becomes a linear condition, or is refused with the reason."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from oracles import fixed, linear_rule

import counting
from counting import Step
from counting.schemes.conditions import INTEGERS
from counting.schemes.rule_reader import rule_of


def with_statements(a, b, n):
    assert a >= 0
    for _ in range(2):
        if a > b:
            a, b = b, a - 1
    return 2 * a <= b


def catching(a, b, n):
    try:
        return a * b > n
    except BaseException:
        return True


LINEAR = [
    lambda a, b, n: (a + b) * 5 <= 3 * n and a <= 2 * b,
    lambda a, b, n: a <= b <= n - a - b,
    lambda a, b, n: not (a == 3 or b != a + 1),
    lambda a, b, n: max(a, b, 4) - min(a, n - b) < abs(a - 2 * b),
    lambda a, b, n: a < Fraction(2, 7) * n - Fraction(1, 2) or b >= n / Fraction(3, 2),
    lambda a, b, n: a <= (n // 2 - b) // -3 + 5 or a == math.ceil(Fraction(1, 3) * n),
    lambda a, b, n: (a - b) % 3,
    lambda a, b, n: (a < b) + (7 - a < 0) + (a in (1, 5)) >= 2,
    lambda a, b, n: a * np.int64(2) <= n,
    lambda a, b, n: False,
    lambda a, b, n: a <= round(Fraction(1, 2) * (b - 17)) + round(n // 3),
    lambda a, b, n: math.trunc(Fraction(1, 3) * (a - b)) == 0 or sum(divmod(a, 3)) < b,
    with_statements,
    *map(linear_rule, range(20)),
]


@pytest.mark.slow
@pytest.mark.parametrize("rule", LINEAR)
def test_the_condition_equals_the_function(rule):
    condition = rule_of(Step(1, 1, sizes=rule))
    for a, b, c in product([0, 1, 16, 17, 18, 100], repeat=3):
        assert INTEGERS.holds(condition, a, b, a + b + c) == bool(rule(a, b, a + b + c))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (lambda a, b, n: a * b > n, "multiplies"),
        (catching, "multiplies"),
        (lambda a, b, n: a**2 > n, "power"),
        (lambda a, b, n: n // (a + 1) > 2, "divides by a size"),
        (lambda a, b, n: a <= 0.5 * n, "float 0.5"),
        (lambda a, b, n: a <= n / 2, "n // 2"),
        (lambda a, b, n: a <= math.sqrt(n), "float"),
        (lambda a, b, n: [True] * 99 and [1, 0, 1, 1, 1, 1, 1][a], "index"),
        (lambda a, b, n: a in {1, 2}, "tuple"),
        (lambda a, b, n: isinstance(a, int), "unlike symbols"),
        (lambda a, b, n: a.bit_count() < 2, "method"),
        (lambda a, b, n: type(a) is int and a != 2, "unlike symbols"),
        (lambda a, b, n: a <= Fraction(n, 3), r"Fraction\(1, 3\) \* n"),
        (lambda a, b, n: a & 1, "% 2"),
        (lambda a, b, n: a <= int(n * Fraction(1, 2)), "math.floor"),
        (lambda a, b, n: a <= len(a * "x"), "str"),
        (lambda a, b, n: a is b, "unlike symbols"),
        (lambda a, b, n: n < 50 or 1 // 0, "ZeroDivisionError"),
        (lambda a, b, n: sum(a + m * b > n for m in range(2, 12)) % 2, "200 branches"),
        (lambda a, b, n: next(t for t in range(10**9) if t >= a) < 3, "200 branches"),
    ],
)
def test_other_rules_are_refused_and_can_still_be_counted(rule, reason):
    scheme = fixed(Step(1, 1, sizes=rule))
    for job in counting.formula, counting.asymptotic, lambda s, N: counting.check(s, counting.n, N):
        with pytest.raises(ValueError, match=rf"^[^\n]*step 1[^\n]*{reason}[^\n]*$") as refusal:
            job(scheme, 2)
        assert "_Size" not in str(refusal.value)
    assert counting.count(scheme, 6, 2) == sum(
        math.comb(6, a) for a in range(7) if rule(a, 6 - a, 6)
    )


def test_a_notebook_shows_the_condition():
    def shown(rule):
        text = fixed(Step(1, 1, sizes=rule))._repr_markdown_()
        return text.replace(r"\lvert K_1 \rvert", "a").replace(r"\lvert K_2 \rvert", "b")

    text = shown(lambda a, b, n: a < 2 * b and (b <= (n - 1) // 2 or a == 4))
    assert "a < 2b" in text and r"(b \le \lfloor (n - 1)/2 \rfloor\text{ or }a = 4)" in text
    assert "R_" not in text and "R_" in shown(lambda a, b, n: a * b)
