"""Evidence on the assumption of Ivanko (2013) that all other work is proportional to the count."""

import json
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from counting.counts.exact import count
from counting.schemes.scheme import Scheme, plan
from counting.solver import reference
from counting.support.errors import InternalError

RUN_TASKS = 7  # a run in plain Python of this size takes a few milliseconds
TIMINGS = Path(__file__).with_name("timings.json")  # from `python -m benchmarks.kernel --store`


class Timings(NamedTuple):
    tasks: int
    agents: int
    processor: str
    runs: dict[str, tuple[float, int]]  # the seconds and the tally of each scheme

    def gain_in_time(self, classical: Scheme, other: Scheme) -> Fraction:
        return Fraction(self.runs[classical.name][0]) / Fraction(self.runs[other.name][0])


def stored_timings() -> Timings:
    timings = Timings(**json.loads(TIMINGS.read_text("utf-8")))
    for name, (_, tally) in timings.runs.items():
        if tally != count(name, timings.tasks, timings.agents):
            raise InternalError(f"the stored timing of {name} is of a run with another tally")
    return timings


def tally_comparisons(scheme: Scheme, tasks: int, agents: int) -> int:
    """Run the reference solver on values that count their own comparisons."""
    tally = 0

    class Value(int):
        def __lt__(self, other: int) -> bool:
            nonlocal tally
            tally += 1
            return int(self) < int(other)

        def __gt__(self, other: int) -> bool:
            return Value(other) < self

    reference.run(plan(scheme, agents, tasks), [Value(7 * K % 5) for K in range(1 << tasks)])
    return tally
