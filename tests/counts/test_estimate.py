import mpmath
import pytest
from oracles import NAMES, fixed

from counting import Step, count, estimate
from counting.counts.growth import last_exact_size


def assert_right(name, tasks, agents, digits):
    value, exact = estimate(name, tasks, agents, digits), count(name, tasks, agents)
    assert isinstance(value, mpmath.mpf)
    assert abs(int(value) - exact) * 10 ** (digits + 10) <= exact


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("digits", "agents"), [(1, 1), (1, 5), (30, 2), (30, 3), (30, 5), (100, 5)]
)
def test_both_sides_of_the_change_of_method(name, digits, agents):
    last = last_exact_size(digits)
    for tasks in 5, 40, last, last + 1, last + 2:
        assert_right(name, tasks, agents, digits)


@pytest.mark.parametrize("name", NAMES)
def test_a_hundred_agents(name):
    assert_right(name, last_exact_size(1) + 1, 100, 1)


def test_known_ratios():
    with mpmath.workdps(40):
        ratios = [estimate(1, n, 5) / estimate(4, n, 5) for n in (1000, 4000)]
        assert mpmath.nstr(ratios[0], 15) == "5.90872164813629"
        assert mpmath.nstr(ratios[1], 30) == "5.95400458870346951572560056671"


def test_a_billion_tasks_against_an_integral():
    n = 10**9
    with mpmath.workdps(130):
        # T_n / 3^n as the constant term of ((1/z + 1 + z) / 3)^n on the unit circle.
        ends = [x / mpmath.sqrt(n) for x in range(0, 36, 2)]
        ties = mpmath.quad(lambda t: ((1 + 2 * mpmath.cos(t)) / 3) ** n, ends) / mpmath.pi
        expected = mpmath.mpf(3) ** n * (1 + ties) / 2
        assert abs(estimate(4, n, 100, 100) / expected - 1) < mpmath.mpf(10) ** -110


@pytest.mark.parametrize("tasks", [100, 10**6])
def test_global_precision_is_neither_read_nor_changed(tasks):
    values = []
    for bits in 7, 1000:
        with mpmath.workprec(bits):
            values.append(estimate(4, tasks, 5, 50))
            assert mpmath.mp.prec == bits
    assert values[0] == values[1]


@pytest.mark.parametrize(
    "arguments",
    [(1, 10**9 + 1, 5), (1, 500, 101), (1, 9, 5, 101), (1, 9, 5, 0), (fixed(Step(1, 1)), 9, 2)],
)
def test_limits(arguments):
    with pytest.raises(ValueError, match=r"from 1 to|use count"):
        estimate(*arguments)
