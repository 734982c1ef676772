"""Run a job in a new process, so that nothing it does can affect the caller or the next job.

On Linux the process is a fork, which copies any function with all of its state. Where fork is
missing or unsafe, a new interpreter receives the job through cloudpickle.
"""

import io
import marshal
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Generator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Client, Listener, Pipe
from multiprocessing.pool import Pool
from types import CodeType
from typing import IO, Any

import psutil

from counting.support.errors import UserCodeError
from counting.support.progress import Advance, no_progress
from counting.tracing import child
from counting.tracing.child import Finished, Job, Location, Progress
from counting.tracing.reachable import CACHED_FUNCTION, package_of

CAN_FORK = sys.platform == "linux"
MAX_ERROR_BYTES = 300
# What a new pool takes over from a used one. The last name is that of Python 3.14.
_POOL_SETUP = "_initializer", "_initargs", "_create_worker_context"


class StoppedError(UserCodeError):
    """The job's process timed out, or ended before the job was finished."""


def survives_fork(value: Any) -> bool:
    """Check that an object does not rely on threads, which a fork leaves behind."""
    if package_of(value) == "numba":
        try:
            sys.modules["numba"].threading_layer()
        except ValueError:  # it has started no threads
            return True
        return False
    return not issubclass(type(value), Executor | Pool)


def run_isolated(
    job: Job,
    timeout: float | None,
    advance: Advance = no_progress,
    can_fork: bool = True,
    seed: int = 0,
) -> Generator[Any, None, None]:
    """Yield each message that the job sends. `timeout` limits the wait for each, in seconds."""
    with tempfile.TemporaryFile(buffering=0) as errors:
        process, connection = (_fork if CAN_FORK and can_fork else _spawn)(job, errors, seed)
        try:
            while not isinstance(message := _receive(connection, timeout, advance), Finished):
                yield message
            if message.error:
                raise message.error
        except (EOFError, ConnectionError):
            raise StoppedError(f"the program ended the Python process{_last(errors)}") from None
        finally:
            _kill(process)
            connection.close()


def _last(errors: IO[bytes]) -> str:
    errors.seek(max(errors.seek(0, os.SEEK_END) - MAX_ERROR_BYTES, 0))
    lines = errors.read().decode(errors="replace").strip().splitlines()
    return f" after writing {lines[-1]!r}" if lines else ""


def _receive(connection: Any, timeout: float | None, advance: Advance) -> Any:
    start = time.monotonic()
    while timeout is None or connection.poll(max(start + timeout - time.monotonic(), 0)):
        if not isinstance(message := connection.recv(), Progress):
            return message
        advance(message.amount)
        if timeout and time.monotonic() > start + timeout:
            break
    connection.send("where are you?")
    place = ""
    while not place and connection.poll(1):  # compiled code may keep it from answering
        if isinstance(message := connection.recv(), Location):
            place = message.place
    raise StoppedError(f"{place}still running at the timeout of {timeout:g} seconds")


def _kill(process: "int | subprocess.Popen[bytes]") -> None:
    if isinstance(process, int):
        with suppress(ProcessLookupError):  # its group includes any processes that it started
            os.killpg(process, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.waitpid(process, 0)
        return
    with suppress(psutil.NoSuchProcess):
        for each in psutil.Process(process.pid).children(recursive=True):
            each.kill()
    process.kill()
    process.wait()


def _fork(job: Job, errors: IO[bytes], seed: int) -> tuple[Any, Any]:
    ours, theirs = Pipe()
    with warnings.catch_warnings():
        # Python warns if there are other threads, as in a notebook. The job uses none of them.
        warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
        pid = os.fork()
    if not pid:
        try:
            os.setpgid(0, 0)
            os.dup2(errors.fileno(), 2)
            ours.close()
            child.serve(job, theirs, seed)
        finally:
            os._exit(1)  # never return into the caller's code
    with suppress(OSError):  # whichever of the two processes runs first creates the group
        os.setpgid(pid, pid)
    theirs.close()
    return pid, ours


def _spawn(job: Job, errors: IO[bytes], seed: int) -> tuple[Any, Any]:
    pickled, key = _pickled(job), os.urandom(32)
    with Listener(authkey=key) as listener:
        # With -P, a file such as struct.py in the current folder cannot replace Python's own.
        command, address = [sys.executable, "-P", "-c", _BOOTSTRAP], listener.address
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=errors)

        def connect_if_it_dies() -> None:
            process.wait()
            with suppress(OSError, EOFError):  # the listener is closed if the process connected
                Client(address, authkey=key).close()

        threading.Thread(target=connect_if_it_dies, daemon=True).start()
        assert process.stdin is not None
        with suppress(BrokenPipeError), process.stdin as pipe:
            pickle.dump((sys.path, address, key, pickled, seed), pipe)
        return process, listener.accept()


_BOOTSTRAP = f"""
import pickle, sys
path, address, key, job, seed = pickle.load(sys.stdin.buffer)
from multiprocessing.connection import Client
sys.path += path  # for our own package; the user's folders come first only afterwards
from {child.__name__} import serve
sys.path[:] = path
serve(lambda send: pickle.loads(job)(send), Client(address, authkey=key), seed)
"""


def _pickled(job: Job) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if type(value) is CodeType:  # cloudpickle would drop the name of its file
                return marshal.loads, (marshal.dumps(value),)
            if type(value) is CACHED_FUNCTION and value.__module__ == "__main__":
                return _cache_again, (value.__wrapped__, value.cache_parameters())
            if type(value) in (ThreadPoolExecutor, ProcessPoolExecutor):
                setup = {name: part for name, part in vars(value).items() if name in _POOL_SETUP}
                return type(value), (value._max_workers,), setup
            return super().reducer_override(value)

    try:
        Pickler(pickled := io.BytesIO()).dump(job)
    except Exception as error:
        raise UserCodeError(
            f"the program cannot be copied to a new process ({error}): put it in a file, and use "
            "the command counting trace"
        ) from error
    return pickled.getvalue()


def _cache_again(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
