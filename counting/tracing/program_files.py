"""A program on the command line: FILE.py:NAME, or FILE.py:CLASS.METHOD, which runs that file."""

import inspect
from collections.abc import Callable
from typing import Any

from counting.support.errors import InvalidValueError, UserCodeError
from counting.support.user_code import ImportScope, described, place_of, run_file


def named_program(text: str, scope: ImportScope) -> Callable[..., Any]:
    file, _, path = text.rpartition(":")
    if not file.endswith(".py") or not path:
        raise InvalidValueError(
            f"name a file and a function in it, as in mine.py:best, not {text!r}"
        )
    defined = run_file(file, scope)
    name, _, method = path.partition(".")
    found = defined.get(name)
    if method and isinstance(found, type):
        try:
            found = scope.call(found)
        except Exception as error:
            raise UserCodeError(f"{place_of(error)}{name}(): {described(error)}") from error
    program: Callable[..., Any] | None = getattr(found, method, None) if method else found
    if program is None or not callable(program) or isinstance(program, type):
        known = [key for key, value in defined.items() if inspect.isfunction(value)]
        has = f"its functions are {', '.join(known)}" if known else "a method is CLASS.METHOD"
        raise InvalidValueError(f"{file} has no function {path!r}: {has}")
    return program
