"""Measuring and printing, shared by the benchmarks."""

import resource
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from counting.report.render.table import Table


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def in_turn(jobs: Sequence[Callable[[], Any]], rounds: int) -> list[Sequence[tuple[float, Any]]]:
    """Return each job's times and results. The jobs alternate, so noise affects them equally."""
    return list(zip(*([timed(job) for job in jobs] for _ in range(rounds)), strict=True))


def best_times(jobs: Sequence[Callable[[], Any]], rounds: int) -> list[tuple[float, Any]]:
    """Return each job's shortest time and its result."""
    return [min(runs, key=lambda run: run[0]) for runs in in_turn(jobs, rounds)]


def peak_bytes() -> int:
    """Return the largest peak memory so far among this process and its finished children."""
    processes = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    peak = max(resource.getrusage(who).ru_maxrss for who in processes)
    return peak * (1 if sys.platform == "darwin" else 1024)


def seconds(duration: float) -> str:
    return f"{duration * 1000:.3g} ms" if duration < 0.9995 else f"{duration:.3g} s"


def show(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print(Table(header, rows, title).render("md"), flush=True)
