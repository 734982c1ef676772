"""The main job, as a whole process, beside that of an earlier commit."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import in_turn, seconds, show

ROOT = Path(__file__).parents[1]
BASELINE, ROUNDS = "a0af4bc", 9  # version 0.3.0


def main_job(source: Path, out: Path) -> None:
    command = [sys.executable, "-m", "counting", "reproduce", "--out", str(out)]
    environment = os.environ | {"PYTHONPATH": str(source)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True)


def main(baseline: str = BASELINE) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        archive = scratch / "baseline.zip"
        subprocess.run(["git", "archive", "-o", archive, baseline], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, scratch / "baseline")
        jobs = [
            partial(main_job, scratch / "baseline", scratch / "before"),
            partial(main_job, ROOT, scratch / "now"),
        ]
        for job in jobs:
            job()  # the first run compiles
        before, now = ([time for time, _ in runs] for runs in in_turn(jobs, ROUNDS))
    ratios = [new / old for old, new in zip(before, now, strict=True)]
    show(
        f"counting reproduce, {ROUNDS} rounds in turn",
        ["", baseline, "this checkout", "ratio within a round"],
        [
            (pick.__name__, seconds(pick(before)), seconds(pick(now)), f"{pick(ratios):.2f}")
            for pick in (min, statistics.median, max)
        ],
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
