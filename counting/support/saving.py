"""Write files so that a failure or an interrupt leaves the earlier ones whole."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from counting.support.errors import CannotWrite


def require_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Find out before the work, not after it."""
    with _staging(folder):
        for name in names:
            if (folder / name).is_dir():
                raise CannotWrite(f"cannot write {folder / name}: a folder has that name")


def write_all(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Replace all of these files, or none. None removes a file. Each replacement is atomic."""
    require_writable(folder, files)
    with _staging(folder) as new, _staging(folder) as old:
        for name, content in files.items():
            if content is not None:
                (new / name).write_bytes(content)
        done = []
        try:
            for name in files:
                if (folder / name).exists():
                    shutil.copy2(folder / name, old / name)
                done.append(name)
                _move(new, folder, name)
        except BaseException as error:
            for earlier in done:
                with suppress(OSError):  # the one that could not be replaced is still the old one
                    _move(old, folder, earlier)
            if not isinstance(error, OSError):
                raise
            raise CannotWrite(
                f"cannot replace {folder / name} ({error.strerror}), so no file was changed: "
                "close any program that has it open"
            ) from error


def _move(source: Path, target: Path, name: str) -> None:
    """Make the target have what the source has under this name, which may be nothing."""
    if (source / name).exists():
        (source / name).replace(target / name)
    else:
        (target / name).unlink(missing_ok=True)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".counting-", dir=folder) as staging:
            yield Path(staging)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise CannotWrite(
            f"cannot write to the folder {folder} ({cause}): choose a writable folder"
        ) from error
