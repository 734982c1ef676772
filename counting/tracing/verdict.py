"""Prove a counted program correct if possible, and try to refute it in any case."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

from counting.support.errors import UserCodeError
from counting.tracing import input_families, instances
from counting.tracing.input_families import Family, affordable_inputs
from counting.tracing.program import TOO_MUCH_WORK, Case, Crash, Program
from counting.tracing.proof import CircuitProof, ProofTooLargeError
from counting.tracing.reachable import constants_of
from counting.tracing.recording import Counted
from counting.tracing.refutation import Refuter
from counting.tracing.result import Judgement, Trace

LINES_PER_COMPARISON = 3  # about what the textbook programs execute
SLOWER_WHEN_SCALED = 10  # beyond this factor, the work depends on the size of the numbers


def with_verdict(program: Program, counted: Counted) -> Trace:
    found, proof = counted.found, counted.proof
    refuter, lines = Refuter(program, counted.is_random), _lines_per_run(program, found)
    on_costs = program.takes == "costs"
    general_suspects = _suspects(program, proof, monotone=False) if on_costs else None
    suspects = [] if general_suspects == [] else _suspects(program, proof, monotone=True)

    def judge(suspects: list[Case] | None, monotone: bool) -> Judgement:
        is_proved, passed = suspects == [], []
        # Only inputs with ties can show that a cache with costs in its keys is stale.
        number = affordable_inputs(lines, is_proved and not found.assumes_pure_cache)
        families = input_families.families(program, monotone, suspects or [], number)
        large = _scaled(program, counted, lines, number) if monotone else ()
        for inputs in chain(families, large):
            done, wrong = refuter.run(inputs)
            if wrong:
                return Judgement(False, wrong)
            if done and inputs.name:
                is_all = inputs.is_exhaustive and done == inputs.number
                passed.append(f"{'all ' * is_all}{done} {inputs.name}")
        # One run of a random program says nothing about the next run on the same input.
        return Judgement(is_proved or None, passed=() if refuter.is_random else tuple(passed))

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


def _lines_per_run(program: Program, found: Trace) -> int:
    """Count the work of one test, which includes finding the optimum."""
    if found.obstacle:
        case = next(instances.seeded_durations(program.tasks, program.agents))
        answer, lines = program.metered_answer(case, input_families.LINES_WITHOUT)
        if isinstance(answer, Crash) and answer.was_stopped:
            raise UserCodeError(program.describe_crash(answer, case))
    else:
        lines = LINES_PER_COMPARISON * (found.comparisons or 0)
    # Compiled code executes no lines, and it may do as much as a textbook program.
    return max(lines, program.textbook_operations // 10, 1)


def _scaled(program: Program, counted: Counted, lines: int, number: int) -> Iterator[Family]:
    """Yield the family of large inputs, unless the program's work grows with the numbers."""
    constants = program.inspect(constants_of) | counted.constants
    family = input_families.scaled_family(program, constants, number)
    if counted.found.obstacle:
        most = max(SLOWER_WHEN_SCALED * lines, input_families.LINES_WITHOUT // family.number)
        if program.metered_answer(next(iter(family.cases())), most)[0] == TOO_MUCH_WORK:
            return
    yield family


def _suspects(program: Program, proof: CircuitProof | None, monotone: bool) -> list[Case] | None:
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
