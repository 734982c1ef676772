"""Decide whether a scheme is right for every cost function at one size.

It is exactly when it reaches every partition into at most N blocks. A step sees only sizes,
whether K1 holds the lowest task of K and, with `first`, which task that is. So whether a partition
is reached depends only on its shape, and there are far fewer shapes than partitions.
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
    """What `check` found. It speaks for one size only, and is true if the scheme is sound.

    Attributes:
        scheme: The name of the scheme that was checked.
        tasks: The number of tasks at which it was.
        agents: The number of agents at which it was.
        sound: Whether the scheme returns the optimum for every cost function at this size.
        counterexample: If not, a cost table whose optimum is 1 and on which `solve` returns 2.
        missed: If not, a partition that the scheme never reaches.

    Example:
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
            del vars(self)["counterexample"]  # it has 2^n entries, so `__getattr__` builds it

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
                f"{self.scheme} is sound {at}: it is right for every cost function "
                "at this size.\nOther sizes were not checked."
            )
        return (
            f"{self.scheme} is not sound {at}.\nIt misses the partition "
            f"{written_out(self.missed)}.\n"
            "If those blocks cost 1 and other non-empty sets 2, it returns 2, not 1."
        )

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


del Verdict.counterexample  # or this default would hide `__getattr__`


def written_out(partition: Sequence[Sequence[int]]) -> str:
    return " ".join("{" + ", ".join(map(str, block)) + "}" for block in partition)


def check(scheme: SchemeLike, tasks: int, agents: int) -> Verdict:
    """Decide whether a scheme is right for every cost function at one size.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        tasks: The number of tasks.
        agents: The number of agents.

    Returns:
        A `Verdict`, which is true if the scheme is sound, and otherwise has a partition it misses.

    Example:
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
    """Return the steps and the number of cases to check, or refuse the size."""
    count_cases(*tasks_and_agents(tasks, agents))  # before any rule on sizes is asked
    steps = plan(scheme, agents, tasks)
    return steps, count_cases(tasks, agents, _tasks_told_apart(steps))


def _tasks_told_apart(steps: Sequence[Step]) -> int:
    """How many of the first tasks the steps can tell from the others."""
    firsts = (s.first for s in steps if s.first is not None and not is_final(s, steps))
    return max(firsts, default=-1) + 1


def _missed_partition(
    steps: Sequence[Step], tasks: int, agents: int, advance: Advance
) -> list[tuple[int, ...]] | None:
    """The first partition that the steps do not reach, if there is one."""
    reach, told_apart = _Reach(steps, agents), _tasks_told_apart(steps)
    for shape in shapes(tasks, agents):
        for starts in starts_of(shape, told_apart):
            if not reach.by_layer(agents, shape, starts):
                return partition_of(shape, starts)
            advance(1)
    return None


class _Reach:
    """Which partitions a scheme reaches. Each is given by its shape and its starts."""

    def __init__(self, steps: Sequence[Step], agents: int) -> None:
        self._steps, self._agents = steps, agents
        # The last layer is asked about each partition once, so only lower ones are remembered.
        self._by_lower_layer = cache(self.by_layer)
        self._steps_for = cache(self._find_steps)
        self._rule_for = cache(self._find_rule)

    def by_layer(self, layer: int, shape: Shape, starts: Starts) -> bool:
        """Whether the layer's value for the blocks' union takes this partition into account."""
        if len(shape) > layer:
            return False
        if layer == 1:
            return True
        return any(self._by_step(at, shape, starts) for at in self._steps_for(layer, starts[:1]))

    def _by_step(self, at: int, shape: Shape, starts: Starts) -> bool:
        """Whether this step copies the partition from a lower layer, or joins two parts of it."""
        step, reached = self._steps[at], self._by_lower_layer
        copies_right, sizes_of_k1 = self._rule_for(at, sum(shape))
        if copies_right and reached(step.right, shape, starts):
            return True
        if starts_from_left(step) and reached(step.left, shape, starts):
            return True
        for in_k1, in_k2 in _deals(len(shape), step.left, step.right, step.anchored):
            k1 = _of_blocks(shape, in_k1)
            if (
                sum(k1) in sizes_of_k1
                and reached(step.left, k1, _of_blocks(starts, in_k1))
                and reached(step.right, _of_blocks(shape, in_k2), _of_blocks(starts, in_k2))
            ):
                return True
        return False

    def _find_steps(self, layer: int, lowest_task: Starts) -> list[int]:
        """The places of the steps that write this layer for a set with this lowest task."""
        writing = {at: step for at, step in enumerate(self._steps) if step.layer == layer}
        if lowest_task:
            return [at for at, step in writing.items() if computes(step, *lowest_task)]
        # A task that is not told apart comes after every `first`.
        return [at for at, step in writing.items() if step.first is None or layer == self._agents]

    def _find_rule(self, at: int, size: int) -> tuple[bool, Container[int]]:
        """For a set of this size: whether the step copies its right layer, and the sizes of K1."""
        return starts_from_right(self._steps[at], size), part_sizes(self._steps[at], size)


def _deals(
    blocks: int, left: int, right: int, anchored: bool
) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """The ways to deal whole blocks to K1 and K2, with at most `left` and `right` to each."""
    for taken in range(max(blocks - right, 0), min(left, blocks) + 1):
        for chosen in combinations(range(blocks), taken):
            if 0 in chosen or not anchored:
                yield chosen, [block for block in range(blocks) if block not in chosen]


def _of_blocks(values: tuple[int, ...], blocks: Sequence[int]) -> tuple[int, ...]:
    """The sizes or the starts of these blocks. Only the first few blocks have a known start."""
    return tuple([values[block] for block in blocks if block < len(values)]) if values else ()
