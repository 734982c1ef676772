"""The sympy objects that appear in formulas, and the exact evaluation of a formula.

Evaluating is much faster than sympy's `subs`. Each formula is translated into the source of a
Python function. Its sums become generator expressions, in which each binomial coefficient is
computed from the one before.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NoReturn

import sympy as sp

from counting.support.digits import format_exact
from counting.support.errors import InternalError, InvalidValueError, LimitExceededError
from counting.support.limits import MAX_SUM_TERMS, MAX_TRINOMIAL_ORDER


# This class and `Sum` have sympy's names, by which its printers look up brackets and constructors.
class Symbol(sp.Symbol):
    """The index of one of our sums. It equals no symbol of the user's, so it can capture none."""


n = sp.Symbol("n", integer=True, positive=True)
N = sp.Symbol("N", integer=True, positive=True)
i, j, k = sp.symbols("i j k", integer=True, nonnegative=True, cls=Symbol)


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


class Sum(_OnWholeNumbers, sp.Sum):
    """A Sum that adds up its terms as soon as it has no free symbol.

    sympy's own Sum first searches for a closed form of the inner sum. With floors in the limits,
    that takes seconds at n = 10 and leaves hypergeometric functions in the result.
    """

    def __new__(cls, *arguments: Any, **assumptions: Any) -> sp.Expr:
        total = super().__new__(cls, *arguments, **assumptions)
        if not isinstance(total, cls):
            return total
        if not (free := total.free_symbols):
            # Evaluate now, before simplify or int can rewrite the terms into functions with poles.
            return sp.Rational(value_of(total, {}))
        users = {symbol.name for symbol in free if not isinstance(symbol, Symbol)}
        for index in (v for v in total.atoms(Symbol) - free if v.name in users):
            taken = {symbol.name for symbol in total.atoms(sp.Symbol)}
            names = (f"{index.name}_{number}" for number in range(1, len(taken) + 2))
            other = Symbol(next(name for name in names if name not in taken), **index.assumptions0)
            return total.xreplace({index: other})  # or else both would print alike
        return total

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

    def _latex(self, printer: Any) -> str:
        """Print one sigma for each index, as Ivanko does. sympy would stack the indices."""
        sigmas = "".join(
            r"\sum_{{{}={}}}^{{{}}} ".format(*map(printer._print, limit))
            for limit in reversed(self.limits)
        )
        body = printer._print(self.function)
        return sigmas + (rf"\left({body}\right)" if self.function.is_Add else body)


class indicator(_ExactInLambdify, sp.Function):
    """The sympy function that is 1 if a condition holds, and otherwise 0.

    It appears in the formulas of `sizes` rules. Unlike a Piecewise, it stays in its sum.

    Example:
        >>> from counting import indicator, n
        >>> indicator(n > 3).subs(n, 4)
        1
    """

    is_integer = is_nonnegative = True

    @classmethod
    def eval(cls, condition: sp.Basic) -> sp.Expr | None:
        return sp.Integer(bool(condition)) if condition in (sp.true, sp.false) else None

    def _eval_simplify(self, **_: Any) -> sp.Expr:
        return self

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        """Print Iverson's bracket."""
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"\left[{printer._print(self.args[0])}\right]{power}"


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
        if order.is_Number and order.is_finite and order >= 0:
            return sp.Integer(cls._value(whole(value_of(order, {}))))
        return order if order is sp.oo else None

    @staticmethod
    def _value(order: int) -> int:
        if order > MAX_TRINOMIAL_ORDER:
            raise LimitExceededError(
                f"central_trinomial is past the limit of n = {MAX_TRINOMIAL_ORDER:,}: for a gain, "
                "call counting.gain with numbers and digits="
            )
        before, current = 0, 1
        for m in range(1, order + 1):
            before, current = current, ((2 * m - 1) * current + 3 * (m - 1) * before) // m
        return current

    def _eval_rewrite_as_Sum(self, order: sp.Expr, **_: Any) -> sp.Expr:
        term = sp.binomial(order, 2 * k) * sp.binomial(2 * k, k)
        return Sum(term, (k, 0, sp.floor(order / 2)))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return f"T_{{{printer._print(self.args[0])}}}" + ("" if exp is None else f"^{{{exp}}}")


def value_at(written: str, *sizes: Any) -> Any:
    """Evaluate a lambdified sum or T_n. The sizes are integers of any type, or arrays of them."""
    for size in sizes:
        # The rest of the formula is computed in that type, and has terms of up to 200 * 3^n.
        if getattr(getattr(size, "dtype", None), "kind", "") in ("i", "u") and size.size:
            bits = 8 * size.dtype.itemsize - 1
            if 200 * 3 ** min(int(size.max()), bits) >= 2**bits:
                raise InvalidValueError(
                    f"{size.dtype} can overflow at the size {size.max()}: pass Python ints, or "
                    "an array with dtype=float or dtype=object"
                )
    if any(getattr(size, "ndim", 0) for size in sizes):
        import numpy as np

        return np.vectorize(lambda *each: float(value_at(written, *each)), [float])(*sizes)
    expression, symbols = _parsed(written)
    return value_of(expression, dict(zip(symbols, map(whole, sizes), strict=True)))


@cache
def _parsed(written: str) -> Any:
    ours = {"Sum": Sum, "central_trinomial": central_trinomial}
    return sp.sympify(written, ours | {"indicator": indicator})


