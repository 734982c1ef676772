"""Find totals and averages among durations, by arithmetic. A name only adds to the evidence."""

from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from counting.files.headings import means_total


def summaries(
    lines: list[int], names: list[str], values: list[Decimal]
) -> tuple[set[int], list[str]]:
    """The rows to leave out, and doubts. Only one that is named so, or unnamed, goes."""
    exact = list(map(Fraction, values))
    is_named = [means_total(name) for name in names]
    signs = _sums(exact, is_named)
    tasks = [value for at, value in enumerate(exact) if not signs.get(at)]
    for at in {0, len(exact) - 1, *(at + 1 for at in signs)} - {len(exact), *signs}:
        others = list(tasks)
        others.remove(exact[at])
        if _is_mean(values[at], others, is_named[at]):
            signs[at] = 2

    left_out, doubts = set(), []
    for at, line in enumerate(lines):
        if signs.get(at) and (is_named[at] or (not names[at] and all(names[:-1]))):
            left_out.add(at)
            doubts.append(f"line {line} is the total or mean of other lines, and is left out")
        elif signs.get(at, 0) >= 2:
            doubts.append(f"line {line} equals the sum or mean of other lines: remove a total")
        elif is_named[at] and at > 1 and len(names[at].split()) <= 2:
            doubts.append(f"line {line} is read as a task, as it is no total of other lines")
    if len(left_out) == 1 and 1 < max(left_out) < len(lines) - 1:
        doubts.append(f"line {lines[max(left_out) + 1]} is below a total, and is read as a task")
    return left_out, doubts


def _sums(values: list[Fraction], is_named: list[bool]) -> dict[int, int]:
    """The rows that add up others, each with how many signs say that this is no chance."""
    signs: dict[int, int] = {}
    for order in range(len(values)), range(len(values))[::-1]:
        group: list[int] = []  # the rows since the last sum
        closed = 0  # how many groups a sum has closed
        for at in order:
            stands_out = sum(5 * values[at] <= 6 * other for other in values) == 1
            for run, total in enumerate(accumulate(values[row] for row in group[::-1]), 1):
                if 0 < total == values[at] and (run > 1 or is_named[at]):
                    is_whole = run == len(group)
                    found = is_whole + (run > 2) + stands_out + (is_whole and closed > 0)
                    signs[at] = max(found, is_named[at] and run > 1, signs.get(at, 0))
                    closed += is_whole
            group = [] if signs.get(at) else [*group, at]
    for at, value in enumerate(values):  # a grand total, wherever it stands
        rest = [v for other, v in enumerate(values) if other != at]
        tasks = [v for other, v in enumerate(values) if other != at and not signs.get(other)]
        if value and len(tasks) > 1 and value in (sum(rest), sum(tasks)):
            signs[at] = 2
    return {at: found for at, found in signs.items() if found}


def _is_mean(value: Decimal, others: list[Fraction], is_named: bool) -> bool:
    """To as many places as it has. Without a name, only decimals make that more than chance."""
    places = -int(value.as_tuple().exponent)
    if len(set(others)) < 2 or not (is_named or (places > 0 and len(others) > 2)):
        return False
    return abs(Fraction(sum(others), len(others)) - Fraction(value)) <= Fraction(10) ** -places / 2
