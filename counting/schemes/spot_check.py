"""Warn before the gain of an unsound scheme is shown. A few patterns reveal most mistakes."""

import warnings
from collections.abc import Iterable, Sequence

from counting.schemes.reachability import (
    Pattern,
    Reachability,
    distinguished_tasks,
    starts_of,
    with_lazy_rules,
)
from counting.schemes.scheme import BUILT_IN, Scheme, plan
from counting.support.errors import UndefinedSchemeError
from counting.support.limits import MAX_FORMULA_AGENTS

MOST_SIZES, MOST_BLOCKS = 6, 6
MOST_DISTINGUISHED = 4  # leading tasks, each of which doubles the ways in which blocks can start
FOR_LARGE_N = 60, 61  # for a result in the symbol n


def warn_if_unsound(
    schemes: Iterable[Scheme], sizes: Sequence[int], agent_counts: Iterable[int]
) -> None:
    """Warn once if a scheme misses a typical partition at some of these sizes."""
    faults = []
    agent_counts = _spread([N for N in agent_counts if 1 < N <= MAX_FORMULA_AGENTS])
    for scheme in (scheme for scheme in schemes if scheme not in BUILT_IN):
        problems = ((n, N) for N in agent_counts for n in _spread([n for n in sizes if n >= N]))
        found = ((n, N, missed) for n, N in problems if (missed := _missed(scheme, n, N)))
        for n, N, missed in found:
            faults.append(
                f"scheme {scheme.name!r} is not sound, so a low count is not a real gain: with {n} "
                f"tasks and {N} agents, it misses a partition with the block sizes {list(missed)}"
            )
            break
    if faults:
        warnings.warn("; ".join(faults), stacklevel=3)


def _spread(values: list[int]) -> list[int]:
    values, gaps = sorted(set(values)), MOST_SIZES - 1
    return sorted({values[at * (len(values) - 1) // gaps] for at in range(MOST_SIZES) if values})


def _missed(scheme: Scheme, tasks: int, agents: int) -> Pattern | None:
    try:
        steps = with_lazy_rules(scheme.name, plan(scheme, agents), tasks)
        reach, known = Reachability(steps, agents), distinguished_tasks(steps)
        for pattern in _typical_patterns(tasks, agents):
            if known <= MOST_DISTINGUISHED:
                ways = starts_of(pattern, known)
                ways = [ways[0], ways[-1]]
            else:
                ways = [tuple(range(len(pattern)))]
            if not all(reach.by_layer(agents, pattern, starts) for starts in ways):
                return pattern
    except UndefinedSchemeError:  # a result in n may include sizes that the scheme declines
        pass
    return None


def _typical_patterns(tasks: int, agents: int) -> Iterable[Pattern]:
    """List equal blocks, and one large block before or after single tasks."""
    most, patterns = min(agents, MOST_BLOCKS), []
    for blocks in sorted({1, 2, min(3, most), most}):
        large, singles = tasks - blocks + 1, [1] * (blocks - 1)
        equal = tuple((tasks + at) // blocks for at in range(blocks))
        patterns += [equal, (large, *singles), (*singles, large)]
    return dict.fromkeys(patterns)
