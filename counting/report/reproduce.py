"""The public `reproduce` function and its result."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from counting.paper.printed import AGENTS
from counting.paper.seeded_run import DEFAULT_RUN_UP_TO
from counting.report.job import prepared_job
from counting.report.pages.terminal import markdown_summary, text_summary
from counting.report.study import Study
from counting.schemes.scheme import SchemeLike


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
    with prepared_job(Study.of(agents, tasks, run_up_to, schemes), out, record) as job:
        results = job.run()
    summaries = text_summary(results, job.folder), markdown_summary(results, job.folder)
    return Report(not results.faults(), job.folder, *summaries)
