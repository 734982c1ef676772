"""What `reproduce` prints: the table, the verdict and the page to open, on one screen."""

from fractions import Fraction
from pathlib import Path

from counting.paper import printed
from counting.paper.audit import BEHIND
from counting.paper.evidence import CONFIRMED, Evidence
from counting.report.render.markup import sentences
from counting.report.render.references import SOURCE
from counting.report.render.table import Table, wrapped
from counting.report.study_results import StudyResults
from counting.report.wording import render_macro
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE
from counting.support.digits import spans

LINES = 40
LEAST_ROWS = 3


def terminal_report(results: StudyResults, folder: Path) -> str:
    table, page = main_table(results), f"Open {folder / 'index.html'}"

    def screen(rows: int, verdict: list[str]) -> str:
        return "\n\n".join([table.thinned(rows).render("text").rstrip(), *verdict, page]) + "\n"

    verdict = _within(LINES - _height(screen(LEAST_ROWS, [])) - 1, results)
    screens = (screen(rows, verdict) for rows in range(LINES, LEAST_ROWS, -1))
    return next((text for text in screens if _height(text) <= LINES), screen(LEAST_ROWS, verdict))


def notebook_report(results: StudyResults, folder: Path) -> str:
    """The same as Markdown, with the faults first."""
    faults = [f"**Failed.** {sentences([fault])}" for fault in results.faults()]
    verdict = [sentences([text]) for text in paragraphs(results)]
    table = main_table(results).thinned(LINES // 2).render("md").rstrip()
    page = sentences([f"Open {(folder / 'index.html').as_posix()}"])
    return "\n\n".join([*faults, table, *verdict, page])


def main_table(results: StudyResults) -> Table:
    header, rows = ["n", "formula (6)", "formula (7)", "(6)/(7)"], []
    title = (
        f"{SOURCE}, {results.study.agents} agents and n tasks. Its formula (6) counts the "
        "operations of the classical scheme, and (7) those of meet in the middle."
    )
    for row in results.rows:
        six, seven = row.formulas[CLASSICAL.name], row.formulas[MEET_IN_MIDDLE.name]
        in_print = printed.TABLE[row.n][1:] if results.cells else ()
        run = _run_status(row, results)
        rows.append((row.n, six, seven, Fraction(six, seven), *in_print, run))
    if results.cells:
        header += ["printed as (7)", "ratio"]
    return Table([*header, "run"], rows, title, whole_in="paper-table.csv")


def _run_status(row: Evidence, results: StudyResults) -> str:
    """Of the runs behind a row's counts. A longer word would not fit 80 columns."""
    schemes = BEHIND["ratio"] if results.study.is_paper else (CLASSICAL, MEET_IN_MIDDLE)
    if row.faults():
        return "FAILED"
    if row.run_status(*schemes) == CONFIRMED:
        return "tallied"
    have = [CONFIRMED in (row.run_status(s), row.record_status(s)) for s in schemes]
    if all(have):
        return "recorded"
    return "in part" if any(have) else "not run"


def paragraphs(results: StudyResults) -> list[str]:
    """The verdict, without the faults."""
    study, pairs = results.study, zip(results.added_with_checks, results.added, strict=True)
    findings = [
        render_macro("on_cells", results),
        *(
            render_macro("on_added", added, labelled, study)
            for added, labelled in pairs
            if added.ok
        ),
        render_macro("on_runs", results),
        render_macro("on_gain", study) + render_macro("on_staircase", study),
    ]
    return [" ".join(parts) for parts in findings if parts]


def _within(room: int, results: StudyResults) -> list[str]:
    """Where the verdict is too long, what went well gives way to what went wrong."""
    good, faults = list(map(wrapped, paragraphs(results))), list(map(wrapped, results.faults()))
    more: list[str] = []

    def parts() -> list[str]:
        failed = ["\n".join(["FAILED:", *faults, *more])] if faults else []
        return [*good, *failed, *([] if faults else more)]

    while _height("\n\n".join(parts())) > room and (good or len(faults) > 1):
        (good or faults).pop()
        more = [wrapped(_rest(results))]
    return parts()


def _rest(results: StudyResults) -> str:
    sentences = ["The report has the rest."]
    if failed := [row.n for row in results.rows if row.faults()]:
        sentences.insert(0, f"In all, the paper's schemes fail checks at n = {spans(failed)}.")
    if names := [added.scheme.name for added in results.added_with_checks if not added.ok]:
        sentences.insert(0, f"In all, these added schemes fail: {', '.join(names)}.")
    return " ".join(sentences)


def _height(text: str) -> int:
    return len(text.splitlines())
