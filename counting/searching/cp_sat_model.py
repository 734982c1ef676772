"""Find the cheapest sound set of joins by solving a 0-1 program with CP-SAT."""

import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache
from itertools import combinations
from operator import attrgetter
from typing import Any

from counting.schemes.reachability import Pattern
from counting.searching.joins import Join, Joins, Way
from counting.support.errors import import_extra
from counting.support.progress import progress

WORKERS = 8  # enables CP-SAT's full portfolio of strategies, which helps even on two cores
MAX_ANCHORED_PATTERNS = 1500  # a larger program makes little progress in a minute
_OPERATIONS = attrgetter("operations")


def cheapest_joins(tasks: int, agents: int, seconds: float) -> tuple[Joins, bool]:
    """Return the best joins found in time, and whether no set of plain joins can be cheaper."""
    _cp_model()
    deadline = time.monotonic() + seconds

    def left(share: float) -> float:
        return time.monotonic() + share * (deadline - time.monotonic())

    plain, pinned = (Joins(tasks, agents, pinned).completed() for pinned in (False, True))
    pinned, settled = _improve(pinned, left(1 / 2), "pinned joins")
    plain, proved = _improve(plain, left(1 / 2), "plain joins", below=pinned.operations)
    if len(pinned.as_anchored().required()) <= MAX_ANCHORED_PATTERNS:
        pinned = _improve(pinned.as_anchored(), deadline, "anchored joins")[0]
    elif not settled:
        pinned = _improve(pinned, deadline, "pinned joins")[0]
    return min(plain, pinned, key=_OPERATIONS), proved


def _improve(start: Joins, deadline: float, label: str, below: int = 0) -> tuple[Joins, bool]:
    """Return joins of the same kind that cost no more, and whether the search finished."""
    if time.monotonic() >= deadline:
        return start, False
    cp_model = _cp_model()
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    used = _constrain(model, start)
    cost = sum(start.cost(join) * chosen for join, chosen in used.items())
    model.minimize(cost)
    if below:
        model.add(cost <= below)
    else:
        for join, chosen in used.items():
            model.add_hint(chosen, int(join in start.chosen))
    status = _solve(solver, model, max(deadline - time.monotonic(), 0), label)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        found = frozenset(join for join, chosen in used.items() if solver.value(chosen))
        start = min(start, replace(start, chosen=found), key=_OPERATIONS)
    return start, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _constrain(model: Any, kind: Joins) -> dict[Join, Any]:
    """Require every block-size pattern to be reached, and return the variable of each join."""
    used: dict[Join, Any] = defaultdict(lambda: model.new_bool_var(""))

    @cache
    def reached(pattern: Pattern, layer: int) -> Any:
        ways, options = sorted(set(kind.ways(pattern, layer))), []
        if Way() in ways:  # it is reached without any join
            return True
        for joins, parts in ways:
            options.append(way := model.new_bool_var(""))
            needs = [*(used[join] for join in joins), *(reached(*part) for part in parts)]
            model.add_bool_and(needs).only_enforce_if(way)
        model.add_bool_or(options).only_enforce_if(result := model.new_bool_var(""))
        return result

    required = kind.required()
    model.add_bool_and([reached(pattern, kind.top) for pattern in required])

    # This is the argument of the lower bound. It is redundant, but makes proofs much faster.
    by_sizes = defaultdict(list)
    for (_, a, _, b), chosen in used.items():
        by_sizes[(a, b) if kind.anchored else (min(a, b), max(a, b))].append(chosen)
    for pattern in required:
        if 2 <= len(pattern) <= 3 - kind.pinned:
            pairs = sorted(set(combinations(pattern, 2)))
            model.add_bool_or([chosen for pair in pairs for chosen in by_sizes[pair]])
    return used


def _solve(solver: Any, model: Any, seconds: float, label: str) -> Any:
    """Solve in another thread, so that this thread can show progress and respond to Ctrl-C."""
    solver.parameters.num_workers = _workers()
    # This rule can prove a wrong optimum when coefficients pass 2^31 (google/or-tools#5293).
    solver.parameters.presolve_inclusion_work_limit = 0
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.catch_sigint_signal = False
    with (
        ThreadPoolExecutor(1) as pool,
        progress(f"searching {label}", int(10 * seconds)) as advance,
    ):
        job = pool.submit(solver.solve, model)
        try:
            while wait([job], 0.1).not_done:
                advance(1)
        finally:
            while not job.done():  # a request to stop is lost if the search has not started yet
                solver.stop_search()
                wait([job], 0.05)
        return job.result()


def _workers() -> int:
    """Choose the number of workers.

    On macOS, pyarrow's copy of abseil can deadlock several workers (google/or-tools#5119). OR-Tools
    imports pandas, which imports pyarrow, so pyarrow is loaded by now if it is installed.
    """
    return 1 if sys.platform == "darwin" and "pyarrow" in sys.modules else WORKERS


def _cp_model() -> Any:
    return import_extra("ortools.sat.python.cp_model", "OR-Tools", "ortools", "search")
