"""The table of Ivanko (2013): recomputed, compared with the printed one, and confirmed by runs."""

from collections import defaultdict
from fractions import Fraction

from counting.paper.audit import MATCHES, MATCHES_UNCOUNTED, UNEXPLAINED, AuditedCell, cells_of
from counting.paper.evidence import CONFIRMED, NOT_RUN
from counting.report.exhibits.counts import PRINTED_VARIANT
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.cells import FormattedNumber, Heading, display_text
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.table import Table
from counting.report.wording import render_macro
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, heading_of, name_of
from counting.support.digits import format_ranges, grouped, is_huge
from counting.support.escaping import name_list

COLUMN_NAMES = {"classical": "classical", "meet-in-middle": "meet in the middle", "ratio": "ratio"}
HEADINGS = {
    "now": "Run for this report",
    "stored": "Recorded",
    "failed": "Failed",
    "none": "Not run",
}


class PaperTable(TableExhibit):
    title = "The counts by formula"

    def caption(self) -> str:
        return (
            f"Operation counts for {self.agents_text}, computed from formulas (6) and (7) of "
            f"{IVANKO}. Their ratio is truncated."
        )

    def table(self) -> Table:
        return Table(
            ["n", CLASSICAL.name, MEET_IN_MIDDLE.name, "ratio"],
            list(map(self.in_full_if_runnable, self.study.main_rows)),
            notes=self.differences(),
            full_values_in="paper-table.csv",
            headings=["n", "Classical, Ivanko's (6)", "Meet in the middle, Ivanko's (7)", "Ratio"],
        )

    def differences(self) -> list[str]:
        """Describe how it differs from the printed table."""
        differing = [cell for cell in self.results.cells if cell.verdict != MATCHES]
        if not differing:
            return []
        first = differing[0]
        return [
            f"These values differ from the table in {SOURCE} in {len(differing)} cells. At n = "
            f"{first.n} that table has {_for_prose(first.printed)}, where its formula gives "
            f"{_for_prose(display_text(first.formula))}."
        ]


def _for_prose(number: str) -> str:
    return grouped(int(number)) if number.isdecimal() else number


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


class Runs(TableExhibit):
    title = "The runs"

    def caption(self) -> str:
        return f"The numbers of tasks at which each scheme was run, with {self.agents_text}."

    def table(self) -> Table:
        runs = [(scheme, self.results.runs_of(scheme)) for scheme in self.results.compared]
        shown = [status for status in HEADINGS if any(sizes[status] for _, sizes in runs)]
        alike = defaultdict(list)
        for scheme, sizes in runs:
            alike[tuple(format_ranges(sizes[status]) for status in shown)].append(name_of(scheme))
        rows = [(name_list(names), *sizes) for sizes, names in alike.items()]
        return Table(["Schemes", *(HEADINGS[status] for status in shown)], rows)
