"""Version 0.1.0 as a user's program sees it. A list of schemes or columns may grow at its end.

`solve` promises the built-in scheme with the fewest operations, and not any one scheme.
"""

import inspect
import json
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest

import counting
from counting import N, Scheme, Step, n

NAMES = "classical skip-small small-block meet-in-middle meet-in-middle-printed anchored pinned"
ALL = tuple(map(Scheme.named, NAMES.split()))
SIGNATURES = {
    "Scheme": lambda name, steps: 0,
    "Solution": lambda value, blocks, operations, scheme, loads, tallies, agents: 0,
    "Step": lambda left, right, skip=0, min_size=0, share=1, anchored=False, empty="count": 0,
    "Verdict": lambda scheme, tasks, agents, sound, missed=None, counterexample=None: 0,
    "asymptotic": lambda scheme, agents: 0,
    "audit": lambda run_up_to=20: 0,
    "breakdown": lambda scheme, tasks, agents: 0,
    "check": lambda scheme, tasks, agents: 0,
    "count": lambda scheme, tasks, agents: 0,
    "duration_costs": lambda durations: 0,
    "estimate": lambda scheme, tasks, agents, digits=30: 0,
    "format_table": lambda frame, format="text": 0,
    "formula": lambda scheme, agents=None: 0,
    "lower_bound": lambda tasks: 0,
    "plot_bound": lambda tasks=None, agents=5, schemes=ALL, *, ax=None: 0,
    "plot_ratio": lambda tasks=None, agents=5, schemes=ALL[3], *, ax=None: 0,
    "plot_ratio_by_agents": lambda tasks=None, agents=range(3, 11), schemes=ALL[3], *, ax=None: 0,
    "plot_savings": lambda tasks=None, agents=5, schemes=ALL[:4], *, ax=None: 0,
    "plot_solution": lambda solution, instance=None, *, ax=None: 0,
    "read_instance": lambda path, *, encoding=None, decimal=None: 0,
    "solve": lambda cost, agents, *, tasks=None, scheme=None: 0,
    "table": lambda tasks, agents, schemes=ALL: 0,
    "tour_costs": lambda matrix: 0,
}
AUDIT = "n,column,printed,formula,tally,formula_uncounted,tally_uncounted,verdict,run"
HEADERS = {
    "audit": AUDIT,
    "bound": "n," + NAMES.replace(" ", ","),
    "ratio": "n,meet-in-middle,meet-in-middle limit,printed in the paper",
    "ratio-by-agents": "n," + ",".join(f"N = {team},N = {team} limit" for team in range(3, 11)),
    "savings": "n,classical / skip-small,skip-small / small-block,small-block / meet-in-middle",
    "table": "n," + ",".join(NAMES.split()[:5]),
}
MACROS = """
    Agents=5 Cells=39 CellsMatching=19 CellsUncounted=20 CellsUnexplained=0 FirstAboveFour=15
    FirstAboveFourPrinted=14 GainLimit=6 PinnedGainLimit=18 GainAtTen=3.614 GainAtThirty=4.799
    GainAtHundred=5.681 GainAtTwoFifty=5.820 ClassicalAtTen=178171 SkipSmallAtTen=176788
    SmallBlockAtTen=55502 MeetInMiddleAtTen=49297 MeetInMiddlePrintedAtTen=47316
    AnchoredAtTen=14726 PinnedAtTen=18062 LowerBoundAtTen=9841 ClassicalAtThirty=617674470025771
    SkipSmallAtThirty=617674469989628 SmallBlockAtThirty=131822211667399
    MeetInMiddleAtThirty=128703969893682 MeetInMiddlePrintedAtThirty=128701822410531
    AnchoredAtThirty=49566920523326 PinnedAtThirty=41288716431577
    LowerBoundAtThirty=34315188682441 PinnedOverBoundAtTwoFifty=1.000
"""


def starts_with(columns, released):
    return list(columns)[: released.count(",") + 1] == released.split(",")


def released(default):
    return default[: len(ALL)] if isinstance(default, tuple) else default


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_and_defaults(name):
    old, new = (
        [
            (p.name, p.kind, released(p.default))
            for p in inspect.signature(function).parameters.values()
        ]
        for function in (SIGNATURES[name], getattr(counting, name))
    )
    assert name in counting.__all__ and new[: len(old)] == old
    assert all(default is not inspect.Parameter.empty for _, _, default in new[len(old) :])


