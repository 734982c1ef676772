"""Exact counts as DataFrames. The columns hold Python ints, because int64 overflows at n = 39."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import attrgetter
from typing import Any, Literal

import pandas as pd

from counting.counts.by_size import SIZE_COLUMNS, size_rows, split_counts
from counting.counts.exact import Measure, count_by_step, count_rows, count_rows_by_agents
from counting.counts.verdicts import warn_if_unsound
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, resolve, resolve_all
from counting.schemes.step import RuleAnswers
from counting.support.arguments import tasks_and_agents
from counting.support.digits import in_full, is_huge, printable
from counting.support.errors import InvalidValueError, LimitExceededError
from counting.support.limits import MAX_BREAKDOWN_WORK

EXCEL_CHARACTERS = 32_767


class _KeepsDigits:
    """pandas would leave a long integer out of a plot, and round it in a workbook."""

    @property
    def plot(self) -> Any:
        return self._converted(_as_float).infer_objects().plot

    def to_excel(self, *arguments: Any, **options: Any) -> None:
        self._converted(_as_cell).to_excel(*arguments, **options)

    def _converted(self: Any, convert: Callable[[Any], Any]) -> Any:
        plain = pd.Series(self) if self.ndim == 1 else pd.DataFrame(self)
        return plain.map(convert)


class ExactSeries(_KeepsDigits, pd.Series):  # type: ignore[misc]
    _constructor = property(lambda _: ExactSeries)
    _constructor_expanddim = property(lambda _: ExactFrame)


class ExactFrame(_KeepsDigits, pd.DataFrame):  # type: ignore[misc]
    _constructor = property(lambda _: ExactFrame)
    _constructor_sliced = property(lambda _: ExactSeries)


class Breakdown(ExactFrame):
    def _repr_html_(self) -> Any:
        """Show the main columns first."""
        leading = sorted(self.columns, key=lambda name: name not in ("layer", "operations"))
        return self[leading]._repr_html_()


def _as_float(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, int | Fraction) else value
    except OverflowError:
        raise LimitExceededError(
            "a count is too large for a float: plot .map(math.log10)"
        ) from None


def _as_cell(value: Any) -> Any:
    if not (isinstance(value, int) and is_huge(value)):
        return value
    if len(text := in_full(value)) > EXCEL_CHARACTERS:
        raise LimitExceededError("a count is too long for a cell of a workbook: use to_csv")
    return text


def table(
    tasks: int | Iterable[int],
    agents: int | Iterable[int],
    schemes: SchemeLike | Iterable[SchemeLike] = BUILT_IN,
    *,
    measure: Measure = "operations",
) -> pd.DataFrame:
    """Tabulate the exact operation counts of several schemes at several sizes.

    Args:
        tasks: The numbers of tasks.
        agents: The number of agents, or several such numbers.
        schemes: Your own schemes, or built-in ones by name or number. By default, all built-in
            schemes.
        measure: "operations" counts the maxes, "comparisons" counts the maxes and the mins, and
            "values" counts the values stored by a solver that keeps every layer.

    Returns:
        A DataFrame of Python ints, with a row for each size and a column for each scheme. With
        several numbers of agents, the index has the levels N and n, and only the pairs with N <= n.
        For a scheme of your own, quick tests warn if they show it to be unsound.

    Raises:
        ValueError: If a scheme is unknown or malformed, if two schemes have the same name, or if a
            size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import table
        >>> table([10, 12], 5, ["classical", "staircase"]).loc[12].tolist()
        [1598419, 99509]
        >>> table(10, [3, 4, 5], "classical").classical.loc[4, 10]
        119122
    """
    chosen = resolve_all(schemes)
    if isinstance(agents, Iterable) and not isinstance(agents, str):
        rows = count_rows_by_agents(tasks, agents, chosen, measure)
        index: pd.Index[int] = pd.MultiIndex.from_tuples(
            [row[:2] for row in rows], names=["N", "n"]
        )
        agent_counts = [row[0] for row in rows]
    else:
        rows = count_rows(tasks, agents, chosen, measure)
        index, agent_counts = pd.Index([row[0] for row in rows], name="n"), [int(agents)]
    warn_if_unsound(chosen, [row[index.nlevels - 1] for row in rows], agent_counts)
    return ExactFrame(
        [list(map(printable, row[index.nlevels :])) for row in rows],
        index=index,
        columns=[scheme.name for scheme in chosen],
        dtype=object,
    )


def breakdown(
    scheme: SchemeLike, tasks: int, agents: int, *, by: Literal["step", "size"] = "step"
) -> pd.DataFrame:
    """Count the operations of a scheme for each step, or for each pair of sizes in each layer.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        tasks: The number of tasks.
        agents: The number of agents, at most the number of tasks.
        by: "step" or "size".

    Returns:
        A DataFrame with one row for each step. Its columns are the `layer` that the step writes,
        the step's fields and its `operations`. By size, the columns are `layer`, `tasks in K1`,
        `tasks in K2` and `operations`, as `plot_splits` draws them. There, 0 marks a copied value.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import breakdown
        >>> breakdown("meet-in-middle", 10, 5).operations.tolist()
        [33990, 14283, 1024]
    """
    if by == "size":
        return _by_size(resolve(scheme), *tasks_and_agents(tasks, agents))
    if by != "step":
        raise InvalidValueError(f"by must be 'step' or 'size', not {by!r}")
    counts = count_by_step(scheme, tasks, agents)
    settings = ["layer", "left", "right", "skip", "min_size", "share", "anchored", "empty"]
    rows = []
    for step, operations in counts:
        rule = step.sizes.rule if isinstance(step.sizes, RuleAnswers) else None
        fields = attrgetter(*settings)(step)
        rows.append((*fields, printable(operations), rule, step.first, step.whole))
    return Breakdown(
        rows,
        index=pd.RangeIndex(1, len(counts) + 1, name="step"),
        columns=[*settings, "operations", "sizes", "first", "whole"],
        dtype=object,
    )


def _by_size(scheme: Scheme, tasks: int, agents: int) -> pd.DataFrame:
    if agents * tasks**2 > MAX_BREAKDOWN_WORK:
        raise LimitExceededError("a breakdown by size is past the limit, agents * tasks^2 <= 10^6")
    rows = size_rows(split_counts(scheme, tasks, agents))
    frame = ExactFrame(rows, columns=SIZE_COLUMNS, dtype=object)
    return frame.astype(dict.fromkeys(SIZE_COLUMNS[:-1], int))
