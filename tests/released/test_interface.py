"""The signatures, files, columns and macros that each version from 0.3.0 listed for itself."""

import inspect
import json
import pickle
import re
from io import BytesIO
from pathlib import Path

import pytest

import counting


@pytest.fixture(params=["0.3.0", "0.4.0", "0.5.0"])
def released(request):
    return json.loads(Path(__file__).with_name(f"output-{request.param}.json").read_text())


def test_arguments_and_defaults(released):
    for name, old in released["signatures"].items():
        new = inspect.signature(getattr(counting, name)).parameters
        now = [[p.name, p.kind.name, p.default is not p.empty] for p in new.values()]
        assert now[: len(old)] == old, name
        assert all(has_default for *_, has_default in now[len(old) :]), name


@pytest.mark.slow
@pytest.mark.parametrize(("study", "fixture"), [("paper", "reproduced"), ("eight", "eight_agents")])
def test_files_columns_and_macros(released, study, fixture, request):
    folder, old = request.getfixturevalue(fixture), released[study]
    assert set(old["files"]) <= {path.name for path in folder.iterdir()}
    for name, header in old["columns"].items():
        assert ((folder / name).read_text().splitlines()[0] + ",").startswith(header + ","), name
    macros = dict(re.findall(r"\{\\Counting(\w+)\}\{(.*)\}%", (folder / "numbers.tex").read_text()))
    for name, value in old["macros"].items():
        assert macros[name] == value or name.startswith("Found"), name  # the best known may fall


def test_what_a_pickled_figure_looks_for(released):
    for name in released["in figures"]:
        assert callable(pickle.Unpickler(BytesIO()).find_class(*name))
