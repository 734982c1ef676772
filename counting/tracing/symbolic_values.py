"""Symbolic costs. They have no numeric value, so whatever one run shows holds for all values."""

import math
import operator
import sys
import traceback
from collections.abc import Callable
from numbers import Real
from typing import Any, NoReturn

from counting.support.user_code import innermost_place
from counting.tracing.call_sites import is_comparing, is_printing
from counting.tracing.circuit import INFINITE, ZERO, Circuit

LEAST_INFINITY = 10**9  # a smaller starting value is a bug, since real costs can exceed it
_DIGIT = 64  # bits for each task in a sum of durations, which no program can overflow


class RecordingStopped(BaseException):
    """Ends a run that needs the value of a cost. A program's `except Exception` lets it pass."""


class Recorder:
    """Creates the symbolic inputs of one run, and records what the program does with them."""

    def __init__(self, tasks: int, takes: str) -> None:
        self.circuit, self.takes = Circuit(tasks), takes
        self.ceiling: Any = None  # the smallest constant that was assumed to exceed every cost
        self.assumes_positive = False
        self.obstacle = ""  # why there can be no proof
        self.mask_of = {0: 0}  # for the `digits` of each set's load
        for task in range(tasks):
            more = {digits + _one(task): mask | 1 << task for digits, mask in self.mask_of.items()}
            self.mask_of |= more

    def inputs(self) -> list["SymbolicCost"]:
        if self.takes == "costs":
            return [SymbolicCost(self, mask) for mask in range(1 << self.circuit.tasks)]
        return [SymbolicLoad(self, _one(task), 0) for task in range(self.circuit.tasks)]

    def pick(self, is_max: bool, a: Any, b: Any) -> Any:
        """Record a min or a max. Return one of the arguments if it is certain to be the result."""
        left, right = self.node_of(a), self.node_of(b)
        node = self.circuit.join(is_max, left, right)
        if node != left and node != right:
            return SymbolicCost(self, node)
        if left == right == INFINITE:  # we cannot tell which is larger
            return SymbolicCost(self, node)
        # With equal nodes they are equal, or one is a constant of at most 0.
        is_a = isinstance(a, SymbolicCost) == is_max if left == right else node == left
        result = a if is_a else b
        return SymbolicCost(self, node) if isinstance(result, Real) and result == 0 else result

    def node_of(self, value: Any) -> int:
        if isinstance(value, SymbolicCost):
            if value.node is None:
                self.give_up("uses a sum that is not the load of a set")
            return value.node
        if self.exceeds_all_costs(value):
            return INFINITE
        if not (isinstance(value, Real) and value <= 0):
            self.give_up(f"mixes the value {value!r:.30} with the costs")
        return ZERO

    def node_of_answer(self, value: Any) -> int:
        if not isinstance(value, SymbolicCost):
            self.obstacle = self.obstacle or f"it returns {value!r:.30}, whatever the costs are"
            raise RecordingStopped
        return self.node_of(value)

    def exceeds_all_costs(self, value: Any) -> bool:
        """Check whether a constant can stand for infinity. The verdict states that assumption."""
        if not isinstance(value, Real) or value < LEAST_INFINITY or math.isnan(value):
            return False
        if self.ceiling is None or value < self.ceiling:
            self.ceiling = math.floor(value) if math.isfinite(value) else math.inf
        return True

    def note_obstacle(self, action: str) -> None:
        place = innermost_place(traceback.walk_stack(sys._getframe())).removesuffix(": ")
        self.obstacle = self.obstacle or f"{place or 'the program'} {action}"

    def give_up(self, action: str) -> NoReturn:
        self.note_obstacle(action)
        raise RecordingStopped


def _one(task: int) -> int:
    return 1 << _DIGIT * task


def _comparison(test: Callable[[int, int], bool]) -> Any:
    def compare(self: "SymbolicCost", other: Any) -> Any:
        if other is None:
            return NotImplemented
        is_written = is_comparing(sys._getframe(1))
        # An order test inside a call could be a max that we failed to replace, and so to count.
        may_hide_max = not is_written and test not in (operator.eq, operator.ne)
        if may_hide_max or (sign := self.sign_against(other)) is None:
            self.recorder.give_up(
                "compares a cost" if is_written else "calls a function that compares costs"
            )
        return test(sign, 0)

    return compare


def _unsupported(action: str) -> Any:
    return lambda self, *_, **__: self.recorder.give_up(action)


