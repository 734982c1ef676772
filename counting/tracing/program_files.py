"""A program on the command line: FILE.py, FILE.py:NAME or FILE.py:CLASS.METHOD."""

import builtins
import inspect
import symtable
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import wraps
from importlib import import_module
from pathlib import Path
from types import CodeType
from typing import Any

from counting.support.errors import InvalidValueError, UserCodeError
from counting.support.user_code import ImportScope, describe_error, place_of, run_file
from counting.tracing.isolation import Send, run_isolated
from counting.tracing.program import Function

# Online judges import these before they run a solution, so published code often omits the imports.
_SUPPLIED_MODULES = "copy", "operator", "random", "re", "string", "sys"
_SUPPLIED_WITH_CONTENTS = (
    "typing",
    "math",
    "bisect",
    "heapq",
    "itertools",
    "functools",
    "collections",
)


@dataclass(frozen=True)
class ProgramFile:
    """Calling it runs the file and returns the function. It is for a disposable process."""

    file: str
    name: str

    def __call__(self) -> Function:
        return self._function(self._run())

    def _run(self) -> dict[str, Any]:
        vars(builtins).update(_judge_names())
        scope = ImportScope(Path(self.file).resolve().parent)
        defined = run_file(self.file, scope)
        scope.enter()  # the program may import more as it runs
        return defined

    def _function(self, defined: dict[str, Any]) -> Function:
        name, _, method = self.name.partition(".")
        found = owner = defined.get(name)
        if method and isinstance(owner, type):
            try:
                found = owner()
            except Exception as error:
                raise UserCodeError(
                    f"{place_of(error)}{name}(): {describe_error(error)}"
                ) from error
        function: Function | None = getattr(found, method, None) if method else found
        if function is None or not callable(function) or isinstance(function, type):
            raise InvalidValueError(
                f"{self.file} has no function {self.name!r}: {_listing(_candidates(defined))}"
            )
        if not isinstance(owner, type):
            return function

        # As on an online judge, each call gets a new instance, so __init__ can reset its state.
        @wraps(getattr(function, "__func__", function))
        def on_new_instance(given: list[Any], agents: int) -> Any:
            return getattr(owner(), method)(given, agents)

        return on_new_instance

    def _inspect(self, send: Send) -> None:
        supplied = _judge_names().keys()
        defined = self._run()
        program = self if self.name else replace(self, name=self._obvious_name(defined))
        program._function(defined)
        table = symtable.symtable(Path(self.file).read_bytes(), self.file, "exec")  # type: ignore[arg-type]
        send((program, sorted(set(_global_names(table)) & supplied - defined.keys())))

    def _obvious_name(self, defined: dict[str, Any]) -> str:
        candidates = _candidates(defined)
        best = {n: f for n, f in candidates.items() if n.startswith("Solution.")} or candidates
        # A function that another candidate calls is a helper.
        names = [
            name
            for name, function in best.items()
            if not any(
                function.__name__ in _names_in(other.__code__)
                for other in best.values()
                if other is not function
            )
        ]
        if len(names) != 1:
            raise InvalidValueError(
                f"name the function to trace, as in {self.file}:NAME; {_listing(candidates)}"
            )
        return names[0]


def find_program(text: str, timeout: float) -> tuple[ProgramFile, list[str]]:
    """Return the program that the text names, and the missing names that we supply to it."""
    file, _, name = (text, "", "") if text.endswith(".py") else text.rpartition(":")
    if not file.endswith(".py"):
        raise InvalidValueError(f"name a Python file, as in mine.py or mine.py:best, not {text!r}")
    ((program, supplied),) = run_isolated(ProgramFile(file, name)._inspect, timeout)
    return program, supplied


def _judge_names() -> dict[str, Any]:
    names: dict[str, Any] = {"xrange": range, "maxsize": sys.maxsize}
    for name in _SUPPLIED_WITH_CONTENTS:
        contents = vars(import_module(name))
        names |= {
            key: contents[key] for key in contents.get("__all__", contents) if key in contents
        }
    names |= {name: import_module(name) for name in (*_SUPPLIED_MODULES, *_SUPPLIED_WITH_CONTENTS)}
    names["deepcopy"] = names["copy"].deepcopy
    return {n: v for n, v in names.items() if not n.startswith("_") and not hasattr(builtins, n)}


def _candidates(defined: dict[str, Any]) -> dict[str, Any]:
    """Find the file's public functions and methods that can be called with two arguments."""
    found = {}
    for name, value in defined.items():
        if getattr(value, "__module__", None) != defined["__name__"] or name.startswith("_"):
            continue
        if not isinstance(value, type):
            found[name] = value, 2
            continue
        for key, member in vars(value).items():
            if not key.startswith("_"):
                is_bound = isinstance(member, staticmethod | classmethod)
                found[f"{name}.{key}"] = getattr(value, key, None), 2 if is_bound else 3
    return {
        name: inspect.unwrap(function)
        for name, (function, arguments) in found.items()
        if inspect.isroutine(inspect.unwrap(function)) and _accepts(function, arguments)
    }


def _accepts(function: Function, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except (TypeError, ValueError):
        return False
    return hasattr(inspect.unwrap(function), "__code__")


def _listing(candidates: dict[str, Any]) -> str:
    if candidates:
        return f"the candidates are {', '.join(candidates)}"
    return "it has no public function or method that takes two arguments"


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def _global_names(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced())
    for child in table.get_children():
        yield from _global_names(child)
