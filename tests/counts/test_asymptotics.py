"""The identities for a layer in docs/mathematics.md, and the expansions against exact counts."""

from fractions import Fraction
from math import comb

import pytest
import sympy as sp
from oracles import NAMES, fixed

from counting import N, Step, asymptotic, asymptotic_gain, count, gain, n
from counting.counts.asymptotics import layer_sum

# Many of these schemes only serve to test a formula.
pytestmark = pytest.mark.filterwarnings("ignore:scheme .* is not sound")

x = sp.Symbol("x")


def W(tasks, j):
    return sum(comb(tasks, i) * comb(i, k) for i in range(tasks + 1) for k in range(i // j + 1))


def relative_error(expansion, scheme, tasks, agents):
    return (expansion.subs(n, tasks) / count(scheme, tasks, agents) - 1).evalf(15, maxn=500)


def test_layer_two_is_oeis_a027914():
    assert [W(tasks, 2) for tasks in range(9)] == [1, 2, 6, 17, 50, 147, 435, 1290, 3834]


@pytest.mark.parametrize("j", range(2, 7))
def test_a_layer_is_one_coefficient_and_follows_the_recurrence(j):
    for tasks in range(3, 20):
        power = sp.Poly(1 + x + x**j) ** tasks
        c = [1]
        for m in range(1, tasks + 1):
            earlier = (j * tasks - m + j) * c[m - j] if m >= j else 0
            c.append(Fraction((tasks - m + 1) * c[m - 1] + earlier, m))
        assert c == [power.nth(m) for m in range(tasks + 1)] and sum(c) == W(tasks, j)
        layer = fixed(Step(1, 1, min_size=j, share=Fraction(1, j)), Step(1, 2))
        assert count(layer, tasks, 3) - 2**tasks == sum(c) - sum(comb(tasks, i) for i in range(j))


@pytest.mark.parametrize("j", range(2, 6))
def test_the_generating_function(j):
    order = sp.Poly(x**12)
    w = sp.Poly(0, x)
    for _ in range(12):
        w = (x * (1 + w + w**j)).rem(order)
    series = sp.Poly(sum(W(tasks, j) * x**tasks for tasks in range(12)))
    assert (series * (1 - w) * (1 - (j - 1) * w**j) - (1 + w + w**j)).rem(order) == 0


@pytest.mark.parametrize("share", ["1/3", "1/4", "2/5", "1/7", "3/11", "2/3", "7/9"])
@pytest.mark.parametrize("terms", [1, 2, 5])
def test_the_error_of_a_layers_series_has_the_predicted_order(share, terms):
    share = Fraction(share)
    expansion, errors = layer_sum(share, n, terms), []
    for tasks in 2001, 4002:
        exact = count(fixed(Step(1, 1, share=share), Step(1, 2)), tasks, 3) - 2**tasks
        pole = 3**tasks if share > 0.5 else 0
        errors.append(((expansion.subs(n, tasks) - pole) / (exact - pole) - 1).evalf(10, maxn=500))
    assert float(errors[0] / errors[1]) == pytest.approx(2**terms, rel=0.15)


@pytest.mark.parametrize("share", ["1/3", "2/5", "1/2", "3/4"])
@pytest.mark.parametrize("remainder", range(3))
def test_the_error_of_a_last_step_has_the_predicted_order(share, remainder):
    scheme = fixed(Step(1, 1, share=Fraction(share)))
    expansion, errors = asymptotic(scheme, 2, terms=3), []
    for tasks in 6000 + remainder, 12000 + remainder:
        exact = count(scheme, tasks, 2)
        varying = min(exact, 2**tasks - exact, abs(exact - 2 ** (tasks - 1))) or 1
        errors.append(abs((expansion.subs(n, tasks) - exact).evalf(10, maxn=9000) / varying))
    assert errors == [0, 0] or float(errors[0] / errors[1]) == pytest.approx(8, rel=0.1)


@pytest.mark.parametrize("terms", range(1, 6))
def test_the_error_of_formula_seven_has_the_predicted_order(terms):
    expansion = asymptotic(4, 5, terms=terms)
    errors = [relative_error(expansion, 4, tasks, 5) for tasks in (2000, 4000)]
    assert float(errors[0] / errors[1]) == pytest.approx(2 ** (terms + 0.5), rel=0.02)


def test_the_errors_that_the_manual_lists(root):
    manual = (root / "docs/mathematics.md").read_text("utf-8").replace("−", "-")
    expansions = [asymptotic(4, 5), *(asymptotic(4, 5, terms=k) for k in (1, 2, 3))]
    for tasks in 30, 250, 1000:
        errors = (f"{float(relative_error(each, 4, tasks, 5)):.1e}" for each in expansions)
        assert f"| {tasks} | {' | '.join(errors)} |".replace("e-0", "e-") in manual


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("agents", [2, 3, 5, 9])
def test_every_built_in_scheme_expands_to_plain_sympy(name, agents):
    expansion = asymptotic(name, agents, terms=3)
    assert not expansion.atoms(sp.Float, sp.Sum, sp.Function)
    for tasks in 1000, 1001:
        assert abs(relative_error(expansion, name, tasks, agents)) < 1e-11


@pytest.mark.slow
@pytest.mark.parametrize("share", ["0", "1/3", "2/5", "1/2", "3/4", "1"])
@pytest.mark.parametrize(
    "fields",
    [{}, {"empty": "carry", "whole": "carry", "min_size": 4}, {"empty": "drop", "min_size": 150}],
    ids=str,
)
def test_any_share_that_is_not_anchored_expands(share, fields):
    step = Step(1, 1, share=Fraction(share), **fields)
    first = Step(1, 1, share=Fraction(share), first=0, **fields)
    rest = Step(1, 1, share=Fraction(share), skip=1, **fields)
    last = Step(1, 2, share=Fraction(share))
    for scheme, agents in (fixed(step), 2), (fixed(step, last), 3), (fixed(first, rest, last), 3):
        expansion = asymptotic(scheme, agents, terms=5)
        for tasks in 1500, 1501, 1502:
            exact = count(scheme, tasks, agents)
            assert abs((expansion.subs(n, tasks) - exact).evalf()) <= sp.Rational(exact, 10**5)


def test_what_cannot_be_expanded_is_refused_with_its_reason():
    for step, reason in (
        (Step(1, 1, share=Fraction(1, 2), anchored=True), "anchor"),
        (Step(1, 1, sizes=max), "sizes"),
    ):
        with pytest.raises(ValueError, match=reason):
            asymptotic(fixed(step, Step(1, 2)), 3, terms=2)
        with pytest.raises(ValueError, match=reason):
            asymptotic_gain(3, fixed(step, Step(1, 2)), terms=2)
    with pytest.raises(ValueError, match="vanishing"):
        asymptotic_gain(3, fixed(Step(1, 1, share=Fraction(1, 3)), Step(1, 2)))
    with pytest.raises(ValueError, match="number of agents"):
        asymptotic_gain(N, fixed(Step(1, 1)))
    for terms in 0, 13:
        with pytest.raises(ValueError, match="terms"):
            asymptotic(4, 5, terms=terms)


def test_the_series_of_the_gain_and_its_limit():
    a = sp.sqrt(3 / (4 * sp.pi))
    series = 1 - a / sp.sqrt(n) + a**2 / n + (3 * a / 16 - a**3) / n ** sp.Rational(3, 2)
    assert sp.expand(asymptotic_gain(terms=4) - 2 * (N - 2) * series) == 0
    assert sp.limit(asymptotic_gain(), n, sp.oo) == 2 * (N - 2)


@pytest.mark.parametrize("name", NAMES)
def test_the_gain_for_a_symbol_agrees_with_the_gain_derived_from_the_steps(name):
    for agents in range(3, 12):
        general = asymptotic_gain(N, name, terms=5).subs(N, agents)
        assert sp.expand(general - asymptotic_gain(agents, name, terms=5)) == 0


SHIFTED = fixed(
    Step(1, 1, first=1, share=Fraction(1, 2)),
    Step(1, 1, skip=2, share=Fraction(2, 3)),
    Step(1, 2, anchored=True),
)


@pytest.mark.slow
@pytest.mark.parametrize(("scheme", "agents"), [(4, 5), (3, 2), (SHIFTED, 3)])
@pytest.mark.parametrize("terms", range(1, 8))
def test_the_error_of_the_gain_has_the_predicted_order(scheme, agents, terms):
    series = asymptotic_gain(agents, scheme, terms=terms)
    errors = [
        (series.subs(n, tasks) - sp.Rational(gain(tasks, agents, scheme))).evalf(10)
        for tasks in (3000, 6000)
    ]
    assert float(errors[0] / errors[1]) == pytest.approx(2 ** (terms / 2), rel=0.15)


def test_the_sizes_from_which_the_manual_calls_a_series_accurate():
    def first_within_a_percent(series):
        at = sp.lambdify(n, series, "mpmath")
        return next(m for m in range(300, 4, -1) if abs(at(m) / float(gain(m, 5)) - 1) >= 0.01) + 1

    series = [asymptotic_gain(5, terms=terms) for terms in (2, 3)]
    series.append(asymptotic(1, 5, terms=2) / asymptotic(4, 5, terms=2))
    assert list(map(first_within_a_percent, series)) == [86, 92, 44]
    assert f"{series[1].subs(n, 30).evalf():.3f}" == "5.513"
