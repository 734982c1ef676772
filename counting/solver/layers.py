"""Every layer of a small instance, to read or to check one's own program against."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from counting.schemes.scheme import CLASSICAL, SchemeLike, plan, resolve
from counting.solver import reference
from counting.solver.cost_input import Cost, CostInput, plain
from counting.support.arguments import whole_number
from counting.support.limits import MAX_LAYERS_TASKS


def layers(
    cost: Cost,
    agents: int,
    *,
    tasks: int | Iterable[Any] | None = None,
    scheme: SchemeLike | None = None,
) -> pd.DataFrame:
    """Every value of the dynamic program: v_j(K) is the optimum for the set K with j agents.

    Args:
        cost: A sequence of 2^n numbers indexed by bit mask, or a function of a frozenset.
        agents: The last layer, up to 12.
        tasks: The number of tasks, up to 12, or their labels. A function needs it.
        scheme: With one, only the cells that it computes are filled, and the others are None.

    Returns:
        A DataFrame with a row for each set, in the order of bit masks, and a column for each j.

    Example:
        >>> layers(duration_costs([3, 4]), 2, tasks=["a", "b"]).loc["{a, b}"].tolist()
        [7, 4]
    """
    agents, given = whole_number("agents", agents, most=MAX_LAYERS_TASKS), CostInput(cost, tasks)
    n = given.at_most(MAX_LAYERS_TASKS, "layers")
    # With one agent more, the classical scheme computes our last layer on every set.
    steps = plan(CLASSICAL, agents + 1) if scheme is None else plan(resolve(scheme), agents, n)
    v = reference.run(steps, list(map(plain, given.costs()[0]))).layers
    sets, numbers = range(1 << n), range(1, agents + 1)
    names = ["{" + ", ".join(map(str, given.members(K))) + "}" for K in sets]
    return pd.DataFrame(
        [[v.get(j, {}).get(K) for j in numbers] for K in sets],
        index=pd.Index(names, name="set"),
        columns=pd.Index(numbers, name="layer"),
        dtype=object,
    )
