"""The result of `trace` in words. Each function takes a `Trace`, which calls them to print."""

import linecache
import math
import re
import textwrap
from fractions import Fraction
from pathlib import Path
from typing import Any

from counting.counts.bound import lower_bound
from counting.counts.exact import count
from counting.schemes.scheme import BUILT_IN
from counting.schemes.shapes import members
from counting.schemes.soundness import format_partition
from counting.support.digits import truncated, with_plural
from counting.support.escaping import one_line
from counting.tracing.instances import CHEAP, EXPENSIVE

WIDTH = 88
MAX_NUMBERS_SHOWN = 16


def describe_trace(found: Any) -> str:
    parts = [
        paragraph(_on_count(found)),
        _table_of_lines(found),
        paragraph(_on_redundancy(found)),
        paragraph(_on_verdict(found)),
        *(paragraph([note]) for note in found.notes),
    ]
    return "\n\n".join(filter(None, parts))


def describe_verdict(found: Any) -> str:
    """Give the verdict with its assumptions, short enough for a row of a table."""
    is_bounded, bound = found.ceiling not in (None, math.inf), ""
    if is_bounded:
        bound = f" {'with a total ' if found.takes == 'durations' else ''}below {found.ceiling}"
    if found.sound:
        return f"right for all {'positive ' if found.assumes_positive else ''}{found.takes}{bound}"
    if found.sound_if_monotone:
        return "right for monotone costs" + (" only" if found.sound is False else "") + bound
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


def _on_count(found: Any) -> list[str]:
    size = f"With {with_plural(found.tasks, 'task')} and {with_plural(found.agents, 'agent')}"
    if found.operations is None:
        reason = found.why_uncounted or "no max could be followed"
        return [f"{size}, the operation count of {found.name} is unknown, because {reason}."]
    if found.obstacle:
        varies = "varies" if len(set(found.counts)) > 1 else "does not vary"
        return [
            f"{size}, {found.name} makes {_span(found.counts)} operations by calling max.",
            f"The count {varies} over {len(found.counts)} seeded instances.",
            f"It also makes {_span(found.comparisons)} comparisons outside min and max, which",
            "are not counted as operations.",
        ]
    sentences = [f"{size}, {found.name} makes {with_plural(found.operations, 'operation')}."]
    if found.is_fixed_scheme and found.agents >= 3:
        bound = lower_bound(found.tasks)
        ratio = truncated(Fraction(found.operations, bound))
        sentences.append(f"That is {ratio} times the lower bound of {bound}.")
    same = [s.name for s in BUILT_IN if count(s, found.tasks, found.agents) == found.operations]
    if same:
        sentences.append(f"Built-in schemes with the same count: {', '.join(same)}.")
    return sentences


def _table_of_lines(found: Any) -> str:
    several_files = len({file for file, _ in found.by_line}) > 1
    rows = [("operations", "line", "source")] if found.by_line else []
    for (file, line), operations in sorted(found.by_line.items()):
        is_named = several_files and Path(file).is_file()
        where = f"{Path(file).name}:{line}" if is_named else str(line)
        rows.append((str(operations), where, one_line(linecache.getline(file, line).strip())))
    width = max((len(where) for _, where, _ in rows), default=0)
    return "\n".join(f"{a:>10}  {b:>{width}}  {c}".rstrip() for a, b, c in rows)


def _on_redundancy(found: Any) -> list[str]:
    if found.waste is None:
        return []
    empty_side, repeated, unused = found.waste
    start = f"Redundant operations: {empty_side} with an empty side"
    if repeated is None:
        return [f"{start}. The run is too long to find the others."]
    return [
        f"{start}, {repeated} that repeat an earlier one, and {unused} more that the answer does "
        "not depend on."
    ]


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
        elif trials := found.general.trials or found.monotone.trials:
            sentences.append(f"It passed at least {trials} instances.")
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


def _span(values: tuple[int, ...]) -> str:
    return str(values[0]) if len(set(values)) == 1 else f"{min(values)} to {max(values)}"
