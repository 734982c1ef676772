"""Replace functions throughout a disposable process. Nothing here is ever undone."""

import builtins
import gc
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any


def replace_everywhere(replacers: list[tuple[Any, Callable[[Any], Any]]]) -> None:
    """Replace each object under every name that refers to it, such as `larger = max`.

    Each replacement is built from its original, after the search, so that it can keep using it.
    A reference that cannot be changed stays. The callers detect its use and report no count.
    """
    originals = [original for original, _ in replacers]
    holders = [h for h in gc.get_referrers(*originals) if h is not originals]
    # Default arguments and class attributes are changed through their owner. The search takes time
    # for each holder, so other dictionaries are left out.
    owned = [h for h in holders if type(h) is tuple or (type(h) is dict and "__module__" in h)]
    owners = gc.get_referrers(*owned) if owned else []
    swaps = {id(original): replace(original) for original, replace in replacers}

    def swapped(value: Any) -> Any:
        return swaps.get(id(value), value)

    for owner in owners:
        if isinstance(owner, type):  # a class must be told that its attributes change
            for name, value in list(vars(owner).items()):
                if id(value) in swaps:
                    setattr(owner, name, swapped(value))
        elif isinstance(owner, FunctionType) and owner.__defaults__:
            owner.__defaults__ = tuple(map(swapped, owner.__defaults__))
    for holder in holders:
        if type(holder) is CellType:
            holder.cell_contents = swapped(holder.cell_contents)
        elif type(holder) is list:
            holder[:] = map(swapped, holder)
        elif isinstance(names := getattr(holder, "__dict__", holder), dict):
            names.update({name: swapped(v) for name, v in names.items() if id(v) in swaps})


def keep_through_float(traced: type, convert: Callable[[Any], Any]) -> None:
    """Make `float(x)` call `convert` on traced values, which Python's own float would strip."""
    plain = float

    class LikeFloat(type):
        def __instancecheck__(cls, value: Any) -> bool:
            return isinstance(value, plain)

        def __call__(cls, value: Any = 0.0) -> Any:
            return convert(value) if isinstance(value, traced) else plain(value)

    vars(builtins)["float"] = LikeFloat("float", (plain,), {})
