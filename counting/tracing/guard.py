"""Stand between a program and everything that it calls, so that no use of a cost goes unseen."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from types import BuiltinMethodType, CodeType, FunctionType, MethodType
from typing import Any

from counting.tracing.modelled import PLAIN_TYPES, Use, use_by
from counting.tracing.observer import Observer, call_cached, is_cost, is_number
from counting.tracing.reachable import (
    CACHED_FUNCTION,
    is_users_class,
    is_users_function,
    nested_code,
    reachable,
)
from counting.tracing.rewriting import rewritten

Function = Callable[..., Any]


class Guard:
    """The rewritten program calls `guard @ f` in place of each function f."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._originals: list[tuple[FunctionType, CodeType]] = []
        self._is_rewritten: dict[int, CodeType] = {}
        # By id, since not every function is hashable. `_kept` prevents the reuse of an id.
        self._known = {id(builtin): self._extreme(builtin) for builtin in (min, max)}
        self._known[id(math.isinf)] = lambda value: abs(value) == math.inf
        self._known[id(math.isfinite)] = lambda value: abs(value) < math.inf
        self._kept: list[Any] = []

    @contextmanager
    def around(self, function: Function) -> Iterator[Function]:
        """Yield the function, with all of the user's code that it can reach rewritten."""
        depth = sys.getrecursionlimit()
        sys.setrecursionlimit(3 * depth)  # our wrappers add frames
        try:
            self._rewrite_all(function)
            yield self @ function
        finally:
            sys.setrecursionlimit(depth)
            for each, code in self._originals:
                each.__code__ = code

    def __contains__(self, pair: tuple[Any, Any]) -> bool:
        a, b = pair
        if (is_cost(a) or is_cost(b)) and all(is_cost(x) or is_number(x) for x in pair):
            self._observer.cannot_prove("tests the identity of a cost")
            a, b = map(self._observer.plain, pair)
        return a is b

    def __matmul__(self, function: Any) -> Any:
        if known := self._known.get(id(function)):
            return known
        kind = type(function)
        if kind is FunctionType and id(function.__code__) in self._is_rewritten:
            return function
        if kind is BuiltinMethodType and type(function.__self__) in PLAIN_TYPES:
            return self._sorting(function) if function.__name__ == "sort" else function
        if kind is MethodType:
            if is_users_function(function.__func__) or type(function.__func__) is CACHED_FUNCTION:
                return MethodType(self @ function.__func__, function.__self__)
            return self._stand_in(function)
        # Some statements put an argument in the function's slot, and `map` may get a stand-in.
        if not callable(function) or _is_ours(function):
            return function
        stand_in = self._stand_in(function)
        if kind is not BuiltinMethodType or type(function.__self__) is type(sys):
            self._known[id(function)] = stand_in
            self._kept.append(function)
        return stand_in

    def _stand_in(self, function: Any) -> Function:
        kind = type(function)
        if kind is partial:
            return self._calling(partial)(function.func, *function.args, **function.keywords)  # type: ignore[no-any-return]
        if kind is CACHED_FUNCTION and is_users_function(function.__wrapped__):
            self._rewrite_all(function)
            return lambda *values, **options: call_cached(function, values, options)
        if is_users_function(function) or is_users_class(kind):
            self._rewrite_all(function)
            return function  # type: ignore[no-any-return]
        use = use_by(function)
        if use is Use.MOVES:
            if isinstance(function, type):
                self._rewrite_all(function)
            return function  # type: ignore[no-any-return]
        return {
            Use.CALLS: self._calling,
            Use.SORTS: self._sorting,
            Use.INSPECTS: self._inspecting,
            Use.CONVERTS: self._converting,
            Use.DRAWS: self._drawing,
            Use.READS_CLOCK: self._reading_the_clock,
            Use.UNKNOWN: self._refusing_costs,
        }[use](function)

    def _rewrite_all(self, root: Any) -> None:
        for each in filter(is_users_function, list(reachable(root))):
            if id(each.__code__) not in self._is_rewritten:
                self._originals.append((each, each.__code__))
                each.__code__ = rewritten(each.__code__, self)
                self._is_rewritten |= {id(part): part for part in nested_code(each.__code__)}

    def _extreme(self, builtin: Function) -> Function:
        fold, with_key = self._observer.folding(builtin), self._calling(builtin)

        def min_or_max(*values: Any, **options: Any) -> Any:
            if len(values) > 1 and not options:
                return fold(values)
            if len(values) == 1 and options.keys() <= {"default"}:
                rest = iter(values[0])
                for first in rest:
                    return fold(chain([first], rest))
                return builtin((), **options)
            return with_key(*values, **options)

        return min_or_max

    def _calling(self, function: Function) -> Function:
        def with_guarded_arguments(*values: Any, **options: Any) -> Any:
            guarded = {name: self @ value for name, value in options.items()}
            return function(*[self @ value for value in values], **guarded)

        return with_guarded_arguments

    def _sorting(self, function: Function) -> Function:
        sort = partial(self._observer.sort, self._calling(function))
        return lambda *values, **options: sort(*values, **options)

    def _inspecting(self, function: Function) -> Function:
        def inspect(*values: Any) -> Any:
            if any(map(is_cost, values)):
                self._observer.cannot_prove("tests the type or the identity of a cost")
            return function(*map(self._observer.plain, values))

        return inspect

    def _converting(self, kind: Any) -> Function:
        def convert(*values: Any, **options: Any) -> Any:
            if len(values) == 1 and is_cost(cost := values[0]):
                return self._observer.converted(cost, kind)
            return kind(*values, **options)

        return convert

    def _drawing(self, function: Function) -> Function:
        self._observer.is_random = True
        self._observer.cannot_prove("draws random numbers")
        return self._refusing_costs(function)

    def _reading_the_clock(self, function: Function) -> Function:
        return lambda *values: self._observer.time_from(function(*values))

    def _refusing_costs(self, function: Function) -> Function:
        def call(*values: Any, **options: Any) -> Any:
            if any(map(is_cost, reachable(values, options))):
                named = function if hasattr(function, "__qualname__") else type(function)
                package = str(getattr(named, "__module__", None) or "builtins").partition(".")[0]
                name = f"{package}.{named.__qualname__}".removeprefix("builtins.")
                self._observer.cannot_follow(f"passes costs to {name}")
            return function(*values, **options)

        return call


def _is_ours(function: Any) -> bool:
    return type(function) is FunctionType and function.__globals__.get("__package__") == __package__
