"""The ways in which a program may expect to be called."""

import inspect
from collections.abc import Callable, Iterable
from itertools import permutations
from typing import Any, NamedTuple

from counting.support.arguments import members

ACCEPTED = (
    "The accepted signatures are (cost, agents), (durations, agents), either of them with the "
    "number of tasks as well, and (tasks, cost function, agents), with the arguments in any order"
)
_WORDS = {
    "cost": "the list of all costs",
    "durations": "the list of durations",
    "function": "the cost function",
    "agents": "the number of agents",
    "n": "the number of tasks",
    "set": "the set of tasks",
    "list": "the list of tasks",
}


class Signature(NamedTuple):
    roles: tuple[str, ...]

    @property
    def takes(self) -> str:
        return "durations" if "durations" in self.roles else "costs"

    def arguments(self, given: list[Any], tasks: int, agents: int) -> list[Any]:
        sizes = {"agents": agents, "n": tasks, "set": frozenset(range(tasks))}
        sizes["list"] = list(range(tasks))
        data = CostFunction(given) if "function" in self.roles else list(given)
        return [sizes.get(role, data) for role in self.roles]

    def __str__(self) -> str:
        *others, last = map(_WORDS.__getitem__, self.roles)
        return f"{', '.join(others)} and {last}"


class CostFunction(dict[frozenset[int], Any]):
    """The paper's d. It is also a dict, since programs write both d(K) and d[K]."""

    def __init__(self, costs: list[Any]) -> None:
        super().__init__({frozenset(members(mask)): cost for mask, cost in enumerate(costs)})

    def __call__(self, tasks: Iterable[int]) -> Any:
        return self[frozenset(tasks)]

    def __hash__(self) -> int:  # type: ignore[override]
        return id(self)  # it may be an argument of a cached function


_USUAL: list[tuple[str, ...]] = [("cost", "agents"), ("durations", "agents")]
_USUAL += [("n", "agents", "durations"), ("n", "agents", "cost")]
_USUAL += [(tasks, "function", "agents") for tasks in ("set", "list", "n")]
# The most likely come first.
SIGNATURES = [
    *map(Signature, dict.fromkeys([*_USUAL, *(p for r in _USUAL for p in permutations(r))]))
]


def numbers_of_arguments(function: Callable[..., Any], bound: int = 0) -> list[int]:
    """List which of 2 and 3 arguments a function accepts, after `bound` others."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # some compiled functions do not say
        return [2, 3]

    def accepts(number: int) -> bool:
        try:
            signature.bind(*range(bound + number))
        except TypeError:
            return False
        return True

    return list(filter(accepts, (2, 3)))
