"""What version 0.3.0 added, as a user's program sees it. That version wrote the data files here."""

import inspect
import json
import pickle
import re
from io import BytesIO
from pathlib import Path

import pytest

import counting
from counting import Step
from counting.paper.record_file import read_record

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "output-0.3.0.json").read_text())


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_arguments_and_defaults(name):
    old, new = RELEASED["signatures"][name], inspect.signature(getattr(counting, name)).parameters
    now = [[p.name, p.kind.name, p.default is not p.empty] for p in new.values()]
    assert now[: len(old)] == old and all(has_default for *_, has_default in now[len(old) :])


@pytest.mark.parametrize(("study", "fixture"), [("paper", "reproduced"), ("eight", "eight_agents")])
def test_files_columns_and_macros(study, fixture, request):
    folder, released = request.getfixturevalue(fixture), RELEASED[study]
    assert set(released["files"]) <= {path.name for path in folder.iterdir()}
    for name, header in released["columns"].items():
        assert ((folder / name).read_text().splitlines()[0] + ",").startswith(header + ","), name
    macros = dict(re.findall(r"\{\\Counting(\w+)\}\{(.*)\}%", (folder / "numbers.tex").read_text()))
    for name, value in released["macros"].items():
        assert macros[name] == value or name.startswith("Found"), name  # the best known may fall


def test_its_record_opens():
    assert [run.tally for run in read_record(HERE / "record-0.3.0.csv")][:2] == [793, 492]


def test_pickles():
    stored = pickle.loads((HERE / "objects-0.3.0.pickle").read_bytes())
    assert stored["step"] == Step(1, 2, first=1)
    assert stored["verdict"] == counting.check("staircase", 6, 3)
    assert counting.count(stored["scheme"], 10, 5) == 11186
    assert counting.check(stored["found"].scheme, 7, 4) and "operations" in str(stored["found"])
    assert stored["threshold"] == counting.threshold_solve([0, 3, 4, 9], 2)
    assert stored["report"].ok and "tallied" in str(stored["report"])
    assert counting.solve(stored["instance"].cost, 2).value == 102.5
    assert stored["formula"].subs({counting.n: 10, counting.N: 5}).doit() == 49297


@pytest.mark.parametrize("name", RELEASED["in figures"])
def test_what_a_pickled_figure_looks_for(name):
    assert callable(pickle.Unpickler(BytesIO()).find_class(*name))
