"""The result of `trace` in words. Each function takes a `Trace`, which calls them to print."""

import math
import re
import textwrap
from typing import Any

from counting.schemes.soundness import format_partition
from counting.support.arguments import members
from counting.tracing import count_summary
from counting.tracing.instances import CHEAP, EXPENSIVE

WIDTH = 88
MAX_NUMBERS_SHOWN = 16


def describe_trace(found: Any) -> str:
    parts = [
        paragraph(count_summary.describe_counts(found)),
        count_summary.table_of_schemes(found),
        count_summary.table_of_lines(found),
        paragraph(count_summary.describe_redundancy(found)),
        paragraph(_on_verdict(found) if found.is_verified else ["Its answers were not checked."]),
        *(paragraph([note]) for note in found.notes),
    ]
    return "\n\n".join(filter(None, parts))


def describe_verdict(found: Any) -> str:
    """Give the verdict with its assumptions, short enough for a row of a table."""
    if not found.is_verified:
        return "not checked"
    is_bounded, bound = found.ceiling not in (None, math.inf), ""
    if is_bounded:
        bound = f" {'with a total ' if found.takes == 'durations' else ''}below {found.ceiling}"
    if found.sound:
        return (
            f"correct for all {'positive ' if found.assumes_positive else ''}{found.takes}{bound}"
        )
    if found.sound_if_monotone:
        return "correct for monotone costs" + (" only" if found.sound is False else "") + bound
    if found.sound is False:
        return "wrong" if found.sound_if_monotone is False else "wrong for some costs"
    passed = [f"correct on {inputs}" for inputs in found.monotone.passed[:1]]
    return f"no proof, {found.doubt or [*passed, 'no counterexample'][0]}"


def describe_counterexample(found: Any) -> list[str]:
    wrong = found.general.wrong
    sentences = [
        f"{_on_input(found, wrong.given)}, it returns {wrong.returned}, and the optimum is "
        f"{wrong.optimum}."
    ]
    if wrong.blocks:
        sentences.append(f"An optimal partition of the tasks is {format_partition(wrong.blocks)}.")
    if found.takes == "costs" and found.monotone.wrong:
        sentences.append("These costs never decrease when a task is added.")
    return sentences


def paragraph(sentences: list[str]) -> str:
    text = re.sub(r"\{.*?\}", lambda block: block[0].replace(" ", "\0"), " ".join(sentences))
    lines = textwrap.fill(text, WIDTH, break_on_hyphens=False, break_long_words=False)
    return lines.replace("\0", " ")


def _on_verdict(found: Any) -> list[str]:
    is_open = found.sound is None and not found.sound_if_monotone
    sentences = [f"Verdict: {found.doubt or 'no counterexample' if is_open else found.verdict}."]
    if found.sound:
        sentences.append("This is proved, but only for this problem size.")
    elif found.sound_if_monotone:
        sentences.append(
            "Monotone costs, such as sums of durations, never decrease when a task is added. For "
            "those it is proved correct, but only for this problem size."
        )
    if found.sound_if_monotone and found.ceiling == math.inf:
        sentences.append("The proof assumes that the cost of every set is finite.")
    if found.sound_if_monotone and found.assumes_pure_cache:
        sentences.append(
            "The proof assumes that a cached function with a cost among its arguments depends on "
            "nothing else that changes."
        )
    if found.general.wrong:
        sentences += describe_counterexample(found)
    if None in (found.sound, found.sound_if_monotone):
        reason = "it does not always behave as it was recorded" if found.doubt else ""
        reason = found.obstacle or reason or "a proof is out of reach at this size"
        sentences.append(f"There is no proof, because {reason}.")
        judgements = dict.fromkeys(j.passed for j in (found.monotone, found.general))
        if passed := [inputs for each in judgements for inputs in each]:
            first_call = "As a first call, it" if found.notes else "It"
            sentences.append(f"{first_call} is correct on {'; '.join(passed)}.")
            sentences.append("These tests use no fractions and no very large integers.")
    return sentences


def _on_input(found: Any, given: list[int]) -> str:
    if found.takes == "costs" and set(given) <= {0, CHEAP, EXPENSIVE}:
        cheap = [mask for mask, cost in enumerate(given) if cost == CHEAP]
        largest = [a for a in cheap if not any(a != b == a | b for b in cheap)]
        sets = format_partition(list(map(members, largest if found.monotone.wrong else cheap)))
        if not cheap:
            return f"If every non-empty set costs {EXPENSIVE}"
        where = "on the non-empty subsets of" if found.monotone.wrong else "on"
        return f"If the cost is {CHEAP} {where} {sets}, and {EXPENSIVE} on other non-empty sets"
    if len(given) <= MAX_NUMBERS_SHOWN:
        return f"On the {found.takes} {given}"
    alone = [given[1 << task] for task in range(found.tasks)]
    if all(cost == sum(alone[t] for t in members(mask)) for mask, cost in enumerate(given)):
        return f"If each set costs the sum of its durations, which are {alone}"
    return "On the random costs in the field `counterexample` of the result of counting.trace"
