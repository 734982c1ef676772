"""The package changes no global state, and works in unusually configured processes."""

import os
import subprocess
import sys

import pytest

from counting import count, table
from counting.support import memory, progress
from counting.support.escaping import spreadsheet

pytestmark = pytest.mark.slow

GB = 1 << 30


def python(program, *arguments, **variables):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_solve_starts_no_threading_layer_and_obeys_numba():
    program = """
import io, multiprocessing, sys, threading, numba, numpy, counting
sys.stderr = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
from counting.support.compiling import threads
counting.solve(counting.tour_costs(numpy.ones((19, 19), int)), 3)
multiprocessing.set_start_method("spawn")
print(threading.active_count(), threads())
numba.set_num_threads(1)
print(threads())
"""
    assert python(program, NUMBA_NUM_THREADS="3") == ["1", "3", "1"]


def test_a_failed_or_damaged_cache_never_gives_another_types_code(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from counting.support.compiling import compiled\n@compiled\ndef twice(x): return x + x\n"
    )
    program = """
import sys, numba.core.caching as caching
from mine import twice
def full(*_): raise OSError(28, "No space left on device")
if "full" in sys.argv: caching.IndexDataCacheFile._save_data = full
print(twice(eval(sys.argv[1])), len(twice.stats.cache_hits))
"""

    def run(*arguments):
        return python(program, *arguments, PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR=str(tmp_path))

    assert run(1.25, "full") == ["2.5", "0"]
    for index in tmp_path.rglob("*.nbi"):
        saved = index.read_bytes()
        index.unlink()
    assert run(2) == ["4", "0"]
    index.write_bytes(saved)  # as when the slower of two writers finishes its index
    assert [run(1.25), run(1.25)] == [["2.5", "0"], ["2.5", "1"]]
    index.write_bytes(b"")
    assert [run(1.25), run(1.25)] == [["2.5", "0"], ["2.5", "1"]]


def test_without_the_compiler_the_status_is_no_disagreement(root):
    command = (
        sys.executable,
        "-m",
        "counting",
        "solve",
        root / "examples/kitchen.csv",
        "--agents",
        "2",
    )
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True)
    assert done.returncode == 2 and b"NUMBA_DISABLE_JIT" in done.stderr


@pytest.mark.parametrize("stream", [None, object()])
def test_any_standard_error_will_do(monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream)
    assert count(1, 500, 3) == 2**500 + 3**500


def test_progress_in_a_notebook_leaves_nothing_behind(monkeypatch):
    shown = []
    handle = type("Handle", (), {"update": lambda _, content, raw: shown.append(content)})()
    monkeypatch.setattr(
        "IPython.display.display", lambda content, **_: shown.append(content) or handle
    )
    monkeypatch.setattr(sys, "stderr", type("Stream", (), {"__module__": "ipykernel.iostream"})())
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    with progress.progress("working", 2) as advance:
        advance(1)
    assert "working" in shown[0]["text/plain"] and shown[-1] == {}
    shown.clear()
    table(range(5, 20), 5)  # quick counts report no progress, so they need no bar
    assert not shown


@pytest.mark.parametrize(
    ("line", "files"),
    [
        (
            "0::/user.slice/job.scope",
            {
                "user.slice/job.scope/memory.max": "max",
                "user.slice/memory.max": GB,
                "user.slice/memory.current": GB // 2,
                "user.slice/memory.stat": f"anon 1\ninactive_file {GB // 4}",
            },
        ),
        (
            "4:cpu,memory:/slurm/job_7/step_0",
            {
                "memory/slurm/job_7/memory.limit_in_bytes": GB,
                "memory/slurm/job_7/memory.usage_in_bytes": GB // 2,
                "memory/slurm/job_7/memory.stat": f"total_active_file {GB // 4}",
            },
        ),
        ("0::/", {"memory.max": 2 * GB, "memory.high": GB, "memory.current": GB // 4}),
        ("0::/", {"memory.max": 3 * GB // 4, "memory.high": "max"}),
        ("4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 3 * GB // 4}),
    ],
)
def test_the_limits_of_cgroups(monkeypatch, tmp_path, line, files):
    for name, content in (files | {"cgroup": line}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "PROC", tmp_path)
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "NUMBA_RESIDENT", 0)
    assert memory.free_memory() == 3 * GB // 4


@pytest.mark.parametrize(
    "setting", [{"MEM_PER_NODE": "900"}, {"MEM_PER_CPU": "300", "CPUS_ON_NODE": "3"}]
)
def test_the_limits_of_slurm(monkeypatch, setting):
    for name, value in setting.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert memory.free_memory() < 900 << 20


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_a_tour_that_would_not_fit_beside_numba_is_refused():
    program = """
import resource, numpy, counting
resource.setrlimit(resource.RLIMIT_AS, (600_000 << 10,) * 2)
try:
    counting.solve(counting.tour_costs(numpy.ones((23, 23), int)), 3)
except ValueError as error:
    print(error)
"""
    assert "fit" in python(program, OPENBLAS_NUM_THREADS="1")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =A1", "\t+A1"])
def test_no_name_runs_as_a_spreadsheet_formula(text):
    assert spreadsheet(text) == "'" + text


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ("ModuleNotFoundError(name='ortools')", "pip install ortools"),
        ("ImportError('libabsl is gone')", "libabsl is gone"),
        ("ModuleNotFoundError('No protobuf', name='google')", "fails to import: No protobuf"),
    ],
)
def test_everything_but_the_search_works_without_its_library(tmp_path, error, words):
    (tmp_path / "ortools.py").write_text(f"raise {error}")
    program = f"""
import counting
if {words == "pip install ortools"}:
    [getattr(counting, name) for name in counting.__all__]
try:
    counting.search(7, 3)
except ImportError as error:
    print(error)
"""
    assert words in " ".join(python(program, PYTHONPATH=str(tmp_path)))
