"""A progress bar that appears only for long work, and only in a terminal or a notebook."""

import io
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

Advance = Callable[[int], object]
Item = TypeVar("Item")
DELAY_SECONDS = 1.0
_STYLE = {"bar_format": "{l_bar}{bar}| {remaining} left", "leave": False, "smoothing": 0}
CHUNK = 1 << 16  # the number of sets that are processed between two checks for Ctrl-C


def no_progress(_: int) -> None:
    """Discard progress."""


@contextmanager
def progress(label: str, total: int) -> Iterator[Advance]:
    """Show a progress bar. Only the calling thread may advance it: Ctrl-C can leave it locked."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    if total < 2 or not (in_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())):
        yield no_progress
        return
    stream = _NotebookLine() if in_notebook else sys.stderr
    with _bar_class()(desc=label, total=total, file=stream, delay=DELAY_SECONDS, **_STYLE) as bar:
        yield bar.update


def tracked(label: str, items: Collection[Item]) -> Iterator[Item]:
    """Yield the items under a progress bar."""
    with progress(label, len(items)) as advance:
        for item in items:
            yield item
            advance(1)


@cache
def _bar_class() -> Any:
    from tqdm import tqdm

    # The default lock would fix multiprocessing's start method, and the monitor thread never ends.
    return type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})


class _NotebookLine(io.TextIOBase):
    """One line of a notebook's output. Writing to stderr would leave an empty red area."""

    encoding = "utf-8"
    _shown: Any = None

    def write(self, text: str) -> int:
        content = {"text/plain": text.strip()} if text.strip() else {}
        if self._shown:
            self._shown.update(content, raw=True)
        elif content:
            display = import_module("IPython.display").display
            self._shown = display(content, raw=True, display_id=True)
        return len(text)
