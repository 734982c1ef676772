"""Exact counts as DataFrames. Columns hold Python ints, since int64 overflows from n = 39."""

from collections.abc import Iterable
from operator import attrgetter

import pandas as pd

from counting.counts.exact import Measure, count_by_step, count_rows
from counting.schemes.scheme import BUILT_IN, SchemeLike, resolve_all
from counting.schemes.step import Answers
from counting.support.digits import printable


def table(
    tasks: int | Iterable[int],
    agents: int,
    schemes: SchemeLike | Iterable[SchemeLike] = BUILT_IN,
    *,
    measure: Measure = "operations",
) -> pd.DataFrame:
    """Count several schemes at several sizes, exactly.

    Args:
        tasks: The numbers of tasks.
        agents: The number of agents.
        schemes: Your own, or built-in ones by name or number. By default, all built-in ones.
        measure: "operations", or "values" for the values that a run keeps.

    Returns:
        A DataFrame of Python ints, with a row for each size and a column for each scheme.

    Example:
        >>> table([10, 12], 5, ["classical", "staircase"]).loc[12].tolist()
        [1598419, 99509]
    """
    chosen = resolve_all(schemes)
    rows = count_rows(tasks, agents, chosen, measure)
    return pd.DataFrame(
        [list(map(printable, row[1:])) for row in rows],
        index=pd.Index([row[0] for row in rows], name="n"),
        columns=[scheme.name for scheme in chosen],
        dtype=object,
    )


def breakdown(scheme: SchemeLike, tasks: int, agents: int) -> pd.DataFrame:
    """Count a scheme's operations step by step.

    Args:
        scheme: A `Scheme`, or a built-in scheme's name or number.
        tasks: The number of tasks.
        agents: The number of agents, at most the number of tasks.

    Returns:
        A DataFrame with a row for each step: its `layer`, its fields and its `operations`.

    Example:
        >>> breakdown("meet-in-middle", 10, 5).operations.tolist()
        [33990, 14283, 1024]
    """
    counts = count_by_step(scheme, tasks, agents)
    settings = ["layer", "left", "right", "skip", "min_size", "share", "anchored", "empty"]
    rows = []
    for step, operations in counts:
        rule = step.sizes.rule if isinstance(step.sizes, Answers) else None
        fields = attrgetter(*settings)(step)
        rows.append((*fields, printable(operations), rule, step.first, step.whole))
    return pd.DataFrame(
        rows,
        index=pd.RangeIndex(1, len(counts) + 1, name="step"),
        columns=[*settings, "operations", "sizes", "first", "whole"],
        dtype=object,
    )
