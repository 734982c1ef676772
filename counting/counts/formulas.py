"""Every built-in scheme's count in n and N, for N >= 2.

The paper's are transcribed from its section 3. None knows of Steps, so each checks the other.
"""

from sympy import Eq, Expr, Mul, Piecewise, S, binomial, floor

from counting.counts.sums import FiniteSum, N, exact_value, i, in_range, j, k, n
from counting.counts.symbolic import derive
from counting.schemes.scheme import BUILT_IN, SchemeLike, resolve
from counting.support.errors import InvalidValueError


def small_block_layer(tasks: Expr, first_k: int = 0) -> Expr:
    """L(tasks, j)."""
    splits = FiniteSum(binomial(i, k), (k, first_k, floor(i / j)))
    return FiniteSum(binomial(tasks, i) * splits, (i, j, tasks))


_V = floor(Mul(S.Half, N - 1, evaluate=False)) + 1
_PINNED_LAYERS = (
    (3 ** (n - 1) - 1) / 2 - (n - 1) + FiniteSum(small_block_layer(n - 1), (j, 3, N - 1))
)
_STAIRCASE = (3 ** (n - 1) - 1) / 2 + FiniteSum(
    small_block_layer(n - N + j - 1, first_k=1), (j, 3, N - 1)
)

FORMULAS = {
    # (6)
    "classical": 2**n + (N - 2) * FiniteSum(2**i * binomial(n, i), (i, 0, n)),
    "skip-small": 2**n + FiniteSum(FiniteSum(2**i * binomial(n, i), (i, j, n)), (j, 2, N - 1)),
    "small-block": FiniteSum(binomial(n, k), (k, 0, floor(n / N)))
    + FiniteSum(small_block_layer(n), (j, 2, N - 1)),
    # (7)
    "meet-in-middle": 2**n + FiniteSum(small_block_layer(n), (j, 2, _V)),
    # Not in the paper: (7) with its inner sum from k = 1.
    "meet-in-middle-printed": 2**n + FiniteSum(small_block_layer(n, first_k=1), (j, 2, _V)),
    "anchored": 2 ** (n - 1) + FiniteSum((3 ** (n - j) - 1) / 2, (j, 1, N - 2)),
    "pinned": 2 ** (n - 1) + Piecewise((_PINNED_LAYERS, N >= 3), (0, True)),
    "staircase": Piecewise((_STAIRCASE, N >= 3), (2**n / 2 - 1, Eq(N, 2))),
}


def formula(scheme: SchemeLike, agents: int | None = None) -> Expr:
    """Write a scheme's count as a sympy expression.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        agents: With it, the formula is derived from the steps, in closed form where one is known.
            Only a built-in scheme can do without.

    Returns:
        An expression in `counting.n`, the number of tasks, for n >= agents. Without `agents` it
        is in `counting.N` too, and is nan unless 2 <= N <= n.

    Example:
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
    return in_range(FORMULAS[scheme.name], n, N)


def evaluate(scheme: str, tasks: int, agents: int) -> int:
    return exact_value(FORMULAS[scheme], {n: tasks, N: agents})
