"""Find a closed form that fits measured operation counts exactly."""

from collections.abc import Mapping
from itertools import combinations
from numbers import Rational
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from counting.counts.sums import central_trinomial, exact_value, n
from counting.support.arguments import whole_number
from counting.support.errors import InvalidTypeError, InvalidValueError
from counting.support.limits import MAX_GUESS_TASKS

# Among fits with the same number of terms, the one with the earliest functions wins.
BASIS = (
    *(sp.S.One, n, 2**n, 3**n, n**2, n * 2**n, central_trinomial(n)),
    *(base**n for base in range(4, 9)),
)
SPARE_SIZES = 2  # any k counts fit k terms, so only further sizes are evidence


def guess_formula(counts: Mapping[int, int]) -> sp.Expr | None:
    """Find the simplest closed form that matches some operation counts exactly.

    The candidates are the rational combinations of 1, n, n^2, n*2^n, T_n and b^n for b = 2 to 8,
    where T_n is `central_trinomial(n)`. The result is a fit, not a proof: it may be wrong at sizes
    that you did not give.

    Args:
        counts: A mapping from the number of tasks, up to 1,000, to the count, such as a dict or a
            pandas Series. A formula with k terms needs at least k + 2 sizes.

    Returns:
        The matching sympy expression in `counting.n` with the fewest terms, or None.

    Raises:
        TypeError: If `counts` is not a mapping, or a count is not an integer or a fraction.
        ValueError: If a size is negative or past the limit.

    Example:
        >>> from counting import guess_formula
        >>> guess_formula({3: 38, 4: 130, 5: 422, 6: 1330})
        -2*2**n + 2*3**n
        >>> guess_formula({3: 38, 4: 130, 5: 422}) is None
        True
    """
    points = _checked_points(counts)
    # These many sizes determine any fit, and the rest only have to confirm it.
    sample = sorted(points)[: len(BASIS) + SPARE_SIZES]
    rows = [[*(exact_value(f, {n: size}) for f in BASIS), points[size]] for size in sample]
    system = DomainMatrix.from_Matrix(sp.Matrix(rows)).to_field().rref()[0]
    for length in range(min(len(points) - SPARE_SIZES, len(BASIS)) + 1):
        for chosen in combinations(range(len(BASIS)), length):
            fit = _solve(system, chosen)
            if fit is not None and all(fit.subs(n, size) == points[size] for size in points):
                return fit
    return None


def largest_term_first(fit: sp.Expr) -> str:
    """Print a fit with its fastest-growing term first."""
    terms = sorted(sp.Add.make_args(fit), key=lambda term: -abs(term.subs(n, MAX_GUESS_TASKS)))
    return " + ".join(map(str, terms)).replace("+ -", "- ")


def _solve(system: DomainMatrix, chosen: tuple[int, ...]) -> sp.Expr | None:
    """Return the combination of the chosen columns that equals the last, if exactly one does."""
    reduced, pivots = system.extract(range(system.shape[0]), [*chosen, len(BASIS)]).rref()
    if list(pivots) != list(range(len(chosen))):
        return None
    weights = reduced.to_Matrix()[:, -1]
    return sp.Add(*(weight * BASIS[at] for at, weight in zip(chosen, weights, strict=False)))


def _checked_points(counts: Any) -> dict[int, sp.Rational]:
    if not hasattr(counts, "items") or getattr(counts, "ndim", 1) != 1:
        raise InvalidTypeError(
            f"counts must map each number of tasks to a count, not be a {type(counts).__name__}"
        )
    points: dict[int, sp.Rational] = {}
    for key, value in counts.items():
        size = whole_number("a number of tasks", key, least=0, most=MAX_GUESS_TASKS)
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
            value = int(value)  # a larger float may have lost digits
        if isinstance(value, bool) or not isinstance(value, Rational):
            raise InvalidTypeError(f"the count at n = {size} must be exact, not {value!r}")
        count = sp.Rational(int(value.numerator), int(value.denominator))
        if points.setdefault(size, count) != count:
            raise InvalidValueError(f"n = {size} has two different counts")
    return points
