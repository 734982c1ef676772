"""Count a program that cannot be recorded, by running it on numbers that are marked as costs.

Any result of arithmetic on a marked number is marked too. A conversion, or a library such as
numpy, can remove the mark. A max could then go unseen, so the count is reported as unknown.
"""

import math
import operator
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

from counting.support.errors import UserCodeError
from counting.tracing.call_sites import is_comparing
from counting.tracing.isolation import Send, StoppedError, run_isolated
from counting.tracing.patching import keep_through_float, replace_everywhere
from counting.tracing.program import Program
from counting.tracing.tally import Line, Tally

_BINARY = "add", "sub", "mul", "truediv", "floordiv", "mod", "lshift", "rshift"
_UNARY = abs, operator.neg, operator.pos, round, math.floor, math.ceil


class MarkedRun:
    """What one run did with its marked numbers."""

    def __init__(self) -> None:
        self.by_line: Counter[Line] = Counter()
        self.comparisons = 0  # apart from those in min and max
        self.unmarked: set[float] = set()  # the other numbers in a min or a max, or returned
        self.compared_with: set[float] = set()
        self.failure = ""  # why the count may be incomplete


class SampledCounts(NamedTuple):
    runs: list[MarkedRun]
    why_unknown: str

    @property
    def constants(self) -> set[float]:
        return {value for run in self.runs for value in run.unmarked | run.compared_with}


def count_on(program: Program, inputs: list[list[int]]) -> SampledCounts:
    """Count the operations on each input, and say why if the counts cannot be trusted."""
    runs = [_run(program, given) for given in inputs]
    why_unknown = next((run.failure for run in runs if run.failure), "")
    if not why_unknown and runs[0].unmarked:
        # Indices and constants stay the same when the costs double, but unmarked costs do not.
        doubled = _run(program, [2 * value for value in inputs[0]])
        if doubled.unmarked != runs[0].unmarked:
            why_unknown = "it converts costs to numbers that we cannot follow, as numpy or int does"
    if not why_unknown and not any(run.by_line for run in runs):
        why_unknown = (
            "it never calls max on a cost, and a max that is written with `if` is not seen"
        )
    return SampledCounts(runs, why_unknown)


def _run(program: Program, given: list[int]) -> MarkedRun:
    try:
        (run,) = run_isolated(partial(_run_here, program, given), program.instrumented_timeout)
    except StoppedError as error:
        run = MarkedRun()
        run.failure = f"its counted run did not finish ({error})"
    result: MarkedRun = run
    return result


def _run_here(program: Program, given: list[int], send: Send) -> None:
    loaded, run = [program.load()], MarkedRun()
    marks = _Marks(run)
    tally = Tally(marks.base, marks.pick, observe=marks.observe)
    replace_everywhere([(builtin, tally.replacement_for) for builtin in (min, max)])
    keep_through_float(marks.base, lambda cost: marks.marked(marks.plain(cost) + 0.0))
    try:
        marks.observe(program.call(loaded[0], list(map(marks.marked, given))))
    except UserCodeError as error:
        run.failure = f"it fails when its costs are marked ({error})"
    run.by_line = tally.by_line
    send(run)


class _Marks:
    """The subclasses of int and float for one run, which report to that run."""

    def __init__(self, run: MarkedRun) -> None:
        self._run, self.base = run, type("Marked", (), {})
        methods: dict[str, Any] = {"__reduce_ex__": self._pickling()}
        methods["__copy__"] = methods["__deepcopy__"] = lambda value, *_: value
        for name in _BINARY:
            methods[f"__{name}__"] = self._arithmetic(function := getattr(operator, name))
            methods[f"__r{name}__"] = self._arithmetic(lambda a, b, f=function: f(b, a))
        methods |= {f"__{function.__name__}__": self._arithmetic(function) for function in _UNARY}
        methods |= {f"__{name}__": self._comparison(name) for name in ("lt", "le", "gt", "ge")}
        self._classes = {kind: type("Marked", (self.base, kind), methods) for kind in (int, float)}
        self._to_plain: dict[type, Any] = {
            self._classes[int]: int.__int__,
            self._classes[float]: float.__float__,
        }

    def marked(self, value: Any) -> Any:
        return self._classes[type(value)](value) if type(value) in self._classes else value

    def plain(self, value: Any) -> Any:
        return self._to_plain[type(value)](value) if isinstance(value, self.base) else value

    def observe(self, *values: Any) -> None:
        self._run.unmarked.update(self._unmarked(values))

    def pick(self, is_max: bool, a: Any, b: Any) -> Any:
        self.observe(a, b)
        a, b = self.plain(a), self.plain(b)
        return self.marked(b if (b > a if is_max else b < a) else a)

    def _unmarked(self, values: tuple[Any, ...]) -> list[float]:
        return [float(v) for v in values if not isinstance(v, self.base) and isinstance(v, Real)]

    def _arithmetic(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def operate(*operands: Any) -> Any:
            if not all(isinstance(operand, Real) for operand in operands):
                return NotImplemented
            return self.marked(function(*map(self.plain, operands)))

        return operate

    def _comparison(self, name: str) -> Callable[[Any, Any], Any]:
        def compare(a: Any, b: Any) -> Any:
            self._run.comparisons += 1
            self._run.compared_with.update(self._unmarked((b,)))
            # Sorting and min use only <, so a > inside a call belongs to some kind of max.
            if name[0] == "g" and isinstance(b, self.base) and not is_comparing(sys._getframe(1)):
                self._run.failure = "it takes maxes inside a function that we cannot count"
            return getattr(operator, name)(self.plain(a), self.plain(b))

        return compare

    def _pickling(self) -> Callable[..., Any]:
        def reduce(value: Any, _protocol: int) -> Any:
            self._run.failure = "it sends costs to another process or to a file"
            return type(self.plain(value)), (self.plain(value),)

        return reduce
