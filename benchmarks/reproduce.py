"""Time the main job as a whole process, and compare it with an earlier commit."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.baseline import BASELINE, ROOT, checked_out, environment_for
from benchmarks.timing import in_turn, seconds, show

ROUNDS = 11


def main_job(source: Path, out: Path) -> float:
    """Run the job, and return the seconds until the first line of its output."""
    command = [sys.executable, "-m", "counting", "reproduce", "--out", str(out)]
    environment = environment_for(source)
    start, pipe = time.perf_counter(), subprocess.PIPE
    with subprocess.Popen(command, cwd=source, env=environment, stdout=pipe, stderr=pipe) as job:
        assert job.stdout is not None
        job.stdout.readline()
        until_table = time.perf_counter() - start
        _, messages = job.communicate()
    if job.returncode:
        sys.exit(messages.decode())
    return until_table


def main(baseline: str = BASELINE) -> None:
    with tempfile.TemporaryDirectory() as name, checked_out(baseline) as earlier:
        scratch = Path(name)
        jobs = [
            partial(main_job, earlier, scratch / "before"),
            partial(main_job, ROOT, scratch / "now"),
        ]
        for job in jobs:
            job()  # the first run compiles
        before, now = in_turn(jobs, ROUNDS)
    old = [total for total, _ in before]
    until_end, until_table = zip(*now, strict=True)
    rows = []
    for label, times in ("the table appears", until_table), ("the job ends", until_end):
        ratios = [new / total for new, total in zip(times, old, strict=True)]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        rows.append((label, seconds(median(times)), f"{median(ratios):.2f}", spread))
    show(
        f"counting reproduce, medians of {ROUNDS} rounds. {baseline} takes {seconds(median(old))}",
        ["time until", "time", f"ratio to the whole job of {baseline}", "range of that ratio"],
        rows,
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
