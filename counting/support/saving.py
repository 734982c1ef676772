"""Write files so that a failure or an interrupt leaves the earlier ones whole."""

import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from counting.support.errors import OutputError

_RANDOM_PART = "????????"  # of the name of a temporary folder


def prepare_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse, before any work, if these files cannot be written. Clear up after a killed job."""
    names = list(names)
    with _staging(folder, names[0]) as own:
        for name in names:
            if (folder / name).is_dir():
                raise OutputError(f"cannot write {folder / name}: a folder has that name")
        for prefix in _prefix(names[0]), ".counting-":  # before 0.4.0, all jobs used the second
            for left in folder.glob(prefix + _RANDOM_PART):
                if left.name != own.name and _holds_only(left, names):
                    shutil.rmtree(left)


def write_all(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Replace all of these files, in order, or none. None removes a file."""
    job = next(iter(files))
    with _staging(folder, job) as new, _staging(folder, job) as old:
        for name, content in files.items():
            if content is not None:
                (new / name).write_bytes(content)
            if (folder / name).exists():
                shutil.copy2(folder / name, old / name)
                if content is not None:
                    shutil.copymode(folder / name, new / name)
        begun = []
        try:
            for name in files:
                begun.append(name)
                _move(new, folder, name)
        except BaseException as error:
            if isinstance(error, OSError):
                begun.pop()  # a move that fails has changed nothing
            for earlier in reversed(begun):
                _move(old, folder, earlier)
            if not isinstance(error, OSError):
                raise
            raise OutputError(
                f"cannot replace {folder / name} ({error.strerror}), so no file was changed: "
                "close any program that has it open"
            ) from error


def _move(source: Path, target: Path, name: str) -> None:
    """Make the target have what the source has under this name, which may be nothing."""
    if (source / name).exists():
        (source / name).replace(target / name)
    else:
        (target / name).unlink(missing_ok=True)


def _holds_only(folder: Path, names: list[str]) -> bool:
    if folder.is_symlink() or not folder.is_dir():
        return False
    return all(path.name in names and path.is_file() for path in folder.iterdir())


def _prefix(job: str) -> str:
    """A job is known by its first file, so that it never clears up after one that still runs."""
    return f".counting-{zlib.crc32(ascii(job).encode()):08x}-"


@contextmanager
def _staging(folder: Path, job: str) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_prefix(job), dir=folder) as staging:
            yield Path(staging)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise OutputError(
            f"cannot write to the folder {folder} ({cause}): choose a writable folder"
        ) from error
