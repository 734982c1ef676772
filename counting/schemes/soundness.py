"""Decide whether a scheme finds the optimum for every cost function at one size.

It does so exactly when it reaches every partition into at most N blocks. A step sees only the sizes
of the parts, whether K1 contains the lowest task of K and, with `first`, which task that is.
Whether a partition is reached therefore depends only on its block-size pattern, and there are far
fewer patterns than partitions.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from typing import Any

from counting.schemes.scheme import Scheme, SchemeLike, plan, resolve
from counting.schemes.shapes import Shape, Starts, count_cases, partition_of, shapes, starts_of
from counting.schemes.step import (
    Step,
    computes,
    is_final,
    part_sizes,
    starts_from_left,
    starts_from_right,
)
from counting.support.arguments import tasks_and_agents
from counting.support.job_size import check_job_fits, check_task_limit
from counting.support.progress import Advance, progress


@dataclass(frozen=True)
class Verdict:
    """The result of `check`. It is true if the scheme is sound, and valid only for this size.

    Attributes:
        scheme: The name of the scheme that was checked.
        tasks: The number of tasks at which it was checked.
        agents: The number of agents at which it was checked.
        sound: Whether the scheme returns the optimum for every cost function at this size.
        counterexample: For an unsound scheme, a cost table whose optimum is 1 and on which `solve`
            returns 2.
        missed: For an unsound scheme, a partition that it never reaches.

    Example:
        >>> from counting import Scheme, Step, check
        >>> nobody_idle = Scheme("nobody idle", lambda N: [Step(1, 1, sizes=lambda a, b, n: a * b)])
        >>> check(nobody_idle, 3, 2).missed
        [(0, 1, 2)]
    """

    scheme: str
    tasks: int
    agents: int
    sound: bool
    missed: list[tuple[int, ...]] | None = None
    counterexample: list[int] | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.missed and self.counterexample is None:
            # It has 2^n entries, so `__getattr__` builds it on demand.
            del vars(self)["counterexample"]

    def __getattr__(self, name: str) -> Any:
        if name != "counterexample":
            raise AttributeError(f"a Verdict has no attribute {name!r}")
        check_task_limit(self.tasks)
        check_job_fits(self.tasks, "the counterexample", 1 << self.tasks, 8 << self.tasks)
        cost = vars(self)[name] = [2] * (1 << self.tasks)
        cost[0] = 0
        for block in self.missed or ():
            cost[sum(1 << task for task in block)] = 1
        return cost

    def __bool__(self) -> bool:
        return self.sound

    def __str__(self) -> str:
        at = f"with {self.tasks} tasks and {self.agents} agents"
        if self.missed is None:
            return (
                f"{self.scheme} is sound {at}: it finds the optimum for every cost function "
                "at this size.\nOther sizes were not checked."
            )
        return (
            f"{self.scheme} is not sound {at}.\nIt misses the partition "
            f"{format_partition(self.missed)}.\n"
            "If those blocks cost 1 and all other non-empty sets cost 2, it returns 2 instead of 1."
        )

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


del Verdict.counterexample  # otherwise the class attribute would hide `__getattr__`


def format_partition(partition: Sequence[Sequence[int]]) -> str:
    return " ".join("{" + ", ".join(map(str, block)) + "}" for block in partition)


def check(scheme: SchemeLike, tasks: int, agents: int) -> Verdict:
    """Decide whether a scheme finds the optimum for every cost function at one size.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        tasks: The number of tasks.
        agents: The number of agents.

    Returns:
        A `Verdict`. It is true if the scheme is sound, and otherwise gives a partition that the
        scheme misses.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import check
        >>> check("staircase", 10, 5).sound
        True
    """
    scheme = resolve(scheme)
    tasks, agents = tasks_and_agents(tasks, agents)
    steps, total = cases_to_check(scheme, tasks, agents)
    with progress(f"checking {scheme.name}", total) as advance:
        missed = _missed_partition(steps, tasks, agents, advance)
    return Verdict(scheme.name, tasks, agents, missed is None, missed)


def cases_to_check(scheme: Scheme, tasks: int, agents: int) -> tuple[Sequence[Step], int]:
    """Return the steps and the number of cases to check, or raise an error if it is too large."""
    count_cases(*tasks_and_agents(tasks, agents))  # before any `sizes` rule is called
    steps = plan(scheme, agents, tasks)
    return steps, count_cases(tasks, agents, _distinguished_tasks(steps))


def _distinguished_tasks(steps: Sequence[Step]) -> int:
    """Count the leading tasks that the steps can distinguish from the others."""
    firsts = (s.first for s in steps if s.first is not None and not is_final(s, steps))
    return max(firsts, default=-1) + 1


def _missed_partition(
    steps: Sequence[Step], tasks: int, agents: int, advance: Advance
) -> list[tuple[int, ...]] | None:
    """Find the first partition that the steps do not reach, if there is one."""
    reach, distinguished = _Reachability(steps, agents), _distinguished_tasks(steps)
    for shape in shapes(tasks, agents):
        for starts in starts_of(shape, distinguished):
            if not reach.by_layer(agents, shape, starts):
                return partition_of(shape, starts)
            advance(1)
    return None


class _Reachability:
    """Decides which partitions a scheme reaches. Each is given by its pattern and its starts."""

    def __init__(self, steps: Sequence[Step], agents: int) -> None:
        self._steps, self._agents = steps, agents
        # The last layer is queried once for each partition, so only lower layers are cached.
        self._by_lower_layer = cache(self.by_layer)
        self._steps_for = cache(self._find_steps)
        self._rule_for = cache(self._find_rule)

    def by_layer(self, layer: int, shape: Shape, starts: Starts) -> bool:
        """Check whether the layer's value for the union of the blocks considers this partition."""
        if len(shape) > layer:
            return False
        if layer == 1:
            return True
        return any(self._by_step(at, shape, starts) for at in self._steps_for(layer, starts[:1]))

    def _by_step(self, at: int, shape: Shape, starts: Starts) -> bool:
        """Check whether the step copies the partition from a lower layer or joins its parts."""
        step, reached = self._steps[at], self._by_lower_layer
        copies_right, sizes_of_k1 = self._rule_for(at, sum(shape))
        if copies_right and reached(step.right, shape, starts):
            return True
        if starts_from_left(step) and reached(step.left, shape, starts):
            return True
        for in_k1, in_k2 in _assignments_of_blocks(
            len(shape), step.left, step.right, step.anchored
        ):
            k1 = _of_blocks(shape, in_k1)
            if (
                sum(k1) in sizes_of_k1
                and reached(step.left, k1, _of_blocks(starts, in_k1))
                and reached(step.right, _of_blocks(shape, in_k2), _of_blocks(starts, in_k2))
            ):
                return True
        return False

    def _find_steps(self, layer: int, lowest_task: Starts) -> list[int]:
        """Find the indices of the steps that write this layer for a set with this lowest task."""
        writing = {at: step for at, step in enumerate(self._steps) if step.layer == layer}
        if lowest_task:
            return [at for at, step in writing.items() if computes(step, *lowest_task)]
        # A task that no step distinguishes comes after every `first`.
        return [at for at, step in writing.items() if step.first is None or layer == self._agents]

    def _find_rule(self, at: int, size: int) -> tuple[bool, Container[int]]:
        """Return whether the step copies its right layer at this size, and the sizes of K1."""
        return starts_from_right(self._steps[at], size), part_sizes(self._steps[at], size)


def _assignments_of_blocks(
    blocks: int, left: int, right: int, anchored: bool
) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """List the ways to assign the blocks to K1 and K2, with at most `left` and `right` in each."""
    for taken in range(max(blocks - right, 0), min(left, blocks) + 1):
        for chosen in combinations(range(blocks), taken):
            if 0 in chosen or not anchored:
                yield chosen, [block for block in range(blocks) if block not in chosen]


def _of_blocks(values: tuple[int, ...], blocks: Sequence[int]) -> tuple[int, ...]:
    """Select the sizes or starts of these blocks. Only the first few blocks have a known start."""
    return tuple([values[block] for block in blocks if block < len(values)]) if values else ()
