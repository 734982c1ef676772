"""Run a user's Python file, and locate errors in the user's code."""

import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, TypeVar

from counting.support.errors import InvalidFileError, UserCodeError

Result = TypeVar("Result")
MODULE_NAME = "__user__"
_OWN_FOLDERS = Path(__file__).parents[1], Path(sysconfig.get_path("stdlib"))


class ImportScope:
    """The modules of one folder. Only code that is called through this object can import them."""

    def __init__(self, folder: Path) -> None:
        self._path = [str(folder), *sys.path]
        self._shared = set(sys.path) - {str(folder)}
        self.modules: dict[str, ModuleType] = {}

    def enter(self) -> None:
        sys.path = self._path
        sys.modules.update(self.modules)

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        path = sys.path
        self.enter()
        loaded = len(sys.modules)
        try:
            return function(*arguments)
        finally:
            self._path, sys.path = sys.path, path  # the user's code may have added to it
            if len(sys.modules) > loaded:
                self._adopt(list(sys.modules)[loaded:])
            for name in self.modules:
                sys.modules.pop(name, None)

    def _adopt(self, new: list[str]) -> None:
        folders = {Path(entry).resolve() for entry in self._path if entry not in self._shared}
        for name in sorted(new):  # a package comes before its modules
            module, (top, dot, _) = sys.modules[name], name.partition(".")
            if top in self.modules if dot else _folders_of(module) & folders:
                self.modules[name] = module


def _folders_of(module: ModuleType) -> set[Path]:
    """Return the folders in which a top-level module or package was found."""
    spec = getattr(module, "__spec__", None)
    if spec is None:
        return set()
    places = spec.submodule_search_locations or ([spec.origin] if spec.has_location else [])
    return {Path(place).parent.resolve() for place in places}


def run_file(file: str, scope: ImportScope, name: str = MODULE_NAME) -> dict[str, Any]:
    """Run the file as a module that is not `__main__`, and return what it defines."""
    try:
        source = Path(file).read_bytes()
    except OSError as error:
        raise InvalidFileError(f"cannot read {file}: {error.strerror}") from error
    module = scope.modules[name] = ModuleType(name)
    module.__file__ = file
    try:
        with redirect_stdout(sys.stderr):  # standard output is reserved for our results
            scope.call(exec, compile(source, file, "exec"), vars(module))
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        where = f"{error.filename or file}{line}"
        raise UserCodeError(f"{where}: SyntaxError: {error.msg}") from error
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"{place_of(error) or f'{file}: '}{describe_error(error)}") from error
    return vars(module)


@cache
def is_user_file(file: str) -> bool:
    """Check that a file belongs neither to us, nor to Python, nor to an installed library."""
    path = Path(file)
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    is_pythons_or_ours = file.startswith("<frozen ") or any(map(path.is_relative_to, _OWN_FOLDERS))
    return not (is_installed or is_pythons_or_ours)


def place_of(error: BaseException) -> str:
    """Return a prefix such as "mine.py, line 3: ", for the user's line that raised the error."""
    return innermost_place(reversed(list(traceback.walk_tb(error.__traceback__))))


def innermost_place(frames: Iterable[tuple[FrameType, int]]) -> str:
    """Return that prefix for the first of these frames that is in the user's code."""
    own = ((f, line) for f, line in frames if is_user_file(f.f_code.co_filename))
    lines = [(f.f_code.co_filename, line or _last_line(f)) for f, line in own]
    # "<string>" is a program from exec or -c, but also code that dataclasses generates.
    for file, line in sorted(lines, key=lambda place: place[0] == "<string>"):
        # Its file name is meaningless.
        is_cell = "ipykernel_" in file or file.startswith("<ipython")
        return f"line {line} of its cell: " if is_cell else f"{file}, line {line}: "
    return ""


def _last_line(frame: FrameType) -> int:
    """Find the line before an instruction that has none, such as the jump that ends a loop."""
    lines = [line for start, _, line in frame.f_code.co_lines() if line and start <= frame.f_lasti]
    return lines[-1] if lines else frame.f_code.co_firstlineno


def describe_error(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
