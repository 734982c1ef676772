"""Find runs of layers that differ only by their number j, so that each run is written once."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from counting.schemes.step import Step, skipped

SHORTEST_RUN = 3


class Linear(NamedTuple):
    """The function slope * j + constant, with a slope of -1, 0 or 1."""

    slope: int
    constant: int


class Family(NamedTuple):
    """One step from each layer of a run, or a single step. Its numbers are functions of j."""

    steps: list[Step]
    left: Linear
    right: Linear
    skipped: Linear
    min_size: Linear
    denominator: Linear  # the denominator of the share

    @property
    def layers(self) -> range:
        return range(self.steps[0].layer, self.steps[-1].layer + 1)


def families(steps: Sequence[Step]) -> list[Family]:
    layers = [list(group) for _, group in groupby(steps, lambda step: step.layer)]
    found = []
    while layers:
        length = 1
        # The last layer is never part of a run.
        while length < len(layers) - 1 and _is_run(layers[: length + 1][-3:]):
            length += 1
        if length < SHORTEST_RUN:
            length = 1
        found += [_family(list(members)) for members in zip(*layers[:length], strict=True)]
        del layers[:length]
    return found


def _is_run(layers: list[list[Step]]) -> bool:
    if any(b[0].layer != a[0].layer + 1 or len(a) != len(b) for a, b in pairwise(layers)):
        return False
    return all(_are_alike(members) for members in zip(*layers, strict=True))


def _are_alike(steps: Sequence[Step]) -> bool:
    kinds = {
        (s.anchored, s.empty, s.whole, s.first is None, s.share.numerator, s.share == 1)
        for s in steps
    }
    if len(kinds) > 1 or any(step.sizes is not None for step in steps):
        return False
    for values in zip(*map(_numbers, steps), strict=True):
        slopes = {after - before for before, after in pairwise(values)}
        if slopes not in ({-1}, {0}, {1}):
            return False
    return True


def _numbers(step: Step) -> tuple[int, ...]:
    return step.left, step.right, skipped(step), step.min_size, step.share.denominator


def _family(steps: list[Step]) -> Family:
    first, second = _numbers(steps[0]), _numbers(steps[min(1, len(steps) - 1)])
    j = steps[0].layer
    return Family(
        steps, *(Linear(b - a, a - (b - a) * j) for a, b in zip(first, second, strict=True))
    )
