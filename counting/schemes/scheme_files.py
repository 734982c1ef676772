"""A scheme on the command line: a built-in one, or FILE.py:NAME, which runs that file."""

import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from counting.schemes.scheme import Scheme, resolve
from counting.support.errors import BadValue


@contextmanager
def named_schemes(texts: Iterable[str]) -> Iterator[list[Scheme]]:
    """Yield the schemes. A fault in a file's code, now or when it is used, is one ValueError."""
    files: dict[str, dict[str, Any]] = {}
    schemes = [_scheme(text, files) for text in texts]
    try:
        yield schemes
    except (ValueError, TypeError) as error:
        if not files:
            raise
        raise BadValue(f"{_place(error, files)}{error}") from error


def _scheme(text: str, files: dict[str, dict[str, Any]]) -> Scheme:
    file, _, name = text.rpartition(":")
    if text.endswith((".py", ".py:")):
        raise BadValue(f"name the scheme in that file, as in {text.rstrip(':')}:NAME")
    if not file.endswith(".py"):
        return resolve(text)
    if file not in files:
        files[file] = _run(file)
    defined = files[file]
    if name not in defined:
        known = [key for key, value in defined.items() if isinstance(value, Scheme)]
        has = f"its schemes are {', '.join(known)}" if known else "it has no Scheme"
        raise BadValue(f"{file} does not define {name!r}: {has}")
    if not isinstance(scheme := defined[name], Scheme):
        raise BadValue(f"{name} in {file} is of type {type(scheme).__name__}, not a Scheme")
    return scheme


def _run(file: str) -> dict[str, Any]:
    """As Python runs a script, with its folder on the path, but not under the name __main__."""
    try:
        source = Path(file).read_bytes()
    except OSError as error:
        raise BadValue(f"cannot read {file}: {error.strerror}") from error
    module = sys.modules["__scheme__"] = ModuleType("__scheme__")
    module.__file__ = file
    sys.path.append(str(Path(file).resolve().parent))
    try:
        with redirect_stdout(sys.stderr):  # standard output may be a table
            exec(compile(source, file, "exec"), vars(module))
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise BadValue(f"{error.filename or file}{line}: SyntaxError: {error.msg}") from error
    except (Exception, SystemExit) as error:
        place = _place(error, [file]) or f"{file}: "
        raise BadValue(f"{place}{type(error).__name__}: {error}") from error
    return vars(module)


def _place(error: BaseException | None, files: Iterable[str]) -> str:
    """The innermost line of these files that the error or its causes passed through."""
    place = ""
    while error:
        for frame, line in traceback.walk_tb(error.__traceback__):
            if (file := frame.f_code.co_filename) in files:
                place = f"{file}, line {line}: "
        error = error.__cause__
    return place
