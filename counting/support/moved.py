"""Keep old pickles loadable. A pickle stores the module and the name of each class in it."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "counting.costs.instance": "counting.files.instance",
    "counting.counts.search": "counting.searching.search",
    "counting.digits": "counting.support.digits",
    "counting.report.plots": "counting.report.render.axes",
    "counting.report.plots.lines": "counting.report.render.axes",
    "counting.report.plots.savings": "counting.report.exhibits.savings",
    "counting.report.plots.style": "counting.report.render.style",
    "counting.report.style": "counting.report.render.style",
    "counting.schemes.joins": "counting.searching.joins",
    "counting.solver.soundness": "counting.schemes.soundness",
    "counting.solver.threshold": "counting.threshold.solve",
    "counting.solver.verification": "counting.support.errors",
}
_RENAMED = {
    "_Only": "_SizesForOneProblem",
    "_tick": "tick",
    "BadFile": "InvalidFileError",
    "BadType": "InvalidTypeError",
    "BadValue": "InvalidValueError",
    "CannotWrite": "OutputError",
    "Found": "SearchResult",
    "PastLimit": "LimitExceededError",
    "Refusal": "InputError",
    "SchemeUndefined": "UndefinedSchemeError",
    "UserCodeFailed": "UserCodeError",
    "Waste": "RedundantOperations",
}


def keep_old_pickles_loading() -> None:
    for old, new in _MOVED.items():
        sys.modules[old] = ModuleType(old)
        vars(sys.modules[old])["__getattr__"] = partial(_find, new)


def find_renamed(module: str, name: str) -> Any:
    """Look up an old name. A module that has renamed a class calls this from `__getattr__`."""
    if name not in _RENAMED:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return _find(module, name)


def _find(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools that walk sys.modules must not start an import
        raise AttributeError(name)
    return getattr(import_module(module), _RENAMED.get(name, name))
