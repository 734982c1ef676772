"""Hold each printed cell against the paper's formulas, the steps, and real runs."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from counting.paper import printed
from counting.paper.evidence import Evidence, gather_evidence
from counting.paper.seeded_run import DEFAULT_RUN_UP_TO
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED

MATCHES = "matches"
MATCHES_UNCOUNTED = "matches with the empty split uncounted"
UNEXPLAINED = "unexplained"

Value = int | Fraction
# The schemes whose runs stand behind each printed column.
BEHIND = {
    "classical": (CLASSICAL,),
    "meet-in-middle": (MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED),
    "ratio": (CLASSICAL, MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED),
}

if TYPE_CHECKING:
    import pandas as pd


class AuditedCell(NamedTuple):
    n: int
    column: str
    printed: str
    formula: Value
    tally: Value | None
    formula_uncounted: Value | None
    tally_uncounted: Value | None
    verdict: str
    run: str
    recorded: Value | None
    recorded_uncounted: Value | None
    record: str


def audit(run_up_to: int = DEFAULT_RUN_UP_TO) -> "pd.DataFrame":
    """Hold each cell of the paper's table against the paper's own formulas, and against runs.

    Args:
        run_up_to: The rows with at most this many tasks are run, and their operations tallied.

    Returns:
        A DataFrame with a row for each printed cell, and its `verdict`. `formula`, `tally` and
        `recorded` follow the paper's formulas (6) and (7). The `_uncounted` columns follow the
        printed variant, in which the empty splits are free in every step but the last. `run` is
        "confirmed", "disagrees" or "not run", and speaks of the runs behind that cell in this
        call. `record` says the same of the stored runs that come with the package.

    Example:
        >>> audit(run_up_to=10).loc[1, ["printed", "formula", "tally"]].tolist()
        ['47316', 49297, 49297]
    """
    rows = gather_evidence(list(printed.TABLE), printed.AGENTS, run_up_to)

    import pandas as pd

    return pd.DataFrame(cells_of(rows), columns=AuditedCell._fields, dtype=object)


def cells_of(rows: list[Evidence]) -> list[AuditedCell]:
    return [cell for row in rows for cell in _cells(row)]


def _cells(row: Evidence) -> Iterator[AuditedCell]:
    for column, text, (formula, uncounted), (tally, tally_uncounted), recorded in zip(
        printed.COLUMNS,
        printed.TABLE[row.n],
        _by_column(row.formulas),
        _by_column({run.scheme: run.tally for run in row.fresh}),
        _by_column({run.scheme: run.tally for run in row.recorded}),
        strict=True,
    ):
        assert formula is not None
        verdict = UNEXPLAINED
        if printed.shows(text, formula):
            verdict = MATCHES
        elif uncounted is not None and printed.shows(text, uncounted):
            verdict = MATCHES_UNCOUNTED
        yield AuditedCell(
            row.n, column, text, formula, tally, uncounted, tally_uncounted, verdict,
            row.run_status(*BEHIND[column]), *recorded, row.record_status(*BEHIND[column]),
        )  # fmt: skip


def _by_column(operations: Mapping[str, int]) -> list[tuple[Value | None, Value | None]]:
    """For each printed column, its value by (6) and (7), and with the empty split uncounted."""
    six, seven, uncounted = (
        operations.get(s.name) for s in (CLASSICAL, MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED)
    )
    gain, gain_uncounted = (Fraction(six, x) if six and x else None for x in (seven, uncounted))
    return [(six, None), (seven, uncounted), (gain, gain_uncounted)]
