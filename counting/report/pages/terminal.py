"""What `reproduce` prints: the table, the verdict and the page to open, on one screen."""

from fractions import Fraction
from pathlib import Path

from counting.paper import printed
from counting.paper.evidence import CONFIRMED, DISAGREES
from counting.report import sentences as verdicts
from counting.report.render.markup import sentences
from counting.report.render.references import SOURCE
from counting.report.render.table import Table, wrapped
from counting.report.study_results import StudyResults
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE
from counting.support.digits import spans

LINES = 40
LEAST_ROWS = 3
# No word may be wider, or the paper's table would not fit 80 columns.
_SHORT = {CONFIRMED: "tallied", DISAGREES: "FAILED"}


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
        run = verdicts.run_status_in_words(row, results)
        rows.append((row.n, six, seven, Fraction(six, seven), *in_print, _SHORT.get(run, run)))
    if results.cells:
        header += ["printed as (7)", "ratio"]
    return Table([*header, "run"], rows, title, whole_in="paper-table.csv")


def paragraphs(results: StudyResults) -> list[str]:
    """The verdict, without the faults."""
    pairs = zip(results.added, results.trials, strict=True)
    added = [verdicts.on_added(scheme, trial, results) for scheme, trial in pairs if trial.ok]
    beyond = f"The report also has a scheme beyond the paper. {verdicts.on_staircase(results)}"
    texts = [
        " ".join(verdicts.on_table(results)),
        *added,
        " ".join(verdicts.on_runs(results)),
        f"{verdicts.on_gain(results)} {beyond}",
    ]
    return list(filter(None, texts))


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
    if names := [trial.scheme.name for trial in results.trials if not trial.ok]:
        sentences.insert(0, f"In all, these added schemes fail: {', '.join(names)}.")
    return " ".join(sentences)


def _height(text: str) -> int:
    return len(text.splitlines())
