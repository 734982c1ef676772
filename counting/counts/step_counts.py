"""Count the operations, comparisons and stored values of a list of planned steps."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from math import comb

from counting.schemes.step import (
    Step,
    carries_empty,
    is_final,
    layer_parts,
    layer_skips,
    part_sizes,
    starts_from_left,
    starts_from_right,
)
from counting.support.progress import Advance, no_progress

Share = tuple[int, int]  # a numerator and a denominator, which are faster to hash than a Fraction
MAX_REMEMBERED_TASKS = 1000


def values_kept(steps: Sequence[Step], tasks: int) -> int:
    """Count the values that a run stores: the costs and every layer below the last."""
    return sum(1 << max(tasks - skip, 0) for skip in [0, *layer_skips(steps).values()])


def comparisons(steps: Sequence[Step], tasks: int, advance: Advance = no_progress) -> int:
    """Count the maxes and the mins. A value that is the min of c candidates takes c - 1 mins."""
    if not steps:
        return 0
    maxes = sum(step_counts(steps, tasks, advance))
    candidates = maxes + sum(_free_candidates(s, tasks, is_final(s, steps)) for s in steps)
    computed_values = values_kept(steps, tasks) - (1 << tasks) + 1
    return maxes + candidates - computed_values


def _free_candidates(step: Step, tasks: int, final: bool) -> int:
    """Count the values that the step carries or copies, which enter a min without a max."""
    if final:
        return starts_from_left(step) + starts_from_right(step, tasks)

    def on_all_subsets(within: int) -> int:
        if carried := starts_from_left(step) + carries_empty(step):
            return carried << within
        copied = 0
        for size, sets in enumerate(_binomials(within)):
            if starts_from_right(step, size):
                copied += sets
            elif step.sizes is None:  # every larger set has a split too
                break
        return copied

    return sum(sign * on_all_subsets(max(tasks - skip, 0)) for sign, skip in layer_parts(step))


def step_counts(steps: Sequence[Step], tasks: int, advance: Advance = no_progress) -> list[int]:
    plain = _remembered_layer if tasks <= MAX_REMEMBERED_TASKS else partial(_layer, advance=advance)

    def on_all_subsets(step: Step, skip: int) -> int:
        within = max(tasks - skip, 0)
        if step.sizes is None:
            share = step.share.as_integer_ratio()
            splits, sets = plain(within, share, step.anchored, smallest_counted_size(step))
            return splits - uncounted_splits(step) * sets
        return _ruled_layer(step, within, advance)

    def operations(step: Step) -> int:
        if is_final(step, steps):
            return splits_of_one_set(step, tasks)
        return sum(sign * on_all_subsets(step, skip) for sign, skip in layer_parts(step))

    return list(map(operations, steps))


def splits_of_one_set(step: Step, size: int) -> int:
    """Count the operations that `step` performs on one set of this size."""
    sizes = part_sizes(step, size)
    if not sizes:
        return 0
    if not isinstance(sizes, range):
        ways = list(_binomials(size - step.anchored))
        return sum(ways[a - step.anchored] for a in sizes)
    free = size - step.anchored
    first, stop = sizes.start - step.anchored, sizes.stop - step.anchored
    if stop >= free:  # every size, or all but the one split that takes the whole set
        up_to_stop = (1 << free) - (free + 1 - stop)
    else:
        up_to_stop = sum(islice(_binomials(free), stop))
    return up_to_stop - first  # `first` is 1 exactly when the empty split is not counted


def _ruled_layer(step: Step, tasks: int, advance: Advance) -> int:
    """Count a layer that has a `sizes` rule, by adding up the sizes one by one."""
    total = 0
    for i, sets in enumerate(_binomials(tasks)):
        total += sets * splits_of_one_set(step, i)
        advance(tasks)
    return total


def _layer(
    tasks: int, share: Share, anchored: bool, min_size: int, advance: Advance = no_progress
) -> tuple[int, int]:
    """Count the splits that the share allows in sets of at least `min_size`, and those sets."""
    too_small = min(min_size, tasks + 1)
    splits = _splits_by_size(tasks, share, anchored, advance)
    if share == (1, 1):
        every_split: int = (3**tasks - 1) // 2 if anchored else 3**tasks
        total = every_split - sum(islice(splits, too_small))
    else:
        total = sum(islice(splits, too_small, None))
    return total, (1 << tasks) - sum(islice(_binomials(tasks), too_small))


def smallest_counted_size(step: Step) -> int:
    """Return the size of the smallest sets on which the step performs any operation.

    The only split of the empty set has K1 = K.
    """
    return max(step.min_size, 1) if starts_from_left(step) else step.min_size


def uncounted_splits(step: Step) -> int:
    """Count the splits of a set that the share allows but that need no max. There are 0, 1 or 2."""
    empty = step.empty != "count" and not step.anchored
    whole = starts_from_left(step) and step.share == 1
    return int(empty) + int(whole)


# Plots and claims need the same small layers for many schemes and numbers of agents.
_remembered_layer = lru_cache(maxsize=1 << 18)(_layer)


def _splits_by_size(tasks: int, share: Share, anchored: bool, advance: Advance) -> Iterator[int]:
    """For i = 0..tasks, count the splits of all sets of size i that have |K1| <= share * i.

    Let S(f, m) = C(f, 0) + ... + C(f, m). The count is C(tasks, i) * S(free, most), because K1
    takes at most `most` of the `free` tasks other than the anchor. Pascal's rule gives S(f + 1, m)
    = 2 S(f, m) - C(f, m). The factor C(tasks, i) is included in the running values, so that large
    numbers are only multiplied and divided by small ones.
    """
    first, (numerator, denominator) = 0, share
    if anchored:  # in smaller sets, K1 is too small to hold the anchor
        first = min(-(-denominator // numerator), tasks + 1) if numerator else tasks + 1
    yield from [0] * first
    term = edge = comb(tasks, first)  # edge is C(tasks, i) * C(free, most)
    most = 0
    for i in range(first, tasks + 1):
        advance(tasks)
        yield term
        free = i - anchored
        term = (2 * term - edge) * (tasks - i) // (i + 1)
        edge = edge * ((tasks - i) * (free + 1)) // (i + 1) if anchored else edge * (tasks - i)
        if (i + 1) * numerator // denominator - anchored > most:
            most += 1
            edge //= most
            term += edge
        else:
            edge //= free + 1 - most


def _binomials(n: int) -> Iterator[int]:
    binomial = 1
    for k in range(n + 1):
        yield binomial
        binomial = binomial * (n - k) // (k + 1)


def counting_work(steps: Sequence[Step], tasks: int) -> int:
    """Return an upper bound on the progress that `_layer` reports."""
    if tasks <= MAX_REMEMBERED_TASKS:
        return 0
    work = 0
    for step in steps:
        if not is_final(step, steps):
            sizes = (
                smallest_counted_size(step) if step.share == 1 and step.sizes is None else tasks + 1
            )
            work += tasks * sizes * (1 if step.first is None else 2)
    return work
