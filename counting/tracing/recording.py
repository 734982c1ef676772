"""Count a program: record it as a circuit and confirm that, or else count it on sample inputs."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from counting.support.errors import UserCodeError
from counting.support.progress import Advance, no_progress, progress
from counting.tracing import instances
from counting.tracing.call_sites import Line
from counting.tracing.child import Progress, Send
from counting.tracing.circuit import ZERO, Circuit
from counting.tracing.counted_values import CountingObserver
from counting.tracing.guard import Guard
from counting.tracing.isolation import StoppedError
from counting.tracing.observer import Observer, RunStopped, is_number
from counting.tracing.optimum import are_equal, table_of
from counting.tracing.program import Function, Program
from counting.tracing.proof import CircuitProof
from counting.tracing.result import Trace
from counting.tracing.symbolic_values import Recorder

COUNTED_INSTANCES = 5
UNLIKE_A_REAL_RUN = "it does not behave on plain numbers as it did when it was counted"


@dataclass(frozen=True)
class Run:
    """What an observer saw. Unlike the observer, it can be sent to another process."""

    lost: str
    answer: Any = None
    operations: Counter[Line] = field(default_factory=Counter)
    comparisons: Counter[Line] = field(default_factory=Counter)
    all_pairs: tuple[int, ...] = ()
    is_random: bool = False
    details: Any = None


class Recorded(NamedTuple):
    """The details of a run on symbolic costs."""

    proof: CircuitProof | None
    fields: dict[str, Any]  # of the `Trace`


class Sampled(NamedTuple):
    """The details of a run on costs with values. `CountingObserver` explains them."""

    hidden_work: str
    hidden_max: str
    plain_pairs: set[tuple[Any, Any]]
    constants: set[float]


class Counted(NamedTuple):
    found: Trace
    proof: CircuitProof | None = None  # None if there is no circuit, or it is too large to decide
    is_random: bool = False
    constants: frozenset[float] = frozenset()


def count_program(program: Program, found: Trace) -> Counted:
    """Fill in the counts. If `found` is to be verified, also return the circuit."""
    with progress("counting", program.textbook_operations) as advance:
        run = _in_new_process(partial(record, keeps_gates=found.is_verified), program, advance)
    if obstacle := run.lost or _unconfirmed(program, run):
        return _sampled(program, replace(found, obstacle=obstacle))
    proof, fields = run.details
    found = replace(found, by_line=run.operations, comparisons_by_line=run.comparisons, **fields)
    return Counted(found, proof, constants=frozenset([found.ceiling or math.inf]))


def observe(program: Program, function: Function, observer: Observer, given: list[Any]) -> Run:
    """Run the program in this process."""
    answer = None
    try:
        with Guard(observer).around(function) as guarded:
            answer = program.call(guarded, observer.inputs(given))
    except RunStopped:
        pass
    except UserCodeError as error:  # it has run on plain numbers without an error
        observer.lost = observer.lost or f"it fails when it is observed ({error})"
    by_line = Counter(observer.operations), Counter(observer.comparisons)
    pairs = tuple(observer.all_pairs.values())
    return Run(observer.lost, answer, *by_line, pairs, observer.is_random)


def record(program: Program, send: Send, keeps_gates: bool = True) -> Run:
    circuit = Circuit(program.tasks, keeps_gates)
    recorder = Recorder(circuit, program.takes, lambda amount: send(Progress(amount)))
    run = observe(program, program.load(), recorder, program.input_from([1] * program.tasks))
    answer = ZERO if run.lost else recorder.node_of_answer(run.answer)
    if recorder.lost:
        return Run(recorder.lost)
    gates, answer = circuit.gates_behind(answer)
    proof = CircuitProof(gates, answer, program.tasks, program.agents)
    waste = circuit.redundant_operations(run.operations.total(), gates)
    fields = {
        "waste": waste if keeps_gates else None,
        "ceiling": recorder.ceiling,
        "assumes_positive": recorder.assumes_positive,
        "assumes_pure_cache": recorder.assumes_pure_cache,
    }
    is_decidable = keeps_gates and circuit.is_complete and proof.is_within_limits()
    return replace(run, answer=None, details=Recorded(proof if is_decidable else None, fields))


def _unconfirmed(program: Program, recording: Run) -> str:
    """Say how a run on real numbers differs from the recording, if one does."""
    proof, fields = recording.details
    ceiling = fields["ceiling"] or math.inf
    for kind, given in instances.confirming(program.tasks, program.takes, ceiling).items():
        run = _in_new_process(partial(_plain_run, given=given), program)
        if run.lost:
            return f"on {kind}, {run.lost}"
        if run.all_pairs != recording.all_pairs:
            return f"on {kind}, it takes another number of mins and maxes than on symbolic costs"
        if proof and not are_equal(run.answer, proof.value_on(table_of(given, program.tasks))):
            return f"on {kind}, it returns another result than on symbolic costs"
    return ""


def _plain_run(program: Program, _: Send, given: list[Any]) -> Run:
    return _with_plain_answer(observe(program, program.load(), Observer(), given))


def _with_plain_answer(run: Run, plain: Callable[[Any], Any] = lambda value: value) -> Run:
    answer = plain(run.answer)
    return replace(run, answer=answer if is_number(answer) else None)


def counted_run(program: Program, _: Send, given: list[Any]) -> Run:
    observer = CountingObserver(program.tasks, program.takes)
    run = _with_plain_answer(observe(program, program.load(), observer, given), observer.plain)
    doubts = observer.hidden_work, observer.hidden_max
    return replace(run, details=Sampled(*doubts, observer.plain_pairs, observer.constants))


def _sampled(program: Program, found: Trace) -> Counted:
    cases = islice(instances.seeded_durations(program.tasks, program.agents), COUNTED_INSTANCES)
    inputs, runs = list(map(program.input_from, cases)), []
    real = _in_new_process(partial(_plain_run, given=inputs[0]), program)
    for given in inputs:
        runs.append(run := _in_new_process(partial(counted_run, given=given), program))
        is_like_real = (runs[0].answer, runs[0].all_pairs) == (real.answer, real.all_pairs)
        if reason := run.lost or ("" if is_like_real or real.is_random else UNLIKE_A_REAL_RUN):
            found = replace(found, why_uncounted=reason, why_incomplete=reason)
            return Counted(found, None, real.is_random)

    hidden_work, hidden_max, plain_pairs, constants = zip(*(r.details for r in runs), strict=True)
    why_incomplete = next(filter(None, hidden_work), "")
    if any(pairs != plain_pairs[0] for pairs in plain_pairs):
        why_incomplete = why_incomplete or "it takes mins or maxes of numbers that the costs decide"
    found = replace(
        found,
        by_line=max(runs, key=lambda run: run.operations.total()).operations,
        comparisons_by_line=max(runs, key=lambda run: run.comparisons.total()).comparisons,
        counts=tuple(run.operations.total() for run in runs),
        comparison_counts=tuple(run.comparisons.total() for run in runs),
        why_uncounted=why_incomplete or next(filter(None, hidden_max), ""),
        why_incomplete=why_incomplete,
    )
    return Counted(found, None, real.is_random, frozenset().union(*constants))


def _in_new_process(
    job: Callable[[Program, Send], Run], program: Program, advance: Advance = no_progress
) -> Run:
    try:
        (run,) = program.isolated(lambda send: send(job(program, send)), True, advance)
    except StoppedError as error:
        return Run(f"an observed run did not finish ({error})")
    result: Run = run
    return result
