"""Decide whether a scheme reaches a partition, which means that its result considers it.

A step sees only the sizes of the parts, whether K1 contains the lowest task of K and, with `first`,
which task that is. So only the partition's block-size pattern and starts matter.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations

from counting.schemes.patterns import Pattern, Starts
from counting.schemes.planning import rule_answers
from counting.schemes.step import (
    RuleAnswers,
    Step,
    computes,
    is_final,
    part_sizes,
    starts_from_left,
    starts_from_right,
)


def distinguished_tasks(steps: Sequence[Step]) -> int:
    """Count the leading tasks that the steps can distinguish from the others."""
    firsts = (s.first for s in steps if s.first is not None and not is_final(s, steps))
    return max(firsts, default=-1) + 1


class _OnDemand(dict[int, bytes]):
    def __init__(self, answers: Callable[[int], bytes]) -> None:
        self._answers = answers

    def __missing__(self, size: int) -> bytes:
        return self.setdefault(size, self._answers(size))


def with_lazy_rules(name: str, steps: Sequence[Step], tasks: int) -> list[Step]:
    """Make each rule answer only for the few sizes that some partitions need."""

    def planned(at: int, step: Step) -> Step:
        answers = partial(rule_answers, step, at, tasks=tasks, subject=f"scheme {name!r}")
        return replace(step, sizes=step.sizes and RuleAnswers(step.sizes, _OnDemand(answers)))

    return [planned(at, step) if step.sizes else step for at, step in enumerate(steps)]


class Reachability:
    """Decides which partitions a scheme reaches. Each is given by its pattern and its starts."""

    def __init__(self, steps: Sequence[Step], agents: int) -> None:
        self._steps, self._agents = steps, agents
        # The last layer is queried once for each partition, so only lower layers are cached.
        self._by_lower_layer = cache(self.by_layer)
        self._steps_for = cache(self._find_steps)
        self._rule_for = cache(self._find_rule)

    def by_layer(self, layer: int, pattern: Pattern, starts: Starts) -> bool:
        """Check whether the layer's value for the union of the blocks considers this partition."""
        if len(pattern) > layer:
            return False
        if layer == 1:
            return True
        return any(self._by_step(at, pattern, starts) for at in self._steps_for(layer, starts[:1]))

    def _by_step(self, at: int, pattern: Pattern, starts: Starts) -> bool:
        """Check whether the step copies the partition from a lower layer or joins its parts."""
        step, reached = self._steps[at], self._by_lower_layer
        copies_right, sizes_of_k1 = self._rule_for(at, sum(pattern))
        if copies_right and reached(step.right, pattern, starts):
            return True
        if starts_from_left(step) and reached(step.left, pattern, starts):
            return True
        for in_k1, in_k2 in assignments_of_blocks(
            len(pattern), step.left, step.right, step.anchored
        ):
            k1 = _of_blocks(pattern, in_k1)
            if (
                sum(k1) in sizes_of_k1
                and reached(step.left, k1, _of_blocks(starts, in_k1))
                and reached(step.right, _of_blocks(pattern, in_k2), _of_blocks(starts, in_k2))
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


def assignments_of_blocks(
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
