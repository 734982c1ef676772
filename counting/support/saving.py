"""Write files so that a failure, an interrupt or another job cannot damage the existing ones."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from counting.support.errors import OutputError
from counting.support.locking import locked, reporting_write_errors

_PREFIX = ".counting-staging-"
_MARKER = "temporary-files-of-bottleneck-counting"  # a file that shows the folder to be ours


def prepare_folder(folder: Path, names: Iterable[str]) -> None:
    """Check, before any work is done, that these files can be written."""
    with _staging(folder):
        for name in names:
            if (folder / name).is_dir():
                raise OutputError(f"cannot write {folder / name}: a folder has that name")
            _check_not_read_only(folder / name)


def _check_not_read_only(path: Path) -> None:
    """Respect a file's protection, which would not stop us from replacing it."""
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OutputError(f"{path} is read-only: make it writable, or choose another path")


def write_all(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Replace either all of these files, in order, or none. The content None removes a file."""
    with _staging(folder) as staging:
        _replace_all(folder, files, staging)


def update_file(path: Path, new_content: Callable[[], bytes]) -> None:
    """Replace a file. No other job can change it while `new_content` reads it."""
    with _staging(path.parent) as staging:
        _replace_all(path.parent, {path.name: new_content()}, staging)


def _replace_all(folder: Path, files: Mapping[str, bytes | None], staging: Path) -> None:
    new, old = staging / "new", staging / "old"
    new.mkdir()
    old.mkdir()
    existing = {name for name in files if (folder / name).exists()}
    for name, content in files.items():
        _check_not_read_only(folder / name)
        if content is not None:
            (new / name).write_bytes(content)
        if name in existing:
            shutil.copy2(folder / name, old / name)
            if content is not None:
                shutil.copymode(folder / name, new / name)
    begun = []
    try:
        for name, content in files.items():
            begun.append(name)
            _put(None if content is None else new / name, folder / name)
    except BaseException as error:
        if isinstance(error, OSError):
            begun.pop()  # a move that fails has changed nothing
        for earlier in reversed(begun):
            _put(old / earlier if earlier in existing else None, folder / earlier)
        if not isinstance(error, OSError):
            raise
        advice = (
            "its temporary copy was deleted, so run the command again"
            if isinstance(error, FileNotFoundError)
            else "close any program that has it open"
        )
        raise OutputError(
            f"cannot replace {folder / name} ({error.strerror}), so no file was changed: {advice}"
        ) from error


def _put(source: Path | None, target: Path) -> None:
    """Move the source to the target. Only None removes the target: a missing source is an error."""
    if source is None:
        target.unlink(missing_ok=True)
    else:
        source.replace(target)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """Lock the folder for writing, and yield a temporary folder inside it."""
    with locked(folder, "write") as is_locked, reporting_write_errors(folder):
        # A staging folder is used only under this lock, so any other was left by a killed job.
        for marker in folder.glob(f"{_PREFIX}*/{_MARKER}"):
            if is_locked and not marker.parent.is_symlink():
                shutil.rmtree(marker.parent)
        with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=folder) as staging:
            Path(staging, _MARKER).touch()
            yield Path(staging)