Limits = tuple[Any, ...]  # for each sum from the innermost: its index, first value and last value
_JOINED_BY = {sp.Add: " + ", sp.Mul: " * ", sp.And: " and ", sp.Or: " or "}


def value_of(expression: sp.Basic, values: Mapping[sp.Symbol, int]) -> Any:
    function, symbols = _compiled(expression)
    return function(*map(values.__getitem__, symbols))


def exact_value(expression: sp.Expr, values: Mapping[sp.Symbol, int]) -> int:
    total = Fraction(value_of(expression, values))
    if total.denominator != 1:
        raise InternalError(f"the count {expression} is not an integer at {values}")
    return total.numerator


def whole(number: Any) -> int:
    real = getattr(number, "real", number)  # sympy's plots pass complex numbers
    if number != int(real):
        raise InvalidValueError(f"a count is defined only at integers, not at {format_exact(real)}")
    return int(real)


@lru_cache(maxsize=1024)
def _compiled(term: sp.Basic, limits: Limits = ()) -> tuple[Callable[..., Any], list[sp.Symbol]]:
    """Translate an expression, or its sum over some limits, into a function of its symbols."""
    free = term.free_symbols
    for index, low, high in limits:
        free = free - {index} | low.free_symbols | high.free_symbols
    source = _Source(symbols := list(free))
    head = f"lambda {', '.join(map(source.of, symbols))}: "
    body = source.of_sum(term, limits) if limits else source.of(term)
    function = eval(head + body, source.scope)
    # An inner sum is the same for every n, and several schemes have the same layers.
    return lru_cache(maxsize=1 << 17)(function) if limits else function, symbols


class _Source:
    """Writes Python source. Every name in it is ours, so no text of a user's is ever run."""

    def __init__(self, symbols: list[sp.Symbol]) -> None:
        self._names = {symbol: f"size{at}" for at, symbol in enumerate(symbols)}
        self.scope: dict[str, Any] = {}

    def of(self, e: Any) -> str:
        if e in self._names:
            return self._names[e]
        if e is sp.true or e is sp.false:
            return str(e)
        if e.is_Number:
            top, bottom = sp.Rational(e).as_numer_denom()  # evalf(subs=...) passes sizes as Floats
            return f"({hex(top)})" if bottom == 1 else self._call(Fraction, top, bottom)
        if type(e) in _JOINED_BY:
            return f"({_JOINED_BY[type(e)].join(map(self.of, e.args))})"
        if e.is_Relational:
            return f"({self.of(e.lhs)} {e.rel_op} {self.of(e.rhs)})"
        if isinstance(e, sp.floor):
            return "({} // {})".format(*map(self.of, e.args[0].as_numer_denom()))
        if isinstance(e, sp.Piecewise):
            cases = (f"{self.of(value)} if {self.of(holds)} else " for value, holds in e.args)
            return f"({''.join(cases)}None)"
        if isinstance(e, sp.Sum):
            return self._call_sum(e.function, e.limits)
        if known := _FUNCTIONS.get(type(e).__name__):
            return self._call(known, *e.args)
        return self._call(lambda *given: value_of(sp.Rational(e.func(*given)), {}), *e.args)

    def of_sum(self, term: sp.Expr, limits: Limits) -> str:
        *inner, (index, low, high) = limits
        loop = f"index in {self._call(_indices, low, high)}"
        factors = [] if inner else sp.Mul.make_args(term)
        for factor in factors:
            top, bottom = factor.args if isinstance(factor, sp.binomial) else (index, index)
            if not (top.has(index) or (shift := bottom - index).has(index)):
                loop = f"index, ways in {self._call(_with_binomials, low, high, top, shift)}"
                self._names[factor] = "ways"
                break
        self._names[index] = "index"
        if inner:
            return f"sum({self._call_sum(term, tuple(inner))} for {loop})"
        tests = [factor for factor in factors if isinstance(factor, indicator)]
        product = " * ".join(self.of(factor) for factor in factors if factor not in tests)
        conditions = "".join(f" if {self.of(test.args[0])}" for test in tests)
        return f"sum({product or 1} for {loop}{conditions})"

    def _call_sum(self, term: sp.Expr, limits: Limits) -> str:
        function, symbols = _compiled(term, limits)
        return self._call(function, *symbols)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> str:
        self.scope[name := f"function{len(self.scope)}"] = function
        return f"{name}({', '.join(map(self.of, arguments))})"


def _indices(low: Any, high: Any) -> range:
    if high - low > MAX_SUM_TERMS:
        raise LimitExceededError(
            f"a formula's sums are past the limit of {MAX_SUM_TERMS:,} tasks: call "
            "counting.count or counting.gain with numbers instead"
        )
    return range(whole(low), whole(high) + 1)


def _with_binomials(low: Any, high: Any, top: Any, shift: Any) -> Iterator[tuple[int, int]]:
    """Yield each index i from `low` to `high` with C(top, i + shift), unless i + shift < 0."""
    top, shift = whole(top), whole(shift)
    bottoms = _indices(max(low + shift, 0), high + shift)
    ways = math.comb(top, bottoms.start) if bottoms else 0
    for bottom in bottoms:
        yield bottom - shift, ways
        ways = ways * (top - bottom) // (bottom + 1)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Pow": lambda base, power: (base if power >= 0 else Fraction(base)) ** whole(power),
    "binomial": lambda top, bottom: math.comb(whole(top), whole(bottom)) if bottom >= 0 else 0,
    "Max": max,
    "indicator": int,
}
