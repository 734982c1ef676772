"""A progress bar that appears only for long work, and only in a terminal or a notebook."""

import io
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

Advance = Callable[[int], object]
DELAY_SECONDS = 1.0


def no_progress(_: int) -> None:
    """Discard progress."""


@contextmanager
def progress(label: str, total: int) -> Iterator[Advance]:
    """Show a progress bar. Only the calling thread may advance it: Ctrl-C can leave it locked."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    if not (total and (in_notebook or _is_terminal(sys.stderr))):
        yield no_progress
        return

    layout = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"
    with _bar_class()(
        desc=label, total=total, delay=DELAY_SECONDS, leave=False, smoothing=0, bar_format=layout,
        file=_NotebookLine() if in_notebook else sys.stderr,
    ) as bar:  # fmt: skip
        yield bar.update


@cache
def _bar_class() -> Any:
    from tqdm import tqdm

    # tqdm's default lock would fix multiprocessing's start method, and its monitor thread never
    # ends.
    return type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})


def _is_terminal(stream: Any) -> bool:
    try:
        return bool(stream.isatty())
    except (AttributeError, ValueError):  # the stream is None, a logger or a closed file
        return False


class _NotebookLine(io.TextIOBase):
    """One line of a notebook's output. Writing to stderr would leave an empty red area."""

    encoding = "utf-8"
    _shown: Any = None

    def write(self, text: str) -> int:
        content = {"text/plain": text.strip()} if text.strip() else {}
        if self._shown:
            self._shown.update(content, raw=True)
        elif content:
            self._shown = import_module("IPython.display").display(
                content, raw=True, display_id=True
            )
        return len(text)
