"""What every observed run has in common: the tally, and the reasons to doubt it."""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, NoReturn

from counting.support.progress import Advance, no_progress
from counting.tracing.call_sites import Line, is_printing, users_frame, users_place

OPERATIONS_PER_TICK = 10_000
LEAST_INFINITY = 10**9  # a smaller starting value is a bug, since real costs can exceed it
MAX_PAIRS_KEPT = 10_000
Fold = Callable[[Iterable[Any]], Any]


class RunStopped(BaseException):
    """Ends a run that can show nothing more. A program's `except Exception` lets it pass."""


class Observer:
    """Observes a run on plain numbers."""

    def __init__(self, tick: Advance = no_progress) -> None:
        self.operations: defaultdict[Line, int] = defaultdict(int)  # faster than a Counter
        self.comparisons: defaultdict[Line, int] = defaultdict(int)
        self.all_pairs = {"min": 0, "max": 0}  # of costs or not, so a plain run has the same
        self.plain_pairs: set[tuple[Any, Any]] = set()  # some of those in which no cost took part
        self.obstacle = ""  # why there can be no proof
        self.lost = ""  # why the tally is of no use
        self.is_random = False
        self._tick = tick

    def inputs(self, given: list[Any]) -> list[Any]:
        return given

    def converted(self, cost: Any, kind: type) -> Any:
        """Return the result of `int` or `float` on a `Cost`."""
        raise NotImplementedError

    def plain(self, value: Any) -> Any:
        return value

    def sort(self, function: Callable[..., Any], /, *values: Any, **options: Any) -> Any:
        return function(*values, **options)

    def time_from(self, reading: Any) -> Any:
        return reading

    def cannot_prove(self, action: str) -> None:
        self.obstacle = self.obstacle or f"{users_place()} {action}"

    def cannot_follow(self, action: str) -> NoReturn:
        self.lost = self.lost or f"{users_place()} {action}"
        self.obstacle = self.obstacle or self.lost
        raise RunStopped

    def count_comparison(self) -> None:
        frame = users_frame(sys._getframe(2))
        self.comparisons[frame.f_code.co_filename, frame.f_lineno] += 1

    def folding(self, builtin: Callable[..., Any]) -> Fold:
        """Make the function that counts and computes `builtin` of at least one value."""
        all_pairs, name = self.all_pairs, builtin.__name__

        def fold(given: Iterable[Any]) -> Any:
            values = tuple(given)
            all_pairs[name] += len(values) - 1
            return builtin(values)

        return fold


class CostObserver(Observer):
    """Observes a run in which the program gets `Cost` objects, which report to it."""

    def pick(self, is_max: bool, a: Any, b: Any) -> Any:
        """Return the max or the min of two values, of which at least one is a `Cost`."""
        raise NotImplementedError

    def folding(self, builtin: Callable[..., Any]) -> Fold:
        name, is_max, pick = builtin.__name__, builtin is max, self.pick
        all_pairs, plain_pairs = self.all_pairs, self.plain_pairs

        def fold(given: Iterable[Any]) -> Any:
            pairs = on_costs = 0
            best = next(rest := iter(given))
            for value in rest:
                pairs += 1
                if issubclass(type(value), Cost) or issubclass(type(best), Cost):
                    on_costs += 1
                    best = pick(is_max, best, value)
                    continue
                if len(plain_pairs) < MAX_PAIRS_KEPT and is_number(best) and is_number(value):
                    plain_pairs.add((best, value))
                best = builtin(best, value)
            all_pairs[name] += pairs
            if on_costs:
                frame = users_frame(sys._getframe(2))
                line = frame.f_code.co_filename, frame.f_lineno
                self.comparisons[line] += on_costs
                if is_max:
                    self.operations[line] += on_costs
                    if not all_pairs[name] % OPERATIONS_PER_TICK:
                        self._tick(OPERATIONS_PER_TICK)
            return best

        return fold


def _as_plain_number(self: "Cost", *_: Any) -> int:
    if not is_printing():
        self._observer.cannot_follow("uses a cost as a plain number")
    return 0


class Cost:
    """A number that depends on the input. It is no int or float, so it sees each use of it."""

    __slots__ = ("_observer",)
    _observer: Observer

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        """Answer `isinstance` and `match`, which ask for this if the real type does not fit."""
        self._observer.cannot_prove("tests the type of a cost")
        return type(self._observer.plain(self))

    def __getattr__(self, name: str) -> NoReturn:
        self._observer.cannot_follow(f"needs the attribute {name} of a cost")

    def __reduce_ex__(self, _: Any) -> NoReturn:
        self._observer.cannot_follow("pickles a cost")

    def __deepcopy__(self, _: Any = None) -> "Cost":
        return self

    def __float__(self) -> float:
        return float(_as_plain_number(self))

    __copy__ = __deepcopy__
    __int__ = __index__ = _as_plain_number


def is_cost(value: Any) -> bool:
    return issubclass(type(value), Cost)


def is_number(value: Any) -> bool:
    """Check for a plain number. Unlike `isinstance`, this does not ask a `Cost` for its type."""
    kind = type(value)
    return kind is int or kind is float or (kind is not bool and issubclass(kind, Real))


def call_cached(function: Any, values: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Call a function with a `functools` cache. Its look-up then has this frame as its caller."""
    return function(*values, **options)


def is_cache_lookup() -> bool:
    """Check whether a cache is the caller of the method that calls this."""
    return sys._getframe(2).f_code is call_cached.__code__
