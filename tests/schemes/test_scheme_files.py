"""Schemes in users' files: which modules they import, and how their errors are reported."""

import csv
import sys
from pathlib import Path

import pytest

from counting import Scheme, Step

HELPER = "from counting import Step\nstep = lambda j, **more: Step(1, j, anchored={}, **more)\n"
IMPORTS = {
    "at once": "from helper import step\nsteps = lambda N: map(step, range(1, N))",
    "in steps": "def steps(N):\n import helper\n yield from map(helper.step, range(1, N))",
    "from a package": "def steps(N):\n from lib.helper import step\n return map(step, range(1, N))",
    "from its own path": (
        "import sys\nsys.path.insert(0, __file__[:-4] + 'lib')\n"
        "def steps(N):\n import inner\n return map(inner.step, range(1, N))"
    ),
}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def counts_of_a_and_b(cli, source):
    for folder, anchored in ("a", False), ("b", True):
        Path(folder, "lib").mkdir(parents=True)
        for helper in "helper.py", "lib/helper.py", "lib/inner.py":
            Path(folder, helper).write_text(HELPER.format(anchored))
        scheme = f"from counting import *\n{source}\nS = Scheme({folder!r}, steps)"
        Path(folder, "s.py").write_text(scheme)
    path = list(sys.path)
    options = "--tasks 10 --agents 5 --scheme a/s.py:S b/s.py:S --format csv"
    status, out, err = cli("count", *options.split())
    assert status == 0, err
    assert sys.path == path and not {"helper", "lib", "lib.helper", "inner"} & set(sys.modules)
    return list(map(int, out.split()[1].split(",")[1:]))


@pytest.mark.parametrize("how", IMPORTS)
def test_each_file_sees_its_own_neighbours(cli, how):
    assert counts_of_a_and_b(cli, IMPORTS[how]) == [178171, 89084]


def test_so_does_a_rule(cli):
    source = (
        "def rule(a, b, n):\n import helper\n return a <= b or not helper.step(1).anchored\n"
        "steps = lambda N: [Step(1, j, sizes=rule) for j in range(1, N)]"
    )
    a, b = counts_of_a_and_b(cli, source)
    assert a == 178171 > b


def study_with_a_rule_that_raises(quick, error):
    Path("s.py").write_text(
        "from counting import Scheme, Step\n"
        "def rule(a, b, n):\n"
        f"    if n == 17: raise {error}\n"
        "    return True\n"
        "S = Scheme('mine', lambda N: [Step(1, j, sizes=rule) for j in range(1, N)])\n"
    )
    return quick("--agents", 3, "--tasks", 16, 18, "--scheme", "s.py:S", up_to=0)


@pytest.mark.parametrize("error", ["KeyError", "TypeError", "ZeroDivisionError"])
def test_a_crash_between_the_rows_is_reported_with_its_line(quick, error):
    status, err = study_with_a_rule_that_raises(quick, error)
    assert status == 2 and "s.py, line 3" in err and error in err and "17)" in err
    assert not Path("ratio.csv").exists()


def test_a_declined_size_leaves_a_gap_and_a_warning(quick, monkeypatch):
    said = []
    monkeypatch.setattr("counting.cli.print_message", said.append)
    assert study_with_a_rule_that_raises(quick, "ValueError('not for primes')")[0] == 0
    (warning,) = set(said)
    assert "n = 17: s.py, line 3" in warning and "not for primes" in warning
    rows = csv.DictReader(Path("ratio.csv").read_text().splitlines())
    assert [row["n"] for row in rows if not row["mine"]] == ["17"]


def test_a_notebook_shows_a_crash_too():
    def steps(N):
        return [Step(1, j, sizes=lambda a, b, n: 1 / (n - 17)) for j in range(1, N)]

    assert "crashes" in Scheme("mine", steps)._repr_markdown_()
