"""The smallest number of operations that a fixed scheme can take."""

from typing import Any

from counting.support.arguments import is_symbolic, whole_number
from counting.support.limits import MAX_BOUND_TASKS


def lower_bound(tasks: Any) -> Any:
    """Return the number of operations that any fixed scheme needs with three or more agents.

    In each operation, a fixed scheme combines the values of two disjoint sets, and it chooses
    those sets without looking at the costs. The bound equals the count of ODP, an algorithm for
    complete set partitioning (Michalak et al. 2016).

    Args:
        tasks: The number of tasks, or the symbol `counting.n`.

    Returns:
        (3^(n-1) - 1) / 2, as an int or as a sympy expression.

    Raises:
        ValueError: If `tasks` is not between 1 and 10^6.

    Example:
        >>> from counting import lower_bound, n
        >>> lower_bound(10), lower_bound(n)
        (9841, 3**(n - 1)/2 - 1/2)
    """
    if is_symbolic(tasks):
        return (3 ** (tasks - 1) - 1) / 2
    return (3 ** (whole_number("tasks", tasks, most=MAX_BOUND_TASKS) - 1) - 1) // 2