def test_results(root):
    assert {"n", "N"} <= set(counting.__all__) and counting.__version__
    assert counting.formula(4).subs({n: 10, N: 5}).doit() == counting.count(4, 10, 5) == 49297
    assert Step(2, 3).layer == 5 and Scheme.named(4).steps(4)[-1] == Step(2, 2)
    town = counting.read_instance(root / "examples/deliveries.tsp")
    assert (town.tasks[0], town.coordinates[1], town.axis_names) == (2, (50, 48), ("x", "y"))
    for agents, was in (1, "classical"), (2, "anchored"), (3, "pinned"), (5, "anchored"):
        now, before = (counting.solve(town.cost, agents, scheme=s) for s in (None, was))
        assert now.value == before.value and now.operations <= before.operations


def test_frames():
    frame = counting.table([10], 5)
    assert frame.index.name == "n" and list(frame)[:7] == NAMES.split()
    frame = counting.breakdown(4, 10, 5)
    assert frame.index.name == "step"
    assert starts_with(frame, "layer,left,right,skip,min_size,share,anchored,empty,operations")
    frame = counting.audit(10)
    assert starts_with(frame, AUDIT) and set(frame.run) == {"confirmed", "not run"}


def test_commands(cli, root, tmp_path):
    out = cli("count", "--tasks", 10, 12, "--tasks", 14, "--agents", 5, "--format", "json")[1]
    assert [list(row)[:8] for row in json.loads(out)] == [["n", *NAMES.split()]] * 3
    for format in "text", "csv", "md", "tex":
        assert cli("count", "--tasks", 9, "--agents", 5, "--scheme", 1, 4, "--format", format)[1]
    assert cli("formula", 1, "--agents", 3, "--latex")[:2] == (0, "2^{n} + 3^{n}\n")
    options = "--scheme", 4, "--encoding", "utf-8", "--decimal", ".", "--plot", tmp_path / "a.png"
    status, out, _ = cli("solve", root / "examples/kitchen.csv", "--agents", 2, "--json", *options)
    assert status == 0 and starts_with(json.loads(out), "value,blocks,operations,scheme")
    assert cli("reproduce", "--out", tmp_path, "--run-up-to", 31)[0] == 2
    with pytest.raises(SystemExit, match="0"):
        cli("--version")


@pytest.mark.slow
def test_what_reproduce_writes(reproduced):
    figures = [
        f"{name}.{format}"
        for name in ("ratio", "ratio-by-agents", "savings", "bound")
        for format in ("csv", "pdf", "png", "svg")
    ]
    others = "README.md audit.md bound.md bound.tex claims.md table.md table.tex"
    assert all((reproduced / name).is_file() for name in [*figures, *others.split()])
    for name, header in HEADERS.items():
        lines = (reproduced / f"{name}.csv").read_text().splitlines()
        assert starts_with(lines[0].split(","), header), name
    macros = re.findall(r"\{\\Counting(\w+)\}\{(.*)\}%", (reproduced / "numbers.tex").read_text())
    assert set(MACROS.split()) <= set(map("=".join, macros))


def test_pickles():
    """Version 0.1.0 wrote objects.pickle."""
    stored = pickle.loads(Path(__file__).with_name("objects.pickle").read_bytes())
    assert stored["solution"] == counting.solve(
        counting.duration_costs([0.1, 0.2, 0.3]), 2, tasks="abc", scheme=3
    )
    assert stored["step"] == Step(1, 2, 1, 3, Fraction(1, 3), False, "carry")
    values = [formula.subs({n: 10, N: 5}).doit() for formula in stored["formulas"]]
    assert values == [49297, 49297, 18062, 18062]
    assert tuple(stored["schemes"]) == ALL
    assert [verdict.counterexample for verdict in stored["verdicts"]] == [None, [0, 2, 2, 1]]
    optima = [counting.solve(instance.cost, 3).value for instance in stored["instances"]]
    assert optima == [Fraction("68.4"), 159] and all(map(repr, stored["instances"]))
    assert stored["long count"] == 2**9000 + 3**9000
