"""Checks and conversions shared by every function that takes a size or a set of tasks."""

import operator
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from counting.support.digits import readable
from counting.support.errors import InvalidTypeError, InvalidValueError
from counting.support.escaping import name_list
from counting.support.limits import MAX_LIST_LENGTH


def whole_number(name: str, value: Any, least: int = 1, most: int | None = None) -> int:
    """Return `value` as a Python int, which unlike a numpy integer cannot overflow."""
    valid = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    if isinstance(value, bool) or not hasattr(type(value), "__index__"):
        raise InvalidTypeError(f"{name} must be a whole number {valid}, not {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        raise InvalidValueError(f"{name} must be a whole number {valid}, not {readable(number)}")
    return number


def one_of(name: str, value: Any, choices: Sequence[Any]) -> None:
    if value not in choices:
        raise InvalidValueError(f"{name} must be one of {name_list(choices)}, not {value!r}")


def is_symbolic(value: Any) -> bool:
    """Check for a sympy expression that contains a symbol, without importing sympy."""
    return bool(getattr(value, "free_symbols", None))


def tasks_and_agents(tasks: Any, agents: Any) -> tuple[int, int]:
    """Validate and return a problem size, which must have 1 <= agents <= tasks."""
    tasks, agents = whole_number("tasks", tasks), whole_number("agents", agents)
    if agents > tasks:
        raise InvalidValueError(
            f"more agents ({readable(agents)}) than tasks ({readable(tasks)}): "
            "agents must be from 1 to the number of tasks"
        )
    return tasks, agents


def one_or_more(name: str, values: Any) -> list[Any]:
    """Return the values as a list. A single value is treated as a list of one."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    items = list(islice(values, MAX_LIST_LENGTH + 1))
    if not 1 <= len(items) <= MAX_LIST_LENGTH:
        raise InvalidValueError(f"{name} must contain from 1 to {MAX_LIST_LENGTH:,} values")
    return items


def whole_numbers(name: str, values: Any, most: int | None = None) -> list[int]:
    return [whole_number(name, value, most=most) for value in one_or_more(name, values)]


def members(mask: int) -> tuple[int, ...]:
    """List the tasks of a set that is given by its bit mask."""
    return tuple(task for task in range(mask.bit_length()) if mask >> task & 1)
