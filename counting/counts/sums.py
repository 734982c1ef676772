"""The sympy objects that appear in formulas, and a fast exact evaluator for them."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NoReturn

import sympy as sp

from counting.support.errors import InternalError, InvalidValueError

n = sp.Symbol("n", integer=True, positive=True)
N = sp.Symbol("N", integer=True, positive=True)
i, j, k = sp.symbols("i j k", integer=True, nonnegative=True)

Values = dict[sp.Symbol, int]


class _ExactInLambdify:
    """A mixin that makes lambdify call the exact evaluator, which also accepts arrays."""

    def _pythoncode(self: Any, printer: Any) -> str:
        symbols = sorted(self.free_symbols, key=str)
        arguments = [repr(sp.srepr((self, symbols))), *map(printer._print, symbols)]
        return f"{printer._module_format(f'{__name__}.value_at')}({', '.join(arguments)})"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


class _OnWholeNumbers(_ExactInLambdify):
    """A mixin for expressions that are defined only at integers, and have no series expansion."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        # By default, sympy treats T_n as slowly varying and computes wrong limits.
        raise NotImplementedError(
            f"sympy cannot find limits or series of {type(self).__name__}: "
            "use counting.asymptotic, or counting.estimate for large n"
        )

    _eval_as_leading_term = _eval_nseries = _eval_aseries = _refuse
    _eval_rewrite_as_tractable = _eval_difference_delta = _refuse


class binomial(_ExactInLambdify, sp.binomial):
    """A binomial coefficient that lambdify can apply to arrays even without SciPy."""


class FiniteSum(_OnWholeNumbers, sp.Sum):
    """A Sum that adds up its terms as soon as it has no free symbol.

    sympy's own Sum first searches for a closed form of the inner sum. With floors in the limits,
    that takes seconds at n = 10 and leaves hypergeometric functions in the result.
    """

    def __new__(cls, *arguments: Any, **assumptions: Any) -> sp.Expr:
        total = super().__new__(cls, *arguments, **assumptions)
        # Evaluate now, before simplify or int can rewrite the terms into functions with poles.
        is_concrete = isinstance(total, cls) and not total.free_symbols
        return sp.Rational(_evaluator(total)({})) if is_concrete else total

    def doit(self, **hints: Any) -> sp.Expr:
        *inner, (index, low, high) = self.limits
        if low.is_Integer and high.is_Integer:
            term = self.func(self.function, *inner) if inner else self.function
            return sp.Add(*(term.subs(index, at).doit(**hints) for at in range(low, high + 1)))
        if not inner and low == 0 and self.function == 2**index * sp.binomial(high, index):
            return 3**high  # the binomial theorem
        return self

    def _eval_simplify(self, **_: Any) -> sp.Expr:
        return self  # the inherited method would rebuild it as a plain Sum

    _eval_expand_basic = _eval_simplify

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        """Print one sigma for each index, as Ivanko does. sympy would stack the indices."""
        sigmas = "".join(
            r"\sum_{{{}={}}}^{{{}}} ".format(*map(printer._print, limit))
            for limit in reversed(self.limits)
        )
        body = printer._print(self.function)
        text = sigmas + (rf"\left({body}\right)" if self.function.is_Add else body)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class central_trinomial(_OnWholeNumbers, sp.Function):
    """The central trinomial coefficient T_n, as a sympy function.

    T_n is the coefficient of x^n in (1 + x + x^2)^n, OEIS A002426. It is the number of splits in a
    layer whose two parts have the same size. `rewrite(sympy.Sum)` writes it as a sum.

    Example:
        >>> from counting import central_trinomial, n
        >>> [central_trinomial(order) for order in range(6)]
        [1, 1, 3, 7, 19, 51]
        >>> central_trinomial(n - 1)
        central_trinomial(n - 1)
    """

    is_integer = is_positive = True

    @classmethod
    def eval(cls, order: sp.Expr) -> sp.Expr | None:
        if order.is_Number and order >= 0 and order.is_finite and (order % 1).is_zero:
            return sp.Integer(cls._value(int(order)))
        return order if order is sp.oo else None

    @staticmethod
    def _value(order: int) -> int:
        before, current = 0, 1
        for m in range(1, order + 1):
            before, current = current, ((2 * m - 1) * current + 3 * (m - 1) * before) // m
        return current

    def _eval_rewrite_as_Sum(self, order: sp.Expr, **_: Any) -> sp.Expr:
        term = sp.binomial(order, 2 * k) * sp.binomial(2 * k, k)
        return FiniteSum(term, (k, 0, sp.floor(order / 2)))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return f"T_{{{printer._print(self.args[0])}}}" + ("" if exp is None else f"^{{{exp}}}")


