"""Decide whether a scheme is right for every cost function at one size.

It is exactly when it reaches every partition into at most N blocks. A step sees only sizes,
whether K1 holds the lowest task of K and, with `first`, which task that is. So whether a partition
is reached depends only on its shape, and there are far fewer shapes than partitions.
"""

from collections import defaultdict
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
from counting.support.job_size import refuse_hopeless, refuse_unless_fits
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
        refuse_hopeless(self.tasks)
        refuse_unless_fits(self.tasks, "the counterexample", 1 << self.tasks, 8 << self.tasks)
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
    return steps, count_cases(tasks, agents, _told_apart(steps))


def _told_apart(steps: Sequence[Step]) -> int:
    """How many of the first tasks the steps can tell from the others."""
    firsts = (s.first for s in steps if s.first is not None and not is_final(s, steps))
    return max(firsts, default=-1) + 1


def _missed_partition(
    steps: Sequence[Step], tasks: int, agents: int, advance: Advance
) -> list[tuple[int, ...]] | None:
    known, writing = _told_apart(steps), defaultdict(list)
    for at, step in enumerate(steps):
        writing[step.layer].append(at)

    @cache
    def rule(at: int, size: int) -> tuple[bool, Container[int]]:
        return starts_from_right(steps[at], size), part_sizes(steps[at], size)

    @cache
    def running(layer: int, starts: Starts) -> list[int]:
        """A set that starts at an unknown task is past every `first`, and validly read."""
        if starts:
            return [at for at in writing[layer] if computes(steps[at], starts[0])]
        return [at for at in writing[layer] if steps[at].first is None or layer == agents]

    def reaches(layer: int, shape: Shape, starts: Starts) -> bool:
        if len(shape) > layer:
            return False
        return layer == 1 or any(step_reaches(at, shape, starts) for at in running(layer, starts))

    below = cache(reaches)  # the last layer sees each shape once, so it is not kept

    def step_reaches(at: int, shape: Shape, starts: Starts) -> bool:
        step, (copies, sizes) = steps[at], rule(at, sum(shape))
        if copies and below(step.right, shape, starts):
            return True
        if starts_from_left(step) and below(step.left, shape, starts):
            return True
        for to_left, to_right in _deals(len(shape), step.left, step.right, step.anchored):
            first = _pick(shape, to_left)
            if (
                sum(first) in sizes
                and below(step.left, first, _pick(starts, to_left))
                and below(step.right, _pick(shape, to_right), _pick(starts, to_right))
            ):
                return True
        return False

    for shape in shapes(tasks, agents):
        for starts in starts_of(shape, known):
            if not reaches(agents, shape, starts):
                return partition_of(shape, starts)
            advance(1)
    return None


def _deals(
    blocks: int, left: int, right: int, anchored: bool
) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """The ways to deal whole blocks to K1 and K2, with at most `left` and `right` to each."""
    for taken in range(max(blocks - right, 0), min(left, blocks) + 1):
        for chosen in combinations(range(blocks), taken):
            if 0 in chosen or not anchored:
                yield chosen, [block for block in range(blocks) if block not in chosen]


def _pick(values: tuple[int, ...], blocks: Sequence[int]) -> tuple[int, ...]:
    return tuple([values[block] for block in blocks if block < len(values)]) if values else ()
