"""The operations of each scheme, side by side."""

from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.references import IVANKO
from counting.report.render.table import Table
from counting.schemes.names import heading_of
from counting.schemes.scheme import MEET_IN_MIDDLE_PRINTED, STAIRCASE

PRINTED_VARIANT = (
    "The printed variant is our reading of the paper's table: Ivanko's (7) with the empty split "
    "free in every step but the last."
)


class CountsTable(TableExhibit):
    title = "The schemes side by side"
    wide = True

    def caption(self) -> str:
        return f"Operations of the four schemes of {IVANKO} and of others, for {self.team}."

    def table(self) -> Table:
        schemes = self.results.with_added(*self.study.audited, STAIRCASE)
        counts = list(map(self.results.series.counts, schemes))
        notes = self.results.notes(schemes)
        if MEET_IN_MIDDLE_PRINTED in schemes:
            notes.append(PRINTED_VARIANT)
        return Table(
            ["n", *(scheme.name for scheme in schemes)],
            [(n, *(column[n] for column in counts)) for n in self.study.sizes],
            notes=notes,
            whole_in="table.csv",
            headings=["n", *map(heading_of, schemes)],
        )
