"""What a file describes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any


@dataclass(frozen=True)
class Instance:
    """Pass `cost` and `tasks` to `solve`.

    Attributes:
        tasks: Task names, or node numbers without the depot, which is node 1.
        coordinates: Where to draw each node, if the file says.
        axis_names: What the two coordinates are.
    """

    tasks: Sequence[Any]
    _make_cost: Callable[[], Sequence[Any]] = field(repr=False)
    coordinates: Mapping[int, tuple[float, float]] | None = field(default=None, repr=False)
    axis_names: tuple[str, str] = field(default=("x", "y"), repr=False)

    @cached_property
    def cost(self) -> Sequence[Any]:
        return self._make_cost()
