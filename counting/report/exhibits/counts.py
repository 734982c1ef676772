"""The tables of operation counts: of all schemes, and of those that the article compares."""

from counting.counts.bound import lower_bound
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.references import IVANKO
from counting.report.render.table import Table
from counting.schemes.names import heading_of
from counting.schemes.scheme import (
    ANCHORED,
    CLASSICAL,
    MEET_IN_MIDDLE,
    MEET_IN_MIDDLE_PRINTED,
    STAIRCASE,
    Scheme,
)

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
        # The order of the columns is released, so a new one comes last.
        schemes = self.results.with_added(*self.study.audited, STAIRCASE)
        return schemes if ANCHORED in schemes else [*schemes, ANCHORED]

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


class BetterSchemes(TableExhibit):
    title = "The staircase, its baselines and the lower bound"
    wide = True

    def caption(self) -> str:
        return (
            f"Operation counts for {self.agents_text}. The first two schemes are those of "
            f"{IVANKO}. Anchored is the well-known baseline for the staircase."
        )

    def table(self) -> Table:
        schemes = self.results.with_added(CLASSICAL, MEET_IN_MIDDLE, ANCHORED, STAIRCASE)
        sizes, columns = self.study.sizes, list(map(self.results.series.counts, schemes))
        header = ["n", *map(heading_of, schemes)]
        if self.agents >= 3:
            header.append("Lower bound")
            columns.append({n: lower_bound(n) for n in sizes})
        rows = [self.in_full_if_runnable([n, *(c[n] for c in columns)]) for n in sizes]
        return Table(header, rows, full_values_in="table.csv")
