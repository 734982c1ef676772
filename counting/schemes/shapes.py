"""What a scheme can see of a partition.

Its shape is its block sizes, in the order of the blocks' lowest tasks. If a scheme tells the first
few tasks apart, it also sees the starts: the lowest task of each block that starts among those.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise
from math import comb

from counting.support.digits import readable
from counting.support.errors import LimitExceededError
from counting.support.limits import MAX_SHAPES, MAX_SHAPES_WITH_STARTS

Shape = tuple[int, ...]
Starts = tuple[int, ...]


def shapes(tasks: int, agents: int) -> Iterator[Shape]:
    """Those with fewest blocks come first, so that a counterexample is simple."""
    for blocks in range(1, agents + 1):
        for cuts in combinations(range(1, tasks), blocks - 1):
            yield tuple(stop - start for start, stop in pairwise((0, *cuts, tasks)))


def starts_of(shape: Shape, known: int) -> list[Starts]:
    """Each way in which the blocks of a shape can start among the first `known` tasks."""
    ways: list[Starts] = [()]
    for task in range(min(known, sum(shape))):
        joining = [starts for starts in ways if sum(shape[: len(starts)]) > task]
        opening = [(*starts, task) for starts in ways if len(starts) < len(shape)]
        ways = joining + opening
    return ways


def partition_of(shape: Shape, starts: Starts) -> list[tuple[int, ...]]:
    """One partition with this shape and these starts."""
    blocks: list[list[int]] = []
    for task in range(sum(shape)):
        with_room = [block for block, size in zip(blocks, shape, strict=False) if len(block) < size]
        if task in starts or not with_room:
            blocks.append([task])
        else:
            with_room[0].append(task)
    return list(map(tuple, blocks))


def count_cases(tasks: int, agents: int, known: int = 0) -> int:
    """Return how many shapes there are, each with its starts, or refuse too many."""
    past = f"{readable(tasks)} tasks with {readable(agents)} agents are past the limit of check"
    total = 0
    for cuts in range(agents):
        total += comb(tasks - 1, cuts)
        if max(total, tasks) > MAX_SHAPES:
            raise LimitExceededError(f"{past}, which is {MAX_SHAPES:,} lists of block sizes")
    if known > 1:
        total = _shapes_with_starts(tasks, agents, min(known, tasks))
    if total > MAX_SHAPES_WITH_STARTS:
        raise LimitExceededError(
            f"{past} for a scheme that uses first, which is {MAX_SHAPES_WITH_STARTS:,} cases"
        )
    return total


def _shapes_with_starts(tasks: int, agents: int, known: int) -> int:
    """Count them as `starts_of` makes them, by the blocks opened so far and the tasks they hold."""
    ways = Counter({(0, 0): 1})
    for task in range(known):
        before, ways = ways, Counter()
        for (blocks, held), number in before.items():
            if held > task:
                ways[blocks, held] += number
            if blocks < agents:
                ways.update({(blocks + 1, more): number for more in range(held + 1, tasks + 1)})
        if ways.total() > MAX_SHAPES_WITH_STARTS * tasks**2:  # far too many to go on counting
            return ways.total()

    def endings(blocks: int, held: int) -> int:
        if held == tasks:
            return 1
        return sum(comb(tasks - held - 1, cuts) for cuts in range(agents - blocks))

    return sum(number * endings(*state) for state, number in ways.items())


def members(mask: int) -> tuple[int, ...]:
    """The tasks of a set that is given by its bit mask."""
    return tuple(task for task in range(mask.bit_length()) if mask >> task & 1)
