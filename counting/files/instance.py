"""What a file describes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from counting.support.digits import counted


@dataclass(frozen=True)
class Instance:
    """Pass `cost` and `tasks` to `solve`.

    Attributes:
        tasks: Task names, or the stops of a tour without the depot.
        cost: The table of costs, computed on first use.
        coordinates: Where to draw each node, if the file says.
        axis_names: What the two coordinates are.
        depot: Where every tour starts, as `coordinates` names it.
        description: What was read, in one line.
    """

    tasks: Sequence[Any]
    cost: Sequence[Any]
    coordinates: Mapping[Any, tuple[float, float]] | None = field(default=None, repr=False)
    axis_names: tuple[str, str] = field(default=("x", "y"), repr=False)
    depot: Any = 1
    description: str = ""

    def __repr__(self) -> str:
        return f"<Instance: {self}>"

    def __str__(self) -> str:
        tasks = counted(len(self.tasks), "task")
        return f"{tasks}, {self.description}" if self.description else tasks


class Reading(NamedTuple):
    """A reader's interpretation of a file. Its doubts become warnings if it is the one chosen."""

    instance: Instance
    doubts: Sequence[str] = ()
    used: Sequence[tuple[int, str]] = ()  # the line and text of each cell that it accounts for


class Flags(NamedTuple):
    """What the user has said about the file."""

    kind: str | None = None
    column: str | None = None
    decimal: str | None = None
    depot: str | None = None
