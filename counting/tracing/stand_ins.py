"""Stand-ins for the costs. They have no value, so what one run shows holds for all values."""

import math
import traceback
from numbers import Real
from typing import Any, NoReturn

from counting.support.user_code import is_users, place
from counting.tracing.circuit import INFINITE, ZERO, Circuit

LEAST_CEILING = 1000  # a smaller constant hardly stands for infinity
_DIGIT = 64  # bits for each task in a sum of durations, which no count of additions can fill


class Unprovable(BaseException):
    """Ends a run that needs the value of a cost. A program's `except Exception` lets it pass."""


class Recorder:
    """Hands out the stand-ins of one run, and writes down what the program does with them."""

    def __init__(self, tasks: int) -> None:
        self.circuit = Circuit(tasks)
        self.ceiling: Any = None  # the least constant that was taken to exceed every cost
        self.obstacle = ""  # why there can be no proof
        self.mask_of = {0: 0}
        for task in range(tasks):
            more = {digits + _one(task): mask | 1 << task for digits, mask in self.mask_of.items()}
            self.mask_of |= more

    def costs(self) -> list["StandIn"]:
        return [StandIn(self, mask) for mask in range(1 << self.circuit.tasks)]

    def durations(self) -> list["StandIn"]:
        return [Load(self, _one(task), 0) for task in range(self.circuit.tasks)]

    def pick(self, is_max: bool, a: Any, b: Any) -> Any:
        left, right = self.node_of(a), self.node_of(b)
        node = self.circuit.join(is_max, left, right)
        if node == left and (isinstance(a, StandIn) or node == INFINITE):
            return a
        if node == right and (isinstance(b, StandIn) or node == INFINITE):
            return b
        return StandIn(self, node)

    def node_of(self, value: Any) -> int:
        if isinstance(value, StandIn):
            if value.node is None:
                self.give_up("uses a sum that is not the load of a set")
            return value.node
        if self.is_above_all(value):
            return INFINITE
        if not (isinstance(value, Real) and value <= 0):
            self.give_up(f"mixes the value {value!r:.30} with the costs")
        return ZERO

    def node_of_answer(self, value: Any) -> int:
        if not isinstance(value, StandIn):
            self.obstacle = self.obstacle or f"it returns {value!r:.30}, whatever the costs are"
            raise Unprovable
        return self.node_of(value)

    def is_above_all(self, value: Any) -> bool:
        """Whether a constant can stand for infinity. The verdict then names the assumption."""
        if not isinstance(value, Real) or value < LEAST_CEILING or math.isnan(value):
            return False
        if self.ceiling is None or value < self.ceiling:
            self.ceiling = value
        return True

    def give_up(self, deed: str) -> NoReturn:
        lines = [(frame.f_code.co_filename, n) for frame, n in traceback.walk_stack(None)]
        where = next((place(*line) for line in lines if is_traced(line[0])), "the program")
        self.obstacle = self.obstacle or f"{where} {deed}"
        raise Unprovable


def is_traced(file: str) -> bool:
    """Whether code in this file is the user's. A program may also come from `exec` or `-c`."""
    return is_users(file) or file == "<string>"


def _one(task: int) -> int:
    return 1 << _DIGIT * task


def _comparison(if_less: bool, if_greater: bool) -> Any:
    """Only a test against a marker, such as `== -1` or `< inf`, has one outcome for all costs."""

    def compare(self: "StandIn", other: Any) -> bool:
        if other is None:
            return NotImplemented  # type: ignore[no-any-return]
        if self.node not in (None, INFINITE):
            if self.recorder.is_above_all(other):
                return if_less
            if isinstance(other, Real) and other < 0:
                return if_greater
        self.recorder.give_up("compares a cost")

    return compare


def _refusal(deed: str) -> Any:
    return lambda self, *_: self.recorder.give_up(deed)


class StandIn:
    """A cost, or a min or a max of costs."""

    __slots__ = "node", "recorder"

    def __init__(self, recorder: Recorder, node: int | None) -> None:
        self.recorder, self.node = recorder, node

    __lt__ = __le__ = _comparison(if_less=True, if_greater=False)
    __gt__ = __ge__ = _comparison(if_less=False, if_greater=True)
    __eq__, __ne__ = _comparison(False, False), _comparison(True, True)
    __bool__ = _refusal("compares a cost with zero")
    __hash__ = _refusal("looks a cost up in a set or a dict")
    __int__ = __float__ = __index__ = _refusal("turns a cost into a plain number")
    __add__ = __radd__ = __sub__ = __rsub__ = _refusal("does arithmetic on a cost")
    __mul__ = __rmul__ = __truediv__ = __floordiv__ = __neg__ = __add__

    def __deepcopy__(self, _: Any) -> "StandIn":
        return self

    def __repr__(self) -> str:
        return f"<cost {self.node}>"


class Load(StandIn):
    """A sum of durations and a constant. `digits` says how often each task is in it."""

    __slots__ = "constant", "digits"

    def __init__(self, recorder: Recorder, digits: int, constant: Any) -> None:
        mask = recorder.mask_of.get(digits)
        exceeds_all = constant > 0 and mask == (1 << recorder.circuit.tasks) - 1
        super().__init__(recorder, INFINITE if exceeds_all else None if constant else mask)
        self.digits, self.constant = digits, constant

    def __add__(self, other: Any) -> "Load":
        if isinstance(other, Load):
            return Load(self.recorder, self.digits + other.digits, self.constant + other.constant)
        if not (isinstance(other, Real) and math.isfinite(other)):
            self.recorder.give_up("does arithmetic on a min or a max")
        return Load(self.recorder, self.digits, self.constant + other)

    def __neg__(self) -> "Load":
        return Load(self.recorder, -self.digits, -self.constant)

    def __sub__(self, other: Any) -> "Load":
        return self.__add__(-other)

    def __mul__(self, other: Any) -> "Load":
        if not (isinstance(other, int) and other in (0, 1)):  # as in `duration * bit`
            self.recorder.give_up("does arithmetic on a cost")
        return self if other else self - self

    __radd__, __rmul__ = __add__, __mul__
