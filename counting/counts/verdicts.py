"""What is known of a scheme's soundness, from all the evidence. Every table and plot shows it."""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from counting.counts.exact import count, lower_bound
from counting.schemes.reachability import cases_to_check, typical_miss
from counting.schemes.scheme import PROVED, Scheme
from counting.schemes.soundness import Verdict, check, format_partition
from counting.support.digits import readable
from counting.support.errors import NO_EVIDENCE
from counting.support.limits import MAX_FORMULA_AGENTS, MAX_PROOF_AGENTS

MOST_SIZES = 6
QUICK_CASES, QUICK_SIZES = 5000, 20  # the first sizes are checked too, if they are this cheap
QUICK_PROOF_AGENTS = 6  # with more, Z3 can take a minute just to find the first n that fails
LAST_SPOT = 100  # a full verdict tries a few partitions at each smaller n
FOR_LARGE_N = 60, 61  # for a result in the symbol n


class Soundness(NamedTuple):
    fault: str | None = None  # why it is unsound, at the smallest n for which we know that
    is_proved: bool = False  # for every n
    checked: Sequence[int] = ()  # the sizes at which `check` found it sound


def soundness(scheme: Scheme, agents: int, sizes: Sequence[int], fully: bool = False) -> Soundness:
    """Judge a scheme by its counts, its limit and a few partitions, and if `fully`, by proofs."""
    if scheme in PROVED:
        return Soundness(is_proved=True)
    is_refuted = fully and soundness(scheme, agents, sizes).fault
    if fully and agents <= (QUICK_PROOF_AGENTS if is_refuted else MAX_PROOF_AGENTS):
        from counting.counts.sums import n

        with suppress(*NO_EVIDENCE):
            if verdict := check(scheme, n, agents):
                return Soundness(is_proved=True)
            return Soundness(f"{_missed_by(verdict)}, and no smaller n fails")
    to_check = _checkable(scheme, agents, sizes) if fully else []
    verdicts = [check(scheme, size, agents) for size in to_check]
    faults = {verdict.tasks: _missed_by(verdict) for verdict in verdicts if not verdict}
    checked = [verdict.tasks for verdict in verdicts if verdict]
    spots = {*sizes, *range(agents, min(max(sizes), LAST_SPOT))} if fully else _spread(sizes)
    for size in spots - {*faults, *checked}:
        with suppress(*NO_EVIDENCE):
            if missed := typical_miss(scheme, size, agents):
                faults[size] = f"at n = {size} it misses a partition with block sizes {[*missed]}"
            elif agents > 2 and (operations := count(scheme, size, agents)) < lower_bound(size):
                below = f"{readable(operations)} operations are below the lower bound"
                faults[size] = f"at n = {size} its {below}"
    fault = faults[min(faults)] if faults else _fault_in_the_limit(scheme, agents)
    return Soundness(fault, checked=checked)


def warn_if_unsound(schemes: Iterable[Scheme], sizes: Sequence[int], agents: Iterable[int]) -> None:
    """Warn once if the cheap evidence refutes any of these schemes."""
    faults = []
    agent_counts = sorted(_spread([N for N in agents if 1 < N <= MAX_FORMULA_AGENTS]))
    for scheme in schemes:
        for N in agent_counts:
            if fault := soundness(scheme, N, [n for n in sizes if n >= N]).fault:
                start = f"scheme {scheme.name!r} is not sound, so a low count is not a real gain"
                faults.append(f"{start}: with {N} agents, {fault}")
                break
    if faults:
        warnings.warn("; ".join(faults), stacklevel=3)


def _missed_by(verdict: Verdict) -> str:
    partition = format_partition(verdict.missed or [], is_brief=True)
    return f"at n = {verdict.tasks} it misses the partition {partition}"


def _checkable(scheme: Scheme, agents: int, sizes: Sequence[int]) -> list[int]:
    """Select the sizes that `check` can handle, and the smallest sizes if they are cheap."""
    cases = {}
    for size in sorted({*sizes, *range(agents, agents + QUICK_SIZES)}):
        with suppress(*NO_EVIDENCE):
            cases[size] = cases_to_check(scheme, size, agents)[1]
    return [size for size in cases if size in sizes or cases[size] <= QUICK_CASES]


def _fault_in_the_limit(scheme: Scheme, agents: int) -> str | None:
    from counting.counts.angles import leading_coefficients

    with suppress(*NO_EVIDENCE):
        base, coefficients = leading_coefficients(scheme, agents)
        if base == 3 and any((6 * c - 1).evalf(30, chop=True) < 0 for c in coefficients):
            return "its leading term is below the lower bound 3^n/6, so it fails at some large n"
    return None


def _spread(values: Iterable[int]) -> set[int]:
    values, gaps = sorted(set(values)), MOST_SIZES - 1
    return {values[at * (len(values) - 1) // gaps] for at in range(MOST_SIZES) if values}
