"""Find out how a program expects to be called, by trying each way on a few small inputs."""

import math
import sys
from dataclasses import replace

from counting.support.errors import UserCodeError
from counting.tracing.optimum import optimum
from counting.tracing.program import TOO_MUCH_WORK, Crash, Program
from counting.tracing.signatures import ACCEPTED, SIGNATURES, numbers_of_arguments

# With more tasks, a program that takes the 2^n costs for durations could exhaust the memory. The
# optima are far from the longest duration, which a broken program easily returns by accident.
PROBES = [17, 12, 15, 19], [8, 13, 10, 9], [9, 10, 7, 11]
MAX_PROBE_LINES = 1_000_000
MAX_ERROR = 0.15  # relative to the optimum; a wrong program should still come this close
NEVER_ENDS = sys.float_info.max  # an error that is worse than any answer, but is no crash


def with_signature(programs: list[Program], takes: str | None) -> Program:
    """Choose a program and a signature. The first are kept unless others fit much better."""
    candidates = [
        replace(program, signature=signature)
        for program in programs
        for number in program.inspect(numbers_of_arguments)
        for signature in SIGNATURES
        if len(signature.roles) == number and takes in (None, signature.takes)
    ]
    if not candidates:
        raise UserCodeError(f"{programs[0].name} takes neither two nor three arguments. {ACCEPTED}")
    usual, errors = candidates[0], []
    for candidate in candidates:
        errors.append(_error(candidate))
        if errors[-1] == 0:
            return candidate
    best = candidates[errors.index(least := min(errors))]
    if least <= min(MAX_ERROR, errors[0] / 2):
        return best
    # It may be wrong, or be written for one size only. A run at the real size will tell.
    is_usual_possible = len(usual.signature.roles) == 2 and errors[0] != NEVER_ENDS
    return usual if is_usual_possible or least >= NEVER_ENDS else best


def _error(program: Program) -> float:
    """Return the mean relative error on the probes, which is infinite after a crash."""
    small, total = replace(program, tasks=4, agents=3 if program.agents > 2 else 2), 0.0
    for durations in PROBES:
        answer, _ = small.metered_answer(durations, MAX_PROBE_LINES, is_observed=False)
        if isinstance(answer, Crash) or not math.isfinite(answer):
            return NEVER_ENDS if answer == TOO_MUCH_WORK else math.inf
        total += abs(answer / optimum(durations, small.tasks, small.agents) - 1)
    return total / len(PROBES)
