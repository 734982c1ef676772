"""Block-size patterns, which are all that a scheme can see of a partition.

The pattern of a partition is the list of its block sizes, ordered by each
block's lowest task. If a scheme distinguishes the first few tasks, it also sees the "starts": the
lowest task of each block that begins among those tasks.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise
from math import comb

from counting.support.digits import readable
from counting.support.errors import LimitExceededError
from counting.support.limits import MAX_PATTERNS, MAX_PATTERNS_WITH_STARTS

Pattern = tuple[int, ...]
Starts = tuple[int, ...]


def patterns(tasks: int, agents: int) -> Iterator[Pattern]:
    """Yield the patterns, with the fewest blocks first so that a counterexample is simple."""
    for blocks in range(1, agents + 1):
        for cuts in combinations(range(1, tasks), blocks - 1):
            yield tuple(stop - start for start, stop in pairwise((0, *cuts, tasks)))


def starts_of(pattern: Pattern, known: int) -> list[Starts]:
    """Yield each way in which the blocks of a pattern can start among the first `known` tasks."""
    ways: list[Starts] = [()]
    for task in range(min(known, sum(pattern))):
        joining = [starts for starts in ways if sum(pattern[: len(starts)]) > task]
        opening = [(*starts, task) for starts in ways if len(starts) < len(pattern)]
        ways = joining + opening
    return ways


def partition_of(pattern: Pattern, starts: Starts) -> list[tuple[int, ...]]:
    """Build one partition that has this pattern and these starts."""
    blocks: list[list[int]] = []
    for task in range(sum(pattern)):
        with_room = [
            block for block, size in zip(blocks, pattern, strict=False) if len(block) < size
        ]
        if task in starts or not with_room:
            blocks.append([task])
        else:
            with_room[0].append(task)
    return list(map(tuple, blocks))


def count_cases(tasks: int, agents: int, known: int = 0) -> int:
    """Count the combinations of pattern and starts, and raise an error if there are too many."""
    past = f"{readable(tasks)} tasks with {readable(agents)} agents are past the limit of check"
    total = 0
    for cuts in range(agents):
        total += comb(tasks - 1, cuts)
        if max(total, tasks) > MAX_PATTERNS:
            raise LimitExceededError(f"{past}, which is {MAX_PATTERNS:,} block-size patterns")
    if known > 1:
        total = _patterns_with_starts(tasks, agents, min(known, tasks))
    if total > MAX_PATTERNS_WITH_STARTS:
        raise LimitExceededError(
            f"{past} for a scheme that uses first, which is {MAX_PATTERNS_WITH_STARTS:,} cases"
        )
    return total


def _patterns_with_starts(tasks: int, agents: int, known: int) -> int:
    """Count what `starts_of` yields, by the number of blocks started and the tasks in them."""
    ways = Counter({(0, 0): 1})
    for task in range(known):
        before, ways = ways, Counter()
        for (blocks, held), number in before.items():
            if held > task:
                ways[blocks, held] += number
            if blocks < agents:
                ways.update({(blocks + 1, more): number for more in range(held + 1, tasks + 1)})
        # Far above the limit, so stop counting.
        if ways.total() > MAX_PATTERNS_WITH_STARTS * tasks**2:
            return ways.total()

    def endings(blocks: int, held: int) -> int:
        if held == tasks:
            return 1
        return sum(comb(tasks - held - 1, cuts) for cuts in range(agents - blocks))

    return sum(number * endings(*state) for state, number in ways.items())


def members(mask: int) -> tuple[int, ...]:
    """List the tasks of a set that is given by its bit mask."""
    return tuple(task for task in range(mask.bit_length()) if mask >> task & 1)
