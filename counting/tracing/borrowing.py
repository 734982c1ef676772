"""Lend a program another `min` and `max` for one call, and then put back all that it can reach.

Python's builtins are never touched. The two names go into the globals of the user's functions.
"""

import builtins
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial, wraps
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from counting.support.user_code import is_users
from counting.tracing.stand_ins import StandIn, is_traced

_ABSENT = object()
_CACHED: Any = type(lru_cache(len))


@contextmanager
def borrowed(program: Any, replacements: Mapping[str, Any]) -> Iterator[None]:
    """Within this, the program has empty `functools` caches, and sees the replacements."""
    with ExitStack() as undo:
        _Loan(replacements, undo).visit(program, is_program=True)
        yield


class _Loan:
    def __init__(self, replacements: Mapping[str, Any], undo: ExitStack) -> None:
        self._replacements, self._undo = replacements, undo
        self._seen: dict[int, Any] = {}
        self._swaps = {id(getattr(builtins, name)): ours for name, ours in replacements.items()}
        self._names: set[tuple[int, str]] = set()
        self._own_files: set[str] = set()

    def visit(self, value: Any, is_program: bool = False) -> Any:
        """Arrange for a value to be restored. Return what the program is to see in its place."""
        if id(value) not in self._seen and not isinstance(value, int | float | str):
            self._seen[id(value)] = value
            if isinstance(value, _CACHED):
                self._swaps[id(value)] = _empty_cache(value)
            for part in self._parts(value, is_program):
                self.visit(part, is_program and callable(part))
        return self._swaps.get(id(value), value)

    def _parts(self, value: Any, is_program: bool) -> list[Any]:
        """Lend what the value holds by name, and return what else it leads to."""
        if isinstance(value, FunctionType):
            return self._parts_of_function(value, is_program)
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, _CACHED | staticmethod | classmethod):
            return [value.__wrapped__]
        if isinstance(value, dict):
            self._undo.callback(_refill, value, dict(value))
            return list(value.values())
        if isinstance(value, list | set):
            self._undo.callback(_refill, value, list(value))
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, CellType):
            self._lend_attribute(value, "cell_contents")
        elif isinstance(value, type) and _is_users_class(value):
            for name in [name for name in vars(value) if not name.startswith("__")]:
                self._lend_attribute(value, name)
            return [*vars(value).values(), *value.__bases__]
        elif _is_users_module(value) or _is_users_class(type(value)):
            attributes = getattr(value, "__dict__", {})
            self._undo.callback(_refill, attributes, dict(attributes))
            for name in [name for name in attributes if not name.startswith("__")]:
                self._lend_name(attributes, name)
            return [type(value)]
        return []

    def _parts_of_function(self, function: FunctionType, is_program: bool) -> list[Any]:
        file = function.__code__.co_filename
        if is_program and not hasattr(function, "__wrapped__"):  # it may be an installed one
            self._own_files.add(file)
        if is_traced(file) or file in self._own_files:
            for name in _names_in(function.__code__):
                self._lend_name(function.__globals__, name)
            if defaults := function.__defaults__:
                self._undo.callback(setattr, function, "__defaults__", defaults)
                function.__defaults__ = tuple(map(self.visit, defaults))
        wrapped = getattr(function, "__wrapped__", None)
        return [wrapped, *(function.__closure__ or ()), function.__kwdefaults__, vars(function)]

    def _lend_name(self, names: dict[str, Any], name: str) -> None:
        if (id(names), name) in self._names or name.startswith("__"):
            return
        self._names.add((id(names), name))
        before = names.get(name, _ABSENT)
        if before is _ABSENT:
            self._undo.callback(names.pop, name, None)
            if name in self._replacements:
                names[name] = self._replacements[name]
        else:
            self._undo.callback(names.__setitem__, name, before)
            names[name] = self.visit(before)

    def _lend_attribute(self, holder: Any, name: str) -> None:
        try:
            before = vars(holder)[name] if isinstance(holder, type) else getattr(holder, name)
        except ValueError:  # a closure's variable that has no value yet
            return
        self._undo.callback(_put, holder, name, before)
        _put(holder, name, self.visit(before))


def _put(holder: Any, name: str, value: Any) -> None:
    """Only where it differs, as some classes refuse every assignment."""
    now = vars(holder).get(name) if isinstance(holder, type) else getattr(holder, name, _ABSENT)
    if now is not value:
        setattr(holder, name, value)


def _refill(container: Any, contents: Any) -> None:
    if isinstance(container, list):
        container[:] = contents
    elif isinstance(container, set):
        container.clear()
        container.update(contents)
    else:  # never emptied, as it may be a module's globals
        for key in container.keys() - contents.keys():
            del container[key]
        for key, value in contents.items():
            container[key] = value


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _is_users_module(value: Any) -> bool:
    return isinstance(value, ModuleType) and is_users(vars(value).get("__file__") or "<frozen ")


def _is_users_class(cls: type) -> bool:
    if cls.__module__ == "__main__":
        return True
    functions = [getattr(member, "__wrapped__", member) for member in vars(cls).values()]
    return any(isinstance(f, FunctionType) and is_users(f.__code__.co_filename) for f in functions)


def _empty_cache(cached: Any) -> Callable[..., Any]:
    """A cache like the user's. It knows a stand-in by its identity, as that has no hash."""

    def compute(call: _Call) -> Any:
        return cached.__wrapped__(*call.arguments, **call.options)

    inner = lru_cache(cached.cache_parameters()["maxsize"])(compute)

    @wraps(cached.__wrapped__)
    def outer(*arguments: Any, **options: Any) -> Any:
        call = _Call(_key((*arguments, *options.items())))
        call.arguments, call.options = arguments, options
        return inner(call)

    vars(outer).update(cache_clear=inner.cache_clear, cache_info=inner.cache_info)
    return outer


class _Call(tuple[Any, ...]):
    arguments: tuple[Any, ...]
    options: dict[str, Any]


def _key(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_key, value))
    return (StandIn, id(value)) if isinstance(value, StandIn) else value
