"""Exact operation counts, derived from a scheme's steps, and the lower bound on them."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, Literal, get_args

from counting.counts.step_counts import (
    MAX_REMEMBERED_TASKS,
    comparisons,
    counting_work,
    step_counts,
    values_kept,
)
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, plan, resolve
from counting.schemes.step import Step
from counting.support.arguments import is_symbolic, one_or_more, tasks_and_agents, whole_number
from counting.support.digits import readable
from counting.support.errors import InvalidValueError, LimitExceededError
from counting.support.limits import (
    MAX_BOUND_TASKS,
    MAX_COUNT_WORK,
    MAX_ESTIMATE_TASKS,
    MAX_FORMULA_AGENTS,
    MAX_LIST_LENGTH,
)
from counting.support.progress import Advance, progress

Measure = Literal["operations", "values", "comparisons"]
WorkMeasure = Literal["operations", "comparisons"]
MEASURES, WORK_MEASURES = get_args(Measure), get_args(WorkMeasure)


def count(scheme: SchemeLike, tasks: int, agents: int, *, measure: Measure = "operations") -> int:
    """Count the operations of a scheme exactly. One operation is one max of two numbers.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        tasks: The number of tasks.
        agents: The number of agents, at most the number of tasks.
        measure: "operations" counts the maxes, "comparisons" counts the maxes and the mins, and
            "values" counts the values stored by a solver that keeps every layer.

    Returns:
        The count, as an int.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import count
        >>> count("meet-in-middle", 10, 5)
        49297
        >>> count("meet-in-middle", 10, 5, measure="comparisons")
        96612
    """
    scheme, (tasks, agents) = resolve(scheme), check_count_limit(tasks, agents)
    if measure == "operations" and tasks <= MAX_REMEMBERED_TASKS and scheme in BUILT_IN:
        return _remembered_count(scheme.name, tasks, agents)
    return count_rows([tasks], agents, [scheme], measure)[0][1]


@lru_cache(maxsize=1 << 16)  # a report needs most counts for several figures and checks
def _remembered_count(name: str, tasks: int, agents: int) -> int:
    return sum(step_counts(plan(resolve(name), agents), tasks))


def cheapest_built_in(tasks: int, agents: int) -> Scheme:
    """Return the built-in scheme with the fewest operations, or the first one if several tie."""
    return min(BUILT_IN, key=lambda scheme: count(scheme, tasks, agents))


def count_by_step(scheme: SchemeLike, tasks: int, agents: int) -> list[tuple[Step, int]]:
    scheme = resolve(scheme)
    tasks, agents = check_count_limit(tasks, agents)
    steps = plan(scheme, agents, tasks)
    with progress(scheme.name, counting_work(steps, tasks)) as advance:
        return list(zip(steps, step_counts(steps, tasks, advance), strict=True))


def count_rows(
    tasks: int | Iterable[int],
    agents: int,
    schemes: Sequence[Scheme],
    measure: Measure = "operations",
) -> list[tuple[int, ...]]:
    """Return a row (n, count, count, ...) for each n, after checking all the sizes."""
    check_measure(measure, MEASURES)
    sizes = check_work((n, agents) for n in one_or_more("tasks", tasks))
    jobs = [(n, [plan(scheme, N, n) for scheme in schemes]) for n, N in sizes]
    if measure == "values":
        return [(n, *(values_kept(steps, n) for steps in plans)) for n, plans in jobs]
    total = comparisons if measure == "comparisons" else _operations
    work = sum(counting_work(steps, n) for n, plans in jobs for steps in plans)
    with progress("counting", work) as advance:
        return [(n, *(total(steps, n, advance) for steps in plans)) for n, plans in jobs]


def count_rows_by_agents(
    tasks: int | Iterable[int], agents: Iterable[int], schemes: Sequence[Scheme], measure: Measure
) -> list[tuple[int, ...]]:
    """Return a row (N, n, count, count, ...) for each pair with N <= n."""
    sizes = [whole_number("tasks", n) for n in one_or_more("tasks", tasks)]
    counts = [*dict.fromkeys(whole_number("agents", N) for N in one_or_more("agents", agents))]
    counts = [N for N in counts if max(sizes) >= N] or counts  # the check then says why
    if len(sizes) * len(counts) > MAX_LIST_LENGTH:
        raise LimitExceededError(f"the table is past the limit of {MAX_LIST_LENGTH:,} rows")
    check_work((n, N) for N in counts for n in [n for n in sizes if n >= N] or [max(sizes)])
    by_agents = ((N, count_rows([n for n in sizes if n >= N], N, schemes, measure)) for N in counts)
    return [(N, *row) for N, rows in by_agents for row in rows]


def _operations(steps: Sequence[Step], tasks: int, advance: Advance) -> int:
    return sum(step_counts(steps, tasks, advance))


def check_measure(measure: str, known: Sequence[str] = WORK_MEASURES) -> None:
    if measure not in known:
        raise InvalidValueError(f"measure must be one of {', '.join(known)}, not {measure!r}")


def check_work(problems: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Validate the tasks and agents of each row of a table, and the work for all of them."""
    checked = [check_count_limit(*problem) for problem in problems]
    if sum(agents * tasks**2 for tasks, agents in checked) > MAX_COUNT_WORK:
        raise LimitExceededError(
            f"these {len(checked):,} sizes are past the limit of exact counts, as the sum of "
            "agents * tasks^2 exceeds 10^11: ask for fewer"
        )
    return checked


def check_count_limit(tasks: int, agents: int) -> tuple[int, int]:
    tasks, agents = tasks_and_agents(tasks, agents)
    if agents * tasks**2 > MAX_COUNT_WORK:
        can_estimate = agents <= MAX_FORMULA_AGENTS and tasks <= MAX_ESTIMATE_TASKS
        advice = "; for a built-in scheme, counting.estimate reaches this size"
        raise LimitExceededError(
            f"{readable(tasks)} tasks with {readable(agents)} agents are past the limit of exact "
            f"counts, agents * tasks^2 <= 10^11{advice if can_estimate else ''}"
        )
    return tasks, agents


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
