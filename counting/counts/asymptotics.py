"""Asymptotic expansions of a scheme's count and of its gain, as the number of tasks grows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from counting.counts import saddle_point
from counting.counts.growth import HALF, leading_terms
from counting.counts.step_counts import smallest_counted_size, uncounted_splits
from counting.counts.sums import N, n
from counting.counts.symbolic import (
    MAX_CORRECTIONS,
    closed_form,
    splits_formula,
    splits_of_small_sets,
    steps_without_rules,
)
from counting.schemes.scheme import BUILT_IN, CLASSICAL, Scheme, SchemeLike, resolve
from counting.schemes.step import Step, is_final, layer_parts, step_name
from counting.support.arguments import is_symbolic, whole_number
from counting.support.errors import InvalidValueError
from counting.support.limits import MAX_SERIES_TERMS

Series = list[sp.Expr]  # the coefficients of 1, 1/sqrt(n), 1/n, ...
# For N >= 3, each built-in count is a * 3^n + b * T_n plus exponentially smaller terms.
_DOMINANT_PARTS = {
    "classical": (N - 2, 0),
    "skip-small": (N - 2, 0),
    "small-block": (sp.S.Half, sp.S.Half),
    "meet-in-middle": (sp.S.Half, sp.S.Half),
    "meet-in-middle-printed": (sp.S.Half, sp.S.Half),
    "anchored": ((1 - 3 ** (2 - N)) / 4, 0),
    "pinned": (sp.Rational(1, 6), 0),
    "staircase": (sp.Rational(1, 6), 0),
}


def asymptotic(scheme: SchemeLike, agents: int, *, terms: int | None = None) -> sp.Expr:
    """Approximate a scheme's operation count for a large number of tasks.

    The series diverge. For a fixed number of terms the relative error tends to 0 as n grows, but
    at a small n, such as 30, more terms can make it worse.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        agents: The number of agents.
        terms: The number of terms, up to 12, in the expansion of each layer's sum and of
            `central_trinomial(n)`. By default, only the leading term of the count is returned.

    Returns:
        A sympy expression in `counting.n` with exact coefficients. Its ratio to the count tends
        to 1. With k terms, its relative error is O(n^-k), and O(n^(-k - 1/2)) or less for the
        built-in schemes.

    Raises:
        ValueError: If a step has a `sizes` rule. With `terms`, also if a step is anchored and
            has a share between 0 and 1. Without `terms`, also if every layer's share is below 1/2.

    Example:
        >>> from counting import asymptotic, count, n
        >>> asymptotic("staircase", 5)
        3**n/6
        >>> error = asymptotic(4, 5, terms=2).subs(n, 250) / count(4, 250, 5) - 1
        >>> print(error.evalf(2))
        -1.1e-7
    """
    scheme = resolve(scheme)
    if terms is not None:
        terms = whole_number("terms", terms, most=MAX_SERIES_TERMS)
        steps = _expandable_steps(scheme, agents)
        total = sp.Add(*(_expand_step(step, steps, terms) for step in steps))
        return total.xreplace({b: sp.expand_func(b) for b in total.atoms(sp.binomial)})
    steps = steps_without_rules(scheme, agents)
    base, leading = leading_terms(steps)
    if steps and not leading:
        raise InvalidValueError(
            f"scheme {scheme.name!r} has no leading term of the form c*3^n or c*2^n, because no "
            "layer has a share of at least 1/2: pass terms=1 for its expansion"
        )
    return sp.Rational(sum(weight for _, weight in leading)) * base**n


def asymptotic_gain(
    agents: Any = N, scheme: SchemeLike = "meet-in-middle", *, terms: int = 3
) -> sp.Expr:
    """Expand a scheme's gain in powers of 1/sqrt(n).

    The gain is the classical scheme's count divided by this scheme's count. The series leaves out
    terms that are exponentially small but fade slowly, such as (2.89/3)^n with five or more
    agents, so it needs a few hundred tasks to be accurate.

    Args:
        agents: The number of agents. For a built-in scheme it can be the symbol `counting.N`, and
            the result is then valid for N >= 3.
        scheme: A `Scheme`, or a built-in scheme's name or number.
        terms: The number of terms, up to 12. The first is the limit of the gain.

    Returns:
        A sympy expression in `counting.n`. With k terms, its error is O(n^(-k/2)).

    Raises:
        ValueError: If `asymptotic` cannot expand the count, or the gain grows exponentially.

    Example:
        >>> from counting import asymptotic_gain
        >>> asymptotic_gain(terms=1)
        2*N - 4
        >>> asymptotic_gain(5, terms=2)
        6 - 3*sqrt(3)/(sqrt(pi)*sqrt(n))
    """
    scheme, terms = resolve(scheme), whole_number("terms", terms, most=MAX_SERIES_TERMS)
    if not is_symbolic(agents):
        agents = whole_number("agents", agents, least=2)
        classical, own = (_dominant_part(each, agents, terms) for each in (CLASSICAL, scheme))
        limit = classical[0] / own[0]
    elif scheme in BUILT_IN:
        a, b = _DOMINANT_PARTS[scheme.name]
        own = _with_ties(a, [(b, 0)], 3, terms)
        limit = (_DOMINANT_PARTS[CLASSICAL.name][0] / a).subs(N, agents)
    else:
        raise InvalidValueError(
            f"scheme {scheme.name!r} is not built in, so its gain needs a number of agents"
        )
    return limit * sp.Add(*(c / sp.sqrt(n) ** m for m, c in enumerate(_reciprocal(own))))


def _expandable_steps(scheme: Scheme, agents: int) -> tuple[Step, ...]:
    steps = steps_without_rules(scheme, agents)
    for number, step in enumerate(steps, 1):
        if step.anchored and 0 < step.share < 1:
            raise InvalidValueError(
                f"scheme {scheme.name!r} cannot be expanded, because {step_name(number, step)} is "
                "anchored and has a share: no expansion is implemented for that combination"
            )
    return steps


def _expand_step(step: Step, steps: Sequence[Step], terms: int) -> sp.Expr:
    if not is_final(step, steps):
        return sp.Add(*(sign * _expand_layer(step, n - s, terms) for sign, s in layer_parts(step)))
    if step.share in (0, 1):
        return splits_formula(step, n, sp.Rational(step.share)).doit()
    if any(other.share and not is_final(other, steps) for other in steps):
        # Its oscillating part is below 2^n, which is exponentially smaller than such a layer.
        return 2**n * sp.Heaviside(sp.Rational(step.share - HALF))
    return saddle_point.binomial_sum(step.share, n, terms) - uncounted_splits(step)


def _expand_layer(step: Step, tasks: sp.Expr, terms: int) -> sp.Expr:
    if 0 < step.share < 1:
        all_sets = saddle_point.layer_sum(step.share, tasks, terms)
    else:
        all_sets = closed_form(step, tasks)
    if smallest_counted_size(step) > MAX_CORRECTIONS:  # the small sets take only a polynomial in n
        step = replace(step, min_size=0)
    return all_sets - uncounted_splits(step) * 2**tasks - splits_of_small_sets(step, tasks)


def _dominant_part(scheme: Scheme, agents: int, terms: int) -> Series:
    """Expand the count over the classical scheme's exponential, in powers of 1/sqrt(n)."""
    steps = _expandable_steps(scheme, agents)
    base, leading = leading_terms(steps)
    if not leading or base != (2 if agents == 2 else 3):
        raise InvalidValueError(
            f"the gain of scheme {scheme.name!r} has no series in 1/sqrt(n): it grows "
            "exponentially, because no layer has a share of at least 1/2"
        )
    ties = [
        (sp.Rational(sign, 2 * base**skip), skip)
        for step, _ in leading
        if step.share == HALF
        for sign, skip in layer_parts(step)
    ]
    return _with_ties(sp.Rational(sum(weight for _, weight in leading)), ties, base, terms)


def _with_ties(constant: Any, ties: list[tuple[Any, int]], base: int, terms: int) -> Series:
    """Expand a constant plus, for each (weight, skip), that share of ties among n - skip tasks."""
    series = [sp.sympify(constant)] + [sp.S.Zero] * (terms - 1)
    for weight, skip in ties:
        for k, a_k in enumerate(saddle_point.tie_coefficients(base, n, terms)):
            for m in range(terms // 2 - k):  # the binomial series of (n - skip)^(-k - 1/2)
                shift = sp.binomial(-k - sp.S.Half, m) * (-skip) ** m
                series[2 * (k + m) + 1] += weight * a_k * shift
    return series


def _reciprocal(series: Series) -> Series:
    """Return the series of series[0] / series, which starts with 1."""
    found = [sp.S.One]
    for m in range(1, len(series)):
        found.append(sp.expand(-sum(series[d] * found[m - d] for d in range(1, m + 1)) / series[0]))
    return found
