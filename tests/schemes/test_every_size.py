"""The proof for every n, against the check at each size."""

import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import LINEAR_RULES, NAMES, fixed, schemes

from counting import Scheme, Step, check, gain, n, plot_ratio, solve, table
from counting.schemes import every_size
from counting.schemes.scheme import plan


def small_blocks_with(rule):
    return Scheme("mine", lambda N: [replace(s, sizes=rule) for s in Scheme.named(3).steps(N)])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_built_in_schemes_are_sound_for_every_n(name):
    for agents in range(1, 6):
        verdict = check(name, n, agents)
        assert verdict.sound and verdict.tasks == n and verdict.counterexample is None


def assert_agrees_with_each_size(scheme, agents, last=8):
    def outcome(tasks):
        try:
            verdict = check(scheme, tasks, agents)
        except ValueError as error:
            return str(error)
        return None if verdict else (verdict.tasks, len(verdict.missed))

    first = next(filter(None, map(outcome, range(agents, last + 1))), None)
    found = outcome(n)
    assert found == first or (first is None and found == outcome(found[0]))
    return found


@pytest.mark.slow
@settings(max_examples=20)
@given(schemes(st.integers(2, 5), LINEAR_RULES))
def test_random_schemes(drawn):
    scheme, _, agents = drawn
    try:
        plan(scheme, agents)
    except ValueError:
        assume(False)
    assert_agrees_with_each_size(scheme, agents)


CHANGES = [
    {"min_size": 5},
    {"share": Fraction(1, 3)},
    {"share": Fraction(3, 4)},
    {"empty": "drop"},
    {"empty": "carry"},
    {"whole": "count"},
    {"whole": "carry"},
    {"anchored": True},
    {"sizes": lambda a, b, n: a != 3},
    {"sizes": lambda a, b, n: a + b != 4 and b <= n - 2},
]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["meet-in-middle", "staircase"])
def test_sound_schemes_with_one_field_changed(name):
    """Most random schemes fail at once, but these fail late or not at all."""
    steps, outcomes = Scheme.named(name).steps(4), set()
    for at, step in enumerate(steps):
        for change in CHANGES:
            scheme = fixed(*steps[:at], replace(step, **change), *steps[at + 1 :])
            outcomes.add(assert_agrees_with_each_size(scheme, 4))
    assert None in outcomes and len(outcomes) > 3


def test_a_first_failure_far_past_the_limit_of_one_size(cli, tmp_path):
    verdict = check(small_blocks_with(lambda a, b, n: a <= 40), n, 5)
    assert (verdict.tasks, list(map(len, verdict.missed))) == (82, [41, 41])
    assert check(small_blocks_with(lambda a, b, n: a <= 20_000), n, 3).tasks == 40_002
    with pytest.raises(ValueError, match="n = 2000000002"):
        check(small_blocks_with(lambda a, b, n: a <= 10**9), n, 2)
    (file := tmp_path / "mine.py").write_text(
        "from counting import *\n"
        "s = Scheme('s', lambda N: [Step(1, 1, sizes=lambda a, b, n: a < 41)])"
    )
    status, out, _ = cli("check", f"{file}:s", "--tasks", "all", "--agents", 2)
    assert status == 1 and "82 tasks" in out and "{0, ..., 40} {41, ..., 81}" in out
    assert cli("check", 4, "--tasks", "all", "--agents", 3)[0] == 0
    assert cli("check", 4, "--tasks", "all", 5, "--agents", 3)[0] == 2


def test_a_counterexample_fools_the_solver():
    scheme = small_blocks_with(lambda a, b, n: a <= 3)
    verdict = check(scheme, n, 3)
    assert verdict.tasks == 8 and solve(verdict.counterexample, 3, scheme=scheme).value == 2


def test_a_size_at_which_the_scheme_is_undefined_is_no_proof():
    last = Step(1, 2, anchored=True, sizes=lambda a, b, n: n != 30)
    with pytest.raises(ValueError, match="hold task 0"):
        check(fixed(Step(1, 1, skip=1), last), n, 3)


def test_it_never_guesses(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(every_size.Prover, "first_missed", lambda *_, **__: ((2, 2), (0, 1)))
        with pytest.raises(RuntimeError):
            check(4, n, 3)
    monkeypatch.setattr(every_size, "MAX_PROOF_RESOURCES", 10)
    with pytest.raises(ValueError, match="cannot decide"):
        check(4, n, 5)
    for size in (n, 9), (n + 1, 3):
        with pytest.raises(ValueError):
            check(4, *size)


def test_without_z3_the_message_says_how_to_install_it(monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "z3", None)
    status, _, err = cli("check", 4, "--tasks", "all", "--agents", 3)
    assert status == 2 and "pip install z3-solver" in err and check(4, 6, 3)


SHORTCUT = Scheme(
    "shortcut", lambda N: [replace(s, anchored=True) for s in Scheme.named(3).steps(N)]
)


@pytest.mark.parametrize(
    "job",
    [
        lambda: gain(30, 5, SHORTCUT),
        lambda: gain(n, 5, SHORTCUT),
        lambda: table(range(5, 40), [3, 5], [1, SHORTCUT]),
        lambda: plot_ratio(range(5, 40), 5, SHORTCUT),
        lambda: table([10, 100], 5, small_blocks_with(lambda a, b, n: a <= 40)),
    ],
)
def test_an_unsound_gain_draws_one_warning(job):
    with pytest.warns(UserWarning, match="not sound") as caught:
        job()
    assert len(caught) == 1 and caught[0].filename == __file__


@pytest.mark.parametrize("name", NAMES)
def test_a_sound_scheme_draws_none(name):
    table(range(2, 14), range(2, 10), Scheme("copy", Scheme.named(name).steps))
