"""The gain: a baseline's operation count divided by that of another scheme."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from counting.counts.estimate import DIGITS, estimate, last_exact_size, quotient
from counting.counts.exact import WorkMeasure, check_measure, check_work, count
from counting.counts.verdicts import FOR_LARGE_N, warn_if_unsound
from counting.schemes.scheme import BUILT_IN, Scheme, SchemeLike, resolve
from counting.support.arguments import is_symbolic, tasks_and_agents, whole_number
from counting.support.digits import printable_ratio
from counting.support.errors import InvalidValueError, LimitExceededError
from counting.support.limits import (
    MAX_ESTIMATE_DIGITS,
    MAX_ESTIMATE_TASKS,
    MAX_FORMULA_AGENTS,
    MAX_LIST_LENGTH,
    MAX_SUM_TERMS,
)
from counting.support.progress import progress


def gain(
    tasks: Any,
    agents: Any,
    scheme: SchemeLike = "meet-in-middle",
    *,
    digits: int | None = None,
    measure: WorkMeasure = "operations",
    baseline: SchemeLike = "classical",
) -> Any:
    """Divide a baseline's operation count by that of another scheme.

    With the defaults, this is formula (6) of Ivanko (2013) divided by formula (7). For a scheme
    of your own, quick tests warn if they show it to be unsound; `check` gives a proof.

    Args:
        tasks: The number of tasks, or the symbol `counting.n`.
        agents: The number of agents. For a built-in scheme it can be the symbol `counting.N`.
        scheme: A `Scheme`, or a built-in scheme's name or number.
        digits: The number of significant digits, up to 100. With it, a built-in scheme can have
            up to 10^9 tasks.
        measure: "operations" counts the maxes, and "comparisons" counts the maxes and the mins.
        baseline: The scheme to compare with.

    Returns:
        The exact ratio as a `Fraction`, or as a sympy expression if a size is a symbol. With
        `digits`, it is a `sympy.Float` that is rounded to that many digits. It prints them all,
        whatever mpmath's global precision is.

    Raises:
        ValueError: If there are more agents than tasks, a size is past its limit, or the scheme
            takes no operations.

    Example:
        >>> from counting import gain, n
        >>> gain(10, 5), gain(14, 5) < 4 < gain(15, 5)
        (Fraction(178171, 49297), True)
        >>> print(gain(10**6, 5, digits=30))
        5.99706981717268162044396963197
        >>> gain(n, 5).subs(n, 10)
        178171/49297
    """
    check_measure(measure)
    both = Comparison(resolve(scheme), resolve(baseline), measure)
    if is_symbolic(tasks) or is_symbolic(agents):
        if digits is not None:
            raise InvalidValueError("digits needs numbers of tasks and agents, not symbols")
        ratio = both.symbolic(tasks, agents)
    elif digits is None:
        ratio = printable_ratio(both.exact(tasks, agents))
    else:
        import sympy

        digits = whole_number("digits", digits, most=MAX_ESTIMATE_DIGITS)
        ratio = sympy.Float(str(both.rounded(tasks, agents, digits)), digits)
    if not is_symbolic(agents):
        warn_if_unsound(
            both[:2], FOR_LARGE_N if is_symbolic(tasks) else [int(tasks)], [int(agents)]
        )
    return ratio


class Comparison(NamedTuple):
    scheme: Scheme
    baseline: Scheme
    measure: WorkMeasure

    def rows(self, sizes: Sequence[int], agents: Sequence[int]) -> list[list[Any]]:
        """Return a row [n, gain, gain, ...] for each size. Too few tasks for a column give None."""
        tasks_and_agents(whole_number("tasks", max(sizes), most=MAX_ESTIMATE_TASKS), min(agents))
        whole_number("tasks", min(sizes))
        if len(sizes) * len(agents) > MAX_LIST_LENGTH:
            raise LimitExceededError(f"the table is past the limit of {MAX_LIST_LENGTH:,} gains")
        check_work((n, N) for n in sizes for N in agents if n >= N and not self.is_estimated(n, N))

        def cell(n: int, N: int) -> Fraction | None:
            if self.is_estimated(n, N):
                return Fraction(self.rounded(n, N, DIGITS))
            return self.exact(n, N) if n >= N else None

        rows = []
        with progress("gains", len(sizes)) as advance:
            for n in sizes:
                rows.append([n, *(cell(n, N) for N in agents)])
                advance(1)
        warn_if_unsound(self[:2], sizes, agents)
        return rows

    def is_estimated(self, tasks: int, agents: int, digits: int = DIGITS) -> bool:
        """Check whether `estimate` gives these digits faster than an exact count would."""
        is_large = 1 < agents <= MAX_FORMULA_AGENTS and tasks > last_exact_size(digits)
        return is_large and self.scheme in BUILT_IN and self.baseline in BUILT_IN

    def exact(self, tasks: int, agents: int) -> Fraction:
        own, other = (count(each, tasks, agents, measure=self.measure) for each in self[:2])
        return Fraction(other, self._nonzero(own))

    def rounded(self, tasks: int, agents: int, digits: int) -> Decimal:
        tasks, agents = tasks_and_agents(tasks, agents)
        if self.is_estimated(tasks, agents, digits):
            # Comparisons are twice the operations, apart from terms far below the last digit.
            own, other = (estimate(each, tasks, agents, digits) for each in self[:2])
            ratio = quotient(other, own, digits)
        else:
            ratio = self.exact(tasks, agents)
        return Context(prec=digits).divide(*ratio.as_integer_ratio())

    def symbolic(self, tasks: Any, agents: Any) -> Any:
        from counting.counts.formulas import formula
        from counting.counts.sums import N, n

        number = None if is_symbolic(agents) else agents
        own, other = (formula(each, number, measure=self.measure) for each in self[:2])
        if not is_symbolic(tasks):
            tasks = whole_number("tasks", tasks, least=2, most=MAX_SUM_TERMS)
        return (other / self._nonzero(own)).subs({n: tasks, N: agents}, simultaneous=True)

    def _nonzero(self, work: Any) -> Any:
        if work == 0:
            name = self.scheme.name
            raise InvalidValueError(
                f"{name} takes no {self.measure} at this size, so it has no gain"
            )
        return work
