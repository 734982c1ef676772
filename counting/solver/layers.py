"""All layers of a small instance, for study or for checking one's own program."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from counting.schemes.scheme import CLASSICAL, SchemeLike, plan, resolve
from counting.solver import reference
from counting.solver.cost_input import Cost, CostInput, plain
from counting.support.arguments import whole_number
from counting.support.escaping import name_list
from counting.support.limits import MAX_LAYERS_TASKS


def layers(
    cost: Cost,
    agents: int,
    *,
    tasks: int | Iterable[Any] | None = None,
    scheme: SchemeLike | None = None,
) -> pd.DataFrame:
    """Tabulate the dynamic program's values. v_j(K) is the optimum for the set K with j agents.

    Args:
        cost: A sequence of 2^n costs indexed by bit mask, or a function from a frozenset of tasks
            to its cost.
        agents: The number of the last layer, up to 12.
        tasks: The number of tasks (up to 12), or their labels. It is required if `cost` is a
            function.
        scheme: If a scheme is given, only the cells that it computes are filled, and the others are
            None.

    Returns:
        A DataFrame with one row for each set, in bit-mask order, and one column for each j.

    Raises:
        ValueError: If a cost or the scheme is invalid, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import duration_costs, layers
        >>> layers(duration_costs([3, 4]), 2, tasks=["a", "b"]).loc["{a, b}"].tolist()
        [7, 4]
    """
    agents, given = whole_number("agents", agents, most=MAX_LAYERS_TASKS), CostInput(cost, tasks)
    n = given.at_most(MAX_LAYERS_TASKS, "layers")
    # With one more agent, the classical scheme computes our last layer for every set.
    steps = plan(CLASSICAL, agents + 1) if scheme is None else plan(resolve(scheme), agents, n)
    v = reference.run(steps, list(map(plain, given.costs()[0]))).layers
    sets, numbers = range(1 << n), range(1, agents + 1)
    names = ["{" + name_list(given.members(K)) + "}" for K in sets]
    return pd.DataFrame(
        [[v.get(j, {}).get(K) for j in numbers] for K in sets],
        index=pd.Index(names, name="set"),
        columns=pd.Index(numbers, name="layer"),
        dtype=object,
    )
