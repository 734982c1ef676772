import csv
import json
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from oracles import NAMES, fixed

from counting import N, Step, asymptotic_gain, count, gain, lower_bound, n


@pytest.mark.parametrize("name", NAMES)
def test_a_symbol_gives_the_exact_expression(name):
    exact = sp.Rational(count(1, 12, 5), count(name, 12, 5))
    own = sp.Symbol("m")
    assert gain(n, 5, name).subs(n, 12) == gain(own + 1, 5, name).subs(own, 11) == exact
    assert (
        gain(n, N, name).subs({n: 12, N: 5}).doit() == gain(12, N, name).subs(N, 5).doit() == exact
    )
    assert lower_bound(n).subs(n, 12) == lower_bound(12)


@pytest.mark.parametrize("name", ["meet-in-middle", "anchored"])
@pytest.mark.parametrize(("tasks", "digits"), [(10, 100), (4527, 50), (1489, 1), (7700, 100)])
def test_digits_are_those_of_the_exact_gain(name, tasks, digits):
    exact = Context(prec=digits).divide(*gain(tasks, 5, name).as_integer_ratio())
    assert Decimal(str(gain(tasks, 5, name, digits=digits))) == exact


@pytest.mark.parametrize("precision", [3, 15, 200])
@pytest.mark.parametrize(("tasks", "digits"), [(10**6, 30), (10**9, 50)])
def test_digits_at_a_large_size_agree_with_the_series(precision, tasks, digits):
    expected = str(asymptotic_gain(5, terms=12).subs(n, tasks).evalf(digits))
    with mpmath.workdps(precision):
        value = gain(tasks, 5, digits=digits)
        assert isinstance(value, sp.Float) and str(value) == repr(value) == expected


def test_digits_for_a_scheme_of_your_own_and_what_is_refused():
    assert str(gain(4000, 2, fixed(Step(1, 1, anchored=True)), digits=5)) == "2.0000"
    for arguments in (n, 5), (10**9 + 1, 5), (10**6, 1), (3, 5):
        with pytest.raises(ValueError):
            gain(*arguments, digits=5)


def test_the_command_prints_a_column_for_each_number_of_agents(cli):
    options = "gain", "--tasks", 5, "10..30..2", 10**6, "--agents", 4, 5, 6, "--format"
    header, *rows = csv.reader(cli(*options, "csv")[1].splitlines())
    assert header == ["n", "N = 4", "N = 5", "N = 6"] and len(rows) == 13 and rows[0][3] == ""
    for tasks, *cells in rows[1:-1]:
        for agents, cell in enumerate(cells, 4):
            exact = Fraction(count(1, int(tasks), agents), count(4, int(tasks), agents))
            assert 0 <= exact - Fraction(cell) < Fraction(1, 10**15)
    assert json.loads(cli(*options, "json")[1])[-1]["N = 5"] == pytest.approx(5.997069817172681)
    assert all("4.799" in cli(*options, format)[1] for format in ("text", "md", "tex"))
    assert "17.422" in cli("gain", "--tasks", 30, "--agents", 5, "--scheme", "staircase")[1]


@pytest.mark.parametrize(
    "options", ["3 --agents 5", "0 9 --agents 3", "9 --agents 1", "9 --agents 0"]
)
def test_the_command_refuses_bad_sizes(cli, options):
    status, out, err = cli("gain", "--tasks", *options.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
