"""The functions whose effect on a cost we can follow. A cost may be passed to no other."""

import builtins
import operator
from collections import Counter, OrderedDict, defaultdict, deque
from enum import Enum, auto
from types import GeneratorType, ModuleType
from typing import Any

from counting.tracing.reachable import is_users_class
from counting.tracing.signatures import CostFunction


class Use(Enum):
    """What a function does with its arguments."""

    MOVES = auto()  # it stores or returns them, or applies operators, all of which a cost reports
    CALLS = auto()  # the same, but it may also call them
    SORTS = auto()
    INSPECTS = auto()  # it depends on the type or the identity of a number
    CONVERTS = auto()
    DRAWS = auto()  # it returns random numbers
    READS_CLOCK = auto()
    UNKNOWN = auto()


_BUILTINS = {
    Use.MOVES: "__build_class__ abs all any bool callable classmethod dict divmod enumerate format "
    "frozenset getattr hash isinstance issubclass len list next object pow print property range "
    "repr reversed round set setattr slice staticmethod str sum super tuple zip globals locals "
    "vars",
    Use.CALLS: "filter iter map",
    Use.SORTS: "sorted",
    Use.INSPECTS: "dir hasattr id type",
    Use.CONVERTS: "float int",
}
_MODULES = {
    Use.MOVES: "copy dataclasses logging math typing",
    Use.CALLS: "bisect collections functools heapq itertools operator",
    Use.DRAWS: "numpy.random random secrets uuid",
}
_BY_ID = {id(vars(builtins)[n]): use for use, names in _BUILTINS.items() for n in names.split()}
_BY_ID |= {id(list.sort): Use.SORTS}
_BY_ID |= {id(test): Use.INSPECTS for test in (operator.is_, operator.is_not)}
_BY_MODULE = {name: use for use, names in _MODULES.items() for name in names.split()}
_BY_NAME = {"urandom": Use.DRAWS} | {
    name + unit: Use.READS_CLOCK
    for name in ("monotonic", "now", "perf_counter", "process_time", "thread_time", "time")
    for unit in ("", "_ns")
}
# Their methods move values.
PLAIN_TYPES = {object, bool, int, str, list, tuple, dict, set, frozenset, range, GeneratorType}
PLAIN_TYPES |= {Counter, OrderedDict, defaultdict, deque}


def use_by(function: Any) -> Use:
    """Classify a function of Python or of a library, or any class."""
    if id(function) in _BY_ID:
        return _BY_ID[id(function)]
    if type(function) is CostFunction or (isinstance(function, type) and _only_stores(function)):
        return Use.MOVES
    owner = _owner(function)
    if owner is object and function.__name__ not in ("__init__", "__new__", "__setattr__"):
        return Use.INSPECTS
    if owner in PLAIN_TYPES:
        return Use.SORTS if function.__name__ == "sort" else Use.MOVES
    module = str(getattr(owner or function, "__module__", "")).lstrip("_")
    if module in ("time", "datetime", "posix", "nt"):
        return _BY_NAME.get(getattr(function, "__name__", ""), Use.UNKNOWN)
    package = "numpy.random" if module.startswith("numpy.random") else module.partition(".")[0]
    return _BY_MODULE.get(package, Use.UNKNOWN)


def _only_stores(kind: type) -> bool:
    """Check for an exception, or a class of the user's that extends nothing but containers."""
    bases = [base for base in kind.__mro__ if not is_users_class(base)]
    is_container = all(b in PLAIN_TYPES - {int} or b.__module__ in ("abc", "typing") for b in bases)
    return issubclass(kind, BaseException) or (is_container and is_users_class(kind))


def _owner(function: Any) -> type | None:
    """Return the class of which the function is a method, if there is one."""
    bound_to = getattr(function, "__self__", None)
    if bound_to is None or isinstance(bound_to, ModuleType):
        return getattr(function, "__objclass__", None)
    kind = bound_to if isinstance(bound_to, type) else type(bound_to)
    return next((base for base in kind.__mro__ if not is_users_class(base)), kind)
