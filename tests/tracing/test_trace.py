import builtins
import csv
import json
import runpy
from math import comb

import pytest
from oracles import brute_force
from tracing import habits
from tracing.observed import line_of, proved, recorded, words

from counting import count, duration_costs, lower_bound, trace
from counting.tracing import proof


@pytest.fixture(scope="module")
def textbook(root):
    return runpy.run_path(str(root / "examples/textbook.py"))


def assert_counterexample(found, program):
    given = found.counterexample
    returned = program(list(given), found.agents)
    optimum = brute_force(given if found.takes == "costs" else duration_costs(given), found.agents)
    assert returned != optimum and f"returns {returned}, and the optimum is {optimum}" in words(
        found
    )


@pytest.mark.parametrize(("n", "N"), [(2, 2), (5, 2), (5, 3), (6, 4), (7, 5), (7, 7)])
def test_the_textbook_schemes_have_the_papers_counts(textbook, n, N):
    def L(j):
        return sum(comb(n, i) * comb(i, k) for i in range(j, n + 1) for k in range(i // j + 1))

    counts = {}
    for name in "classical", "skip-small", "small-block", "meet-in-middle", "staircase":
        run = recorded(program := textbook[name.replace("-", "_")], n, N)
        counts[name] = run.by_line["operations"].total()
        assert counts[name] == count(name, n, N) and proved(program, n, N) == (True, True)
        assert run.by_line["comparisons"].total() == count(name, n, N, measure="comparisons")
    assert counts["classical"] == 2**n + (N - 2) * 3**n
    assert counts["meet-in-middle"] == 2**n + sum(map(L, range(2, (N - 1) // 2 + 2)))


@pytest.mark.parametrize("agents", [2, 3])
def test_the_report_puts_a_program_beside_the_papers_schemes(textbook, agents):
    found = trace(textbook["staircase"], 5, agents)
    assert found.sound and found.sound_if_monotone and found.counterexample is None
    assert ": staircase" in words(found) and ("lower bound" in words(found)) == (agents > 2)
    for scheme in "staircase", 1, 2, 3, 4:
        comparisons = count(scheme, 5, agents, measure="comparisons")
        assert f" {count(scheme, 5, agents)} {comparisons} " in words(found)


def test_without_verification_there_are_only_counts():
    found = trace(habits.nobody_idle, 4, 2, verify=False)
    assert (found.operations, found.sound, found.counterexample) == (50, None, None)
    assert found.verdict == "not checked" and "Verdict" not in words(found)


def test_the_bound_is_met_with_six_tasks_and_four_agents(root):
    found = trace(runpy.run_path(str(root / "examples/tight.py"))["tight"], 6, 4, takes="costs")
    assert (found.operations, found.sound, found.waste) == (lower_bound(6), True, (0, 0, 0))


def test_that_scheme_is_the_published_witness(root, shared):
    example = runpy.run_path(str(root / "examples/tight.py"))
    sides = [split.split("+") for split in example["SPLITS"].split()]
    rows = [
        [x for side in both for x in (example["mask"](side[:-1]), int(side[-1]))] for both in sides
    ]
    assert sorted(rows) == sorted(json.loads((shared / "tight-6-4.json").read_text()))


@pytest.mark.slow
@pytest.mark.parametrize("program", habits.RIGHT)
def test_programs_as_people_write_them_are_proved(program):
    assert trace(program, 4, 3, takes="costs").sound is True
    assert proved(habits.on_durations(program), 5, 3, "durations")[1]


@pytest.mark.slow
def test_a_start_is_named_as_an_assumption():
    found = trace(habits.starting_from(1e9), 4, 2)
    assert found.ceiling == 10**9 and "1000000000" in found.verdict
    assert trace(habits.in_place, 3, 2).ceiling is None
    assert "finite" in words(trace(habits.in_place, 4, 2))
    found = trace(habits.total_plus_one, 4, 2, takes="durations")
    assert found.sound and "below" not in found.verdict and "finite" not in words(found)
    assert trace(habits.starting_from(50), 4, 2, takes="costs").sound is False


def test_the_lines_and_the_waste():
    def program(cost, agents):
        max(cost[1], cost[3])
        best = min(max(cost[K], cost[3 - K]) for K in range(4))
        return min(best, max(3, 4) * 10**9)

    found = trace(program, 2, 2, takes="costs")
    first = line_of(program, "max(cost[1]")
    by_line = found.tallies["operations"].by_line
    assert {line: made for (_, line), made in by_line.items()} == {first: 1, first + 1: 4}
    assert found.waste == (2, 1, 1) and f"4 7 {first + 1} best = min(" in words(found)


def test_a_program_that_leaves_nobody_idle_is_right_for_monotone_costs():
    found = trace(habits.nobody_idle, 5, 3)
    assert (found.sound, found.sound_if_monotone) == (False, True)
    assert "unsound" not in words(found) and "lower bound" not in words(found)
    assert_counterexample(found, habits.nobody_idle)
    assert trace(habits.on_durations(habits.nobody_idle), 5, 3, takes="durations").sound


def without_task_0(cost, agents):
    return habits.inner_cache(cost[::2], agents)


def one_agent_too_many(cost, agents):
    return habits.inner_cache(cost, agents + 1)


def without_one_block(cost, agents):
    return habits.in_place([1e9 if K == 0b01110 else x for K, x in enumerate(cost)], agents)


@pytest.mark.slow
@pytest.mark.parametrize("program", [without_task_0, one_agent_too_many, without_one_block])
def test_answers_that_are_too_low_or_too_high(program):
    for function, takes in (program, "costs"), (habits.on_durations(program), "durations"):
        found = trace(function, 5, 3, takes=takes)
        assert (found.sound, found.sound_if_monotone, found.obstacle) == (False, False, "")
        assert_counterexample(found, function)


def test_overlapping_sets_are_wrong_unless_costs_are_monotone():
    def program(cost, agents):
        X = len(cost) - 1
        return min(max(cost[a], cost[b]) for a in range(X + 1) for b in range(X + 1) if a | b == X)

    found = trace(program, 4, 2)
    assert (found.sound, found.sound_if_monotone) == (False, True)
    assert_counterexample(found, program)


def test_a_program_that_compares_gets_no_proof():
    found = trace(habits.with_if, 4, 3)
    assert (found.sound, found.sound_if_monotone) == (None, None)
    assert found.operations == 2 * (3**4 - 2**4) and "does not vary" in words(found)
    assert f"line {line_of(habits.with_if, 'if candidate')} compares" in words(found)
    assert "all 81 lists" in found.verdict and "292 comparisons" in words(found)


@pytest.mark.slow
def test_pruning_varies_and_a_greedy_rule_is_caught(every_input):
    found = trace(habits.pruning, 5, 3, takes="durations")
    assert found.sound is None and "count varies" in words(found)
    found = trace(habits.greedy, 6, 2, takes="durations")
    assert found.sound is False
    assert_counterexample(found, habits.greedy)


def test_a_proof_does_not_stand_if_numbers_are_treated_otherwise():
    def program(cost, agents):
        return 0 if isinstance(cost[1], int) else habits.in_place(cost, agents)

    assert trace(program, 3, 2, takes="costs").sound is False


@pytest.mark.parametrize("stop", [None, KeyError])
def test_the_module_is_left_as_it_was(stop):
    def program(cost, agents):
        habits.module_dict(cost, agents), solver.solve(cost, agents)
        answer = habits.module_cache(cost, agents)
        return answer if stop is None else {}["absent"]

    def state():
        caches = habits.best_of.cache_info(), habits.Solver.best.cache_info()
        holders = habits, habits.Solver, solver, builtins
        names = [dict(vars(holder)) for holder in holders]
        return caches, names, dict(habits.MEMO), habits.remembered.__defaults__, "max" in globals()

    solver = habits.Solver()
    habits.module_dict([0, 3, 4, 9], 2), habits.module_cache([0, 3, 4, 9], 2)
    before = state()
    if stop is None:
        assert trace(program, 3, 2).sound
    else:
        with pytest.raises(ValueError, match=f"line {line_of(program, 'absent')}: KeyError"):
            trace(program, 3, 2)
    assert state() == before


def test_past_the_reach_of_a_proof_it_still_counts(monkeypatch, textbook):
    monkeypatch.setattr(proof, "MAX_PROOF_WORK", 10)
    found = trace(textbook["classical"], 5, 3)
    assert found.sound is None and "out of reach" in words(found) and found.waste.unused == 0
    monkeypatch.setattr(proof, "MAX_TRACE_GATES", 10)
    found = trace(textbook["classical"], 5, 3)
    assert (found.operations, found.sound, found.waste.unused) == (275, None, None)


def test_partitions_are_tried_in_batches(monkeypatch):
    monkeypatch.setattr(proof, "MAX_BITS_HELD", 1000)
    assert trace(habits.in_place, 5, 3).sound
    assert trace(without_one_block, 5, 3, takes="costs").counterexample.count(1) == 9


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((habits.in_place, 14, 3), {}, "1 to 13"),
        ((habits.in_place, 3, 4), {}, "more agents"),
        ((habits.in_place, 3, 2), {"takes": "times"}, "'costs' or 'durations'"),
        (("classical", 3, 2), {}, "must be a function"),
        ((lambda cost, agents: [], 3, 2), {}, "must return the optimum"),
        ((habits.in_place, 3, 2), {"timeout": 0}, "timeout"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        trace(*arguments, **options)


@pytest.mark.slow
def test_the_command(cli):
    options = "--tasks", "3..4", "--agents", 2
    status, out, _ = cli("trace", f"{habits.__file__}:Solver.solve", *options)
    assert status == 0 and out.count("  correct for all costs") == 2 and "With 4 tasks" in out
    status, out, _ = cli("trace", f"{habits.__file__}:nobody_idle", *options)
    assert status == 1 and "monotone costs only" in out
    status, out, _ = cli("trace", f"{habits.__file__}:pruning", *options, "--count-only")
    assert status == 0 and "fit" not in out
    assert all(" partly seen " in row for row in out.splitlines()[1:3])
    status, out, err = cli("trace", f"{habits.__file__}:absent", *options)
    assert (status, out) == (2, "") and "in_place" in err


def test_a_bisection_holds_below_its_constant():
    def bisecting(jobs, agents):
        low, high = 0, 10**9
        while low < high:
            middle = (low + high) // 2
            fits = habits.pruning(list(jobs), agents) <= middle
            low, high = (low, middle) if fits else (middle + 1, high)
        return low

    found = trace(bisecting, 2, 2, takes="durations")
    assert (found.sound, found.ceiling) == (None, 10**9) and "1000000000" in found.verdict


def test_blocks_are_said_to_be_unchecked():
    assert "optimum" in trace(lambda cost, N: (habits.in_place(cost, N), []), 2, 2).verdict
    assert "optimum" not in trace(habits.in_place, 2, 2).verdict


@pytest.mark.parametrize(
    ("name", "kind", "verdict"),
    [
        ("in_place", "exact", "proved"),
        ("with_if", "seen", "tested"),
        ("nobody_idle", "exact", "wrong"),
    ],
)
def test_records_for_grading(cli, name, kind, verdict):
    command = "trace", f"{habits.__file__}:{name}", "--tasks", 3, "--agents", 2, "--takes", "costs"
    status, out, _ = cli(*command, "--format", "json")
    (record,) = json.loads(out)
    assert (record["operations_kind"], record["verdict"], status) == (
        kind,
        verdict,
        verdict == "wrong",
    )
    if given := record["counterexample"]:
        assert habits.nobody_idle(given, 2) == record["returned"] != brute_force(given, 2)
        (row,) = csv.DictReader(cli(*command, "--format", "csv")[1].splitlines())
        assert list(row) == list(record) and json.loads(row["counterexample"]) == given


# It comes last, because forks are slower once numba is loaded.
@pytest.mark.slow
def test_maxes_in_numpy_and_numba_leave_the_count_unknown():
    import numba
    import numpy as np

    @numba.njit
    def halves(cost):
        return min([max(cost[K], cost[-1 - K]) for K in range(len(cost))])

    halves(np.arange(2))  # or else each process would compile it
    for program in habits.in_numpy, lambda cost, agents: halves(np.array(cost)):
        found = trace(program, 4, 2)
        assert found.sound is None and found.operations is None
