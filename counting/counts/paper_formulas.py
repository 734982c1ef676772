"""The four operation counts of Ivanko (2013), as printed in its section 3.

There are n tasks and N agents, and every formula is valid for 2 <= N <= n. One operation is one
max of two numbers. The paper writes C_n^i for the binomial coefficient C(n, i), and [x] for the
floor of x. In the sums, j is a layer (a number of agents), i is the size of a set K, and k is the
size of the part K1 that is split off from K.

These formulas are transcribed, not derived. `step_counts.py` derives the same counts from the steps
of each scheme, and the main job compares the two.
"""

from sympy import Expr, Mul, S, binomial, floor

from counting.counts.sums import N, Sum, i, j, k, n


def classical() -> Expr:
    r"""Return formula (6), the count of scheme 1.

    As printed::

        2^n + (N - 2) \sum_{i=0}^n 2^i C_n^i                                                  (6)

    Each of the layers 2 to N - 1 tries all 2^i splits of every set of size i. The last layer
    tries the 2^n splits of the set of all tasks.

    >>> classical().doit()
    2**n + 3**n*(N - 2)
    >>> classical().subs({n: 10, N: 5}).doit()
    178171
    """
    return 2**n + (N - 2) * Sum(2**i * binomial(n, i), (i, 0, n))


def skip_small() -> Expr:
    r"""Return the count of scheme 2, which is the first unnumbered formula after (6).

    As printed::

        2^n + \sum_{j=2}^{N-1} { \sum_{i=j}^n 2^i C_n^i }

    This is scheme 1, except that layer j skips the sets with fewer than j tasks.

    >>> skip_small().subs({n: 10, N: 5}).doit()
    176788
    """
    layer = Sum(2**i * binomial(n, i), (i, j, n))
    return 2**n + Sum(layer, (j, 2, N - 1))


def small_block() -> Expr:
    r"""Return the count of scheme 3, which is the unnumbered formula just before (7).

    As printed::

        \sum_{k=0}^{[n/N]} C_n^k
            + \sum_{j=2}^{N-1} { \sum_{i=j}^n ( C_n^i \sum_{k=0}^{[i/j]} C_i^k ) }

    This is scheme 2, except that layer j tries only the splits with k <= i/j. The smallest of j
    blocks is always that small. The first sum applies the same rule to the last layer.

    >>> small_block().subs({n: 10, N: 5}).doit()
    55502
    """
    last_layer = Sum(binomial(n, k), (k, 0, floor(n / N)))
    return last_layer + Sum(small_block_layer(), (j, 2, N - 1))


def meet_in_middle() -> Expr:
    r"""Return formula (7), the count of scheme 4.

    As printed::

        2^n + \sum_{j=2}^{[(N-1)/2]+1} { \sum_{i=j}^n ( C_n^i \sum_{k=0}^{[i/j]} C_i^k ) }    (7)

    This computes the layers of scheme 3 only up to the middle one. It then combines two layers
    over all 2^n splits of the set of all tasks.

    >>> meet_in_middle().subs({n: 10, N: 5}).doit()  # the paper's table prints 47316
    49297
    """
    return 2**n + Sum(small_block_layer(), (j, 2, MIDDLE_LAYER))


MIDDLE_LAYER = floor(Mul(S.Half, N - 1, evaluate=False)) + 1


def small_block_layer(tasks: Expr = n, first_k: int = 0) -> Expr:
    """Return the expression in braces in (7), which is the count of layer j."""
    splits = Sum(binomial(i, k), (k, first_k, floor(i / j)))
    return Sum(binomial(tasks, i) * splits, (i, j, tasks))
