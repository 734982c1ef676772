"""Numeric inputs for a program: counterexamples that a failed proof suggests, and seeded inputs."""

from collections.abc import Iterator
from itertools import count
from random import Random

from counting.costs.durations import duration_costs
from counting.schemes.shapes import members

CHEAP, EXPENSIVE = 1, 2


def costs_of(cheap: list[int], tasks: int, monotone: bool) -> list[int]:
    """Build costs in which these sets are cheap. For monotone costs, so are their subsets."""

    def is_cheap(mask: int) -> bool:
        return any(mask | block == block for block in cheap) if monotone else mask in cheap

    return [0, *(CHEAP if is_cheap(mask) else EXPENSIVE for mask in range(1, 1 << tasks))]


def durations_for_partition(cheap: list[int], tasks: int) -> Iterator[list[int]]:
    """Yield durations that give all blocks the same load, starting with small, readable ones."""
    rng = Random(0)
    for most in 5, 10, 30:
        yield _balanced(cheap, [rng.randint(1, most) for _ in range(tasks)])
    # With powers of two and a large load, no other partition has equal loads.
    yield _balanced(cheap, [1 << task for task in range(tasks)], at_least=2 << tasks)


def durations_against_sets(cheap: list[int], tasks: int) -> Iterator[list[int]]:
    """Yield durations that these sets underestimate, with long tasks that they omit or separate."""
    for first in range(tasks):
        long = 0
        for task in [*range(first, tasks), *range(first)]:
            if not any(block & long for block in cheap if block >> task & 1):
                long |= 1 << task
        if not any(block >> first & 1 for block in cheap):
            long = 1 << first
        yield [2 * tasks if long >> task & 1 else 1 for task in range(tasks)]


def seeded_durations(tasks: int, agents: int) -> Iterator[list[int]]:
    """Yield seeded durations, alternately random and with a planted optimal partition."""
    rng = Random(0)
    for turn in count():
        durations = [rng.randint(1, rng.choice([9, 99])) for _ in range(tasks)]
        yield _balanced(_blocks(rng, tasks, agents), durations) if turn % 2 else durations


def seeded_costs(tasks: int, agents: int, monotone: bool) -> Iterator[list[int]]:
    """Yield seeded costs, alternately random and with a planted optimal partition."""
    rng = Random(0)
    for durations in seeded_durations(tasks, agents):
        if monotone:
            yield list(duration_costs(durations))
            yield costs_of(_blocks(rng, tasks, agents), tasks, monotone)
        else:
            yield [0, *(rng.randint(1, 999) for _ in range(1, 1 << tasks))]
            yield costs_of(_blocks(rng, tasks, rng.randint(1, agents)), tasks, monotone)


def _blocks(rng: Random, tasks: int, blocks: int) -> list[int]:
    """Draw a random partition. The block sizes are random too, so uneven blocks are common."""
    order, cuts = rng.sample(range(tasks), tasks), sorted(rng.sample(range(1, tasks), blocks - 1))
    ends = zip([0, *cuts], [*cuts, tasks], strict=True)
    return [sum(1 << task for task in order[start:stop]) for start, stop in ends]


def _balanced(blocks: list[int], durations: list[int], at_least: int = 0) -> list[int]:
    """Lengthen the last task of each block until all blocks have the same load."""
    loads = [sum(durations[task] for task in members(block)) for block in blocks]
    for block, load in zip(blocks, loads, strict=True):
        durations[block.bit_length() - 1] += max(at_least, *loads) - load
    return durations