class SymbolicCost:
    """A cost, or a min or a max of costs."""

    __slots__ = "node", "recorder"

    def __init__(self, recorder: Recorder, node: int | None) -> None:
        self.recorder, self.node = recorder, node

    def sign_against(self, other: Any) -> int | None:
        """Return the sign of self - other, if it is the same for all inputs."""
        if self.node in (None, INFINITE) or not isinstance(other, Real):
            return None
        if self.recorder.exceeds_all_costs(other):
            return -1
        if other < 0:
            return 1
        if other == 0 and self.node == ZERO:
            return 0
        if other == 0 and self.recorder.takes == "durations":
            self.recorder.assumes_positive = True
            return 1
        return None

    def cache_key(self) -> Any:
        """Return a key that two values share exactly when they are equal on a generic input."""
        if self.node is None or not 0 <= self.node < 1 << self.recorder.circuit.tasks:
            self.recorder.give_up("uses a min or a max of costs as the key of a cache")
        return (SymbolicCost, self.node) if self.node else 0

    def __bool__(self) -> bool:
        if (sign := self.sign_against(0)) is None:
            self.recorder.give_up("compares a cost with zero")
        return sign != 0

    def __abs__(self) -> "SymbolicCost":
        self.recorder.node_of(self)  # only a value that has a node is known not to be negative
        return self

    __lt__, __le__, __eq__ = map(_comparison, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__, __ne__ = map(_comparison, (operator.gt, operator.ge, operator.ne))
    __hash__ = _unsupported("looks up a cost in a set or a dict")
    __int__ = __float__ = __index__ = __round__ = _unsupported("converts a cost to a plain number")
    __add__ = __radd__ = __sub__ = __rsub__ = _unsupported("does arithmetic on a cost")
    __mul__ = __rmul__ = __truediv__ = __floordiv__ = __mod__ = __neg__ = __add__

    def __deepcopy__(self, _: Any = None) -> "SymbolicCost":
        return self

    __copy__ = __deepcopy__

    def __reduce__(self) -> NoReturn:
        self.recorder.note_obstacle("sends a cost to another process or to a file")
        raise TypeError("a symbolic cost cannot be pickled")  # a process pool expects an Exception

    def __format__(self, _: str = "") -> str:
        # Any other text could steer the program, as the key of a memo does.
        if not is_printing(sys._getframe(1)):
            self.recorder.give_up("converts a cost to text, other than in a call of print")
        return f"<cost {self.node}>"

    __repr__ = __str__ = __format__


class SymbolicLoad(SymbolicCost):
    """A sum of durations plus a constant. `digits` says how often each task is in the sum."""

    __slots__ = "constant", "digits"

    def __init__(self, recorder: Recorder, digits: int, constant: Any) -> None:
        mask = recorder.mask_of.get(digits)
        exceeds_all = constant > 0 and mask == (1 << recorder.circuit.tasks) - 1
        super().__init__(recorder, INFINITE if exceeds_all else None if constant else mask)
        self.digits, self.constant = digits, constant

    def sign_against(self, other: Any) -> int | None:
        """Two loads can be compared if one set contains the other."""
        if not isinstance(other, SymbolicLoad):
            return super().sign_against(other)
        if (sign := (self - other).sign_against(0)) is not None:
            return sign
        return -1 if (other - self).sign_against(0) else None

    def cache_key(self) -> Any:
        return (SymbolicLoad, self.digits, self.constant) if self.digits else self.constant

    def __add__(self, other: Any) -> "SymbolicLoad":
        if isinstance(other, SymbolicLoad):
            digits, constant = other.digits, other.constant
        elif isinstance(other, Real) and math.isfinite(other):
            digits, constant = 0, other
        else:
            self.recorder.give_up("does arithmetic on a min or a max")
        return SymbolicLoad(self.recorder, self.digits + digits, self.constant + constant)

    def __neg__(self) -> "SymbolicLoad":
        return SymbolicLoad(self.recorder, -self.digits, -self.constant)

    def __sub__(self, other: Any) -> "SymbolicLoad":
        return self.__add__(-other)

    def __mul__(self, other: Any) -> "SymbolicLoad":
        if not (isinstance(other, int) and other in (0, 1)):  # as in `duration * bit`
            self.recorder.give_up("does arithmetic on a cost")
        return self if other else self - self

    __radd__, __rmul__ = __add__, __mul__
