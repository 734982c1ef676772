"""Replacements for `min` and `max` that count a program's operations line by line."""

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from counting.support.progress import Advance, no_progress

Line = tuple[str, int]  # a file, and a line number
Pick = Callable[[bool, Any, Any], Any]  # the max of two values if the flag is true, else the min
OPERATIONS_PER_TICK = 10_000


class Tally:
    """Its `min` and `max` behave like Python's, unless an argument is an instance of `traced`.

    `pick` combines two values of which at least one is traced. `observe` sees all other pairs.
    """

    def __init__(
        self,
        traced: type,
        pick: Pick,
        tick: Advance = no_progress,
        observe: Callable[[Any, Any], object] = lambda *_: None,
    ) -> None:
        self.by_line: Counter[Line] = Counter()
        self._traced, self._pick, self._tick, self._observe = traced, pick, tick, observe

    def replacement_for(self, builtin: Callable[..., Any]) -> Callable[..., Any]:
        is_max = builtin.__name__ == "max"
        traced, pick, by_line = self._traced, self._pick, self.by_line

        def replacement(*values: Any, **options: Any) -> Any:
            if len(values) == 1 and options.keys() <= {"default", "key"}:
                values = tuple(values[0])
                if not values or options.get("key"):
                    return builtin(values, **options)
            elif len(values) < 2 or options:
                return builtin(*values, **options)
            best = values[0]
            for value in values[1:]:
                if not (isinstance(value, traced) or isinstance(best, traced)):
                    self._observe(best, value)
                    best = builtin(best, value)
                    continue
                best = pick(is_max, best, value)
                if is_max:
                    caller = sys._getframe(1)
                    line = caller.f_code.co_filename, caller.f_lineno
                    by_line[line] = made = by_line[line] + 1
                    if not made % OPERATIONS_PER_TICK:
                        self._tick(OPERATIONS_PER_TICK)
            return best

        return _NotAMethod(replacement)


class _NotAMethod(partial[Any]):
    """Like a builtin, it does not become a method when it is stored in a class."""

    def __get__(self, *_: Any) -> "_NotAMethod":
        return self
