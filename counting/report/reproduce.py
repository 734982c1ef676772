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
    """The result of `reproduce`. Printing it shows the table and the verdict.

    Attributes:
        ok: Whether all checks passed, including those of any added schemes.
        folder: The folder that contains the report. Start with its index.html.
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
        agents: The number of agents. The table of Ivanko (2013) has five.
        tasks: The number of tasks in each row. By default, those of Ivanko's table.
        schemes: Up to six additional schemes. Each is checked, run and shown next to the built-in
            ones.
        out: The output folder. The default is `figures` for Ivanko's own parameters,
            `figures-N-agents` for other parameters, and `figures-N-agents-added` if schemes are
            added.
        run_up_to: Run the solver on the rows with at most this many tasks.
        record: A CSV file in which each run of a built-in scheme is saved, so that a long job can
            be interrupted and resumed.

    Returns:
        A result with the attributes `ok`, which is false if any check failed, and `folder`.

    Raises:
        ValueError: If a size, a scheme or the record is invalid, or if the folder cannot be written
            without overwriting someone else's file.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import reproduce
        >>> report = reproduce(3, [6, 9], out="small-study")
        >>> report.ok, (report.folder / "index.html").exists()
        (True, True)
    """
    with prepared_job(Study.of(agents, tasks, run_up_to, schemes), out, record) as job:
        results = job.run()
    summaries = text_summary(results, job.folder), markdown_summary(results, job.folder)
    return Report(not results.faults(), job.folder, *summaries)
