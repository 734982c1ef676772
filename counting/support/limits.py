"""The largest input that each job accepts, and the check of a run before any cost is computed.

A test compares docs/limits.md with these values.
"""

import os

from counting.support.digits import readable
from counting.support.errors import InvalidValueError, LimitExceededError

MAX_LIST_LENGTH = 100_000  # sizes or schemes in one argument

MAX_COUNT_WORK = 10**11  # agents * tasks^2, since a layer takes n steps on numbers of about n bits
MAX_RULE_WORK = 10**8  # steps with a rule * tasks^2, since a rule is called for every pair of sizes
MAX_RULE_BRANCHES, MAX_RULE_PERIOD = 200, 60
MAX_BOUND_TASKS = 10**6
MAX_FORMULA_AGENTS = 100
MAX_SUM_TERMS, MAX_TRINOMIAL_ORDER = 10_000, 300_000
MAX_BREAKDOWN_WORK = 10**6  # agents * tasks^2, which is about twice the number of rows
MAX_SERIES_TERMS = 12
FEWEST_FIT_SIZES, MAX_GUESS_TASKS = 6, 1000
MAX_ESTIMATE_TASKS, MAX_ESTIMATE_DIGITS = 10**9, 100

MAX_PATTERNS, MAX_PATTERNS_WITH_STARTS = 300_000, 2_000_000
MAX_PROOF_AGENTS, MAX_PROOF_RESOURCES, MAX_MISSED_TASKS = 8, 10**9, 10**6
MAX_SEARCH_TASKS, MAX_SEARCH_AGENTS = 30, 8  # counts stay below 2^53, where CP-SAT is exact
MAX_SEARCH_SECONDS = 10**6

MAX_RUN_TASKS = 30
MAX_LAYERS_TASKS = 12
MAX_THRESHOLD_SOLVE_TASKS, MAX_THRESHOLD_COUNT_TASKS = 16, 1000
MAX_FILE_MEGABYTES, MAX_COST_FILE_MEGABYTES = 1, 64

MAX_TRACE_TASKS = 13
MAX_TRACE_GATES = 4_000_000  # distinct mins and maxes that are stored, at about 120 bytes each
MAX_PROOF_PARTITIONS, MAX_PROOF_WORK = 5_000_000, 5 * 10**11  # the work is gates * partitions

MAX_STUDY_TASKS, MAX_STUDY_ROWS = 1000, 250
MAX_ADDED_SCHEMES = 6  # each needs its own colour
MAX_SCHEME_NAME = 40  # in characters
MAX_SPLITS_PLOT_TASKS, MAX_SPLITS_PLOT_AGENTS = 100, 10
MAX_METHODS_PLOT_TASKS = 250


_MAX_SIZED_TASKS = 200  # computing the exact size of a larger job would delay the error
_THREADED_FROM_TASKS = 17
_NEGLIGIBLE_BYTES = 1 << 20  # measuring the free memory takes longer than a job of this size
_TILE_BYTES = 25 << 20  # the most memory that one thread uses


def check_task_limit(tasks: int) -> None:
    if tasks > _MAX_SIZED_TASKS:
        raise LimitExceededError(
            f"{readable(tasks)} tasks are past the limit of {MAX_RUN_TASKS}: they would need over "
            f"2^{readable(tasks - 1)} operations and 2^{readable(tasks)} bytes of memory"
        )


def check_job_fits(tasks: int, job: str, operations: int, memory: int) -> None:
    threads = (os.cpu_count() or 1) if tasks >= _THREADED_FROM_TASKS else 0
    memory += threads * min(_TILE_BYTES, 1 << tasks)
    needs = f"{job} would need {readable(operations)} operations and {_gigabytes(memory)} of memory"
    if tasks > MAX_RUN_TASKS:
        raise LimitExceededError(f"{tasks} tasks are past the limit of {MAX_RUN_TASKS}: {needs}")
    if memory > _NEGLIGIBLE_BYTES and memory > (free := _free_memory()):
        raise LimitExceededError(
            f"{tasks} tasks do not fit in the {_gigabytes(free)} now free: {needs}"
        )


def check_jit_enabled(is_disabled: bool) -> None:
    if is_disabled:
        raise InvalidValueError(
            "the solver is compiled, so it cannot run with NUMBA_DISABLE_JIT set"
        )


def _free_memory() -> int:
    import psutil

    return psutil.virtual_memory().available


def _gigabytes(memory: int) -> str:
    tenths = memory // 10**8
    return f"{tenths // 10}.{tenths % 10} GB" if tenths < 1000 else f"{readable(tenths // 10)} GB"
