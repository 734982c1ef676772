"""The summary of a finished job, for a terminal and for a notebook."""

from dataclasses import replace
from pathlib import Path

from counting.paper.audit import SCHEMES_OF_COLUMN
from counting.paper.evidence import CONFIRMED, Evidence
from counting.report.render.markup import sentences
from counting.report.render.table import Table, wrapped
from counting.report.study import opening_table
from counting.report.study_results import StudyResults
from counting.report.wording import render_macro
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE


def verdict_text(results: StudyResults, folder: Path) -> str:
    """Write the findings, every fault, and the page to open."""
    faults = list(map(wrapped, results.faults()))
    verdict = "\n".join(["FAILED:", *faults]) if faults else "All checks passed."
    parts = [*map(wrapped, _findings(results)), verdict, f"Open {folder / 'index.html'}"]
    return "\n\n".join(parts) + "\n"


def text_summary(results: StudyResults, folder: Path) -> str:
    return f"{_table_with_runs(results).render('text')}\n{verdict_text(results, folder)}"


def markdown_summary(results: StudyResults, folder: Path) -> str:
    faults = [f"**Failed.** {sentences([fault])}" for fault in results.faults()]
    findings = [sentences([text]) for text in _findings(results)]
    page = sentences([f"Open {(folder / 'index.html').as_posix()}"])
    return "\n\n".join([*faults, _table_with_runs(results).render("md").rstrip(), *findings, page])


def _table_with_runs(results: StudyResults) -> Table:
    table = opening_table(results.study)
    statuses = (_run_status(row, results) for row in results.rows)
    rows = [(*row, status) for row, status in zip(table.rows, statuses, strict=True)]
    return replace(table, header=[*table.header, "run"], rows=rows)


def _run_status(row: Evidence, results: StudyResults) -> str:
    """Say whether runs confirm a row's counts. A longer word would not fit in 80 columns."""
    schemes = SCHEMES_OF_COLUMN["ratio"] if results.study.is_paper else (CLASSICAL, MEET_IN_MIDDLE)
    if row.faults():
        return "FAILED"
    if row.run_status(*schemes) == CONFIRMED:
        return "tallied"
    have = [CONFIRMED in (row.run_status(s), row.record_status(s)) for s in schemes]
    if all(have):
        return "recorded"
    return "in part" if any(have) else "not run"


def _findings(results: StudyResults) -> list[str]:
    study, pairs = results.study, zip(results.added_with_checks, results.added, strict=True)
    findings = [
        render_macro("on_cells", results),
        *(render_macro("on_added", added, named, study) for added, named in pairs if added.ok),
        render_macro("on_runs", results),
        render_macro("on_gain", study) + render_macro("on_staircase", study),
    ]
    return [" ".join(parts) for parts in findings if parts]
