"""Schemes that are made of joins. Their soundness depends only on block sizes.

`Joins.ways` lists how a block-size pattern can be reached, for both the greedy rule and the 0-1
program. `check` decides the same question from a scheme's steps with separate code, so each tests
the other.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb
from typing import NamedTuple, Self

from counting.schemes.reachability import Pattern, patterns
from counting.schemes.scheme import Scheme
from counting.schemes.step import Step
from counting.support.errors import UndefinedSchemeError


class Join(NamedTuple):
    """Combines layer i on every set of a tasks with layer j on every disjoint set of b tasks."""

    i: int
    a: int
    j: int
    b: int


class Way(NamedTuple):
    """One way to reach a pattern: the joins to choose, and the patterns needed in lower layers."""

    joins: tuple[Join, ...] = ()
    parts: tuple[tuple[Pattern, int], ...] = ()


@dataclass(frozen=True)
class Joins:
    """A set of joins for one size. Each layer also includes the layer below it at no cost.

    Attributes:
        pinned: Whether the last step takes the block of task 0, so that the joins omit that task.
        anchored: Whether a join gives the lowest task to its first set. Block order then matters.
    """

    tasks: int
    agents: int
    pinned: bool = False
    anchored: bool = False
    chosen: frozenset[Join] = frozenset()

    @property
    def top(self) -> int:
        """The highest layer that the joins write."""
        return self.agents - self.pinned

    def required(self) -> list[Pattern]:
        """Return the block-size patterns that must reach layer `top`."""
        totals = range(1, self.tasks) if self.pinned else [self.tasks]
        listed = patterns if self.anchored else _partitions
        return [pattern for total in totals for pattern in listed(total, self.top)]

    def ways(self, pattern: Pattern, layer: int) -> Iterator[Way]:
        """Yield each way to bring these blocks into a layer: as one cost, a copy or a join."""
        if len(pattern) == 1:
            yield Way()
            return
        if len(pattern) < layer:
            yield Way((), ((pattern, layer - 1),))
        blocks = range(len(pattern))
        for i in range(1, layer if self.anchored else layer // 2 + 1):
            for taken in range(max(len(pattern) - (layer - i), 1), min(i, len(pattern) - 1) + 1):
                for first in combinations(blocks, taken):
                    left = tuple(pattern[b] for b in first)
                    join = Join(i, sum(left), layer - i, sum(pattern) - sum(left))
                    if 0 in first if self.anchored else join[:2] <= join[2:]:
                        right = tuple(pattern[b] for b in blocks if b not in first)
                        yield Way((join,), ((left, join.i), (right, join.j)))

    def cost(self, join: Join) -> int:
        size = join.a + join.b
        halved = self.anchored or join[:2] == join[2:]
        return comb(self.tasks - self.pinned, size) * comb(size - halved, join.a - halved)

    @property
    def operations(self) -> int:
        return (self.pinned << self.tasks - 1) + sum(map(self.cost, self.chosen))

    def completed(self) -> Self:
        """Make the joins sound by greedily adding the cheapest tree for each missing pattern."""
        chosen = set(self.chosen)

        @cache
        def missing(pattern: Pattern, layer: int) -> frozenset[Join]:
            trees = [
                frozenset(joins).difference(chosen).union(*(missing(*part) for part in parts))
                for joins, parts in self.ways(pattern, layer)
            ]
            return min(trees, key=lambda tree: sum(map(self.cost, tree)))

        for pattern in sorted(self.required(), key=len, reverse=True):
            if more := missing(pattern, self.top):
                chosen |= more
                missing.cache_clear()
        return replace(self, chosen=frozenset(chosen))

    def as_anchored(self) -> Self:
        """Split each join in two by which set has the lowest task. The count is unchanged."""
        mirrored = {Join(j, b, i, a) for i, a, j, b in self.chosen}
        return replace(self, anchored=True, chosen=self.chosen | mirrored)

    def scheme(self) -> Scheme:
        return Scheme(f"found for n = {self.tasks}", self)

    def __call__(self, agents: int) -> list[Step]:
        if agents != self.agents:
            raise UndefinedSchemeError(f"it is defined only for {self.agents} agents")
        sizes: dict[tuple[int, int], set[tuple[int, int]]] = defaultdict(set)
        for i, a, j, b in self.chosen:
            sizes[i, j] |= {(a, b), (b, a)} if i == j and not self.anchored else {(a, b)}
        steps, skip = [], int(self.pinned)
        for layer in range(2, self.top + 1):
            # The step that copies the lower layer.
            steps.append(Step(1, layer - 1, skip, share=Fraction(0), empty="carry"))
            steps += [
                Step(
                    i,
                    j,
                    skip,
                    anchored=self.anchored or i == j,
                    sizes=_SizesForOneProblem(self.tasks, pairs),
                )
                for (i, j), pairs in sorted((key, frozenset(s)) for key, s in sizes.items())
                if i + j == layer
            ]
        if self.pinned:
            steps.append(Step(1, self.top, anchored=True, sizes=_SizesForOneProblem(self.tasks)))
        return steps


@dataclass(frozen=True)
class _SizesForOneProblem:
    """A sizes rule for one n. Without `pairs`, it allows every size."""

    tasks: int
    pairs: frozenset[tuple[int, int]] | None = None

    def __call__(self, a: int, b: int, n: int) -> bool:
        if n != self.tasks:
            raise UndefinedSchemeError(f"it is defined only for {self.tasks} tasks")
        return self.pairs is None or (a, b) in self.pairs

    def __repr__(self) -> str:
        return f"n = {self.tasks}" if self.pairs is None else f"(a, b) in {sorted(self.pairs)}"


def _partitions(total: int, most: int, least: int = 1) -> Iterator[Pattern]:
    """Yield the integer partitions into at most `most` parts, in increasing order."""
    yield (total,)
    if most > 1:
        for first in range(least, total // 2 + 1):
            yield from ((first, *rest) for rest in _partitions(total - first, most - 1, first))
