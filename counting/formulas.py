"""Any scheme's count as a sympy expression."""

import sympy as sp

from counting.counts.sums import FiniteSum, N, j, n
from counting.counts.symbolic import derive
from counting.paper.formulas import FORMULAS, small_block_layer
from counting.schemes import BUILT_IN, SchemeLike, resolve

_PINNED_LAYERS = (
    (3 ** (n - 1) - 1) / 2 - (n - 1) + FiniteSum(small_block_layer(n - 1), (j, 3, N - 1))
)
_BEYOND_PAPER = {
    "anchored": 2 ** (n - 1) + FiniteSum((3 ** (n - j) - 1) / 2, (j, 1, N - 2)),
    "pinned": 2 ** (n - 1) + sp.Piecewise((_PINNED_LAYERS, N >= 3), (0, True)),
}


def formula(scheme: SchemeLike, agents: int | None = None) -> sp.Expr:
    """The count as an expression in `counting.n`, valid for n >= agents.

    With `agents`, it is derived from the steps of any scheme, in closed form where one is
    known. Without, it is a built-in scheme's formula in `counting.N` too, valid for N >= 2.
    """
    scheme = resolve(scheme)
    if agents is not None:
        return derive(scheme, agents)
    if scheme not in BUILT_IN:
        raise ValueError(f"scheme {scheme.name!r} is not built in, so its formula needs agents=")
    return (FORMULAS | _BEYOND_PAPER)[scheme.name]
