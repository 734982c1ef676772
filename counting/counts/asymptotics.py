"""Asymptotic expansions of a scheme's count and of its gain, as the number of tasks grows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from counting.counts import saddle_point
from counting.counts.angles import leading_coefficient
from counting.counts.growth import HALF, leading_terms
from counting.counts.step_counts import smallest_counted_size, uncounted_splits
from counting.counts.sums import N, n
from counting.counts.symbolic import (
    MAX_CORRECTIONS,
    closed_form,
    planned,
    splits_formula,
    splits_of_small_sets,
)
from counting.counts.verdicts import FOR_LARGE_N, warn_if_unsound
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, plan, resolve
from counting.schemes.step import Step, is_final, layer_parts, step_name
from counting.support.arguments import is_symbolic, whole_number
from counting.support.errors import InvalidValueError
from counting.support.limits import MAX_SERIES_TERMS

Series = list[sp.Expr]  # the coefficients of 1, 1/sqrt(n), 1/n, ...
_IN_AGENTS = 1, N, 3 ** (2 - N)  # as N grows, layers are alike or shrink by a factor of 3


def asymptotic(scheme: SchemeLike, agents: Any, *, terms: int | None = None) -> sp.Expr:
    """Approximate a scheme's operation count for a large number of tasks.

    The series diverge. For a fixed number of terms the relative error tends to 0 as n grows, but
    at a small n, such as 30, more terms can make it worse.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        agents: The number of agents. For the leading term of a built-in scheme it can be the symbol
            `counting.N`, and the result is then valid for N >= 3.
        terms: The number of terms, up to 12, in the expansion of each layer's sum and of
            `central_trinomial(n)`. By default, only the leading term of the count is returned.

    Returns:
        A sympy expression in `counting.n` with exact coefficients. Its ratio to the count tends
        to 1. With k terms, its relative error is O(n^-k), and O(n^(-k - 1/2)) or less for the
        built-in schemes.

    Raises:
        ValueError: Without `terms`, if a `sizes` rule is not linear, or if every layer tries a
            vanishing fraction of its splits. With `terms`, if a step has a `sizes` rule, or is
            anchored and has a share between 0 and 1.

    Example:
        >>> from counting import asymptotic, count, n
        >>> asymptotic("staircase", 5)
        3**n/6
        >>> error = asymptotic(4, 5, terms=2).subs(n, 250) / count(4, 250, 5) - 1
        >>> print(error.evalf(2))
        -1.1e-7
    """
    scheme = resolve(scheme)
    if is_symbolic(agents):
        if terms is not None:
            raise InvalidValueError("terms needs a number of agents, not a symbol")
        return _dominant_parts_in_agents(scheme)[0].subs(N, agents) * 3**n
    if terms is not None:
        terms = whole_number("terms", terms, most=MAX_SERIES_TERMS)
        steps = _expandable_steps(scheme, agents)
        warn_if_unsound([scheme], FOR_LARGE_N, [int(agents)])
        total = sp.Add(*(_expand_step(step, steps, terms) for step in steps))
        return total.xreplace({b: sp.expand_func(b) for b in total.atoms(sp.binomial)})
    base, coefficient = _leading_term(scheme, planned(scheme, agents))
    warn_if_unsound([scheme], FOR_LARGE_N, [int(agents)])
    return coefficient * base**n


def asymptotic_gain(
    agents: Any = N,
    scheme: SchemeLike = "meet-in-middle",
    *,
    terms: int | None = None,
    baseline: SchemeLike = "classical",
) -> sp.Expr:
    """Expand a scheme's gain in powers of 1/sqrt(n).

    The gain is the baseline's count divided by this scheme's count. The series leaves out
    terms that are exponentially small but fade slowly, such as (2.89/3)^n with five or more
    agents. With five, three terms give 5.513 at n = 30, where the gain is 4.799, and are within 1%
    only from n = 92. For fewer tasks, divide two results of `asymptotic` with two terms, which
    is within 1% from n = 44, or call `gain`.

    Args:
        agents: The number of agents. For a built-in scheme it can be the symbol `counting.N`, and
            the result is then valid for N >= 3.
        scheme: A `Scheme`, or a built-in scheme's name or number.
        terms: The number of terms, up to 12. The first is the limit of the gain. The default is
            three, or one for a scheme that has only that, as one with a `sizes` rule does.
        baseline: The scheme to compare with.

    Returns:
        A sympy expression in `counting.n`. With k terms, its error is O(n^(-k/2)).

    Raises:
        ValueError: If `asymptotic` cannot expand the count, or the gain has no limit.

    Example:
        >>> from counting import asymptotic_gain
        >>> asymptotic_gain(terms=1)
        2*N - 4
        >>> asymptotic_gain(5, terms=2)
        6 - 3*sqrt(3)/(sqrt(pi)*sqrt(n))
    """
    both = resolve(baseline), resolve(scheme)
    if not is_symbolic(agents):
        agents = whole_number("agents", agents, least=2)
    if terms is None:
        is_plain = is_symbolic(agents) or not any(_obstacle(planned(s, agents)) for s in both)
        terms = 3 if is_plain else 1
    terms = whole_number("terms", terms, most=MAX_SERIES_TERMS)
    top, bottom = (_dominant_part(each, agents, terms) for each in both)
    if not is_symbolic(agents):
        warn_if_unsound(both, FOR_LARGE_N, [agents])
    series = sp.Add(*(c / sp.sqrt(n) ** m for m, c in enumerate(_quotient(top, bottom))))
    return ((top[0] / bottom[0]) * series).subs(N, agents)


def _leading_term(scheme: Scheme, steps: tuple[Step, ...]) -> tuple[int, sp.Expr]:
    base, coefficient = leading_coefficient(scheme.name, steps)
    if steps and not coefficient:
        advice = "" if _obstacle(steps) else ": call asymptotic with terms=1 for its expansion"
        raise InvalidValueError(
            f"scheme {scheme.name!r} tries a vanishing fraction of the {base}^n splits, and only "
            f"a leading term c*{base}^n can be derived{advice}"
        )
    return base, coefficient


def _obstacle(steps: Sequence[Step]) -> str | None:
    """Say why a count has no known expansion beyond its leading term."""
    for number, step in enumerate(steps, 1):
        if step.sizes is not None or (step.anchored and 0 < step.share < 1):
            what = "a sizes rule" if step.sizes else "both an anchor and a share"
            return f"{step_name(number, step)} has {what}"
    return None


def _expandable_steps(scheme: Scheme, agents: int) -> tuple[Step, ...]:
    if obstacle := _obstacle(steps := planned(scheme, agents)):
        raise InvalidValueError(
            f"only the leading term of scheme {scheme.name!r} is known, because {obstacle}: "
            "leave out terms"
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


def _dominant_part(scheme: Scheme, agents: Any, terms: int) -> Series:
    """Expand the count over 3^n, or over 2^n for two agents, in powers of 1/sqrt(n)."""
    if is_symbolic(agents):
        a, b = _dominant_parts_in_agents(scheme)
        return _with_ties(a, [(b, 0)], 3, terms)
    steps = planned(scheme, agents) if terms == 1 else _expandable_steps(scheme, agents)
    base, coefficient = _leading_term(scheme, steps)
    return _with_ties(coefficient, _ties(steps), base, terms)


def _ties(steps: Sequence[Step]) -> list[tuple[Any, int]]:
    base, leading = leading_terms(steps)
    halves = (step for step, _ in leading if step.share == HALF)
    return [(sp.Rational(sign, 2 * base**t), t) for step in halves for sign, t in layer_parts(step)]


def _dominant_parts_in_agents(scheme: Scheme) -> tuple[sp.Expr, sp.Expr]:
    """Find a(N) and b(N) such that the count is a 3^n + b T_n plus exponentially smaller terms.

    Three values of N determine each, and the others confirm it. A test goes on to N = 100.
    """
    if scheme not in BUILT_IN:
        raise InvalidValueError(f"scheme {scheme.name!r} needs a number of agents")
    plans = {agents: plan(scheme, agents) for agents in range(3, 10)}
    rows = sp.Matrix([[sp.S(f).subs(N, agents) for f in _IN_AGENTS] for agents in plans])
    parts = [
        [leading_coefficient(scheme.name, steps)[1], sum(weight for weight, _ in _ties(steps))]
        for steps in plans.values()
    ]
    weights, _ = rows.gauss_jordan_solve(sp.Matrix(parts))
    a, b = sp.Matrix([_IN_AGENTS]) * weights
    return a, b


def _with_ties(constant: Any, ties: list[tuple[Any, int]], base: int, terms: int) -> Series:
    """Expand a constant plus, for each (weight, skip), that share of ties among n - skip tasks."""
    series = [sp.sympify(constant)] + [sp.S.Zero] * (terms - 1)
    for weight, skip in ties:
        for k, a_k in enumerate(saddle_point.tie_coefficients(base, n, terms)):
            for m in range(terms // 2 - k):  # the binomial series of (n - skip)^(-k - 1/2)
                shift = sp.binomial(-k - sp.S.Half, m) * (-skip) ** m
                series[2 * (k + m) + 1] += weight * a_k * shift
    return series


def _quotient(top: Series, bottom: Series) -> Series:
    """Divide two series, each scaled so that it starts with 1."""
    found = [sp.S.One]
    for m in range(1, len(top)):
        known = sum(bottom[d] * found[m - d] for d in range(1, m + 1)) / bottom[0]
        found.append(sp.expand(top[m] / top[0] - known))
    return found
