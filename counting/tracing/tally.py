"""A `min` and a `max` for the user's program, which count its operations line by line."""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

from counting.support.progress import Advance

Line = tuple[str, int]  # a file, and a line of it
Pick = Callable[[bool, Any, Any], Any]  # the max of two values if the flag is set, or else the min
OPERATIONS_PER_TICK = 10_000


class Tally:
    """Its `min` and `max` act as Python's own unless a value of the class `traced` takes part."""

    def __init__(self, traced: type, pick: Pick, tick: Advance) -> None:
        self.by_line: Counter[Line] = Counter()
        self._traced, self._pick, self._tick = traced, pick, tick
        self.replacements = {"min": self._counting(min), "max": self._counting(max)}

    def _counting(self, builtin: Callable[..., Any]) -> Callable[..., Any]:
        is_max, traced, pick, by_line = builtin is max, self._traced, self._pick, self.by_line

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

        return replacement
