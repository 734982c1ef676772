"""Exact sums for a step with a linear `sizes` rule. Each term has the rule as a factor 0 or 1."""

from collections.abc import Callable

import sympy as sp

from counting.counts.sums import FiniteSum, i, indicator, k, n
from counting.schemes.conditions import Algebra, Condition
from counting.schemes.step import Step, least_part, skipped, starts_from_left

_SYMPY = Algebra(
    floor_divide=lambda x, divisor: sp.floor(sp.S(x) / divisor),
    all_of=lambda parts: sp.And(*parts),
    any_of=lambda parts: sp.Or(*parts),
    relate=lambda relation, x, y: _with_positive_terms(relation, sp.expand(x - y)),
)


def operations(step: Step, agents: int, rule: Condition) -> sp.Expr:
    return _over_sets(step, agents, lambda size: _splits(step, size, rule))


def copied_sets(step: Step, agents: int, rule: Condition) -> sp.Expr:
    return _over_sets(step, agents, lambda size: _has_no_split(step, size, rule))


def sizes_without_split(step: Step, agents: int, rule: Condition) -> sp.Expr:
    if step.layer == agents:
        return _has_no_split(step, n, rule)
    return FiniteSum(_has_no_split(step, i, rule), (i, 1, tasks_without(skipped(step), agents)))


def tasks_without(skip: int, agents: int) -> sp.Expr:
    return n - skip if skip <= agents else sp.Max(n - skip, 0)


def _over_sets(step: Step, agents: int, of_size: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    if step.layer == agents:
        return of_size(n)
    tasks, given = tasks_without(skipped(step), agents), int(step.first is not None)
    return FiniteSum(sp.binomial(tasks - given, i - given) * of_size(i), (i, given, tasks))


def _has_no_split(step: Step, size: sp.Expr, rule: Condition) -> sp.Expr:
    return indicator(sp.Eq(_splits(step, size, rule), 0, evaluate=False))


def _splits(step: Step, size: sp.Expr, rule: Condition) -> sp.Expr:
    is_tried = sp.And(
        _SYMPY.holds(rule, k, size - k, n),
        size >= step.min_size,
        k < size if starts_from_left(step) and step.share == 1 else True,
        size > 0 if starts_from_left(step) and step.share < 1 else True,
    )
    anchor, most = int(step.anchored), sp.floor(sp.Rational(step.share) * size)
    ways = sp.binomial(size - anchor, k - anchor)
    return FiniteSum(ways * indicator(is_tried), (k, least_part(step), most))


def _with_positive_terms(relation: str, difference: sp.Expr) -> sp.Basic:
    left = sp.Add(*(t for t in sp.Add.make_args(difference) if not t.could_extract_minus_sign()))
    return sp.Rel(left, left - difference, relation)
