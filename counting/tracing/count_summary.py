"""The counts of a `Trace` in words and tables."""

import linecache
from fractions import Fraction
from pathlib import Path
from typing import Any

from counting.counts.exact import WORK_MEASURES, count, lower_bound
from counting.schemes.scheme import BUILT_IN, NUMBERED
from counting.support.digits import truncated, with_plural
from counting.support.escaping import one_line


def format_count(found: Any, measure: str) -> str:
    """Write a count for a table, so that a partial or a sampled one cannot pass for exact."""
    if (number := getattr(found, measure)) is not None:
        return f"{number} seen" if found.obstacle else str(number)
    seen = sum(_by_line(found, measure).values())
    return f"at least {seen}" if seen else "unknown"


def samples(found: Any, measure: str) -> tuple[int, ...]:
    """List the counts on the seeded instances, of which there are none if the count is exact."""
    return tuple(found.counts if measure == "operations" else found.comparison_counts)


def describe_counts(found: Any) -> list[str]:
    size = f"With {with_plural(found.tasks, 'task')} and {with_plural(found.agents, 'agent')}"
    made = " and ".join(_amount(found, measure) for measure in _known_measures(found))
    sentences = [f"{size}, {found.name} makes {made}."]
    reason = found.why_uncounted or "it never calls max on a cost"
    if not made:
        sentences = [f"{size}, the counts of {found.name} are unknown, because {reason}."]
    elif found.obstacle:
        varies = any(len(set(samples(found, each))) > 1 for each in _known_measures(found))
        behaviour = "varies" if varies else "does not vary"
        sentences.append(f"The count {behaviour} over {len(found.counts)} seeded instances.")
    if made and found.operations is None:
        sentences.append(f"Its number of operations is unknown, because {reason}.")
    if found.is_fixed_scheme and found.agents >= 3:
        bound = lower_bound(found.tasks)
        ratio = truncated(Fraction(found.operations, bound))
        sentences.append(f"Its operations are {ratio} times the lower bound of {bound}.")
    same = [s.name for s in BUILT_IN if count(s, found.tasks, found.agents) == found.operations]
    if same and not found.obstacle:
        sentences.append(f"Built-in schemes with as many operations: {', '.join(same)}.")
    if found.arguments:
        sentences.append(f"It is called with {found.arguments}.")
    return sentences


def table_of_schemes(found: Any) -> str:
    """Put the program beside the paper's schemes, in each measure that is known in full."""
    if not (measures := _known_measures(found)):
        return ""
    rows = [[*(format_count(found, measure) for measure in measures), "your program"]]
    for number, scheme in enumerate(NUMBERED, 1):
        counts = (count(scheme, found.tasks, found.agents, measure=each) for each in measures)
        rows.append([*map(str, counts), f"{scheme.name}, scheme {number} of Ivanko (2013)"])
    return _aligned([[*measures, "method"], *rows])


def table_of_lines(found: Any) -> str:
    columns = {measure: _by_line(found, measure) for measure in _known_measures(found)}
    if not (lines := sorted(set[Any]().union(*columns.values()))):
        return ""
    several_files, rows = len({file for file, _ in lines}) > 1, [[*columns, "line", "source"]]
    for file, line in lines:
        where = f"{Path(file).name}:{line}" if several_files and Path(file).is_file() else str(line)
        made = (str(column.get((file, line), 0)) for column in columns.values())
        rows.append([*made, where, one_line(linecache.getline(file, line).strip())])
    return _aligned(rows)


def describe_redundancy(found: Any) -> list[str]:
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


def _known_measures(found: Any) -> list[Any]:
    return [measure for measure in WORK_MEASURES if getattr(found, measure) is not None]


def _by_line(found: Any, measure: str) -> dict[Any, int]:
    return dict(found.by_line if measure == "operations" else found.comparisons_by_line or {})


def _amount(found: Any, measure: str) -> str:
    most = getattr(found, measure)
    least = min(samples(found, measure), default=most)
    return (f"{least} to " if least < most else "") + with_plural(most, measure.removesuffix("s"))


def _aligned(rows: list[list[str]]) -> str:
    widths = [*(max(map(len, column)) for column in list(zip(*rows, strict=True))[:-1]), 0]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)
