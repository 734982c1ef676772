"""Search for the scheme of joins that has the fewest operations."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from counting.counts.exact import count
from counting.schemes.reachability import count_cases
from counting.schemes.scheme import PROVED, Scheme
from counting.schemes.soundness import check
from counting.searching.cp_sat_model import cheapest_joins
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.errors import InternalError, InvalidTypeError, InvalidValueError
from counting.support.limits import MAX_SEARCH_AGENTS, MAX_SEARCH_SECONDS, MAX_SEARCH_TASKS


@dataclass(frozen=True)
class SearchResult:
    """The result of `search`.

    Attributes:
        scheme: The cheapest scheme known. It is either built in, or a scheme of joins that is
            sound at the size searched and raises an error at any other size.
        operations: The operation count of that scheme.
        proved: Whether the search proved that no scheme of plain joins is cheaper. A scheme with
            pinned or anchored joins, or one of another kind, may still be cheaper.
    """

    scheme: Scheme
    operations: int
    proved: bool

    def __str__(self) -> str:
        found = f"The scheme {self.scheme.name} takes {self.operations} operations."
        if self.scheme in PROVED:
            found += "\nIt is built in: the search found nothing cheaper."
        if self.proved:
            return f"{found}\nNo scheme of plain joins takes fewer, but other schemes may."
        return f"{found}\nThe search timed out, so a scheme of plain joins may take fewer."

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


def search(tasks: int, agents: int, *, seconds: float = 60) -> SearchResult:
    """Search for a scheme that is cheaper than every built-in scheme at one size.

    That includes the weighted staircase. It needs OR-Tools, which the `search` extra installs.

    Args:
        tasks: The number of tasks, up to 30.
        agents: The number of agents, from 2 to 8.
        seconds: The time limit for the CP-SAT solver.

    Returns:
        A result with the cheapest known `scheme`, which may be a built-in one, and its
        `operations`. Its `proved` attribute says whether the search proved that no scheme of plain
        joins is cheaper.

    Raises:
        ValueError: If a size or `seconds` is out of range.
        TypeError: If an argument has the wrong type.
        ImportError: If OR-Tools is not installed.

    Example:
        >>> from counting import search
        >>> found = search(7, 3)
        >>> found.scheme.name, found.operations
        ('staircase', 364)
    """
    tasks, agents = tasks_and_agents(
        whole_number("tasks", tasks, most=MAX_SEARCH_TASKS),
        whole_number("agents", agents, 2, MAX_SEARCH_AGENTS),
    )
    count_cases(tasks, agents)
    if isinstance(seconds, bool) or not isinstance(seconds, Real):
        raise InvalidTypeError(f"seconds must be a number, not {seconds!r}")
    if not 0 <= float(seconds) <= MAX_SEARCH_SECONDS:
        raise InvalidValueError(f"seconds must be from 0 to {MAX_SEARCH_SECONDS:,}, not {seconds}")

    joins, proved = cheapest_joins(tasks, agents, float(seconds))
    scheme = joins.scheme()
    if not check(scheme, tasks, agents) or count(scheme, tasks, agents) != joins.operations:
        raise InternalError("the scheme that was found fails its check")
    known = min(PROVED, key=lambda other: count(other, tasks, agents))
    if (operations := count(known, tasks, agents)) <= joins.operations:
        return SearchResult(known, operations, proved)
    return SearchResult(scheme, joins.operations, proved)
