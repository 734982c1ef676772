"""The reference run against brute force, and the compiled run against the reference."""

import os
import subprocess
import sys
from threading import get_ident

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import NAMES, brute_force, random_cost, schemes

from counting import Scheme, breakdown, solve
from counting.schemes.scheme import plan
from counting.solver import reference
from counting.solver.compiled import run as compiled
from counting.solver.compiled import tiles
from counting.solver.cost_input import ranks


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("n", range(1, 8))
def test_reference_run(name, n):
    for agents in range(1, n + 1):
        for seed in range(3):
            cost = random_cost(n, f"{seed} {agents}")
            run = reference.run(plan(Scheme.named(name), agents, n), cost)
            assert run.value == brute_force(cost, agents) == max(cost[b] for b in run.blocks)
            assert all(sum(b >> task & 1 for b in run.blocks) == 1 for task in range(n))
            assert 0 not in run.blocks and len(run.blocks) <= agents
            assert run.tallies == breakdown(name, n, agents).operations.tolist()


def assert_same_as_reference(steps, n, seed, dtype):
    top = np.iinfo(dtype).max
    cost = [c and top - c + 1 for c in random_cost(n, seed, top if seed % 2 else 4)]
    expected, run = reference.run(steps, cost), compiled.run(steps, np.array(cost, dtype))
    assert run[:3] == expected[:3]
    for layer in {step.layer for step in steps} - {steps[-1].layer}:
        assert run.layers[layer].values.tolist() == list(expected.layers[layer].values())


WIDTHS = st.sampled_from([np.uint8, np.uint16, np.uint32])


@settings(max_examples=150)
@given(schemes(st.integers(2, 10)), st.integers(0, 99), WIDTHS)
def test_compiled_run_equals_the_reference(drawn, seed, dtype):
    """Sizes lie on both sides of a cube (4), a square (4 to 6) and the inner tasks (7)."""
    scheme, n, agents = drawn
    assert_same_as_reference(plan(scheme, agents, n), n, seed, dtype)


@pytest.mark.slow
@settings(max_examples=40)
@given(schemes(st.integers(8, 10)), st.integers(0, 99), WIDTHS)
def test_every_level_of_blocking_equals_the_reference(drawn, seed, dtype):
    """With small blocks, a size that Python can run has outer tasks, threads and chunks."""
    scheme, n, agents = drawn
    with pytest.MonkeyPatch.context() as patch:
        # Tiles that are cached for other sizes of block must not mix with these.
        patch.setattr(tiles, "_tiles", tiles._tiles.__wrapped__)
        patch.setattr(tiles, "INNER_TASKS", 5)
        patch.setattr(tiles, "MIN_ROW_TASKS", 6)
        patch.setattr(tiles, "MAX_LANE_TASKS", 2)
        patch.setattr(tiles, "THREADED_FROM_ROW_TASKS", 0)
        patch.setattr(compiled, "CHUNK_TASKS", 5)
        assert_same_as_reference(plan(scheme, agents, n), n, seed, dtype)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32])
@pytest.mark.parametrize("n", [13, 17, 21])
def test_full_size_layers_on_sampled_sets(n, dtype):
    generator = np.random.default_rng(n)
    cost = generator.integers(1, np.iinfo(dtype).max, 2**n, dtype)
    cost[0] = 0
    run = compiled.run(plan(Scheme.named(4), 4, n), cost)
    assert run.tallies == breakdown(4, n, 4).operations.tolist()
    every = np.arange(2**n)
    for K in [*generator.integers(2**n, size=40), 2**n - 1]:
        parts = every[every & K == every]
        assert run.layers[2].values[K] == np.maximum(cost[parts], cost[K - parts]).min()


def test_only_the_calling_thread_reports_progress():
    """A worker thread would wait forever for a progress bar that Ctrl-C had left locked."""
    callers = set()
    compiled.run(
        plan(Scheme.named(1), 3), np.zeros(2**20, np.uint16), lambda _: callers.add(get_ident())
    )
    assert callers == {get_ident()}


def test_blocks_do_not_depend_on_the_threads():
    cost = np.array(random_cost(18, 0, top=50))  # many ties
    threads = numba.get_num_threads()
    try:
        numba.set_num_threads(1)
        alone = solve(cost, 4, scheme=4)
    finally:
        numba.set_num_threads(threads)
    assert solve(cost, 4, scheme=4) == alone


@pytest.mark.slow
def test_it_runs_where_nothing_can_be_cached():
    program = (
        "import numba.core.caching as caching\n"
        "def unwritable(self): raise PermissionError\n"
        "for locator in vars(caching).values():\n"
        "    if hasattr(locator, 'ensure_cache_path'): locator.ensure_cache_path = unwritable\n"
        "import counting\n"
        "print(counting.solve([0, 3, 4, 9], 2).value)"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"4"]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_run(tmp_path):
    import pty
    import signal
    import termios

    (tmp_path / "long.csv").write_text("\n".join(str(100 + t) for t in range(27)))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = "-m", "counting", "solve", tmp_path / "long.csv", "--agents", "5", "--scheme", "1"
    with subprocess.Popen(
        [sys.executable, *command],
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        os.close(theirs)
        shown = b""
        while b"classical" not in shown or b"left" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(120) == 130
        finally:
            process.kill()
    os.close(ours)


@pytest.mark.parametrize("distinct", [2**16, 2**16 + 1])
@pytest.mark.parametrize("scale", [1, 0.5])
def test_ranks_keep_the_order_at_the_edge_of_sixteen_bits(distinct, scale):
    order = ranks(np.arange(distinct) * scale)
    assert order.tolist() == list(range(distinct)) and order.itemsize == (
        2 if distinct == 2**16 else 4
    )
