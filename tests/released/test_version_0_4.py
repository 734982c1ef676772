"""What version 0.4.0 (9e07028) added, as a user's program sees it. It wrote the data files here."""

import json
import pickle
import shutil
from pathlib import Path

import pytest
import sympy as sp

import counting
from counting import N, n
from counting.paper.record_file import read_record

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((HERE / "objects-0.4.0.pickle").read_bytes())


def test_its_record_opens_and_grows(quick, tmp_path):
    record = Path(shutil.copy(HERE / "record-0.4.0.csv", tmp_path))
    before = record.read_text()
    assert [run.tally for run in read_record(record)][:2] == [793, 492]
    assert quick("--agents", 3, "--tasks", 6, "--record", record)[0] == 0
    assert record.read_text().startswith(before) and len(read_record(record)) == 7


def test_its_manifest_tells_our_files_from_edited_ones(quick, tmp_path):
    shutil.copy(HERE / "manifest-0.4.0.json", tmp_path / "counting-manifest.json")
    files = json.loads((HERE / "output-0.4.0.json").read_text())["small"]
    (tmp_path / "table.csv").write_text(files["table.csv"])
    (tmp_path / "paper-table.md").write_text(edited := files["paper-table.md"] + "My note")
    assert quick("--agents", 3, "--tasks", 7)[0] == 0
    assert [path.read_text() for path in tmp_path.glob("*.edited.*")] == [edited]
    assert (tmp_path / "table.csv").read_text().splitlines()[1].startswith(f"7,{2**7 + 3**7},")


def test_pickled_formulas_evaluate(stored):
    for name, general in stored["formulas"].items():
        expected = counting.count(name, 10, 5)
        assert general.subs({n: 10, N: 5}).doit() == expected
        assert sp.lambdify([n, N], general, "mpmath")(10, 5) == expected
        assert stored["formulas for five"][name].subs(n, 10).doit() == expected


def test_other_pickles(stored):
    monotone_only, greedy, right = stored["traces"]
    assert (monotone_only.operations, monotone_only.sound_if_monotone) == (14, True)
    assert (right.operations, right.sound, right.counterexample) == (16, True, None)
    assert greedy.sound is False and str(greedy.counterexample) in " ".join(str(greedy).split())
    assert "14" in str(monotone_only) and "16" in str(right)
    assert isinstance(stored["error"], ValueError) and stored["report"].ok
    assert stored["verdict"] == counting.check("staircase", 6, 3)
    assert stored["solution"] == counting.solve([0, 3, 4, 9], 2)
    assert counting.solve(stored["instance"].cost, 2).value == 102.5
