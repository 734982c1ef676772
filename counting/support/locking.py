"""Locks between processes.

The operating system releases a lock when its process is killed. Where it has no `flock`, filelock
falls back on a marker file, which a killed job can leave behind. Before version 4.1.0, filelock
could delete the file of another holder, either on release or when it fell back.
"""

import errno
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from counting.support.errors import OutputError

_NO_LOCKS = errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP
SILENT_WAIT_SECONDS = 10


@contextmanager
def locked(folder: Path, purpose: str, if_busy: str | None = None) -> Iterator[bool]:
    """Hold one of a folder's locks, and create the folder if it is missing.

    Args:
        folder: The folder that contains the lock file, so that other machines see it too.
        purpose: The name of the lock.
        if_busy: If given, raise this message instead of waiting for another process.

    Yields:
        Whether the lock is held. It is not if the file system has no locks.
    """
    from filelock import FileLock

    path = folder / f".counting-{purpose}.lock"
    lock = FileLock(path)
    with reporting_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            _acquire(lock, path, if_busy)
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            message = f"{folder} does not support locks, so run only one job at a time on it"
            warnings.warn(message, stacklevel=1)
    try:
        yield lock.is_locked
    finally:
        # We delete the file while we hold it. A waiting process then finds that it has locked a
        # deleted file, and retries. On Windows filelock deletes it, since we cannot.
        with suppress(OSError):
            if not path.stat().st_size:  # ours is empty, and filelock removes its own marker
                path.unlink()
        lock.release()


def _acquire(lock: Any, path: Path, if_busy: str | None) -> None:
    from filelock import Timeout

    try:
        lock.acquire(0 if if_busy else SILENT_WAIT_SECONDS)
    except Timeout:
        remedy = f"If no other job is running, delete {path}"
        if if_busy:
            raise OutputError(f"{if_busy}. {remedy}") from None
        warnings.warn(f"waiting for another job to finish writing. {remedy}", stacklevel=1)
        lock.acquire()


@contextmanager
def reporting_write_errors(folder: Path) -> Iterator[None]:
    """Turn an error of the operating system into a message that names the folder."""
    try:
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise OutputError(
            f"cannot write to the folder {folder} ({cause}): choose a writable folder"
        ) from error
