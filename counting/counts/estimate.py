"""Counts to a given number of digits, for sizes at which the exact integer is too long."""

from fractions import Fraction
from typing import Any

import mpmath

from counting.counts.growth import HALF, leading_terms
from counting.counts.step_counts import step_counts
from counting.schemes.scheme import BUILT_IN, SchemeLike, plan, resolve
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.errors import InvalidValueError
from counting.support.limits import MAX_ESTIMATE_DIGITS, MAX_ESTIMATE_TASKS, MAX_FORMULA_AGENTS

DIGITS = 30
GUARD_DIGITS = 20


def estimate(scheme: SchemeLike, tasks: int, agents: int, digits: int = DIGITS) -> mpmath.mpf:
    """Estimate the operation count of a built-in scheme to a given number of digits.

    Args:
        scheme: The name or number of a built-in scheme.
        tasks: The number of tasks, up to 10^9.
        agents: The number of agents, up to 100.
        digits: The number of digits, up to 100. The relative error is below 10^-(digits + 10).

    Returns:
        An mpmath number, which keeps its digits regardless of mpmath's global precision. Print it
        with `mpmath.nstr(x, digits)`, and calculate with it inside `mpmath.workdps(digits)`.

    Raises:
        ValueError: If the scheme is not built in, or if a size or `digits` is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> import mpmath
        >>> from counting import estimate
        >>> mpmath.nstr(estimate("classical", 10**6, 5), 10)
        '5.39313035e+477121'
    """
    scheme = resolve(scheme)
    if scheme not in BUILT_IN:
        raise InvalidValueError(f"scheme {scheme.name!r} has no estimate: use count")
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
    """Divide two counts. The result is exact for ints, and has the precision of the estimates."""
    if isinstance(top, int) and isinstance(bottom, int):
        return Fraction(top, bottom)
    ratio = mpmath.fdiv(top, bottom, dps=digits + GUARD_DIGITS)
    return int(ratio.man) * Fraction(2) ** int(ratio.exp)


def last_exact_size(digits: int) -> int:
    """Return the size beyond which the terms that `leading_terms` omits are negligible.

    The omitted terms are at most 100 layers of at most 2.89^n operations each, and the count is at
    least 3^n / 6. Their ratio falls by a factor of 10 every 62 tasks, and the factor 100 * 6 needs
    three more digits. Beyond this size, the ratio is below the last guard digit.
    """
    return 62 * (digits + GUARD_DIGITS + 3)


def _context(digits: int) -> Any:
    """Create a private mpmath context, so that the global precision is neither read nor changed."""
    context = mpmath.MPContext()
    context.dps = digits + GUARD_DIGITS
    return context


def _ties_in_layer(context: Any, n: int) -> Any:
    """Compute T_n / 3^n, the fraction of a layer's splits with |K1| = |K2|, to within 3^-n."""
    half = context.mpf(0.5)
    series = context.hyp2f1(half, half, n + 1 + half, context.mpf(0.75))
    return context.sqrt(3) / (2 * context.pi) * context.beta(n + 1, half) * series


def _ties_in_one_set(context: Any, n: int) -> Any:
    return 0 if n % 2 else context.ldexp(context.binomial(n, n // 2), -n)
