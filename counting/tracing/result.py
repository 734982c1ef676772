"""What `trace` found, in numbers and in words."""

import linecache
import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from counting.counts.bound import lower_bound
from counting.counts.exact import count
from counting.schemes.scheme import BUILT_IN
from counting.schemes.shapes import members
from counting.schemes.soundness import written_out
from counting.support.digits import counted, truncated
from counting.support.escaping import one_line
from counting.tracing.circuit import Waste
from counting.tracing.instances import CHEAP, DEAR
from counting.tracing.program import WrongAnswer
from counting.tracing.tally import Line

WIDTH = 88
MAX_NUMBERS_SHOWN = 16


class Judgement(NamedTuple):
    """For one class of inputs: proved right, shown wrong, or neither after so many trials."""

    sound: bool | None = None
    wrong: WrongAnswer | None = None
    trials: int = 0


@dataclass(frozen=True, repr=False)
class Trace:
    """It speaks for one size only. `counting.trace` describes the public attributes."""

    name: str
    tasks: int
    agents: int
    takes: str
    by_line: Mapping[Line, int] = field(default_factory=dict)
    waste: Waste | None = None
    general: Judgement = field(default_factory=Judgement)
    monotone: Judgement = field(default_factory=Judgement)
    is_fixed_scheme: bool = False
    ceiling: Any = None  # the proof takes every cost to be below it
    obstacle: str = ""  # why it could not be run on stand-ins
    counts: tuple[int, ...] = ()  # then, on each seeded instance
    comparisons: tuple[int, ...] = ()

    @property
    def operations(self) -> int:
        return sum(self.by_line.values())

    @property
    def sound(self) -> bool | None:
        return self.general.sound

    @property
    def sound_if_monotone(self) -> bool | None:
        return self.monotone.sound

    @property
    def counterexample(self) -> list[int] | None:
        return self.general.wrong.given if self.general.wrong else None

    @property
    def verdict(self) -> str:
        """In a few words, for a row of a table."""
        if self.sound:
            return f"right for all {self.takes}"
        if self.sound_if_monotone:
            return "right for monotone costs" + (" only" if self.sound is False else "")
        if self.sound_if_monotone is False:
            return "wrong"
        return "wrong for some costs" if self.sound is False else "no proof, no counterexample"

    def __str__(self) -> str:
        parts = [_filled(self._on_count()), self._profile(), _filled(self._on_waste())]
        return "\n\n".join(filter(None, [*parts, _filled(self._on_verdict())]))

    __repr__ = __str__

    def _on_count(self) -> list[str]:
        size = f"{counted(self.tasks, 'task')} and {counted(self.agents, 'agent')}"
        start = f"With {size}, {self.name}"
        if self.obstacle and not self.counts:
            return [f"{start} could not be counted."]
        if self.obstacle:
            varies = "varies" if len(set(self.counts)) > 1 else "does not vary"
            return [
                f"{start} makes {_span(self.counts)} operations by calling max.",
                f"The count {varies} over {len(self.counts)} seeded instances.",
                "It misses any max that is made by `if`, in numpy or in numba.",
                f"Apart from min and max, {_span(self.comparisons)} comparisons were seen.",
            ]
        sentences = [f"{start} makes {counted(self.operations, 'operation')}."]
        if self.is_fixed_scheme and self.agents >= 3:
            bound = lower_bound(self.tasks)
            ratio = truncated(Fraction(self.operations, bound))
            sentences.append(f"That is {ratio} times the lower bound of {bound}.")
        same = [s.name for s in BUILT_IN if count(s, self.tasks, self.agents) == self.operations]
        if same:
            sentences.append(f"Built-in schemes with the same count: {', '.join(same)}.")
        return sentences

    def _profile(self) -> str:
        several_files = len({file for file, _ in self.by_line}) > 1
        rows = [("operations", "line", "source")] if self.by_line else []
        for (file, line), operations in sorted(self.by_line.items()):
            is_named = several_files and Path(file).is_file()
            where = f"{Path(file).name}:{line}" if is_named else str(line)
            rows.append((str(operations), where, one_line(linecache.getline(file, line).strip())))
        width = max((len(where) for _, where, _ in rows), default=0)
        return "\n".join(f"{a:>10}  {b:>{width}}  {c}".rstrip() for a, b, c in rows)

    def _on_waste(self) -> list[str]:
        if self.waste is None:
            return []
        empty_side, repeated, unused = self.waste
        if repeated is None:
            return [f"Waste: {empty_side} with an empty side. The run is too long to find more."]
        return [
            f"Waste: {empty_side} with an empty side, {repeated} that repeat an earlier one, and "
            f"{unused} more that the answer does not depend on."
        ]

    def _on_verdict(self) -> list[str]:
        sentences = [f"Verdict: {self.verdict}."]
        if self.sound or self.sound_if_monotone:
            if self.sound:
                sentences.append("That is proved, for this size only.")
            else:
                sentences.append(
                    "Monotone costs, such as sums of durations, never fall when a task is added. "
                    "For those it is proved right, at this size only."
                )
            if self.ceiling is not None:
                below = "finite" if self.ceiling == math.inf else f"below {self.ceiling}"
                sentences.append(f"The proof takes the cost of every set to be {below}.")
        if wrong := self.general.wrong:
            sentences.append(
                f"{self._on_input(wrong.given)}, it returns {wrong.returned}, and the optimum is "
                f"{wrong.optimum}."
            )
            if self.takes == "costs" and self.monotone.wrong:
                sentences.append("These costs never fall when a task is added.")
        if None in (self.sound, self.sound_if_monotone):
            why = self.obstacle or "one is out of reach at this size"
            sentences.append(f"There is no proof, as {why}.")
            trials = self.general.trials + (self.monotone.trials if self.takes == "costs" else 0)
            kind = "monotone instances" if self.general.wrong else "instances"
            sentences.append(f"It passed {trials} {kind}, some random and some planted.")
        elif self.obstacle:
            sentences.append(f"It was tried on instances, as {self.obstacle}.")
        return sentences

    def _on_input(self, given: list[int]) -> str:
        if self.takes == "costs" and set(given) <= {0, CHEAP, DEAR}:
            cheap = [mask for mask, cost in enumerate(given) if cost == CHEAP]
            largest = [a for a in cheap if not any(a != b == a | b for b in cheap)]
            sets = written_out(list(map(members, largest if self.monotone.wrong else cheap)))
            if not cheap:
                return f"If every set but the empty one costs {DEAR}"
            where = "on the non-empty subsets of" if self.monotone.wrong else "on"
            return f"If the cost is {CHEAP} {where} {sets}, and {DEAR} on other sets with a task"
        if len(given) <= MAX_NUMBERS_SHOWN:
            return f"On the {self.takes} {given}"
        alone = [given[1 << task] for task in range(self.tasks)]
        if all(cost == sum(alone[t] for t in members(mask)) for mask, cost in enumerate(given)):
            return f"If each set costs the sum of its durations, which are {alone}"
        return "On the random costs that the result of counting.trace has as .counterexample"


def _span(values: tuple[int, ...]) -> str:
    return str(values[0]) if len(set(values)) == 1 else f"{min(values)} to {max(values)}"


def _filled(sentences: list[str]) -> str:
    return textwrap.fill(" ".join(sentences), WIDTH, break_on_hyphens=False, break_long_words=False)
