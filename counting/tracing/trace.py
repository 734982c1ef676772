"""Count a program's operations, and judge it by a proof if it allows one, or else by trials."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from counting.support.arguments import tasks_and_agents
from counting.support.errors import (
    InvalidTypeError,
    InvalidValueError,
    LimitExceededError,
    UserCodeError,
)
from counting.support.limits import MAX_TRACE_TASKS
from counting.support.progress import progress
from counting.tracing import instances
from counting.tracing.program import Program
from counting.tracing.proof import Claim, ProofTooLargeError
from counting.tracing.result import Judgement, Trace
from counting.tracing.stand_ins import Recorder, StandIn, Unprovable
from counting.tracing.tally import Tally

TAKES = "costs", "durations"
COUNTED_INSTANCES = 5
FEWEST_TRIALS, MOST_TRIALS = 2, 200
TRIAL_WORK = 5 * 10**6  # operations of a textbook program, which take a few seconds


def trace(program: Callable[..., Any], tasks: int, agents: int, *, takes: str = "costs") -> Trace:
    """Count the operations of your own function, and decide whether it finds the optimum.

    The function runs unchanged. If it touches costs only by `min` and `max`, the verdict is a
    proof for this size. Otherwise it is counted and tried on seeded instances.

    Args:
        program: It is called as `program(cost, agents)`, and returns the optimum. `cost` is a
            list of the 2^n costs by bit mask, which starts with 0.
        tasks: The number of tasks, up to 13.
        agents: The number of agents.
        takes: "durations" passes the n durations in place of the costs.

    Returns:
        A result that prints in plain words. `operations` counts the maxes of two numbers in which
        a cost took part. `sound` is True if the program is proved right for all that it takes,
        False if it has a `counterexample`, and otherwise None. `sound_if_monotone` says the same
        for costs that never fall when a task is added.

    Example:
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
    subject = Program(program, *traceable_size(tasks, agents), takes)
    found, claim = _run_on_stand_ins(subject)
    if found.obstacle:
        found = _counted_on_instances(subject, found)

    general = _judge(subject, claim, monotone=takes == "durations")
    monotone = general if general.sound or takes == "durations" else _judge(subject, claim, True)
    if monotone.wrong:
        general = monotone
    is_fixed_scheme = False
    if claim and general.sound and takes == "costs":
        is_fixed_scheme = claim.joins_only_disjoint_sets()
    return replace(found, general=general, monotone=monotone, is_fixed_scheme=is_fixed_scheme)


def traceable_size(tasks: int, agents: int) -> tuple[int, int]:
    tasks, agents = tasks_and_agents(tasks, agents)
    if tasks > MAX_TRACE_TASKS:
        raise LimitExceededError(f"trace takes up to {MAX_TRACE_TASKS} tasks")
    return tasks, agents


def _run_on_stand_ins(program: Program) -> tuple[Trace, Claim | None]:
    """Return the count, and the circuit's claim if the whole run was written down."""
    tasks, agents, takes = program.tasks, program.agents, program.takes
    name = getattr(program.function, "__name__", "The program")
    found, recorder = Trace(name, tasks, agents, takes), Recorder(tasks)
    given = recorder.costs() if takes == "costs" else recorder.durations()
    with progress("counting", _textbook_work(program)) as advance:
        tally = Tally(StandIn, recorder.pick, advance)
        try:
            returned = program.call(given, tally.replacements)
            answer = recorder.node_of_answer(returned)
        except Unprovable:
            pass
        except UserCodeError as error:  # a run on plain numbers will show if it is a real one
            recorder.obstacle = recorder.obstacle or f"it needs plain numbers ({error})"
    if recorder.obstacle:
        return replace(found, obstacle=recorder.obstacle), None

    circuit = recorder.circuit
    gates = circuit.gates_behind(answer) if circuit.is_whole else {}
    waste = circuit.waste(tally.by_line.total(), gates)
    found = replace(found, by_line=dict(tally.by_line), waste=waste, ceiling=recorder.ceiling)
    return found, Claim(gates, answer, tasks, agents) if circuit.is_whole else None


def _counted_on_instances(program: Program, found: Trace) -> Trace:
    """Add the counts of a few seeded runs. The dearest one gives the lines."""
    inputs = list(islice(_seeded(program, monotone=True), COUNTED_INSTANCES))
    program.first_wrong_answer(inputs[:1])  # an error here is the program's own
    try:
        runs = [program.count_on(given) for given in inputs]
    except UserCodeError as error:
        return replace(found, obstacle=f"{found.obstacle}. Nor can it be counted ({error})")
    return replace(
        found,
        by_line=dict(max((by_line for by_line, _ in runs), key=lambda lines: lines.total())),
        counts=tuple(by_line.total() for by_line, _ in runs),
        comparisons=tuple(comparisons for _, comparisons in runs),
    )


def _judge(program: Program, claim: Claim | None, monotone: bool) -> Judgement:
    """A counterexample counts only once the program has got it wrong on plain numbers."""
    is_proved = False
    if claim:
        try:
            suspects = list(_suspects(program, claim, monotone))
        except ProofTooLargeError:
            pass
        else:
            is_proved = not suspects
            if wrong := program.first_wrong_answer(suspects):
                return Judgement(False, wrong)

    # After a proof, two trials guard against a program that treats stand-ins unlike numbers.
    trials = min(max(TRIAL_WORK // _textbook_work(program), FEWEST_TRIALS), MOST_TRIALS)
    inputs = islice(_seeded(program, monotone), FEWEST_TRIALS if is_proved else trials)
    with progress("trying instances", trials) as advance:
        for given in inputs:
            if wrong := program.first_wrong_answer([given]):
                return Judgement(False, wrong)
            advance(1)
    return Judgement(True) if is_proved else Judgement(None, trials=trials)


def _suspects(program: Program, claim: Claim, monotone: bool) -> Iterator[list[int]]:
    """Inputs on which the circuit may be wrong. There are none if it is right."""
    if (cheap := claim.false_partition(monotone)) is not None:
        as_durations = instances.durations_against_sets
    elif (cheap := claim.missed_partition(monotone)) is not None:
        as_durations = instances.durations_for_partition
    else:
        return
    if program.takes == "durations":
        yield from as_durations(cheap, program.tasks)
    else:
        yield instances.costs_of(cheap, program.tasks, monotone)


def _seeded(program: Program, monotone: bool) -> Iterator[list[int]]:
    if program.takes == "durations":
        return instances.seeded_durations(program.tasks, program.agents)
    return instances.seeded_costs(program.tasks, program.agents, monotone)


def _textbook_work(program: Program) -> int:
    splits: int = 3**program.tasks
    return max(program.agents - 1, 1) * splits
