"""What version 0.2.0 added, as a user's program sees it. That version wrote the data files here."""

import inspect
import json
import pickle
import re
import shutil
from io import BytesIO
from pathlib import Path

import pytest

import counting
from counting import Step

HERE = Path(__file__).parent
OUTPUT = json.loads((HERE / "output-0.2.0.json").read_text())
SIGNATURES = {
    "count": lambda scheme, tasks, agents, *, measure="operations": 0,
    "format_table": lambda frame, format="text", *, places=None: 0,
    "layers": lambda cost, agents, *, tasks=None, scheme=None: 0,
    "plot_difference": lambda *, ax=None: 0,
    "plot_methods": lambda tasks=None, agents=5, *, ax=None: 0,
    "plot_splits": lambda scheme, tasks, agents, *, ax=None: 0,
    "read_instance": lambda path, *, encoding=None, decimal=None, kind=None, column=None: 0,
    "search": lambda tasks, agents, *, seconds=60: 0,
    "threshold_count": lambda tasks, agents: 0,
    "threshold_solve": lambda cost, agents, *, tasks=None: 0,
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_and_defaults(name):
    old, new = (
        [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]
        for function in (SIGNATURES[name], getattr(counting, name))
    )
    assert name in counting.__all__ and new[: len(old)] == old
    assert all(default is not inspect.Parameter.empty for _, _, default in new[len(old) :])


def test_results(root):
    assert Step(1, 1, 0, 0, 1, False, "count", max).sizes is max
    assert counting.table(10, 5, 4, measure="values").loc[10, "meet-in-middle"] == 3072
    assert list(counting.breakdown(4, 10, 5))[8:10] == ["operations", "sizes"]
    assert list(counting.audit(0))[9:12] == ["recorded", "recorded_uncounted", "record"]
    assert counting.layers([0, 3, 4, 9], 2).loc["{0, 1}"].tolist() == [9, 4]
    town = counting.read_instance(root / "examples/deliveries.tsp", kind="tsplib")
    assert town.depot == 1 and town.description in str(town)


def test_flags(cli, root, tmp_path):
    options = "--tasks", "10..14..2", "--agents", 5, "--scheme", 4, "--format", "csv"
    assert cli("count", *options, "--measure", "values")[1].split()[-1] == "14,49152"
    options = "--agents", 2, "--as", "durations", "--column", "duration"
    assert "102.5" in cli("solve", root / "examples/kitchen.csv", *options)[1]
    for kind in "pcmax", "matrix", "points", "costs", "tsplib":
        assert "cannot read" in cli("solve", tmp_path / "absent", "--agents", 2, "--as", kind)[2]


@pytest.mark.slow
@pytest.mark.parametrize(("study", "fixture"), [("paper", "reproduced"), ("eight", "eight_agents")])
def test_files_columns_and_macros(study, fixture, request):
    folder, released = request.getfixturevalue(fixture), OUTPUT[study]
    assert set(released["files"]) <= {path.name for path in folder.iterdir()}
    for name, header in released["columns"].items():
        assert ((folder / name).read_text().splitlines()[0] + ",").startswith(header + ","), name
    macros = dict(re.findall(r"\{\\Counting(\w+)\}\{(.*)\}%", (folder / "numbers.tex").read_text()))
    for name, value in released["macros"].items():
        if name.startswith("Found"):  # the best count known, which may only fall
            assert int(macros[name].replace(r"\,", "")) <= int(value.replace(r"\,", ""))
        elif name == "ThresholdOvertakesBestBuiltIn":  # a better built-in scheme is passed later
            assert int(macros[name]) >= int(value)
        else:
            assert macros[name] == value, name


def test_a_record_opens_and_grows(cli, no_figures, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(HERE / "record-0.2.0.csv", "runs.csv")
    before = Path("runs.csv").read_text()
    assert cli("reproduce", "--agents", 3, "--tasks", 6, 9, 10, "--record", "runs.csv")[0] == 0
    after = Path("runs.csv").read_text()
    assert after.startswith(before) and after.count("\n") == before.count("\n") + 13
    assert Path("figures-3-agents/README.md").is_file()


def test_pickles():
    stored = pickle.loads((HERE / "objects-0.2.0.pickle").read_bytes())
    found = stored["found"]
    assert (found.operations, found.proved) == (364, True) and "364" in str(found)
    assert counting.count(found.scheme, 7, 3) == 364 and counting.check(found.scheme, 7, 3)
    assert stored["threshold"] == counting.threshold_solve([0, 3, 4, 9], 2)
    assert stored["step"] == Step(1, 2, skip=1, anchored=True)
    assert stored["verdict"] == counting.check(4, 6, 3)
    assert stored["solution"] == counting.solve([0, 3, 4, 9], 2, scheme=1)


@pytest.mark.parametrize(
    "name",
    [
        "plots.style:PrintableFigure",
        "plots.lines:tick",
        "plots.savings:_stretched",
        "plots.savings:_unstretched",
        "style:PrintableFigure",
        "plots:_tick",
    ],
)
def test_what_a_pickled_figure_looks_for(name):
    assert callable(pickle.Unpickler(BytesIO()).find_class(*f"counting.report.{name}".split(":")))
