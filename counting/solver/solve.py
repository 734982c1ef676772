"""Solve an instance: choose a scheme, check the job's size, run it and reconstruct the blocks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from counting.counts.exact import cheapest_built_in
from counting.counts.step_counts import step_counts, values_kept
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, plan, resolve
from counting.schemes.step import Step
from counting.solver.compiled.ranks import bytes_per_set, ranks
from counting.solver.cost_input import Cost, CostInput, plain
from counting.solver.run_checks import block_faults
from counting.support.arguments import whole_number
from counting.support.digits import format_exact, with_plural
from counting.support.errors import InternalError
from counting.support.escaping import name_list
from counting.support.job_size import check_job_fits
from counting.support.progress import progress


@dataclass(frozen=True)
class Solution:
    """The best partition that a scheme found. It is optimal if the scheme is sound.

    Attributes:
        value: The largest load, which is a number from the cost table. If no partition is feasible
            it is infinite, and `blocks` is then an arbitrary infeasible partition.
        blocks: The non-empty blocks, as tuples of tasks. The stops of a tour are in visiting order.
        operations: The number of max operations that the run tallied.
        scheme: The name of the scheme.
        loads: The cost of each block.
        tallies: The number of operations in each step.
        agents: The number of agents, including any that stay idle.

    Example:
        >>> from counting import duration_costs, solve
        >>> solution = solve(duration_costs([3, 4, 5]), 2)
        >>> solution.value, solution.loads
        (7, [7, 5])
    """

    value: Any
    blocks: list[tuple[Any, ...]]
    operations: int
    scheme: str
    loads: list[Any]
    tallies: list[int]
    agents: int

    def __str__(self) -> str:
        return summary(self, "largest load")

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


def summary(solution: Solution, value_is: str) -> str:
    lines = [f"{value_is} {format_exact(solution.value)}"]
    if solution.value == math.inf:
        lines.append(why_infinite(solution))
    else:
        for agent, (block, load) in enumerate(zip(solution.blocks, solution.loads, strict=True), 1):
            lines.append(f"agent {agent}, load {format_exact(load)}: {name_list(block)}")
        if idle := solution.agents - len(solution.blocks):
            lines.append(f"{with_plural(idle, 'agent')} idle")
    work = with_plural(solution.operations, "operation")
    return "\n".join([*lines, f"{work} by scheme {solution.scheme}"])


def why_infinite(solution: Solution) -> str:
    """Explain an infinite value, allowing for a user's scheme that may have missed a split."""
    is_built_in = any(scheme.name == solution.scheme for scheme in BUILT_IN)
    tried = "" if is_built_in else " that this scheme tries"
    return f"no split{tried} is feasible with {with_plural(solution.agents, 'agent')}"


def solve(
    cost: Cost,
    agents: int,
    *,
    tasks: int | Iterable[Any] | None = None,
    scheme: SchemeLike | None = None,
) -> Solution:
    """Partition the tasks among at most `agents` agents so that the largest cost is minimal.

    Args:
        cost: A sequence of 2^n costs indexed by bit mask, or a function from a frozenset of tasks
            to its cost.
        agents: The number of agents. Some of them may stay idle.
        tasks: The number of tasks, or their labels. It is required if `cost` is a function.
        scheme: The scheme to run. By default, the built-in scheme with the fewest operations at
            this size.

    Returns:
        A `Solution`, with the largest cost as `value` and each agent's tasks in `blocks`.

    Raises:
        ValueError: If a cost or the scheme is invalid, or if the job exceeds the task limit or the
            free memory.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import duration_costs, solve
        >>> solve(duration_costs([3, 4, 5]), 2, tasks=["wash", "dry", "iron"]).blocks
        [('wash', 'dry'), ('iron',)]
    """
    agents = whole_number("agents", agents)
    given = CostInput(cost, tasks)
    chosen, steps, expected = plan_run(given, agents, scheme)
    table, array = given.costs()

    from counting.solver.compiled import run as compiled

    order = ranks(array)
    with progress(f"{chosen.name}, {len(given.labels)} tasks", expected) as advance:
        value, masks, tallies = compiled.run(steps, order, advance)[:3]  # frees the layers
    for fault in block_faults(masks, value, order, agents):
        raise InternalError(f"the run of scheme {chosen.name!r} fails its check: {fault}")
    masks.sort(key=lambda mask: mask & -mask)
    loads = [plain(table[mask]) for mask in masks]
    blocks = [given.block(mask) for mask in masks]
    return Solution(max(loads), blocks, sum(tallies), chosen.name, loads, tallies, agents)


def plan_run(
    given: CostInput, agents: int, scheme: SchemeLike | None
) -> tuple[Scheme, tuple[Step, ...], int]:
    """Return the scheme, its steps and their count. Raise an error if the job is too large."""
    tasks = len(given.labels)
    # No partition has more blocks than tasks, so additional agents change nothing.
    agents = min(whole_number("agents", agents), tasks)
    chosen = cheapest_built_in(tasks, agents) if scheme is None else resolve(scheme)
    steps = plan(chosen, agents, tasks)
    operations = sum(step_counts(steps, tasks))

    ranking, rank_width = bytes_per_set(given.dtype)
    layers = rank_width * (values_kept(steps, tasks) - (1 << tasks))
    memory = given.memory + (ranking << tasks) + layers
    check_job_fits(tasks, f"scheme {chosen.name!r}", operations, memory)
    return chosen, steps, operations
