"""The table of operation counts for all schemes."""

from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.references import IVANKO
from counting.report.render.table import Table
from counting.schemes.names import heading_of
from counting.schemes.scheme import MEET_IN_MIDDLE_PRINTED, STAIRCASE, Scheme

PRINTED_VARIANT = (
    "The printed variant is the scheme that the table of Ivanko (2013) matches. Its count is "
    "Ivanko's (7), except that an empty split takes no max before the last step."
)


class CountsTable(TableExhibit):
    title = "The schemes side by side"
    wide = True

    def caption(self) -> str:
        return (
            f"Operation counts for {self.agents_text}. The first four schemes are those of "
            f"{IVANKO}, and the others are not."
        )

    def schemes(self) -> list[Scheme]:
        return self.results.with_added(*self.study.audited, STAIRCASE)

    def notes_for_export(self) -> list[str]:
        return self.results.notes(self.schemes())

    def table(self) -> Table:
        schemes = self.schemes()
        counts = list(map(self.results.series.counts, schemes))
        notes = [PRINTED_VARIANT] if MEET_IN_MIDDLE_PRINTED in schemes else []
        return Table(
            ["n", *(scheme.name for scheme in schemes)],
            [(n, *(column[n] for column in counts)) for n in self.study.sizes],
            notes=notes,
            full_values_in="table.csv",
            headings=["n", *map(heading_of, schemes)],
        )
