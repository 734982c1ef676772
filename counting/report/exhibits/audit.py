"""The printed table next to the formulas, by row in the article and by cell in the data files."""

from fractions import Fraction

from counting.paper.audit import MATCHES, MATCHES_UNCOUNTED, UNEXPLAINED, AuditedCell, cells_of
from counting.paper.evidence import CONFIRMED, NOT_RUN
from counting.report.exhibits.counts import PRINTED_VARIANT
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.cells import FormattedNumber, Heading
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.table import Table
from counting.report.wording import render_macro
from counting.schemes.names import heading_of
from counting.schemes.scheme import MEET_IN_MIDDLE
from counting.support.digits import format_ranges, is_huge

COLUMN_NAMES = {"classical": "classical", "meet-in-middle": "meet in the middle", "ratio": "ratio"}


class Audit(TableExhibit):
    title = "The printed table beside its formulas"
    wide = True

    def caption(self) -> str:
        return (
            f"The counts for meet in the middle and the ratios that {IVANKO} prints for "
            f"{self.agents_text}, beside those recomputed from its formulas. The difference is the "
            "recomputed count minus the printed one. Ratios are truncated."
        )

    def table(self) -> Table:
        rows = []
        for row in self.results.rows:
            _, cell, ratio = cells_of([row])
            shown = int(Fraction(cell.printed))
            difference = None if is_huge(shown) else cell.formula - shown
            rows.append(
                (
                    row.n,
                    shown,
                    cell.formula,
                    difference,
                    FormattedNumber(ratio.printed),
                    ratio.formula,
                )
            )
        middle = heading_of(MEET_IN_MIDDLE)
        headings: list[Heading] = [
            "n",
            *((middle, heading) for heading in ("as printed", "by Ivanko's (7)", "difference")),
            *(("Ratio", heading) for heading in ("as printed", "by formula")),
        ]
        return Table(
            headings,
            rows,
            notes=[f"Where {SOURCE} prints only four digits, no difference is visible."],
            headings=headings,
            full_values_in="audit.csv",
            exact=True,
        )

    def data(self) -> Table:
        return Table(AuditedCell._fields, self.results.cells)

    def files(self) -> dict[str, bytes]:
        return super().files() | {"audit.md": self.by_cell().render("md").encode()}

    def by_cell(self) -> Table:
        results = self.results
        return Table(
            [
                "n",
                "column",
                "printed",
                "verdict",
                "run",
                "formula",
                "tally",
                "printed variant",
                "its tally",
            ],
            list(map(_line, results.cells)),
            f"Every cell of the table in {SOURCE}",
            [
                f"The formula is Ivanko's (6) or (7), or their ratio, truncated. {PRINTED_VARIANT} "
                "A tally is the number of operations that a run counted while performing them.",
                *render_macro("on_cells", results),
                *render_macro("on_runs", results),
                *render_macro("on_checks", results),
                *render_macro("on_kernel", results),
                *results.faults(),
            ],
            "audit.csv",
        )


class Cells(TableExhibit):
    title = "What each printed cell matches"

    def caption(self) -> str:
        return (
            f"For each column of the table in {IVANKO}, the sizes $n$ at which the printed digits "
            "match its formula, or only the count of a variant that takes no max for empty splits."
        )

    def table(self) -> Table:
        cells = self.results.cells
        names = {
            MATCHES: "The formula",
            MATCHES_UNCOUNTED: "Only the variant",
            UNEXPLAINED: "Neither",
        }
        verdicts = [verdict for verdict in names if any(c.verdict == verdict for c in cells)]

        def rows(column: str, verdict: str) -> str:
            return format_ranges(c.n for c in cells if (c.column, c.verdict) == (column, verdict))

        return Table(
            ["Column", *map(names.__getitem__, verdicts)],
            [(name, *(rows(key, v) for v in verdicts)) for key, name in COLUMN_NAMES.items()],
        )


def _line(cell: AuditedCell) -> tuple[object, ...]:
    """Build one row, with a tally for each count and a mark for tallies from stored runs."""
    tally, tally_uncounted, run = cell.tally, cell.tally_uncounted, cell.run
    if run == NOT_RUN:
        tally, tally_uncounted = cell.recorded, cell.recorded_uncounted
        run = "recorded" if cell.record == CONFIRMED else cell.record
    verdict = "matches the printed variant" if cell.verdict == MATCHES_UNCOUNTED else cell.verdict
    column = COLUMN_NAMES[cell.column]
    return (
        cell.n, column, cell.printed, verdict, run, cell.formula, tally, cell.formula_uncounted,
        tally_uncounted,
    )  # fmt: skip
