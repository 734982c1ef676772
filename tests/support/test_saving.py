import os
from pathlib import Path

import pytest

from counting.paper.record_file import SHIPPED, add_to_record, read_record
from counting.support import saving


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_earlier_files_whole(tmp_path, monkeypatch, failure):
    saving.write_all(tmp_path, {"a": b"old a", "b": b"old b"})
    write = Path.write_bytes

    def fail_halfway(path, content):
        write(path, content if path.name == "a" else content[:2])
        if path.name == "b":
            raise failure

    monkeypatch.setattr(Path, "write_bytes", fail_halfway)
    with pytest.raises((KeyboardInterrupt, ValueError)):
        saving.write_all(tmp_path, {"a": b"new a", "b": b"new b"})
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"a": b"old a", "b": b"old b"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), PermissionError(13, "Access is denied")])
def test_a_file_that_is_open_elsewhere_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failure):
    saving.write_all(tmp_path, before := {"a": b"old", "gone": b"old", "open.pdf": b"old"})
    replace = Path.replace

    def locked(source, target):
        if target.name == "open.pdf" and source.read_bytes() == b"new":
            raise failure
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises((KeyboardInterrupt, ValueError)) as caught:
        saving.write_all(tmp_path, {"a": b"new", "added": b"new", "gone": None, "open.pdf": b"new"})
    assert caught.type is KeyboardInterrupt or "open.pdf (Access is denied)" in str(caught.value)
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == before


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_a_replaced_file_keeps_its_mode(tmp_path):
    (record := tmp_path / "runs.csv").touch(0o600)
    add_to_record(record, read_record(SHIPPED)[:1])
    assert len(read_record(record)) == 1 and record.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("lost", ["b", "*"])
def test_a_missing_staged_file_is_an_error_and_deletes_nothing(tmp_path, monkeypatch, lost):
    saving.write_all(tmp_path, before := {"a": b"old", "b": b"old"})
    replace = Path.replace

    def after_a_cleanup(source, target):
        for path in tmp_path.glob(f".counting-*/new/{lost}"):
            path.unlink()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", after_a_cleanup)
    with pytest.raises(ValueError, match="cannot replace"):
        saving.write_all(tmp_path, {"a": b"new", "b": b"new"})
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == before
