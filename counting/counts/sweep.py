"""The counts at all sizes up to some n, from Pascal's triangle. They check the report's curves."""

from dataclasses import replace
from functools import lru_cache
from operator import add

from counting.counts.step_counts import splits_of_one_set
from counting.schemes.step import Step, is_final


def counts_up_to(steps: tuple[Step, ...], last: int) -> list[int]:
    """Count the operations for each n from 0 to `last`. No step may have a `sizes` rule."""
    totals = [0] * (last + 1)
    for step in steps:
        if is_final(step, steps):
            own = _splits_of_each_size(_without_position(step), last)
        elif step.first is None:
            own = _without_first_tasks(step, step.skip, last)
        else:
            lacking, also = (_without_first_tasks(step, step.first + t, last) for t in (0, 1))
            own = [a - b for a, b in zip(lacking, also, strict=True)]
        totals = list(map(add, totals, own))
    return totals


def _without_first_tasks(step: Step, skip: int, last: int) -> list[int]:
    layer = _layer_of_each_size(_without_position(step), last)
    return [layer[max(n - skip, 0)] for n in range(last + 1)]


@lru_cache(maxsize=256)
def _layer_of_each_size(step: Step, last: int) -> list[int]:
    """Compute the sum of C(n, i) * terms[i] for each n, by adding neighbouring terms n times."""
    terms, layer = _splits_of_each_size(step, last), []
    while terms:
        layer.append(terms[0])
        terms = list(map(add, terms, terms[1:]))
    return layer


def _splits_of_each_size(step: Step, last: int) -> list[int]:
    return [splits_of_one_set(step, size) for size in range(last + 1)]


def _without_position(step: Step) -> Step:
    """Keep only the fields that determine a set's splits, so that similar steps share a cache."""
    return replace(step, left=1, right=1, skip=0, first=None)
