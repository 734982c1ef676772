"""Evaluate a formula on exact Python numbers, which is much faster than sympy's `subs`."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp

from counting.support.digits import format_exact
from counting.support.errors import InternalError, InvalidValueError, LimitExceededError
from counting.support.limits import MAX_SUM_TERMS

Values = dict[sp.Symbol, int]
Evaluator = Callable[[Values], Any]


def whole(number: Any) -> int:
    real = getattr(number, "real", number)  # sympy's plots pass complex numbers
    if number != int(real):
        raise InvalidValueError(f"a count is defined only at integers, not at {format_exact(real)}")
    return int(real)


def _power(base: Any, power: Any) -> Any:
    return (base if power >= 0 else Fraction(base)) ** whole(power)


def _binomial(top: Any, bottom: Any) -> int:
    return math.comb(whole(top), whole(bottom)) if bottom >= 0 else 0


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": _power,
    "floor": math.floor,
    "binomial": _binomial,
    "Max": max,
    "indicator": int,
    "And": lambda *parts: all(parts),
    "Or": lambda *parts: any(parts),
    "LessThan": operator.le,
    "StrictLessThan": operator.lt,
    "GreaterThan": operator.ge,
    "StrictGreaterThan": operator.gt,
    "Equality": operator.eq,
    "Unequality": operator.ne,
}


@lru_cache(maxsize=1024)
def evaluator(expression: sp.Basic) -> Evaluator:
    if expression.is_Symbol:
        return lambda values: values[expression]
    if expression.is_Number:
        number = sp.Rational(expression)  # evalf(subs=...) passes sizes as Floats
        constant = int(number) if number.is_Integer else Fraction(number.p, number.q)
        return lambda _: constant
    if isinstance(expression, sp.Sum):
        return _sum_evaluator(expression.function, expression.limits)
    if isinstance(expression, sp.Piecewise):
        cases = [(evaluator(value), holds) for value, holds in expression.args]
        return lambda values: next(of(values) for of, holds in cases if holds.subs(values))
    if operation := _OPERATIONS.get(type(expression).__name__):
        parts = list(map(evaluator, expression.args))
        return lambda values: operation(*[part(values) for part in parts])
    return lambda values: evaluator(sp.Rational(expression.subs(values).doit()))({})


@lru_cache(maxsize=1024)
def _sum_evaluator(function: sp.Expr, limits: tuple[Any, ...]) -> Evaluator:
    *inner, (index, low, high) = limits
    term = _sum_evaluator(function, tuple(inner)) if inner else evaluator(function)
    first, last, symbols = evaluator(low), evaluator(high), _free_symbols(function, limits)
    is_row = not inner and function.func.__name__ == "binomial" and function.args[1] == index
    top = evaluator(function.args[0]) if is_row and not function.args[0].has(index) else None

    @lru_cache(maxsize=1 << 13)  # an inner sum is the same for every n
    def total(*sizes: int) -> Any:
        values = dict(zip(symbols, sizes, strict=True))
        indices = range(whole(first(values)), whole(last(values)) + 1)
        if indices.stop - indices.start > MAX_SUM_TERMS + 1:
            raise LimitExceededError(
                f"a formula's sums are past the limit of {MAX_SUM_TERMS:,} tasks: call "
                "counting.count or counting.gain with numbers instead"
            )
        if top and indices.start >= 0:
            return _part_of_row(whole(top(values)), indices)
        return sum(term(values | {index: at}) for at in indices)

    return lambda values: total(*map(values.get, symbols))


def _free_symbols(function: sp.Expr, limits: tuple[Any, ...]) -> list[sp.Symbol]:
    free = function.free_symbols
    for index, low, high in limits:
        free = free - {index} | low.free_symbols | high.free_symbols
    return list(free)


def _part_of_row(top: int, bottoms: range) -> int:
    """Add up binomial coefficients, each from the one before."""
    total, term = 0, math.comb(top, bottoms.start)
    for bottom in bottoms:
        total, term = total + term, term * (top - bottom) // (bottom + 1)
    return total


def exact_value(expression: sp.Expr, values: Values) -> int:
    total = Fraction(evaluator(expression)(values))
    if total.denominator != 1:
        raise InternalError(f"the count {expression} is not an integer at {values}")
    return total.numerator
