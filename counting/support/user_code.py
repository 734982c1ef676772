"""Run a user's Python file, and say where the user's code failed."""

import sys
import sysconfig
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from counting.support.errors import InvalidFileError, UserCodeError

Result = TypeVar("Result")
MODULE_NAME = "__user__"
_OURS = str(Path(__file__).parents[1] / "_").removesuffix("_")  # with the closing separator
_NOT_USERS = (_OURS, sysconfig.get_path("stdlib"), "<frozen ", "<string>")


class ImportScope:
    """The modules of one folder. Only code called through this object sees them."""

    def __init__(self, folder: Path) -> None:
        self._path = [str(folder), *sys.path]
        self._shared = set(sys.path) - {str(folder)}
        self.modules: dict[str, ModuleType] = {}

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        path, sys.path = sys.path, self._path
        sys.modules.update(self.modules)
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
    """Where a top-level module or package was found."""
    spec = getattr(module, "__spec__", None)
    if spec is None:
        return set()
    places = spec.submodule_search_locations or ([spec.origin] if spec.has_location else [])
    return {Path(place).parent.resolve() for place in places}


def run_file(file: str, scope: ImportScope) -> dict[str, Any]:
    """Run the file as a module that is not `__main__`, and return what it defines."""
    try:
        source = Path(file).read_bytes()
    except OSError as error:
        raise InvalidFileError(f"cannot read {file}: {error.strerror}") from error
    module = scope.modules[MODULE_NAME] = ModuleType(MODULE_NAME)
    module.__file__ = file
    try:
        with redirect_stdout(sys.stderr):  # standard output may be a table
            scope.call(exec, compile(source, file, "exec"), vars(module))
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        where = f"{error.filename or file}{line}"
        raise UserCodeError(f"{where}: SyntaxError: {error.msg}") from error
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"{place_of(error) or f'{file}: '}{described(error)}") from error
    return vars(module)


def is_users(file: str) -> bool:
    """Whether code in this file is neither ours, nor Python's, nor an installed library's."""
    return not file.startswith(_NOT_USERS) and "-packages" not in file


def place_of(error: BaseException) -> str:
    """Such as "mine.py, line 3: ", for the innermost line of the user's that the error passed."""
    lines = [(frame.f_code.co_filename, n) for frame, n in traceback.walk_tb(error.__traceback__)]
    return next((f"{place(file, n)}: " for file, n in reversed(lines) if is_users(file)), "")


def place(file: str, line: int) -> str:
    is_cell = "ipykernel_" in file or file.startswith("<ipython")  # its name means nothing
    return f"line {line} of its cell" if is_cell else f"{file}, line {line}"


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
