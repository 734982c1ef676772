"""Run a job in a new process, so that nothing it does can affect the caller or the next job.

On Linux the process is a fork, which copies any function with all of its state. Elsewhere fork is
missing or unsafe, so a new interpreter receives the job through cloudpickle.
"""

import gc
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Client, Listener, Pipe
from typing import Any, NamedTuple, NoReturn

import psutil

from counting.support.errors import InputError, InternalError, UserCodeError
from counting.support.progress import Advance, no_progress
from counting.support.user_code import innermost_place

CAN_FORK = sys.platform == "linux"
CACHED_FUNCTION: Any = type(lru_cache(len))
Send = Callable[[Any], None]
Job = Callable[[Send], None]


class Progress(NamedTuple):
    """A message that advances the progress bar. It does not restart the timeout."""

    amount: int


class StoppedError(UserCodeError):
    """The job's process timed out, or ended before the job was finished."""


class _Finished(NamedTuple):
    error: Exception | None


class _Location(NamedTuple):
    place: str


def run_isolated(
    job: Job, timeout: float | None, advance: Advance = no_progress
) -> Generator[Any, None, None]:
    """Yield each message that the job sends. `timeout` limits the wait for each, in seconds."""
    process, connection = _fork(job) if CAN_FORK else _spawn(job)
    try:
        while not isinstance(message := _receive(connection, timeout, advance), _Finished):
            yield message
        if message.error:
            raise message.error
    finally:
        _kill(process)
        connection.close()


def _receive(connection: Any, timeout: float | None, advance: Advance) -> Any:
    start = time.monotonic()
    try:
        while timeout is None or connection.poll(max(start + timeout - time.monotonic(), 0)):
            if not isinstance(message := connection.recv(), Progress):
                return message
            advance(message.amount)
            if timeout and time.monotonic() > start + timeout:
                break
        connection.send("where are you?")
        place = ""
        while not place and connection.poll(1):  # compiled code may keep it from answering
            if isinstance(message := connection.recv(), _Location):
                place = message.place
        raise StoppedError(f"{place}still running at the timeout of {timeout:g} seconds")
    except (EOFError, ConnectionError):
        raise StoppedError("the program ended the Python process") from None


def _kill(pid: int) -> None:
    if CAN_FORK:
        with suppress(ProcessLookupError):  # its group includes any processes that it started
            os.killpg(pid, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.waitpid(pid, 0)
        return
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        for each in [*process.children(recursive=True), process]:
            each.kill()
        process.wait()


def _fork(job: Job) -> tuple[int, Any]:
    ours, theirs = Pipe()
    with warnings.catch_warnings():
        # Python warns if there are other threads, as in a notebook. The job uses none of them.
        warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
        pid = os.fork()
    if not pid:
        try:
            os.setpgid(0, 0)
            ours.close()
            _serve(job, theirs)
        finally:
            os._exit(1)  # never return into the caller's code
    with suppress(OSError):  # whichever of the two processes runs first creates the group
        os.setpgid(pid, pid)
    theirs.close()
    return pid, ours


def _spawn(job: Job) -> tuple[int, Any]:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, CACHED_FUNCTION) and value.__module__ == "__main__":
                return _cache_again, (value.__wrapped__, value.cache_parameters())
            return super().reducer_override(value)

    try:
        Pickler(pickled := io.BytesIO()).dump(job)
    except Exception as error:
        raise UserCodeError(
            f"the program cannot be copied to a new process ({error}): put it in a file, and use "
            "the command counting trace"
        ) from error
    with Listener(authkey=(key := os.urandom(32))) as listener:
        process = subprocess.Popen([sys.executable, "-c", _BOOTSTRAP], stdin=subprocess.PIPE)
        assert process.stdin is not None
        with process.stdin as pipe:
            pickle.dump((sys.path, listener.address, key, pickled.getvalue()), pipe)
        process.returncode = 0  # `_kill` waits for it
        return process.pid, listener.accept()


_BOOTSTRAP = f"""
import pickle, sys
sys.path[:], *arguments = pickle.load(sys.stdin.buffer)
from {__name__} import serve_spawned
serve_spawned(*arguments)
"""


def serve_spawned(address: str, key: bytes, job: bytes) -> NoReturn:
    _serve(lambda send: pickle.loads(job)(send), Client(address, authkey=key))


def _cache_again(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _serve(job: Job, connection: Any) -> NoReturn:
    """Run the job in this process, which is the new one."""
    lock, main_thread = threading.Lock(), threading.get_ident()

    def send(message: Any) -> None:
        with lock:
            connection.send(message)

    def watch() -> None:
        with suppress(EOFError, OSError):  # the caller was killed
            while connection.recv():
                frames = traceback.walk_stack(sys._current_frames()[main_thread])
                send(_Location(innermost_place(frames)))
        os._exit(1)

    gc.unfreeze()  # searches for objects would miss any that the caller has frozen
    # The program runs hundreds of times, so its output is discarded.
    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(null, descriptor)
    sys.stdin, sys.stdout = os.fdopen(null, closefd=False), os.fdopen(null, "w", errors="replace")
    sys.stderr = sys.stdout
    threading.Thread(target=watch, daemon=True).start()
    try:
        job(send)
        send(_Finished(None))
    except InputError as error:
        send(_Finished(error))
    except Exception as error:
        send(_Finished(InternalError(f"{error!r} in {traceback.format_exc()}")))
    os._exit(0)
