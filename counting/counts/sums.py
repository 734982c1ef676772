"""The sympy objects that appear in formulas."""

from functools import cache
from typing import Any, NoReturn

import sympy as sp

from counting.counts.evaluation import value_of, whole
from counting.support.errors import InvalidValueError, LimitExceededError
from counting.support.limits import MAX_TRINOMIAL_ORDER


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
