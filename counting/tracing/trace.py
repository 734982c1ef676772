"""Count a program's operations, prove it correct if possible, and try to refute it in any case."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from numbers import Real
from typing import Any

from counting.support.arguments import tasks_and_agents
from counting.support.errors import (
    InvalidTypeError,
    InvalidValueError,
    LimitExceededError,
    UserCodeError,
)
from counting.support.limits import MAX_TRACE_TASKS
from counting.tracing import input_families, instances
from counting.tracing.first_run import FirstRun, first_run
from counting.tracing.marked_values import count_on
from counting.tracing.program import Crash, LiveFunction, Program
from counting.tracing.proof import CircuitProof, ProofTooLargeError
from counting.tracing.recording import Recording, record
from counting.tracing.refutation import Refuter, is_correct, with_optimum
from counting.tracing.result import Judgement, Trace

TAKES = "costs", "durations"
COUNTED_INSTANCES = 5
SECONDS_WITH_PROOF, SECONDS_WITHOUT = 2, 20  # for each family of inputs
TRY_DURATIONS = (
    "It is correct on a few lists of durations, so it probably needs --takes durations, or "
    "takes='durations' in Python."
)


def trace(
    program: Callable[..., Any],
    tasks: int,
    agents: int,
    *,
    takes: str = "costs",
    timeout: float | None = None,
) -> Trace:
    """Count the operations of your own function, and decide whether it finds the optimum.

    The function runs unchanged, in separate processes, and its printed output is discarded. If it
    uses costs only in `min` and `max`, the verdict is a proof for this problem size. With or
    without a proof, the function is also run on small inputs, on the same inputs scaled up, on
    random inputs, and on inputs that are built to have a known optimum.

    Args:
        program: A function that is called as `program(cost, agents)`. It must return the optimum,
            or a pair of the optimum and the blocks. `cost` is a list of the 2^n costs, indexed by
            bit mask, and starts with 0.
        tasks: The number of tasks, up to 13.
        agents: The number of agents.
        takes: With "durations", the function receives the n durations instead of the costs.
        timeout: The seconds that one call may take. By default there is no limit.

    Returns:
        A result that prints as a report, with the following fields.

        - `operations` is the number of maxes of two numbers in which a cost took part. If that
          depends on the input, it is the largest of five runs. It is None if it is unknown.
        - `sound` is True if the function is proved correct for all inputs of this size, False if
          there is a counterexample, and otherwise None.
        - `sound_if_monotone` is the same for costs that never decrease when a task is added.
        - `counterexample` is the smallest input found on which the function is wrong, or None.
        - `tasks`, `agents` and `takes` repeat the arguments.

    Raises:
        ValueError: If a size is out of range, or if the function crashes or times out. The
            message then gives the line and the input.
        TypeError: If `program` is not callable.

    Example:
        >>> from counting import trace
        >>> def two_agents(cost, agents):
        ...     return min(max(cost[K], cost[-1 - K]) for K in range(1, len(cost) - 1))
        >>> found = trace(two_agents, 4, 2)
        >>> found.operations, found.sound, found.sound_if_monotone
        (14, False, True)
    """
    if not callable(program):
        raise InvalidTypeError(
            f"program must be a function of costs and agents, not {program!r:.40}"
        )
    if takes not in TAKES:
        raise InvalidValueError(f"takes must be 'costs' or 'durations', not {takes!r}")
    if timeout is not None and not (isinstance(timeout, Real) and 0 < timeout <= 10**5):
        raise InvalidValueError(f"timeout must be above 0 and at most 100,000, not {timeout!r}")
    name, size = getattr(program, "__name__", "the program"), check_trace_size(tasks, agents)
    return trace_program(Program(LiveFunction(program), name, *size, takes, timeout))


def check_trace_size(tasks: int, agents: int) -> tuple[int, int]:
    tasks, agents = tasks_and_agents(tasks, agents)
    if tasks > MAX_TRACE_TASKS:
        raise LimitExceededError(f"trace takes up to {MAX_TRACE_TASKS} tasks")
    return tasks, agents


def trace_program(program: Program) -> Trace:
    given = input_families.as_input(program, [task % 3 + 1 for task in range(program.tasks)])
    first = first_run(program, given)
    # `is_correct` also loads our solver, before any time budget starts.
    needs_durations = not is_correct(program, given, first.answer) and _solves_durations(program)
    if isinstance(first.answer, Crash):
        hint = f". {TRY_DURATIONS}" if needs_durations else ""
        raise UserCodeError(program.describe_crash(first.answer, given) + hint)
    found = Trace(program.name, program.tasks, program.agents, program.takes)
    if needs_durations:  # it takes the 2^n costs for tasks, so counting could take hours
        wrong = Judgement(False, with_optimum(program, given, first.answer))
        reason = "it seems to expect durations instead of a table of costs"
        found = replace(found, obstacle=reason, why_uncounted=reason, notes=(TRY_DURATIONS,))
        return replace(found, general=wrong, monotone=wrong)
    found = _count_and_judge(found, program, first)
    for doubt in found.notes:
        warnings.warn(doubt, stacklevel=3)
    return found


def _count_and_judge(found: Trace, program: Program, first: FirstRun) -> Trace:
    constants = set(first.constants)
    recording = "it draws random numbers" if first.is_random else record(program)
    if isinstance(recording, Recording):
        proof, found = recording.proof, _with_recording(found, recording)
        constants.add(recording.ceiling or math.inf)
    else:
        proof = None
        sampled = count_on(
            program, list(islice(input_families.seeded(program, True), COUNTED_INSTANCES))
        )
        constants |= sampled.constants
        counted = [] if sampled.why_unknown else [run.by_line for run in sampled.runs]
        found = replace(
            found,
            obstacle=recording,
            why_uncounted=sampled.why_unknown,
            by_line=dict(max(counted, key=lambda lines: lines.total(), default=Counter())),
            counts=tuple(lines.total() for lines in counted),
            comparisons=tuple(run.comparisons for run in sampled.runs),
        )
    return _with_verdict(found, program, proof, Refuter(program, first.is_random), constants)


def _with_recording(found: Trace, recording: Recording) -> Trace:
    return replace(
        found,
        by_line=recording.by_line,
        waste=recording.redundant,
        ceiling=recording.ceiling,
        assumes_positive=recording.assumes_positive,
    )


def _with_verdict(
    found: Trace,
    program: Program,
    proof: CircuitProof | None,
    refuter: Refuter,
    constants: set[float],
) -> Trace:
    def judge(suspects: list[list[int]] | None, monotone: bool) -> Judgement:
        is_proved, passed = suspects == [], []
        for inputs in input_families.families(program, monotone, suspects or [], constants):
            seconds = SECONDS_WITH_PROOF if is_proved and not refuter.doubts else SECONDS_WITHOUT
            number, wrong = refuter.run(inputs, seconds)
            if wrong:
                return Judgement(False, wrong)
            passed.append((inputs, number))
        # One run of a random program says nothing about the next run on the same input.
        reliable = () if refuter.is_random else input_families.describe_passed(passed)
        return Judgement(is_proved or None, passed=reliable)

    on_costs = program.takes == "costs"
    general_suspects = _suspects(program, proof, monotone=False) if on_costs else None
    suspects = [] if general_suspects == [] else _suspects(program, proof, monotone=True)
    general = monotone = judge(suspects, monotone=True)
    if on_costs and not monotone.wrong:
        general = judge(general_suspects, monotone=False)
        if general.wrong and general_suspects == []:
            refuter.doubts["unlike its recording"] = "It treats numbers unlike symbolic costs."
    if refuter.doubts:  # a proof covers only a program that always behaves as it was recorded
        general, monotone = (j._replace(sound=None) if j.sound else j for j in (general, monotone))
    return replace(
        found,
        general=general,
        monotone=monotone,
        is_fixed_scheme=bool(
            on_costs and general.sound and proof and proof.joins_only_disjoint_sets()
        ),
        doubt=next(iter(refuter.doubts), ""),
        notes=tuple(refuter.doubts.values()),
    )


def _suspects(
    program: Program, proof: CircuitProof | None, monotone: bool
) -> list[list[int]] | None:
    """List inputs on which the circuit may be wrong. None means that it could not be decided."""
    as_durations: Callable[[list[int], int], Iterator[list[int]]]
    if proof is None:
        return None
    try:
        if (cheap := proof.false_partition(monotone)) is not None:
            as_durations = instances.durations_against_sets
        elif (cheap := proof.missed_partition(monotone)) is not None:
            as_durations = instances.durations_for_partition
        else:
            return []
    except ProofTooLargeError:
        return None
    if program.takes == "durations":
        return sorted(as_durations(cheap, program.tasks), key=sum)
    return [instances.costs_of(cheap, program.tasks, monotone)]


def _solves_durations(program: Program) -> bool:
    """Check whether a program that was given costs is correct on a few lists of durations."""
    if program.takes == "durations":
        return False
    other = replace(program, takes="durations", timeout=min(program.timeout or math.inf, 5))
    inputs = list(islice(input_families.seeded(other, True), COUNTED_INSTANCES))
    answers = zip(inputs, other.answers(inputs), strict=False)
    return all(is_correct(other, given, answer) for given, answer in answers)
