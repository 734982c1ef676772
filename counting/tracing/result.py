"""The result of `trace`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from counting.tracing.call_sites import Line
from counting.tracing.circuit import RedundantOperations
from counting.tracing.program import WrongAnswer
from counting.tracing.summary import describe_trace, describe_verdict


class Judgement(NamedTuple):
    """The outcome for one class of inputs: proved correct, shown to be wrong, or neither."""

    sound: bool | None = None
    wrong: WrongAnswer | None = None
    passed: tuple[str, ...] = ()  # the inputs on which the program was correct


@dataclass(frozen=True, repr=False)
class Trace:
    """It is valid only for one problem size. `counting.trace` documents the public fields."""

    name: str
    tasks: int
    agents: int
    takes: str
    by_line: Mapping[Line, int] = field(default_factory=dict)
    waste: RedundantOperations | None = None
    general: Judgement = field(default_factory=Judgement)
    monotone: Judgement = field(default_factory=Judgement)
    is_fixed_scheme: bool = False
    ceiling: Any = None  # the proof assumes that every cost is below it
    assumes_positive: bool = False
    obstacle: str = ""  # why the program could not be recorded on symbolic costs
    counts: tuple[int, ...] = ()  # in that case, its operations on each seeded instance
    why_uncounted: str = ""  # why `by_line` may miss operations
    doubt: str = ""  # in a few words, what went wrong without being a counterexample
    notes: tuple[str, ...] = ()
    comparisons_by_line: Mapping[Line, int] | None = None
    comparison_counts: tuple[int, ...] = ()
    why_incomplete: str = ""  # why `comparisons_by_line` may miss comparisons
    assumes_pure_cache: bool = False
    arguments: str = ""  # in words, if the user did not choose them
    is_verified: bool = True

    @property
    def operations(self) -> int | None:
        is_unknown = self.why_uncounted or (self.obstacle and not any(self.counts))
        return None if is_unknown else sum(self.by_line.values())

    @property
    def comparisons(self) -> int | None:
        if self.why_incomplete or self.comparisons_by_line is None:
            return None
        return sum(self.comparisons_by_line.values())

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
        return describe_verdict(self)

    def __str__(self) -> str:
        return describe_trace(self)

    __repr__ = __str__
