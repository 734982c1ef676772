"""Find the objects that a program can reach, without looking inside libraries."""

import gc
import sys
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from counting.support.user_code import is_user_file

CACHED_FUNCTION: Any = type(lru_cache(len))
_CONTAINERS = list, tuple, dict, set, frozenset, deque
# Their objects only hold other objects, such as a method, a generator or a cached function.
_HOLDERS = {"builtins", "collections", "functools", "itertools", "types"}


def reachable(*roots: Any) -> Iterator[Any]:
    """Yield each object once. Nothing here calls a method of an object."""
    pending, seen = list(roots), {}
    while pending:
        value = pending.pop()
        if id(value) not in seen:
            seen[id(value)] = value
            yield value
            pending += _contents(value)


def _contents(value: Any) -> list[Any]:
    kind = type(value)
    if kind is FunctionType:
        inner = [value.__closure__, vars(value)]
        if not is_user_file(value.__code__.co_filename):  # a decorator may hold the user's function
            return inner
        used = names_in(value.__code__) & value.__globals__.keys()
        named = [value.__globals__[name] for name in sorted(used)]
        return [*inner, value.__defaults__, value.__kwdefaults__, *named]
    if issubclass(kind, ModuleType):
        names = vars(value) if _is_users_module(value) else {}
        return [member for name, member in names.items() if not name.startswith("__")]
    if issubclass(kind, type):
        return [*vars(value).values(), *value.__bases__] if is_users_class(value) else []
    is_holder = kind.__module__ in _HOLDERS and kind is not FrameType
    if is_holder or issubclass(kind, _CONTAINERS) or is_users_class(kind):
        return gc.get_referents(value)
    return []


def is_users_class(kind: type) -> bool:
    methods = (member for member in vars(kind).values() if type(member) is FunctionType)
    # Code that `exec` made has no module. Libraries generate methods in a file named "<string>".
    if kind.__module__ == "builtins" or kind.__module__ not in sys.modules:
        return any(is_user_file(method.__code__.co_filename) for method in methods)
    return _is_users_module(sys.modules[kind.__module__])


def _is_users_module(module: ModuleType) -> bool:
    file = vars(module).get("__file__")
    return module.__name__ == "__main__" or (isinstance(file, str) and is_user_file(file))


def is_users_function(value: Any) -> bool:
    return type(value) is FunctionType and is_user_file(value.__code__.co_filename)


def package_of(value: Any) -> str:
    """Name the top-level package that defines an object's class, or that the object is."""
    name = value.__name__ if type(value) is ModuleType else type(value).__module__
    return str(name).partition(".")[0]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for part in code.co_consts:
        if isinstance(part, CodeType):
            yield from nested_code(part)


def names_in(code: CodeType) -> set[str]:
    return {name for part in nested_code(code) for name in part.co_names}


def constants_of(function: Any) -> set[float]:
    """Collect the numbers that are written in a program, or that it holds."""
    values = list(reachable(function))
    codes = (part for f in values if is_users_function(f) for part in nested_code(f.__code__))
    values += [constant for code in codes for constant in code.co_consts]
    return {value for value in values if type(value) in (int, float)}
