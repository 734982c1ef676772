import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from counting.cli import commands
from counting.support import progress


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "required"),
        ("count --tasks 10 --agents 5 --scheme fast", "choose from classical"),
        ("count --tasks 10 3 --agents 5", "more agents (5) than tasks (3)"),
        ("count --tasks 0 --agents 1", "at least 1"),
        ("count --tasks 10 --agents -2", "at least 1"),
        ("count --tasks 2.5 --agents 1", "whole number"),
        ("count --tasks 100000 9999999 --agents 5", "past the limit"),
        ("count --tasks 10 --agents 5 --format xls", "choose from"),
        ("count --tasks 60..10 --agents 5", "60..10"),
        ("count --tasks 10..60..0 --agents 5", "10..60..0"),
        ("count --tasks 10...60 --agents 5", "such as 10, 10..60"),
        ("count --tasks 5..99999999999999999999999 --agents 5", "over 100,000 sizes"),
        ("count --tasks 5..90000 --agents 5", "past the limit"),
        ("count --tasks 10 --agents 5 --measure bytes", "choose from"),
        ("reproduce --agents 1", "from 2 to 100"),
        ("reproduce --agents 12 --tasks 10..20", "more agents"),
        ("reproduce --tasks 10 2000", "to 1,000"),
        ("reproduce --tasks 10..900", "limit of 250 rows"),
        ("solve tasks.csv --agents 2 --as edges", "choose from"),
        ("solve tasks.csv --agents 2 --column hours", "no column 'hours'"),
        ("solve tasks.csv --agents 2 --column 2 --as points", "--as points"),
        ("formula 7", "1 to 4"),
        ("formula 1 --agents 0", "from 1 to 100"),
        ("reproduce --run-up-to 31", "from 0 to 30"),
        ("reproduce --out tasks.csv", "it is a file"),
        ("reproduce --out tasks.csv/inside", "cannot write"),
        ("reproduce --out .", "(README.md)"),
        ("solve missing.csv --agents 2", "cannot read missing.csv"),
        ("solve tasks.csv --agents 0", "at least 1"),
        ("solve tasks.csv --agents 2 --plot out.doc", ".pdf, .svg or .png"),
        ("solve tasks.csv --agents 2 --plot tasks.csv/out.png", "cannot write"),
        ("solve tasks.csv --agents 2 --encoding runes", "unknown encoding"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    before = {"tasks.csv": "a,1\n", "README.md": "mine"}
    for name, text in before.items():
        Path(name).write_text(text)
    status, out, err = cli(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_solve_prints_exact_decimals(cli, tmp_path):
    (path := tmp_path / "tasks.csv").write_text("a,0.1\nb,0.2\nc,0.30000000000000000001\n")
    status, out, err = cli("solve", path, "--agents", 2, "--scheme", 1)
    assert (status, err) == (
        0,
        "counting: 3 tasks, durations from column 2, total 0.60000000000000000001\n",
    )
    assert out.splitlines() == [
        "optimum 0.30000000000000000001",
        "agent 1, load 0.3: a, b",
        "agent 2, load 0.30000000000000000001: c",
        "8 operations by scheme classical",
    ]
    out = cli("solve", path, "--agents", 2, "--scheme", 1, "--json")[1]
    assert json.loads(out, parse_float=Decimal) == {
        "value": Decimal("0.30000000000000000001"),
        "blocks": [["a", "b"], ["c"]],
        "operations": 8,
        "scheme": "classical",
    }


@pytest.mark.parametrize(
    ("example", "label"), [("deliveries.tsp", "depot"), ("kitchen.csv", "Load")]
)
def test_solve_draws_the_examples(cli, root, tmp_path, example, label):
    plot = tmp_path / "new" / "plot.svg"
    assert cli("solve", root / "examples" / example, "--agents", 3, "--plot", plot)[0] == 0
    assert label in plot.read_text()


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe differently")
def test_a_closed_pipe_is_quiet_but_no_success():
    reader, writer = os.pipe()
    os.close(reader)
    command = sys.executable, "-m", "counting", "count", "--tasks", "9", "--agents", "5"
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("is_terminal", "tasks"), [(False, 3001), (True, 3002)])
def test_progress_is_shown_only_in_a_terminal(cli, monkeypatch, is_terminal, tasks):
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    status, out, err = cli("count", "--tasks", tasks, "--agents", 5)
    assert status == 0 and str(tasks) in out and bool(err) == is_terminal


def test_ranges_and_the_second_measure(cli):
    options = "--agents 5 --scheme 3 4 anchored pinned --measure values --format csv"
    rows = cli("count", "--tasks", "5..6", "10..21..5", *options.split())[1].splitlines()[1:]
    assert rows == [
        ",".join(map(str, [n, *(eighths << n - 3 for eighths in (32, 24, 15, 20))]))
        for n in (5, 6, 10, 15, 20)
    ]


def test_names_survive_a_code_page_that_lacks_them(tmp_path):
    (path := tmp_path / "tasks.csv").write_text("задача,длительность\n洗濯,3\nżel,4\n", "utf-8")
    command = sys.executable, "-m", "counting", "solve", path, "--agents", "1"
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert "洗濯, żel" in done.stdout.decode() and "длительность" in done.stderr.decode()


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
@pytest.mark.parametrize("module", ["argparse", "counting.schemes.scheme", "sympy", "numpy"])
def test_ctrl_c_during_an_import_gives_no_traceback(root, module):
    program = f"""
import os, runpy, signal, sys
sys.addaudithook(
    lambda event, given: event == "import" and given[0] == {module!r}
    and os.kill(os.getpid(), signal.SIGINT)
)
runpy.run_path("reproduce_table.py", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True)
    assert done.returncode == 130 and done.stderr.endswith(b"counting: interrupted\n")
    assert b"Traceback" not in done.stderr


def test_a_bug_of_ours_is_not_called_bad_input(cli, monkeypatch):
    monkeypatch.setattr(commands, "count_rows", lambda *_, **__: int("a bug"))
    status, _, err = cli("count", "--tasks", 5, "--agents", 2)
    assert status == 70 and "internal error" in err


def test_no_feasible_split_is_said_in_words_and_in_valid_json(cli, tmp_path):
    (path := tmp_path / "cut-off.csv").write_text("0,1,inf\n1,0,inf\ninf,inf,0\n")
    status, out, err = cli("solve", path, "--agents", 2, "--json")
    answer = json.loads(out, parse_constant=pytest.fail)
    assert (status, answer["value"], answer["blocks"]) == (0, float("inf"), [])
    assert "no split is feasible" in err
    status, out, _ = cli("solve", path, "--agents", 2, "--plot", tmp_path / "plot.svg")
    assert status == 0 and "no split is feasible" in out and "load" not in out
    assert "1 operation by" in out and "No split is feasible" in (tmp_path / "plot.svg").read_text()


def test_a_repeated_option_adds_its_values_or_is_refused(cli):
    def pairs(options):
        lines = cli("count", "--format", "csv", *options.split())[1].splitlines()[1:]
        return [tuple(map(int, line.split(",")[:2])) for line in lines]

    assert pairs("--tasks 9 --agents 3 --agents 5") == [(3, 9), (5, 9)]
    assert pairs("--tasks 2..4 --agents 3..8") == [(3, 3), (3, 4), (4, 4)]
    for options in (
        "gain --scheme 2 --scheme 3",
        "check 1 --agents 4",
        "count --measure values --measure operations",
    ):
        status, _, err = cli(*options.split(), "--tasks", 9, "--agents", 3)
        assert status == 2 and "twice" in err


@pytest.mark.parametrize("command", ["count", "gain"])
def test_the_limit_on_work_covers_all_rows(cli, command):
    status, _, err = cli(command, "--tasks", 4000, "--agents", "2..4000")
    assert status == 2 and "10^11" in err


def test_a_formula_of_comparisons(cli):
    out = cli("formula", 1, "--agents", 3, "--measure", "comparisons")[1]
    assert eval(out, {"n": 6}) == 1521
