"""Exact counts as DataFrames. The columns hold Python ints, because int64 overflows at n = 39."""

from collections.abc import Iterable
from operator import attrgetter

import pandas as pd

from counting.counts.exact import Measure, count_by_step, count_rows
from counting.schemes.scheme import BUILT_IN, SchemeLike, resolve_all
from counting.schemes.step import RuleAnswers
from counting.support.digits import printable


def table(
    tasks: int | Iterable[int],
    agents: int,
    schemes: SchemeLike | Iterable[SchemeLike] = BUILT_IN,
    *,
    measure: Measure = "operations",
) -> pd.DataFrame:
    """Tabulate the exact operation counts of several schemes at several sizes.

    Args:
        tasks: The numbers of tasks.
        agents: The number of agents.
        schemes: Your own schemes, or built-in ones by name or number. By default, all built-in
            schemes.
        measure: "operations" counts the maxes, "comparisons" counts the maxes and the mins, and
            "values" counts the values stored by a solver that keeps every layer.

    Returns:
        A DataFrame of Python ints, with a row for each size and a column for each scheme.

    Raises:
        ValueError: If a scheme is unknown or malformed, if two schemes have the same name, or if a
            size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import table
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
    """Count the operations of each step of a scheme.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        tasks: The number of tasks.
        agents: The number of agents, at most the number of tasks.

    Returns:
        A DataFrame with one row for each step. Its columns are the `layer` that the step writes,
        the step's fields and its `operations`.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import breakdown
        >>> breakdown("meet-in-middle", 10, 5).operations.tolist()
        [33990, 14283, 1024]
    """
    counts = count_by_step(scheme, tasks, agents)
    settings = ["layer", "left", "right", "skip", "min_size", "share", "anchored", "empty"]
    rows = []
    for step, operations in counts:
        rule = step.sizes.rule if isinstance(step.sizes, RuleAnswers) else None
        fields = attrgetter(*settings)(step)
        rows.append((*fields, printable(operations), rule, step.first, step.whole))
    return pd.DataFrame(
        rows,
        index=pd.RangeIndex(1, len(counts) + 1, name="step"),
        columns=[*settings, "operations", "sizes", "first", "whole"],
        dtype=object,
    )
