"""Find out how a program is called, count its work, and decide whether it is correct."""

import math
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

from counting.solver.run_checks import optimum
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.errors import InvalidTypeError, InvalidValueError, UserCodeError
from counting.support.limits import MAX_TRACE_TASKS
from counting.tracing.isolation import flush_open_files
from counting.tracing.program import (
    ACCEPTED,
    SIGNATURES,
    Crash,
    LiveFunction,
    Program,
    numbers_of_arguments,
)
from counting.tracing.recording import count_program
from counting.tracing.result import Trace
from counting.tracing.verdict import with_verdict

# With more tasks, a program that takes the 2^n costs for durations could exhaust the memory. The
# optima are far from the longest duration, which a broken program easily returns by accident.
PROBES = [17, 12, 15, 19], [8, 13, 10, 9], [9, 10, 7, 11]
MAX_PROBE_LINES = 1_000_000
MAX_ERROR = 0.25  # relative to the optimum; a wrong program should still come this close


def trace(
    program: Callable[..., Any],
    tasks: int,
    agents: int,
    *,
    takes: str | None = None,
    timeout: float | None = None,
    verify: bool = True,
) -> Trace:
    """Count the work of your own function, and decide whether it finds the optimum.

    The function runs in separate processes, and its printed output is discarded. If it uses costs
    only in `min`, `max` and selections such as `if value < best: best = value`, the verdict is a
    proof for this problem size. Otherwise it is tested on seeded inputs.

    Args:
        program: A function such as `program(cost, agents)`, where `cost` lists the 2^n costs by
            bit mask, or `program(durations, agents)`. It may also take the number of tasks, or
            the set of tasks and a cost function. It must return the optimum, or a pair of the
            optimum and the blocks.
        tasks: The number of tasks, up to 13.
        agents: The number of agents.
        takes: "costs" or "durations". By default, it is the one on which small calls are correct.
        timeout: The seconds that one call may take. By default there is no limit.
        verify: If it is false, the function is only counted, which is faster.

    Returns:
        A result that prints as a report, with the following fields.

        - `operations` is the number of maxes of two numbers in which a cost took part. If that
          depends on the input, it is the largest of five runs. It is None if some may be missing.
        - `comparisons` is the same for all comparisons of costs, however they are written.
        - `sound` is True if the function is proved correct for all inputs of this size whose costs
          are below `ceiling`, False if there is a counterexample, and otherwise None.
        - `ceiling` is the program's constant, such as 10**9, that stands for infinity, or None.
        - `sound_if_monotone` is the same for costs that never decrease when a task is added.
        - `counterexample` is the smallest input found on which the function is wrong, or None.
        - `tasks` and `agents` repeat the arguments, and `takes` is "costs" or "durations".

    Raises:
        ValueError: If a size is out of range, if `takes` is needed, or if the function crashes
            or times out. The message then gives the line and the input.
        TypeError: If `program` is not callable.

    Example:
        >>> from counting import trace
        >>> def two_agents(cost, agents):
        ...     return min(max(cost[K], cost[-1 - K]) for K in range(1, len(cost) - 1))
        ...
        >>> found = trace(two_agents, 4, 2)
        >>> found.operations, found.comparisons, found.sound, found.sound_if_monotone
        (14, 27, False, True)
    """
    if not callable(program):
        raise InvalidTypeError(f"program must be a function, not {program!r:.40}")
    if takes not in (None, "costs", "durations"):
        raise InvalidValueError(f"takes must be 'costs' or 'durations', not {takes!r}")
    if timeout is not None and not (isinstance(timeout, Real) and 0 < timeout <= 10**5):
        raise InvalidValueError(f"timeout must be above 0 and at most 100,000, not {timeout!r}")
    name, size = getattr(program, "__name__", "the program"), check_trace_size(tasks, agents)
    flush_open_files()
    given = Program(LiveFunction(program), name, *size, SIGNATURES[0], timeout)
    return trace_program(with_signature([given], takes), takes is None, verify)


def check_trace_size(tasks: int, agents: int) -> tuple[int, int]:
    return tasks_and_agents(whole_number("tasks", tasks, most=MAX_TRACE_TASKS), agents)


def trace_program(program: Program, was_detected: bool, verify: bool) -> Trace:
    has_blocks = program.require_answer([task % 3 + 1 for task in range(program.tasks)])
    size = program.tasks, program.agents
    found = Trace(program.name, *size, program.takes, is_verified=verify, has_blocks=has_blocks)
    if was_detected or program.signature not in SIGNATURES[:2]:
        found = replace(found, arguments=str(program.signature))
    counted = count_program(program, found)
    found = with_verdict(program, counted) if verify else counted.found
    for doubt in found.notes:
        warnings.warn(doubt, stacklevel=3)
    return found


def with_signature(programs: list[Program], takes: str | None) -> Program:
    """Choose the program and the signature whose answers are correct, or alone come close."""
    candidates = [
        replace(program, signature=signature)
        for program in programs
        for number in program.inspect(numbers_of_arguments)
        for signature in SIGNATURES
        if len(signature.roles) == number and takes in (None, signature.takes)
    ]
    if not candidates:
        raise UserCodeError(f"{programs[0].name} takes neither two nor three arguments. {ACCEPTED}")
    best: dict[str, tuple[float, str, Program]] = {}  # for each kind of input
    for candidate in candidates:
        if not (trial := _probed(candidate))[0]:
            return candidate
        if candidate.takes not in best or trial[0] < best[candidate.takes][0]:
            best[candidate.takes] = *trial, candidate
    (least, _, chosen), *others = sorted(best.values(), key=lambda trial: trial[0])
    if not others or least <= min(MAX_ERROR, others[0][0] / 2):
        return chosen
    outcomes = " ".join(f"Given {kind}, {outcome}." for kind, (_, outcome, _) in best.items())
    raise UserCodeError(
        f"cannot tell what {chosen.name} takes, from calls with 4 tasks. {outcomes} Set --takes "
        "durations or --takes costs (takes= in Python)"
    )


def _probed(program: Program) -> tuple[float, str]:
    """Return the largest relative error on the probes, and what happened there."""
    small, worst = replace(program, tasks=4, agents=3 if program.agents > 2 else 2), (0.0, "")
    for durations in PROBES:
        answer, _ = small.metered_answer(durations, MAX_PROBE_LINES, is_observed=False)
        if isinstance(answer, Crash):
            return math.inf, answer.message
        best = optimum(durations, small.tasks, small.agents)
        error = abs(answer / best - 1) if math.isfinite(answer) else sys.float_info.max
        if (worst := max(worst, (error, f"it returns {answer} for {best}")))[0] > 2 * MAX_ERROR:
            break
    return worst
