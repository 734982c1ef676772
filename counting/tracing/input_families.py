"""The families of inputs on which `trace` tries to refute a program."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from counting.tracing import instances
from counting.tracing.observer import LEAST_INFINITY
from counting.tracing.program import Case, Program

# The work for one family, in executed lines of the program.
LINES_WITH_PROOF, LINES_WITHOUT = 500_000, 40_000_000
FEWEST_INPUTS, MOST_INPUTS, MOST_WITH_PROOF = 2, 5000, 30
LEAST_SCALE = 1000


class Family(NamedTuple):
    """The first `number` inputs of a seeded sequence. Each is built only when it is run."""

    cases: Callable[[], Iterable[Case]]
    number: int
    name: str = ""  # in the plural; a family without a name is not reported
    is_exhaustive: bool = False
    is_minimal: bool = True  # whether its first failure is as small as it is worth making
    is_scaled: bool = False


def affordable_inputs(lines_per_run: int, has_proof: bool) -> int:
    """Round down to one digit, since Python's versions count lines a little differently."""
    lines, most = (LINES_WITH_PROOF, MOST_WITH_PROOF) if has_proof else (LINES_WITHOUT, MOST_INPUTS)
    number = min(max(lines // lines_per_run, FEWEST_INPUTS), most)
    unit: int = 10 ** (len(str(number)) - 1)
    return number // unit * unit


def families(
    program: Program, monotone: bool, suspects: list[Case], number: int
) -> Iterator[Family]:
    """Yield the families for monotone or for general costs, those with small numbers first."""
    suspected = Family(partial(iter, suspects), len(suspects))
    if program.takes == "costs":  # these hold only 1 and 2
        yield suspected
    length = program.tasks if monotone else (1 << program.tasks) - 1
    name = "lists of durations" if monotone else "tables of costs"
    for top in [top for top in (3, 2) if top**length <= number][:1]:
        cases = partial(_all_up_to, top, length, () if monotone else (0,))
        yield Family(cases, top**length, f"{name} from 1 to {top}", is_exhaustive=True)
    if program.takes == "durations":
        yield suspected
    seeded = partial(instances.seeded_durations, program.tasks, program.agents)
    if program.takes == "costs":
        seeded = partial(instances.seeded_costs, program.tasks, program.agents, monotone)
    name = "instances" if monotone else "tables"
    yield Family(seeded, number, f"random and planted {name}", is_minimal=False)


def scaled_family(program: Program, constants: Iterable[float], number: int) -> Family:
    """Scale small durations above the constants, but below those that stand for infinity."""
    sizes = [abs(value) for value in constants if value == value]
    ceiling = min((value for value in sizes if value >= LEAST_INFINITY), default=math.inf)
    factors = (int(value) + 1 for value in sizes if value < LEAST_INFINITY)
    factor = max([LEAST_SCALE, *(each for each in factors if 3 * program.tasks * each < ceiling)])
    cases = partial(instances.scaled_durations, program.tasks, factor)
    name = f"small inputs multiplied by {factor}"
    return Family(cases, min(number, MOST_WITH_PROOF), name, is_scaled=True)


def _all_up_to(top: int, length: int, start: tuple[int, ...]) -> Iterator[Case]:
    for numbers in sorted(product(range(1, top + 1), repeat=length), key=sum):
        yield [*start, *numbers]
