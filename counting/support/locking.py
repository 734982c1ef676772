"""Locks between processes. The operating system releases them when a process is killed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from counting.support.errors import OutputError


@contextmanager
def locked(folder: Path, purpose: str, if_busy: str | None = None) -> Iterator[None]:
    """Hold one of a folder's locks, and create the folder if it is missing.

    Args:
        folder: The folder that contains the lock file, so that other machines see it too.
        purpose: The name of the lock.
        if_busy: If given, raise this message instead of waiting for another process.
    """
    from filelock import FileLock, Timeout

    path = folder / f".counting-{purpose}.lock"
    lock = FileLock(path, blocking=if_busy is None)
    with reporting_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise OutputError(if_busy) from None
    try:
        yield
    finally:
        # filelock retries if the file that it locked has been deleted, so this leaves no race.
        # Windows refuses to delete an open file, and filelock deletes it there on release.
        with suppress(OSError):
            if not path.stat().st_size:  # ours is empty
                path.unlink()
        lock.release()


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
