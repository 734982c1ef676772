"""The two computed parts of the proof that the gain (6)/(7) grows with n.

The proof is in appendix A of the article.
"""

from fractions import Fraction
from functools import cache
from itertools import accumulate
from operator import add
from typing import Any, NamedTuple

from mpmath.ctx_iv import MPIntervalContext

from counting.support.errors import InternalError

LAST_TRIED = 1000


class LargeSizeBound(NamedTuple):
    """The inequality at n = `start`, and the factors by which its sides shrink from there."""

    start: int
    left: Fraction  # a lower bound
    right: Fraction  # an upper bound
    left_factor: Fraction  # a lower bound
    right_factor: Fraction  # an upper bound


class PaperCounts(NamedTuple):
    classical: int
    small_block: int
    meet_in_middle: int


@cache
def tail() -> LargeSizeBound:
    """Find the least n from which interval arithmetic proves the inequality for all larger n."""
    iv = MPIntervalContext()
    b3, b4 = ((1 + j / iv.mpf(j - 1) ** (iv.mpf(j - 1) / j)) / 3 for j in (3, 4))
    third = iv.mpf(1) / 3
    left = iv.sqrt(3) / (2 * iv.pi) * 2 / 3  # at n = 0, as B(1, 3/2) = 2/3
    for n in range(1, LAST_TRIED):
        left = left * (2 * n) / (2 * n + 3)
        right = 2 * (b3 ** (n + 1) + n * b4 ** (n + 1) + 3 * (2 * third) ** n) + 4 * third ** (
            n + 1
        )
        if not left > right:
            continue
        found = LargeSizeBound(
            n,
            _endpoints(left)[0],
            _endpoints(right)[1],
            Fraction(2 * n + 2, 2 * n + 5),
            max(_endpoints(factor)[1] for factor in (b3, b4 * (n + 1) / n, 2 * third)),
        )
        if found.left > found.right and found.left_factor > found.right_factor:
            return found
    raise InternalError(f"the inequality holds at no n below {LAST_TRIED}")


def _endpoints(interval: Any) -> list[Fraction]:
    return [(-1) ** sign * int(man) * Fraction(2) ** exp for sign, man, exp, _ in interval._mpi_]


@cache
def paper_counts_up_to(last: int) -> dict[int, dict[int, PaperCounts]]:
    """Compute (6) and (7) for all 2 <= N <= n <= last. This is much faster than `count`."""
    pascal = [[1]]
    for _ in range(last):
        pascal.append(list(map(add, [0, *pascal[-1]], [*pascal[-1], 0])))
    partial_sums = [list(accumulate(row)) for row in pascal]

    def layer(n: int, j: int) -> int:
        """Compute L(n, j) by the size k of K1. K2 is any disjoint set that makes K large enough."""
        total = partial_sums[n][n] - partial_sums[n][j - 1]
        for k in range(1, n // j + 1):
            total += pascal[n][k] * partial_sums[n - k][n - j * k]
        return total

    layers_up_to = {1: [0] * (last + 1)}  # L(n, 2) + ... + L(n, j), for each n
    for j in range(2, last):
        below = layers_up_to[j - 1]
        layers_up_to[j] = below[:j] + [below[n] + layer(n, j) for n in range(j, last + 1)]
    twos, threes = ([base**n for n in range(last + 1)] for base in (2, 3))
    return {
        N: {
            n: PaperCounts(
                twos[n] + (N - 2) * threes[n],
                partial_sums[n][n // N] + layers_up_to[N - 1][n],
                twos[n] + layers_up_to[(N - 1) // 2 + 1][n],
            )
            for n in range(N, last + 1)
        }
        for N in range(2, last + 1)
    }
