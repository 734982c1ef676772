"""Compare `solve` with CP-SAT on tours and with prtpy on durations, given a TSPLIB folder."""

import csv
import multiprocessing
import random
import sys
from collections.abc import Callable
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

import counting
from benchmarks.timing import best_times, peak_bytes, seconds, show, timed
from counting.files.tsplib import distances

AGENTS = 5
TIME_LIMIT = 60


def in_own_process(function: Callable[..., Any], *arguments: Any, limit: int | None = None) -> Any:
    """Run a job in a new process, to measure its own peak memory and isolate native libraries."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(limit)
        except multiprocessing.TimeoutError:
            return None


def cp_sat(matrix: list[list[Any]]) -> tuple[float, int | None]:
    """Solve with one circuit for each agent. A self-loop marks a node that the agent skips."""
    from ortools.sat.python import cp_model

    model, nodes = cp_model.CpModel(), range(len(matrix))
    longest = model.new_int_var(0, sum(map(max, matrix)), "longest")
    absent = [[model.new_bool_var("") for _ in nodes] for _ in range(AGENTS)]
    for away in absent:
        arcs = [(i, j, model.new_bool_var("")) for i, j in permutations(nodes, 2)]
        model.add_circuit(arcs + [(i, i, away[i]) for i in nodes])
        for node in nodes[1:]:
            model.add_implication(away[0], away[node])  # no tour without the depot
        model.add(sum(matrix[i][j] * used for i, j, used in arcs) <= longest)
    for node in nodes[1:]:
        model.add_exactly_one(~away[node] for away in absent)
    # The agents are identical, so the k-th farthest node may be given to one of the first k.
    for rank, node in enumerate(sorted(nodes[1:], key=lambda node: -matrix[0][node])):
        for away in absent[rank + 1 :]:
            model.add(away[node] == 1)
    model.minimize(longest)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8  # its full mix of strategies, faster even on two cores
    solver.parameters.max_time_in_seconds = TIME_LIMIT
    time, status = timed(lambda: solver.solve(model))
    return time, solver.value(longest) if status == cp_model.OPTIMAL else None


def ours(path: Path, agents: int) -> tuple[float, int, int]:
    """Read and solve an instance. Return the time, the optimum and the peak memory in bytes."""
    time, value = timed(lambda: counting.solve(counting.read_instance(path).cost, agents).value)
    return time, value, peak_bytes()


def ours_on_durations(durations: list[int]) -> Any:
    return counting.solve(counting.duration_costs(durations), AGENTS).value


def prtpy_exact(algorithm: str, durations: list[int]) -> tuple[float, int]:
    import prtpy

    return timed(
        lambda: prtpy.partition(
            getattr(prtpy.partitioning, algorithm),
            AGENTS,
            durations,
            objective=prtpy.obj.MinimizeLargestSum,
            outputtype=prtpy.out.LargestSum,
        )
    )


def require_equal(found: Any, expected: Any, what: str) -> None:
    if found != expected:
        raise SystemExit(f"{what}: {found} is not {expected}")


def tours(folder: Path) -> None:
    rows = []
    for name in "16", "gr17", "gr21":
        path = folder / f"{name}.tsp"
        ((time, (_, value, _)),) = best_times([partial(ours, path, AGENTS)], rounds=9)
        first_call = in_own_process(ours, path, AGENTS)[0]
        # Its search is not repeatable, so take the median of three.
        runs = [in_own_process(cp_sat, distances(path.read_text())) for _ in range(3)]
        peer_time, proved = sorted(runs, key=lambda run: run[0])[1]
        over = "over " if proved is None else ""
        require_equal(proved or value, value, f"CP-SAT on {name}")
        ratio = f"{over}{peer_time / time:,.0f}"
        rows.append(
            (name, value, seconds(time), seconds(first_call), over + seconds(peer_time), ratio)
        )
    header = ["instance", "optimum", "solve", "first call", "CP-SAT", "CP-SAT / solve"]
    show(f"Tours for {AGENTS} agents, proved optimal", header, rows)


def largest(folder: Path) -> None:
    rows = []
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        if row["file"] in ("gr24.tsp", "fri26.tsp"):
            time, value, memory = in_own_process(ours, folder / row["file"], int(row["agents"]))
            require_equal(value, int(row["longest_tour"]), row["file"])
            rows.append(
                (row["file"], row["agents"], value, seconds(time), f"{memory / 1e9:.2f} GB")
            )
    show("The largest instances", ["instance", "agents", "optimum", "first call", "peak"], rows)


def durations() -> None:
    algorithms, rows = ("complete_greedy", "integer_programming", "dynamic_programming"), []
    for tasks, top in (12, 100), (20, 100), (20, 10**6), (24, 100), (24, 10**6):
        values = random.Random(tasks).choices(range(1, top), k=tasks)
        ((time, value),) = best_times([partial(ours_on_durations, values)], rounds=2)
        row = [tasks, f"{top:,}", seconds(time)]
        for algorithm in algorithms:
            result = in_own_process(prtpy_exact, algorithm, values, limit=TIME_LIMIT // 2)
            if result is None:
                row.append(f"over {TIME_LIMIT // 2} s")
            else:
                wrong = "" if result[1] == value else ", not optimal"
                require_equal(min(result[1], value), value, algorithm)
                row.append(f"{seconds(result[0])} ({result[0] / time:,.2f}x){wrong}")
        rows.append(row)
    header = ["tasks", "durations below", "solve", *(a.replace("_", " ") for a in algorithms)]
    show(f"Durations for {AGENTS} agents, against prtpy", header, rows)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1], "optima.csv").is_file():
        raise SystemExit("give a folder that contains the TSPLIB files and their optima.csv")
    tours(Path(sys.argv[1]))
    largest(Path(sys.argv[1]))
    durations()
