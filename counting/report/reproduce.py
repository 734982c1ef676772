"""The main job: a study, its results, its exhibits, its pages, and then the files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from counting.paper.evidence import DEFAULT_RUN_UP_TO
from counting.paper.printed import AGENTS
from counting.report.exhibits.catalogue import EXHIBITS
from counting.report.exhibits.exhibit import Exhibit
from counting.report.output_folder import MANIFEST, OutputFolder
from counting.report.pages import document, macros, terminal
from counting.report.study import Study
from counting.report.study_results import StudyResults
from counting.schemes.scheme import SchemeLike
from counting.support.errors import OutputError
from counting.support.progress import progress


def _file_names(exhibits: Iterable[type[Exhibit]]) -> list[str]:
    return [*document.FILES, *macros.FILES, *(name for e in exhibits for name in e.file_names())]


ALL_FILES = _file_names(EXHIBITS)


@dataclass(frozen=True)
class Report:
    """What `reproduce` did. It prints as its table and its verdict.

    Attributes:
        ok: Whether every check passed, every added scheme's included.
        folder: Where the files are. Open index.html there.
    """

    ok: bool
    folder: Path
    _text: str = field(repr=False)
    _markdown: str = field(repr=False)

    def __str__(self) -> str:
        return self._text

    def _repr_markdown_(self) -> str:
        return self._markdown


def reproduce(
    agents: int = AGENTS,
    tasks: int | Iterable[int] | None = None,
    *,
    schemes: SchemeLike | Iterable[SchemeLike] = (),
    out: str | os.PathLike[str] | None = None,
    run_up_to: int = DEFAULT_RUN_UP_TO,
    record: str | os.PathLike[str] | None = None,
) -> Report:
    """Check the counts by running the schemes, and write a report with its tables and figures.

    Args:
        agents: The number of agents. The paper's table has five.
        tasks: The numbers of tasks, one for each row. By default, the paper's.
        schemes: Up to six more schemes. Each is checked, run, and shown beside the paper's.
        out: The folder to write. By default `figures` for the paper's own study,
            `figures-N-agents` for another, and `figures-N-agents-added` with added schemes.
        run_up_to: The rows with at most this many tasks are run.
        record: A CSV file to which each run of the paper's schemes is added, so that a long job
            can be stopped and taken up again.

    Returns:
        A result with `ok`, which is false if any check failed, and the `folder`.

    Example:
        >>> report = reproduce(3, [6, 9], out="small-study")
        >>> report.ok, (report.folder / "index.html").exists()
        (True, True)
    """
    study = Study.of(agents, tasks, run_up_to, schemes)
    folder = study.folder if out is None else Path(out)
    record = None if record is None else Path(record)
    if record and record.resolve() in {
        (folder / name).resolve() for name in [MANIFEST, *ALL_FILES]
    }:
        raise OutputError(f"{record} is a file that reproduce writes: give --record another name")
    before = OutputFolder(folder, ALL_FILES)
    if not study.is_paper and "audit.csv" in before.ours:
        raise OutputError(
            f"{folder} holds the files for the paper's own table: choose another folder with --out"
        )
    before.check_no_foreign_files(_file_names(e for e in EXHIBITS if not e.why_left_out(study)))

    results = StudyResults.of(study, record)
    files = _files(results)
    OutputFolder(folder, ALL_FILES).replace_with(files)  # it may have changed during a long job
    texts = terminal.terminal_report(results, folder), terminal.notebook_report(results, folder)
    return Report(not results.faults(), folder, *texts)


def _files(results: StudyResults) -> dict[str, bytes]:
    exhibits = [exhibit(results) for exhibit in EXHIBITS]
    texts = document.pages(results, exhibits) | macros.pages(results)
    files = {name: text.encode() for name, text in texts.items()}
    with progress("tables and figures", len(exhibits)) as advance:
        for exhibit in exhibits:
            if not exhibit.why_left_out(results.study):
                files |= exhibit.files()
            advance(1)
    return files
