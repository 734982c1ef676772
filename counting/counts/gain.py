"""The gain: the classical scheme's operation count divided by that of another scheme."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from counting.counts.estimate import DIGITS, estimate, last_exact_size, quotient
from counting.counts.exact import WorkMeasure, check_count_limit, check_measure, count
from counting.schemes.scheme import BUILT_IN, CLASSICAL, Scheme, SchemeLike, resolve
from counting.schemes.spot_check import FOR_LARGE_N, warn_if_unsound
from counting.support.arguments import is_symbolic, tasks_and_agents, whole_number
from counting.support.digits import printable_ratio
from counting.support.errors import InvalidValueError
from counting.support.limits import (
    MAX_ESTIMATE_DIGITS,
    MAX_ESTIMATE_TASKS,
    MAX_FORMULA_AGENTS,
    MAX_SUM_TERMS,
)
from counting.support.progress import progress

ESTIMATED_DIGITS = DIGITS


def gain(
    tasks: Any,
    agents: Any,
    scheme: SchemeLike = "meet-in-middle",
    *,
    digits: int | None = None,
    measure: WorkMeasure = "operations",
) -> Any:
    """Divide the classical scheme's operation count by that of another scheme.

    With the default scheme, this is formula (6) of Ivanko (2013) divided by formula (7). For
    a scheme of your own, a quick test warns if it misses a partition; `check` gives a proof.

    Args:
        tasks: The number of tasks, or the symbol `counting.n`.
        agents: The number of agents. For a built-in scheme it can be the symbol `counting.N`.
        scheme: A `Scheme`, or a built-in scheme's name or number.
        digits: The number of significant digits, up to 100. With it, a built-in scheme can have
            up to 10^9 tasks.
        measure: "operations" counts the maxes, and "comparisons" counts the maxes and the mins.

    Returns:
        The exact ratio as a `Fraction`, or as a sympy expression if a size is a symbol. With
        `digits`, it is a `sympy.Float` that is rounded to that many digits. It prints them all,
        whatever mpmath's global precision is.

    Raises:
        ValueError: If there are more agents than tasks, a size is past its limit, or the scheme
            takes no operations.

    Example:
        >>> from counting import gain, n
        >>> gain(10, 5), gain(14, 5) < 4 < gain(15, 5)
        (Fraction(178171, 49297), True)
        >>> print(gain(10**6, 5, digits=30))
        5.99706981717268162044396963197
        >>> gain(n, 5).subs(n, 10)
        178171/49297
    """
    scheme = resolve(scheme)
    check_measure(measure)
    if is_symbolic(tasks) or is_symbolic(agents):
        if digits is not None:
            raise InvalidValueError("digits needs numbers of tasks and agents, not symbols")
        ratio = _symbolic_gain(tasks, agents, scheme, measure)
    elif digits is None:
        ratio = printable_ratio(_exact_gain(tasks, agents, scheme, measure))
    else:
        import sympy

        digits = whole_number("digits", digits, most=MAX_ESTIMATE_DIGITS)
        ratio = sympy.Float(str(_rounded_gain(tasks, agents, scheme, measure, digits)), digits)
    if scheme not in BUILT_IN:
        warn_if_unsound(
            [scheme], FOR_LARGE_N if is_symbolic(tasks) else [int(tasks)], [int(agents)]
        )
    return ratio


def gain_rows(
    sizes: Sequence[int], agents: Sequence[int], scheme: Scheme, measure: WorkMeasure
) -> list[list[Any]]:
    """Return a row [n, gain, gain, ...] for each size. Too few tasks for a column give None."""
    for N in agents:
        tasks_and_agents(whole_number("tasks", max(sizes), most=MAX_ESTIMATE_TASKS), N)
        check_count_limit(max([N, *(n for n in sizes if not is_estimated(scheme, n, N))]), N)
    whole_number("tasks", min(sizes))

    def cell(n: int, N: int) -> Fraction | None:
        if is_estimated(scheme, n, N):
            return Fraction(_rounded_gain(n, N, scheme, measure, ESTIMATED_DIGITS))
        return _exact_gain(n, N, scheme, measure) if n >= N else None

    rows = []
    with progress("gains", len(sizes)) as advance:
        for n in sizes:
            rows.append([n, *(cell(n, N) for N in agents)])
            advance(1)
    warn_if_unsound([scheme], sizes, agents)
    return rows


def is_estimated(scheme: Scheme, tasks: int, agents: int, digits: int = ESTIMATED_DIGITS) -> bool:
    """Check whether `estimate` gives these digits faster than an exact count would."""
    return (
        scheme in BUILT_IN and 1 < agents <= MAX_FORMULA_AGENTS and tasks > last_exact_size(digits)
    )


def _exact_gain(tasks: int, agents: int, scheme: Scheme, measure: WorkMeasure) -> Fraction:
    if not (operations := count(scheme, tasks, agents, measure=measure)):
        raise _no_work(scheme, measure)
    return Fraction(count(CLASSICAL, tasks, agents, measure=measure), operations)


def _rounded_gain(
    tasks: int, agents: int, scheme: Scheme, measure: WorkMeasure, digits: int
) -> Decimal:
    tasks, agents = tasks_and_agents(tasks, agents)
    if is_estimated(scheme, tasks, agents, digits):
        # Comparisons are twice the operations, apart from terms far below the last digit.
        top, bottom = (estimate(each, tasks, agents, digits) for each in (CLASSICAL, scheme))
        ratio = quotient(top, bottom, digits)
    else:
        ratio = _exact_gain(tasks, agents, scheme, measure)
    return Context(prec=digits).divide(*ratio.as_integer_ratio())


def _symbolic_gain(tasks: Any, agents: Any, scheme: Scheme, measure: WorkMeasure) -> Any:
    from counting.counts.formulas import formula
    from counting.counts.sums import N, n

    number = None if is_symbolic(agents) else agents
    if (operations := formula(scheme, number, measure=measure)) == 0:
        raise _no_work(scheme, measure)
    if not is_symbolic(tasks):
        tasks = whole_number("tasks", tasks, least=2, most=MAX_SUM_TERMS)
    sizes = {n: tasks, N: agents}
    return (formula(CLASSICAL, number, measure=measure) / operations).subs(sizes, simultaneous=True)


def _no_work(scheme: Scheme, measure: WorkMeasure) -> InvalidValueError:
    return InvalidValueError(f"{scheme.name} takes no {measure} at this size, so it has no gain")
