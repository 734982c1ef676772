"""Find the totals and means in a list of durations.

A row is left out only if both its name and its value say that it is a summary. Small integers
often add up by chance, so arithmetic alone gives at most a warning.
"""

from decimal import MAX_PREC, Context, Decimal, localcontext
from fractions import Fraction

from counting.files.headings import is_only_a_summary, means_mean, means_total

# A sum of fewer rows than these is too often a coincidence.
FEWEST_TERMS, FEWEST_TERMS_IF_NOT_LAST = 3, 5
_EXACT = Context(prec=MAX_PREC)


def summaries(
    lines: list[int], names: list[str], values: list[Decimal]
) -> tuple[set[int], list[str]]:
    """Return the positions of the rows to leave out, and the warnings."""
    rows, last = range(len(values)), len(values) - 1
    named = {at for at in rows if means_total(names[at]) or means_mean(names[at])}
    # A name such as "total station survey" may be a task's, but "Total hours" is not.
    plain = {at for at in named if is_only_a_summary(names[at])}
    if last > 1 and not names[last] and all(names[:last]):  # a total often has no name
        named, plain = named | {last}, plain | {last}

    def summarises(at: int) -> bool:
        before = max((row for row in named if row < at), default=-1)
        after = min((row for row in named if row > at), default=last + 1)
        groups = range(before + 1, at), range(at + 1, after), {*rows} - named, {*rows} - plain
        terms = [[values[row] for row in group if row != at] for group in groups]
        if means_mean(names[at]):
            return any(_is_mean(values[at], some) for some in terms)
        may_be_rounded = at in plain and bool(names[at])
        return any(_is_sum(values[at], some, may_be_rounded) for some in terms)

    fitting = set(filter(summarises, named))
    sums_of_all = {at for at in rows if _is_sum(values[at], [*values[:at], *values[at + 1 :]])}
    left_out = fitting & plain
    if last >= FEWEST_TERMS:
        left_out |= fitting & sums_of_all & {0, last}
    if len(fitting) > 1 and not fitting & sums_of_all:
        left_out = fitting  # they confirm each other, and no grand total counts them as tasks

    kept = [at for at in rows if at not in left_out]
    subtotals = {kept[at] for at in _subtotals([values[at] for at in kept])}

    doubts = []
    for at, line in enumerate(lines):
        terms = last if at in sums_of_all else at if _is_sum(values[at], values[:at]) else 0
        if at in left_out:
            doubts.append(f"line {line} is the total or mean of other lines, and is left out")
        elif at in fitting | subtotals or terms >= (
            FEWEST_TERMS if at == last else FEWEST_TERMS_IF_NOT_LAST
        ):
            doubts.append(f"line {line} equals the sum or mean of others, but is read as a task")
        elif at in plain and names[at]:
            doubts.append(
                f"line {line} is read as a task, because it is not a total of other lines"
            )
    if len(left_out) == 1 and 1 < max(left_out) < last:
        doubts.append(f"line {lines[max(left_out) + 1]} is below a total, and is read as a task")
    return left_out, doubts


def _subtotals(values: list[Decimal]) -> list[int]:
    """Find rows that each sum the rows since the one before, and that together cover the list."""
    stop = len(values) - (bool(values) and _is_sum(2 * values[-1], values[:-1]))  # a grand total
    terms: dict[int, int] = {}  # for each subtotal, from the last, the number of its rows
    while stop:
        at = stop - 1
        starts = [start for start in range(at) if _is_sum(values[at], values[start:at])]
        if not starts:
            return []
        stop, terms[at] = starts[0], at - starts[0]
    # Equal neighbours are common, so a section of one row is no evidence by itself.
    lengths = terms.values()
    return [*terms] if len(terms) > 1 and (min(lengths) > 1 or max(lengths) >= FEWEST_TERMS) else []


def _is_sum(value: Decimal, terms: list[Decimal], may_be_rounded: bool = False) -> bool:
    slack = Fraction(0)
    if may_be_rounded and any(term != term.to_integral_value() for term in terms):
        slack = _half_unit(value) + len(terms) * min(map(_half_unit, terms))
    with localcontext(_EXACT):
        return bool(value and terms) and abs(sum(terms) - value) <= slack


def _is_mean(value: Decimal, terms: list[Decimal]) -> bool:
    total = sum(map(Fraction, terms), Fraction(0))
    return len(set(terms)) > 1 and abs(total / len(terms) - Fraction(value)) <= _half_unit(value)


def _half_unit(value: Decimal) -> Fraction:
    """Return the largest error of a number that was rounded to the places that it shows."""
    return Fraction(10) ** int(value.as_tuple().exponent) / 2
