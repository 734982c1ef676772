"""The main job in two stages: check the request, and then do the work.

The first stage takes a fraction of a second and imports no large library. It raises every error
that the input can cause, so the command can print its table before the second stage starts.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from counting.paper.record_file import check_record
from counting.report.exhibits.catalogue import EXHIBITS, Entry, exhibits_of
from counting.report.output_folder import MANIFEST, OutputFolder
from counting.report.study import Study
from counting.support.errors import OutputError
from counting.support.locking import locked
from counting.support.progress import progress

if TYPE_CHECKING:
    from counting.report.study_results import StudyResults

PAGES = (
    *("README.md", "index.html", "report.tex", "schemes.tex", "claims.md", "references.bib"),
    *("numbers.tex", "numbers-named.tex", "captions.tex"),
)


def _file_names(exhibits: Iterable[Entry]) -> list[str]:
    return [*PAGES, *(name for entry in exhibits for name in entry.file_names)]


ALL_FILES = _file_names(EXHIBITS)


@dataclass(frozen=True)
class Job:
    study: Study
    folder: Path
    record: Path | None

    def run(self, announce: Callable[[str], object] = lambda _: None) -> "StudyResults":
        """Check the counts and write the files. `announce` is told when each stage starts."""
        announce("checking the counts against formulas and runs...")
        from counting.report.study_results import StudyResults

        results = StudyResults.of(self.study, self.record)

        announce("writing the article, tables and figures...")
        from counting.report.exhibits.exhibit import build_exhibit
        from counting.report.pages import document, macros

        exhibits = [build_exhibit(entry, results) for entry in exhibits_of(self.study)]
        files: dict[str, bytes] = {}
        with progress("tables and figures", len(exhibits)) as advance:
            for exhibit in exhibits:
                files |= exhibit.files()
                advance(1)
        texts = document.pages(results, exhibits, files) | macros.pages(results)
        files |= {name: text.encode() for name, text in texts.items()}
        folder = OutputFolder(self.folder, ALL_FILES)  # it may have changed during a long job
        document.warn_if_pdf_is_stale(self.folder, texts["report.tex"])
        folder.replace_with(files)
        return results


@contextmanager
def prepared_job(
    study: Study, out: str | os.PathLike[str] | None, record: str | os.PathLike[str] | None
) -> Iterator[Job]:
    """Check the output folder and the record, and keep other jobs out of that folder."""
    job = Job(study, study.folder if out is None else Path(out), Path(record) if record else None)
    if job.record:
        outputs = {(job.folder / name).resolve() for name in [MANIFEST, *ALL_FILES]}
        if job.record.resolve() in outputs:
            raise OutputError(f"reproduce itself writes {record}: give --record another name")
        to_run = (n for n in study.sizes if n <= study.run_up_to)
        check_record(
            job.record, ((n, study.agents, s.name) for n in to_run for s in study.verified)
        )
    busy = f"another job is writing to {job.folder}: wait for it, or choose a folder with --out"
    with locked(job.folder, "report", if_busy=busy):
        folder = OutputFolder(job.folder, ALL_FILES)
        if not study.is_paper and "audit.csv" in folder.ours:
            raise OutputError(
                f"{job.folder} contains the report on the paper's own table: choose another "
                "folder with --out"
            )
        folder.check_no_foreign_files(_file_names(exhibits_of(study)))
        yield job
