"""The least count that a fixed scheme can have."""

from counting.support.arguments import whole_number
from counting.support.limits import MAX_BOUND_TASKS


def lower_bound(tasks: int) -> int:
    """The operations that any fixed scheme needs for three or more agents.

    A fixed scheme joins the values of two disjoint sets in each operation, and chooses
    those sets without looking at the costs. The number is the count of the algorithm ODP for
    complete set partitioning (Michalak et al. 2016).

    Args:
        tasks: The number of tasks, n.

    Returns:
        (3^(n-1) - 1) / 2, as an int.

    Example:
        >>> lower_bound(10)
        9841
    """
    power: int = 3 ** (whole_number("tasks", tasks, most=MAX_BOUND_TASKS) - 1)
    return (power - 1) // 2