class in_range(sp.Function):
    """Unwrap a formula from a pickle of version 0.4.0, which wrapped formulas in this function."""

    @classmethod
    def eval(cls, count: sp.Expr, _tasks: sp.Expr, _agents: sp.Expr) -> sp.Expr:
        return count


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: lambda base, power: base ** int(power) if power >= 0 else Fraction(base) ** int(power),
    sp.floor: math.floor,
    sp.binomial: lambda top, bottom: math.comb(top, bottom) if bottom >= 0 else 0,
}


@lru_cache(maxsize=1024)
def _evaluator(expression: sp.Expr) -> Callable[[Values], Any]:
    """Compile an expression to a function on exact Python numbers. It is much faster than subs."""
    if expression.is_Symbol:
        return lambda values: values[expression]
    if expression.is_Number:
        number = sp.Rational(expression)  # evalf(subs=...) passes sizes as Floats
        constant = int(number) if number.is_Integer else Fraction(number.p, number.q)
        return lambda _: constant
    if isinstance(expression, sp.Sum):
        *inner, (index, low, high) = expression.limits
        term = FiniteSum(expression.function, *inner) if inner else expression.function
        add, first, last = map(_evaluator, (term, low, high))
        symbols = list(expression.free_symbols)

        @lru_cache(maxsize=1 << 13)  # an inner sum is the same for every n
        def total(*sizes: int) -> Any:
            values = dict(zip(symbols, sizes, strict=True))
            return sum(add(values | {index: at}) for at in range(first(values), last(values) + 1))

        return lambda values: total(*map(values.get, symbols))
    if isinstance(expression, sp.Piecewise):
        cases = [(_evaluator(value), holds) for value, holds in expression.args]
        return lambda values: next(of(values) for of, holds in cases if holds.subs(values))
    if expression.func in _OPERATIONS:
        operation, parts = _OPERATIONS[expression.func], list(map(_evaluator, expression.args))
        return lambda values: operation(*[part(values) for part in parts])
    return lambda values: _evaluator(sp.Rational(expression.subs(values).doit()))({})


def exact_value(expression: sp.Expr, values: Values) -> int:
    total = Fraction(_evaluator(expression)(values))
    if total.denominator != 1:
        raise InternalError(f"the count {expression} is not an integer at {values}")
    return total.numerator


def value_at(written: str, *sizes: Any) -> Any:
    """Evaluate a lambdified sum or T_n. The sizes are integers of any type, or arrays of them."""
    if any(getattr(size, "ndim", 0) for size in sizes):
        import numpy as np

        return np.vectorize(lambda *each: float(value_at(written, *each)), [float])(*sizes)
    if any(size != int(size) for size in sizes):
        raise InvalidValueError(f"a count is defined only at integers, not at {sizes}")
    expression, symbols = _parsed(written)
    return _evaluator(expression)(dict(zip(symbols, map(int, sizes), strict=True)))


@cache
def _parsed(written: str) -> Any:
    return sp.sympify(written, {"FiniteSum": FiniteSum, "central_trinomial": central_trinomial})
