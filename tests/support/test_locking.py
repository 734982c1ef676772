import errno
import os
import subprocess
import sys
import warnings

import pytest

from counting.paper.record_file import SHIPPED, add_to_record, read_record
from counting.support import locking, saving

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it imitates flock and file modes")


def without_flock(monkeypatch, number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.flock", flock)


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_gets_a_warning(monkeypatch, tmp_path, number):
    without_flock(monkeypatch, number)
    (others := tmp_path / f"{saving._PREFIX}x").mkdir()
    (others / saving._MARKER).touch()
    with pytest.warns(UserWarning, match="locks"), locking.locked(tmp_path, "report", "busy"):
        saving.write_all(tmp_path, {"a": b"new"})
    assert set(tmp_path.iterdir()) == {tmp_path / "a", others}


def test_a_marker_that_was_left_behind_is_named(monkeypatch, tmp_path):
    without_flock(monkeypatch, errno.ENOSYS)
    monkeypatch.setattr(locking, "SILENT_WAIT_SECONDS", 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # filelock says that it falls back
        with locking.locked(tmp_path, "write"):
            (marker,) = tmp_path.iterdir()
            with pytest.raises(ValueError, match=f"delete {marker}"):
                locking.locked(tmp_path, "write", "busy").__enter__()
            warnings.filterwarnings("error", "waiting")
            with pytest.raises(UserWarning, match=f"delete {marker}"):
                saving.write_all(tmp_path, {})


def test_a_run_is_stored_once_and_a_different_result_is_kept(tmp_path):
    run = read_record(SHIPPED)[0]
    for each in run, run._replace(seconds="9.9"), run._replace(tally=7):
        add_to_record(tmp_path / "runs.csv", [each])
    assert [each.tally for each in read_record(tmp_path / "runs.csv")] == [run.tally, 7]


def test_a_read_only_record_is_read_but_not_replaced(quick, tmp_path):
    options = "--agents", 2, "--record", (record := tmp_path / "runs.csv")
    assert quick("--tasks", 3, *options)[0] == 0
    record.chmod(0o444)
    before = record.read_bytes()
    assert quick("--tasks", 3, *options)[0] == 0
    status, err = quick("--tasks", 4, *options)
    assert status == 2 and "read-only" in err and record.read_bytes() == before


@pytest.mark.parametrize("closed", [">&-", "2>&-", "<&- >&- 2>&-"])
def test_a_closed_stream_is_no_error(closed):
    command = f"'{sys.executable}' -m counting count --tasks 5 --agents {{}} {closed}"
    runs = [subprocess.run(command.format(N), shell=True, capture_output=True) for N in (3, 9)]
    assert [run.returncode for run in runs] == [0, 2] and not runs[1].stdout
