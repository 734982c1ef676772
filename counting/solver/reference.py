"""The reference solver: the recurrences in plain Python, one max at a time.

It defines what a Step means, and the compiled solver is tested against it. It shares no rule with
the counts or with the compiled kernel.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from counting.schemes.step import Step


class RunResult(NamedTuple):
    value: Any
    blocks: list[int]  # bit masks
    tallies: list[int]  # one for each step
    layers: dict[int, Any]


def run(steps: Sequence[Step], cost: Sequence[Any]) -> RunResult:
    everything, last = len(cost) - 1, steps[-1].layer if steps else 1
    v = {1: dict(enumerate(cost))}
    blocks = {1: {K: [K] if K else [] for K in v[1]}}
    tallies = []
    for step in steps:
        i, j, tally = step.left, step.right, 0
        left, right = v[i], v[j]
        best, chosen = v.setdefault(i + j, {}), blocks.setdefault(i + j, {})
        for K in [everything] if i + j == last else _sets(step, len(cost)):
            parts = first_parts(step, K, everything.bit_count())
            options = [(max(left[K1], right[K - K1]), K1) for K1 in parts]
            tally += len(options)
            if step.whole == "carry":
                options.append((left[K], K))
            if not options or (step.empty == "carry" and not step.anchored):
                options.insert(0, (right[K], 0))
            value, K1 = min(options, key=lambda option: option[0])
            if K not in best or value < best[K]:
                best[K], chosen[K] = value, blocks[i][K1] + blocks[j][K - K1]
        tallies.append(tally)
    v = {layer: dict(sorted(values.items())) for layer, values in v.items()}
    return RunResult(v[last][everything], blocks[last][everything], tallies, v)


def _sets(step: Step, sets: int) -> Sequence[int]:
    if step.first is None:
        return range(0, sets, 2**step.skip)
    return [K for K in range(sets) if 2**step.first == K & -K]


def first_parts(step: Step, K: int, n: int) -> list[int]:
    """List each K1 for which the step computes a max."""
    size = K.bit_count()
    if size < step.min_size:
        return []
    allowed = set(range(size * step.share.numerator // step.share.denominator + 1))
    if step.empty != "count" or step.anchored:
        allowed.discard(0)
    if step.whole == "carry":
        allowed.discard(size)
    if step.sizes is not None:
        allowed = {a for a in allowed if step.sizes(a, size - a, n)}
    anchor = K & -K if step.anchored else 0
    return [K1 for K1 in subsets(K) if K1.bit_count() in allowed and K1 & anchor == anchor]


def subsets(K: int) -> list[int]:
    """List the subsets of a bit mask in increasing order."""
    found = [0]
    for task in range(K.bit_length()):
        if K >> task & 1:
            found += [subset | 1 << task for subset in found]
    return found
