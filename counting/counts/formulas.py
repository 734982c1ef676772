"""The count of every built-in scheme as a formula in n and N, valid for 2 <= N <= n.

The paper's four formulas are in `paper_formulas.py`. Those of the other schemes are derived by
hand in docs/mathematics.md. None of them reads a scheme's steps, so each checks the other.
"""

from sympy import Eq, Expr, Piecewise

from counting.counts import paper_formulas as paper
from counting.counts.paper_formulas import small_block_layer
from counting.counts.sums import FiniteSum, N, exact_value, j, n
from counting.counts.symbolic import derive
from counting.schemes.scheme import BUILT_IN, SchemeLike, resolve
from counting.support.errors import InvalidValueError


def _printed_variant() -> Expr:
    """Return formula (7) with its inner sum from k = 1, which the paper's table matches."""
    return 2**n + FiniteSum(small_block_layer(first_k=1), (j, 2, paper.MIDDLE_LAYER))


def _anchored() -> Expr:
    return 2 ** (n - 1) + FiniteSum((3 ** (n - j) - 1) / 2, (j, 1, N - 2))


def _pinned() -> Expr:
    layers = (3 ** (n - 1) - 1) / 2 - (n - 1) + FiniteSum(small_block_layer(n - 1), (j, 3, N - 1))
    return 2 ** (n - 1) + Piecewise((layers, N >= 3), (0, True))


def _staircase() -> Expr:
    above_bound = FiniteSum(small_block_layer(n - N + j - 1, first_k=1), (j, 3, N - 1))
    return Piecewise(((3 ** (n - 1) - 1) / 2 + above_bound, N >= 3), (2**n / 2 - 1, Eq(N, 2)))


FORMULAS = {
    "classical": paper.classical(),
    "skip-small": paper.skip_small(),
    "small-block": paper.small_block(),
    "meet-in-middle": paper.meet_in_middle(),
    "meet-in-middle-printed": _printed_variant(),
    "anchored": _anchored(),
    "pinned": _pinned(),
    "staircase": _staircase(),
}


def formula(scheme: SchemeLike, agents: int | None = None) -> Expr:
    """Write a scheme's operation count as a sympy expression.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        agents: The number of agents. If it is given, the formula is derived from the scheme's
            steps, in closed form where one is known. Only a built-in scheme can do without it.

    Returns:
        An expression in `counting.n`, the number of tasks, which is valid for n >= agents.
        Without `agents` it also contains `counting.N`, and is valid for 2 <= N <= n. Outside
        that range the expression may still have a value, but the value is not a count.

    Raises:
        ValueError: If the scheme has a `sizes` rule, or is your own and `agents` is missing.

    Example:
        >>> from counting import formula
        >>> formula("classical", agents=5)
        2**n + 3*3**n
    """
    scheme = resolve(scheme)
    if agents is not None:
        return derive(scheme, agents)
    if scheme not in BUILT_IN:
        raise InvalidValueError(
            f"scheme {scheme.name!r} is not built in, so its formula needs agents= or --agents"
        )
    return FORMULAS[scheme.name]


def evaluate(scheme: str, tasks: int, agents: int) -> int:
    return exact_value(FORMULAS[scheme], {n: tasks, N: agents})
