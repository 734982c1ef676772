"""The output folder, which belongs to the user. A manifest in it shows which files we wrote."""

import hashlib
import json
import warnings
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from pathlib import Path

from counting.support.errors import OutputError
from counting.support.saving import prepare_folder, write_all

MANIFEST = "counting-manifest.json"
MANIFEST_FORMAT = 1

Digests = dict[str, list[str]]  # for each file name, the digests of the contents that we wrote


class OutputFolder:
    """The current state of the folder. `names` lists every file that any report may have."""

    def __init__(self, path: Path, names: Collection[str]) -> None:
        prepare_folder(path, [MANIFEST, *names])
        self.path = path
        listed = self._manifest()
        # Only a regular file with one of our names can be ours, even if the manifest lists others.
        plain = {file.name for file in path.iterdir() if file.is_file() and not file.is_symlink()}
        self.ours: Digests = {name: listed[name] for name in names if name in plain & listed.keys()}

    def check_no_foreign_files(self, names: Iterable[str]) -> None:
        """Raise an error if a file that we did not write has one of these names."""
        paths = (self.path / name for name in names if name not in self.ours)
        # We ask the file system, because it may treat Table.tex and table.tex as the same file.
        if foreign := [path.name for path in paths if path.is_symlink() or path.exists()]:
            raise self._not_ours(foreign)

    def replace_with(self, files: Mapping[str, bytes]) -> None:
        """Write these files, and remove our older files so that they do not look current."""
        self.check_no_foreign_files(files)
        new = {name: [_digest(content)] for name, content in files.items()}
        found = {name: self._read(name) for name in self.ours}
        unknown = {
            name: content
            for name, content in found.items()
            if _digest(content) not in self.ours[name] + new.get(name, [])
        }
        self._keep_edited(unknown)
        # If the process is killed midway, each file is old or new, and the manifest lists both.
        both = new | {name: [_digest(old), *new.get(name, [])] for name, old in found.items()}
        removed = dict.fromkeys(self.ours)
        write_all(self.path, {MANIFEST: _as_manifest(both), **removed, **files})
        write_all(self.path, {MANIFEST: _as_manifest(new)})

    def _keep_edited(self, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            kept = self._free_name(f"{Path(name).stem}.edited", Path(name).suffix)
            write_all(self.path, {kept.name: content})
            warnings.warn(f"{self.path / name} was edited, so it is kept as {kept}", stacklevel=4)

    def _free_name(self, stem: str, suffix: str = "") -> Path:
        paths = (self.path / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
        return next(path for path in paths if not path.is_symlink() and not path.exists())

    def _manifest(self) -> Digests:
        if (self.path / MANIFEST).is_symlink():
            raise self._not_ours([MANIFEST])
        if not (self.path / MANIFEST).exists():
            return {}
        content = self._read(MANIFEST)
        try:
            manifest = json.loads(content)
            format, digests = manifest["format"], manifest["sha256"]
            listed = {name: list(known) for name, known in digests.items()}
        except (ValueError, RecursionError, LookupError, TypeError, AttributeError) as error:
            raise OutputError(
                f"{self.path / MANIFEST} is damaged, or is another program's: move it away, or "
                "choose another folder with --out"
            ) from error
        if format != MANIFEST_FORMAT:
            raise OutputError(f"{self.path / MANIFEST} has format {format!r}: upgrade the toolkit")
        return listed

    def _read(self, name: str) -> bytes:
        try:
            return (self.path / name).read_bytes()
        except OSError as error:
            raise OutputError(f"cannot read {self.path / name}: {error.strerror}") from error

    def _not_ours(self, names: list[str]) -> OutputError:
        return OutputError(
            f"{self.path} has files that this toolkit did not write ({', '.join(names)}): "
            f"choose a subfolder, such as --out {self._free_name('counts')}"
        )


def _digest(content: bytes) -> str:
    """Hash a file's contents, ignoring line endings because Git may convert them."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _as_manifest(digests: Digests) -> bytes:
    manifest = {"format": MANIFEST_FORMAT, "sha256": digests}
    return f"{json.dumps(manifest, indent=2, sort_keys=True)}\n".encode()
