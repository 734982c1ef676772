"""The record of runs: a CSV file with one line for each finished and verified run."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from counting.files.sheet import Sheet
from counting.schemes.scheme import RECORDED, plan, resolve
from counting.schemes.step import layer_skips
from counting.support.decoding import decoded, read_bytes
from counting.support.errors import InvalidFileError, InvalidValueError
from counting.support.escaping import spreadsheet
from counting.support.limits import MAX_RUN_TASKS
from counting.support.saving import write_all

FORMAT = "1"  # it also stands for the seeded instance, and for how a digest is taken
SHIPPED = Path(__file__).with_name("runs.csv")
DIGEST_LENGTH = 32
_COLUMNS = {
    "format": FORMAT,
    "tasks": "[0-9]{1,2}",
    "agents": "[0-9]{1,2}",
    "scheme": "|".join(scheme.name for scheme in RECORDED),
    "tally": "[0-9]{1,20}",
    "optimum": "[01]?[0-9]{1,2}|2[0-4][0-9]|25[0-5]",  # the instance has one-byte costs
    "digests": rf"(?:[0-9]{{1,2}}:[0-9a-f]{{{DIGEST_LENGTH}}}(?: |$))+",
    "bits": "8|16|32",
    "version": ".+",
    "seconds": "[0-9]+(?:[.,][0-9]+)?",
    "processor": ".+",
}


class RunRecord(NamedTuple):
    tasks: int
    agents: int
    scheme: str
    tally: int
    optimum: int
    digests: dict[int, str]  # by layer
    bits: int
    version: str
    seconds: str
    processor: str
    # Only a run made just now has these.
    faults: tuple[str, ...] = ()
    with_reference: bool = False


def read_record(path: Path) -> list[RunRecord]:
    """A file that is absent or has no bytes is a record with no run yet."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return []
    data = read_bytes(path, megabytes=1)
    try:
        rows = Sheet.of(decoded(data, None)).rows
        if not rows or rows[0].filled != list(_COLUMNS):
            raise InvalidFileError(f"line 1: a record of runs starts with {','.join(_COLUMNS)}")
        return [_run(row.line, row.filled) for row in rows[1:]]
    except InvalidValueError as error:
        raise InvalidFileError(f"{path}: {error}") from error


def add_to_record(path: Path, runs: Iterable[RunRecord]) -> None:
    """The file is replaced whole, so that no crash can leave half a line."""
    writer = csv.writer(out := io.StringIO(), lineterminator="\n")
    writer.writerow(_COLUMNS)
    for run in [*read_record(path), *runs]:
        digests = " ".join(f"{layer}:{digest}" for layer, digest in run.digests.items())
        cells = run._asdict() | {"format": FORMAT, "digests": digests}
        writer.writerow(spreadsheet(str(cells[column])) for column in _COLUMNS)
    path = path.resolve()  # a link stays a link
    write_all(path.parent, {path.name: out.getvalue().encode()})


def _run(line: int, cells: list[str]) -> RunRecord:
    if cells[0] != FORMAT and cells[0].isdecimal():
        raise InvalidFileError(
            f"line {line} has format {cells[0]}, and this version reads {FORMAT}"
        )
    if len(cells) != len(_COLUMNS):
        raise InvalidFileError(
            f"line {line} is damaged: it has {len(cells)} of {len(_COLUMNS)} cells"
        )
    for (column, pattern), cell in zip(_COLUMNS.items(), cells, strict=True):
        if not re.fullmatch(pattern, cell):
            raise InvalidFileError(f"line {line} is damaged: {cell[:40]!r} cannot be its {column}")
    _, tasks, agents, scheme, tally, optimum, digests, bits, version, seconds, processor = cells
    by_layer = {int(layer): digest for layer, digest in re.findall(r"(\d+):(\w+)", digests)}
    run = RunRecord(
        int(tasks), int(agents), scheme, int(tally), int(optimum), by_layer, int(bits), version,
        seconds.replace(",", "."), processor,
    )  # fmt: skip
    if not 2 <= run.agents <= run.tasks <= MAX_RUN_TASKS:
        raise InvalidFileError(
            f"line {line} is damaged: no run has {tasks} tasks and {agents} agents"
        )
    if list(by_layer) != [1, *layer_skips(plan(resolve(scheme), run.agents))]:
        raise InvalidFileError(f"line {line} is damaged: it needs one digest for each layer")
    return run
