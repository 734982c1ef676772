"""Costs that have values, for counting a program whose course depends on them."""

import math
import operator
from collections.abc import Callable
from typing import Any

from counting.tracing.call_sites import users_place
from counting.tracing.observer import LEAST_INFINITY, Cost, CostObserver, is_cost, is_number
from counting.tracing.optimum import table_of

Binary = Callable[[Any, Any], Any]


class CountingObserver(CostObserver):
    """Counts one run. Each value knows the set of tasks on which it depends."""

    def __init__(self, tasks: int, takes: str) -> None:
        super().__init__()
        self._tasks, self._takes = tasks, takes
        self.hidden_max = ""  # why there may be more operations than were counted
        self.hidden_work = ""  # why there may be more comparisons too
        self.constants: set[float] = set()  # with which costs were compared
        self._all_costs: set[Any] = set()
        self._compared: set[Any] = set()  # since the start of the last sort
        self._found_unequal: tuple[Any, Any] = None, None

    def inputs(self, given: list[Any]) -> list[Any]:
        is_table, self._all_costs = self._takes == "costs", set(table_of(given, self._tasks)) - {0}
        return [CountedCost(self, x, at if is_table else 1 << at) for at, x in enumerate(given)]

    def plain(self, value: Any) -> Any:
        return value._value if is_cost(value) else value

    def converted(self, cost: Any, kind: type) -> Any:
        return CountedCost(self, kind(cost._value), cost._tasks)

    def pick(self, is_max: bool, a: Any, b: Any) -> Any:
        x, y = self._values_of(a, b)
        winner = b if (y > x if is_max else y < x) else a
        tasks = _tasks_of(a) | _tasks_of(b) if is_max or not is_cost(winner) else winner._tasks
        return CountedCost(self, self.plain(winner), tasks)

    def compare(self, test: Binary, a: Any, b: Any) -> bool:
        x, y = self._values_of(a, b)
        is_order_test = test not in (operator.eq, operator.ne)
        # Tuples test equality before order, and that is one comparison.
        if not (is_order_test and all(map(operator.is_, self._found_unequal, (a, b)))):
            self.count_comparison()
        self._found_unequal = (None, None) if is_order_test or x == y else (a, b)
        if is_order_test and is_cost(b):
            self._compared.update((x, y))
            # A min chooses between values of the same set, and a max joins different sets.
            if not self.hidden_max and a._tasks != b._tasks and max(x, y) < LEAST_INFINITY:
                self.hidden_max = f"{users_place()} may take a max without calling max"
        return bool(test(x, y))

    def sort(self, function: Callable[..., Any], /, *values: Any, **options: Any) -> Any:
        self._compared = set()
        result = function(*values, **options)
        if self._all_costs <= self._compared:
            self.note_hidden_work("sorts all the costs, and may go on with their ranks")
        return result

    def note_hidden_work(self, action: str) -> None:
        self.hidden_work = self.hidden_work or f"{users_place()} {action}"

    def _values_of(self, a: Any, b: Any) -> tuple[Any, Any]:
        for each in a, b:
            if is_number(each):
                self.constants.add(each)
        return self.plain(a), self.plain(b)


def _tasks_of(value: Any) -> int:
    return value._tasks if is_cost(value) else 0


def _is_operand(value: Any) -> bool:
    return is_cost(value) or is_number(value) or type(value) is bool


def _comparison(test: Binary) -> Any:
    def compare(self: "CountedCost", other: Any) -> Any:
        return self._observer.compare(test, self, other) if _is_operand(other) else NotImplemented

    return compare


def _arithmetic(function: Binary, tasks: Binary = operator.or_) -> tuple[Any, Any]:
    """Make a method and its reflection. `tasks` gives the set of the result."""

    def apply(observer: CountingObserver, a: Any, b: Any) -> Any:
        if not (_is_operand(a) and _is_operand(b)):
            return NotImplemented
        value = function(observer.plain(a), observer.plain(b))
        return CountedCost(observer, value, tasks(_tasks_of(a), _tasks_of(b)) if value else 0)

    return lambda a, b: apply(a._observer, a, b), lambda b, a: apply(b._observer, a, b)


def _unary(function: Any) -> Any:
    return lambda a, *more: CountedCost(a._observer, function(a._value, *more), a._tasks)


class CountedCost(Cost):
    __slots__ = "_tasks", "_value"
    _observer: CountingObserver

    def __init__(self, observer: CountingObserver, value: Any, tasks: int) -> None:
        self._observer, self._value, self._tasks = observer, value, tasks

    __lt__, __le__, __eq__ = map(_comparison, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__, __ne__ = map(_comparison, (operator.gt, operator.ge, operator.ne))
    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub, lambda whole, part: whole & ~part)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv)
    __mod__, __rmod__ = _arithmetic(operator.mod)
    __pow__, __rshift__ = _arithmetic(operator.pow)[0], _arithmetic(operator.rshift)[0]
    __neg__, __pos__, __round__ = map(_unary, (operator.neg, operator.pos, round))
    __floor__, __ceil__, __trunc__ = map(_unary, (math.floor, math.ceil, math.trunc))

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __abs__(self) -> Any:
        if self._value >= 0:
            return self
        self._observer.note_hidden_work("may compare costs by taking abs of a difference")
        return -self

    def __bool__(self) -> bool:
        return self._observer.compare(operator.ne, self, 0)

    def __hash__(self) -> int:
        return hash(self._value)

    def __format__(self, layout: str = "") -> str:
        return format(self._value, layout)

    __repr__ = __str__ = __format__
