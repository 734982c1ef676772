"""A pickle names the module of each class in it. These are the names that a release wrote."""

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
_RENAMED = {"_tick": "tick", "Found": "SearchResult"}


def keep_old_pickles_loading() -> None:
    for old, new in _MOVED.items():
        sys.modules[old] = ModuleType(old)
        vars(sys.modules[old])["__getattr__"] = partial(_find, new)


def _find(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools that walk sys.modules must not start an import
        raise AttributeError(name)
    return getattr(import_module(module), _RENAMED.get(name, name))
