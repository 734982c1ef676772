"""The families of inputs on which `trace` tries to refute a program."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import NamedTuple

from counting.costs.durations import duration_costs
from counting.tracing import instances
from counting.tracing.program import Program
from counting.tracing.symbolic_values import LEAST_INFINITY

MAX_EXHAUSTIVE, MAX_NUMBERS = 20_000, 10**6  # inputs in one family, and numbers in all of them
FEWEST_SEEDED, MOST_SEEDED = 2, 200
SEEDED_WORK = 5 * 10**6  # operations of a textbook program, which take a few seconds
LEAST_SCALE = 1000


class Family(NamedTuple):
    """Inputs in increasing order, so that the first failure is the smallest."""

    members: list[list[int]]
    kind: str  # "small", "suspect", "seeded" or "scaled"
    name: str  # in the plural
    is_exhaustive: bool = False


def families(
    program: Program, monotone: bool, suspects: list[list[int]], constants: Iterable[float]
) -> Iterator[Family]:
    """Yield the families for monotone or for general costs, those with small numbers first."""
    suspected = Family(suspects, "suspect", "inputs that its circuit suggested")
    if program.takes == "costs":  # these hold only 1 and 2
        yield suspected
    small = [_small(program, monotone, top) for top in (2, 3)]
    yield from small
    if program.takes == "durations":
        yield suspected
    number = min(max(SEEDED_WORK // program.textbook_operations, FEWEST_SEEDED), MOST_SEEDED)
    members = sorted(islice(seeded(program, monotone), number), key=sum)
    yield Family(members, "seeded", f"random and planted {'instances' if monotone else 'tables'}")
    if monotone:
        factor = _scale_factor(program.tasks, constants)
        unscaled = max((family.members for family in small), key=len)
        members = [[factor * value for value in given] for given in unscaled]
        yield Family(members, "scaled", f"small inputs multiplied by {factor}")


def describe_passed(results: list[tuple[Family, int]]) -> tuple[str, ...]:
    """Say what a program passed. A family that a larger one includes is not mentioned."""
    by_kind = {}
    for family, passed in results:
        if family.is_exhaustive and passed == len(family.members):
            by_kind[family.kind] = f"all {passed} {family.name}"
        elif passed and family.kind != "suspect":
            by_kind.setdefault(family.kind, f"{passed} {family.name}")
    return tuple(by_kind.values())


def as_input(program: Program, durations: Iterable[int]) -> list[int]:
    return list(duration_costs(durations) if program.takes == "costs" else durations)


def seeded(program: Program, monotone: bool) -> Iterator[list[int]]:
    if program.takes == "durations":
        return instances.seeded_durations(program.tasks, program.agents)
    return instances.seeded_costs(program.tasks, program.agents, monotone)


def _small(program: Program, monotone: bool, top: int) -> Family:
    """List all inputs with numbers from 1 to `top`, or the first ones if they are too many."""
    length = program.tasks if monotone else (1 << program.tasks) - 1
    most = min(MAX_EXHAUSTIVE, MAX_NUMBERS >> (program.tasks if program.takes == "costs" else 0))
    is_exhaustive = top**length <= most
    if not is_exhaustive and not monotone:  # the first of so many tables are almost constant
        most = 0
    lists = sorted(islice(product(range(1, top + 1), repeat=length), most), key=sum)
    members = [as_input(program, each) if monotone else [0, *each] for each in lists]
    name = "lists of durations" if monotone else "tables of costs"
    return Family(members, "small", f"{name} from 1 to {top}", is_exhaustive)


def _scale_factor(tasks: int, constants: Iterable[float]) -> int:
    """Exceed the program's constants, but keep every cost below those that stand for infinity."""
    numbers = [abs(value) for value in constants if not math.isnan(value)]
    ceiling = min((value for value in numbers if value >= LEAST_INFINITY), default=math.inf)
    factors = (int(value) + 1 for value in numbers if value < LEAST_INFINITY)
    return max([LEAST_SCALE, *(factor for factor in factors if 3 * tasks * factor < ceiling)])
