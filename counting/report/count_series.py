"""Counts over a range of sizes, and their ratios as exact fractions."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from mpmath import ldexp

from counting.counts import estimate as estimates
from counting.counts.angles import leading_coefficient
from counting.counts.exact import WorkMeasure, check_measure, count, lower_bound
from counting.paper import printed
from counting.report.render.axes import Curve
from counting.report.render.table import Table
from counting.report.study import MAX_RULED
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, plan
from counting.support.arguments import one_or_more, whole_number
from counting.support.digits import format_ranges
from counting.support.errors import InvalidValueError, LimitExceededError, UndefinedSchemeError
from counting.support.limits import MAX_ESTIMATE_TASKS
from counting.support.progress import progress

Sizes = int | Iterable[int] | None
Schemes = SchemeLike | Iterable[SchemeLike]
LARGEST_N = max(printed.TABLE)


@dataclass
class CountSeries:
    """The operation counts of several schemes at several sizes.

    Attributes:
        rows: The sizes in a study's tables. If they are given, a curve omits any size at which
            its scheme is undefined. Beyond MAX_RULED, a scheme with a sizes rule is counted only
            at these sizes.
    """

    sizes: list[int]
    agents: int
    rows: Sequence[int] | None = None
    measure: WorkMeasure = "operations"
    _counts: dict[tuple[str, int], dict[int, Any]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, tasks: Sizes, agents: int, least_agents: int = 2, measure: WorkMeasure = "operations"
    ) -> Self:
        """Build a series from a user's arguments, omitting sizes with fewer tasks than agents."""
        agents = whole_number("agents", agents, least_agents)
        check_measure(measure)
        given = range(1, LARGEST_N + 1) if tasks is None else tasks
        sizes = {
            whole_number("tasks", n, most=MAX_ESTIMATE_TASKS) for n in one_or_more("tasks", given)
        }
        if max(sizes) < agents:
            raise InvalidValueError(
                f"more agents ({agents}) than tasks ({max(sizes)}) at every size given"
            )
        return cls(sorted(n for n in sizes if n >= agents), agents, measure=measure)

    def counts(self, scheme: Scheme) -> dict[int, Any]:
        """Return the counts. For a built-in scheme, they are estimates beyond a few thousand n."""
        key = scheme.name, id(scheme.steps)  # a user's steps need not be hashable
        if key not in self._counts:
            self._counts[key] = self._counted(scheme)
        return self._counts[key]

    def operations(self, scheme: Scheme, tasks: int, agents: int) -> Any:
        """Stand in for `count`, without counting again."""
        is_known = self.measure == "operations" and agents == self.agents
        return self.counts(scheme)[tasks] if is_known else count(scheme, tasks, agents)

    def ratio(self, top: Scheme, bottom: Scheme, label: str | None = None) -> Curve:
        points = {}
        for n, divisor in self.counts(bottom).items():
            if divisor:
                points[n] = estimates.quotient(self.counts(top)[n], divisor)
            elif self.rows is None:
                raise InvalidValueError(
                    f"scheme {bottom.name!r} takes no operations on {n} tasks, so it has no ratio"
                )
        return self.curve(bottom, points, label, limit_of(top, bottom, self.agents))

    def over_bound(self, scheme: Scheme) -> Curve:
        points = {n: estimates.quotient(c, _bound(n)) for n, c in self.counts(scheme).items()}
        return self.curve(scheme, points)

    def curve(
        self,
        scheme: Scheme,
        points: dict[int, Fraction],
        label: str | None = None,
        limit: Fraction | None = None,
    ) -> Curve:
        return Curve(label or scheme.name, points, limit, scheme, joins_gaps=self.rows is None)

    def _counted(self, scheme: Scheme) -> dict[int, Any]:
        sizes = self.sizes
        if self.rows is not None and has_rule(scheme, self.agents):
            sizes = [n for n in sizes if n <= MAX_RULED or n in self.rows]
        counts, declined = {}, {}
        with progress(f"counting {scheme.name}", len(sizes)) as advance:
            for n in sizes:
                try:
                    counts[n] = self._count(scheme, n)
                except (UndefinedSchemeError, LimitExceededError) as reason:
                    if self.rows is None:
                        raise
                    declined[n] = reason
                advance(1)
        if declined:
            reason_given = declined[min(declined)]
            warnings.warn(
                f"a curve leaves out n = {format_ranges(declined)}: {reason_given}", stacklevel=1
            )
        return counts

    def _count(self, scheme: Scheme, tasks: int) -> Any:
        if scheme in BUILT_IN and not _is_exact(tasks):
            # Comparisons are twice the operations, apart from terms far below the last digit.
            return ldexp(
                estimates.estimate(scheme, tasks, self.agents), self.measure != "operations"
            )
        return count(scheme, tasks, self.agents, measure=self.measure)


def has_rule(scheme: Scheme, agents: int) -> bool:
    return any(step.sizes is not None for step in plan(scheme, agents))


def limit_of(top: Scheme, bottom: Scheme, agents: int) -> Fraction | None:
    """Return the limit of the ratio of two counts, if both have known terms of the same order.

    An irrational limit is rounded to 30 digits.
    """
    try:
        (top_base, a), (base, b) = (
            leading_coefficient(s.name, plan(s, agents)) for s in (top, bottom)
        )
    except InvalidValueError:  # a rule is not linear, or its count has no limit
        return None
    if not (a and b and top_base == base):
        return None
    return Fraction(str(a / b if (a / b).is_Rational else (a / b).evalf(estimates.DIGITS)))


def as_table(curves: Sequence[Curve], counts: bool = False) -> Table:
    """Build a table with a column for each curve and limit. With `counts`, values are integers."""
    sizes = sorted({n for curve in curves for n in curve.points})
    header, columns = ["n"], list[list[Any]]([sizes])
    for curve in curves:
        points = {n: int(value) if counts else value for n, value in curve.points.items()}
        header.append(curve.label)
        columns.append([points.get(n) for n in sizes])
        if curve.limit is not None:
            header.append(f"{curve.label} limit")
            columns.append([curve.limit] * len(sizes))
    return Table(header, list(zip(*columns, strict=True)))


def _bound(tasks: int) -> Any:
    return lower_bound(tasks) if _is_exact(tasks) else estimates.estimated_lower_bound(tasks)


def _is_exact(tasks: int) -> bool:
    return tasks <= estimates.last_exact_size(estimates.DIGITS)
