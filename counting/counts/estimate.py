"""Counts to a given number of digits, at sizes where the integer is too long to hold."""

from fractions import Fraction
from typing import Any

import mpmath

from counting.counts.exact import step_counts
from counting.counts.growth import HALF, leading_terms
from counting.schemes.scheme import BUILT_IN, SchemeLike, plan, resolve
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.errors import InvalidValueError
from counting.support.limits import MAX_ESTIMATE_DIGITS, MAX_ESTIMATE_TASKS, MAX_FORMULA_AGENTS

DIGITS = 30
GUARD_DIGITS = 20


def estimate(scheme: SchemeLike, tasks: int, agents: int, digits: int = DIGITS) -> mpmath.mpf:
    """Estimate a built-in scheme's count, where the exact one would be too long.

    Args:
        scheme: A built-in scheme's name or number.
        tasks: The number of tasks, up to 10^9.
        agents: The number of agents, up to 100.
        digits: The digits wanted, up to 100. The relative error is below 10^-(digits + 10).

    Returns:
        An mpmath number, which keeps its digits whatever mpmath's global precision is. Print them
        with `mpmath.nstr(x, digits)`, and calculate inside `mpmath.workdps(digits)`.

    Example:
        >>> import mpmath
        >>> mpmath.nstr(estimate("classical", 10**6, 5), 10)
        '5.39313035e+477121'
    """
    scheme = resolve(scheme)
    if scheme not in BUILT_IN:
        raise InvalidValueError(f"estimate takes a built-in scheme; use count for {scheme.name!r}")
    tasks, agents = tasks_and_agents(
        whole_number("tasks", tasks, most=MAX_ESTIMATE_TASKS),
        whole_number("agents", agents, most=MAX_FORMULA_AGENTS),
    )
    digits = whole_number("digits", digits, most=MAX_ESTIMATE_DIGITS)
    steps = plan(scheme, agents, tasks)
    context = _context(digits)

    if tasks <= last_exact_size(digits):
        total = context.mpf(sum(step_counts(steps, tasks)))
    else:
        base, terms = leading_terms(steps)
        ties = _ties_in_layer if base == 3 else _ties_in_one_set
        total = context.power(base, tasks) * context.fsum(
            context.fdiv(weight.numerator, weight.denominator)
            * (1 + (ties(context, tasks - step.skip) if step.share == HALF else 0))
            for step, weight in terms
        )
    return mpmath.mp.make_mpf(total._mpf_)


def estimated_lower_bound(tasks: int) -> mpmath.mpf:
    return mpmath.mp.make_mpf(((_context(DIGITS).power(3, tasks - 1) - 1) / 2)._mpf_)


def quotient(top: int | mpmath.mpf, bottom: int | mpmath.mpf, digits: int = DIGITS) -> Fraction:
    """Divide two counts. The result is exact for ints, and otherwise as precise as an estimate."""
    if isinstance(top, int) and isinstance(bottom, int):
        return Fraction(top, bottom)
    ratio = mpmath.fdiv(top, bottom, dps=digits + GUARD_DIGITS)
    return int(ratio.man) * Fraction(2) ** int(ratio.exp)


def last_exact_size(digits: int) -> int:
    """Beyond this size, all that `leading_terms` leaves out is below the guard digits.

    That is at most 100 layers of at most 2.89^n each, against a count of at least 3^n / 6.
    The quotient loses a digit every 62 tasks, and 100 * 6 costs three digits more.
    """
    return 62 * (digits + GUARD_DIGITS + 3)


def _context(digits: int) -> Any:
    """Our own, so that the global precision is neither read nor set."""
    context = mpmath.MPContext()
    context.dps = digits + GUARD_DIGITS
    return context


def _ties_in_layer(context: Any, n: int) -> Any:
    """T_n / 3^n, the share of a layer's splits with |K1| = |K2|, to within 3^-n."""
    half = context.mpf(0.5)
    series = context.hyp2f1(half, half, n + 1 + half, context.mpf(0.75))
    return context.sqrt(3) / (2 * context.pi) * context.beta(n + 1, half) * series


def _ties_in_one_set(context: Any, n: int) -> Any:
    return 0 if n % 2 else context.ldexp(context.binomial(n, n // 2), -n)
