"""The process that runs a job, and the messages that it sends."""

import gc
import io
import logging
import os
import random
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from counting.support.errors import InputError, InternalError
from counting.support.user_code import innermost_place

Send = Callable[[Any], None]
Job = Callable[[Send], None]


class Progress(NamedTuple):
    """A message that advances the progress bar. It does not restart the timeout."""

    amount: int


class Finished(NamedTuple):
    error: Exception | None


class Location(NamedTuple):
    place: str


def serve(job: Job, connection: Any, seed: int) -> NoReturn:
    """Run the job in this process, whose standard error is a temporary file."""
    lock, main_thread = threading.Lock(), threading.get_ident()

    def send(message: Any) -> None:
        with lock:
            connection.send(message)
        os.ftruncate(2, os.lseek(2, 0, os.SEEK_SET))  # only the last output can explain a death

    def watch() -> None:
        with suppress(EOFError, OSError):  # the caller was killed
            while connection.recv():
                frames = traceback.walk_stack(sys._current_frames()[main_thread])
                send(Location(innermost_place(frames)))
        os._exit(1)

    gc.freeze()  # a collection would make the fork copy all of the caller's objects
    gc.set_threshold(100_000)  # a circuit is many small objects, none of them garbage
    _replace_streams()
    random.seed(seed)
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed(seed)
    threading.Thread(target=watch, daemon=True).start()
    try:
        job(send)
        send(Finished(None))
    except InputError as error:
        send(Finished(error))
    except Exception as error:
        send(Finished(InternalError(f"{error!r} in {traceback.format_exc()}")))
    os._exit(0)


def _replace_streams() -> None:
    """Discard the program's output, since it runs thousands of times."""
    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in 0, 1:
        os.dup2(null, descriptor)
    for stream in sys.stdout, sys.stderr:  # a notebook's streams work in a fork too
        with suppress(AttributeError):
            stream.write = len  # type: ignore[method-assign]
    logging.disable()
    sys.stdin, sys.stdout = _NoInput(), os.fdopen(null, "w", errors="replace")
    sys.stderr = os.fdopen(2, "w", 1, errors="replace", closefd=False)


class _NoInput(io.TextIOBase):
    def read(self, *_: Any) -> NoReturn:
        raise EOFError(
            "it reads standard input. Wrap the script in a function such as best(durations, "
            "agents) that returns the optimum, and call input() only under "
            'if __name__ == "__main__"'
        )

    readline = read
    buffer = property(lambda self: self)
