"""The paper's counts as it prints them, for N >= 2.

They are transcribed from its section 3 and know nothing of Steps, so each checks the other.
"""

from sympy import Expr, Mul, S, binomial, floor

from counting.counts.sums import FiniteSum, N, i, j, k, n


def small_block_layer(tasks: Expr, first_k: int = 0) -> Expr:
    """L(tasks, j)."""
    splits = FiniteSum(binomial(i, k), (k, first_k, floor(i / j)))
    return FiniteSum(binomial(tasks, i) * splits, (i, j, tasks))


_V = floor(Mul(S.Half, N - 1, evaluate=False)) + 1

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
}


def evaluate(scheme: str, tasks: int, agents: int) -> int:
    return int(FORMULAS[scheme].subs({n: tasks, N: agents}).doit())
