"""The tables of each scheme's operations and stored values."""

from fractions import Fraction

from counting.counts.exact import count, count_rows, lower_bound
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.references import IVANKO
from counting.report.render.table import Table
from counting.schemes.scheme import (
    ANCHORED,
    CLASSICAL,
    MEET_IN_MIDDLE,
    MEET_IN_MIDDLE_PRINTED,
    PINNED,
    STAIRCASE,
    Scheme,
    heading_of,
)

PRINTED_VARIANT = (
    "The printed variant is the scheme that the table of Ivanko (2013) matches. Its count is "
    "Ivanko's (7), except that an empty split takes no max before the last step."
)
ALL_LAYERS_NOTE = (
    "These numbers are for a solver that keeps every layer. If only the optimal value is needed, "
    "two values per set suffice in all four schemes of Ivanko (2013)."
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
        schemes = self.results.with_added(*self.study.audited, STAIRCASE)
        return [*schemes, *(scheme for scheme in (ANCHORED, PINNED) if scheme not in schemes)]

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
            latex_digits=9,  # so that its many columns fit a page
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


class Memory(TableExhibit):
    title = "Values kept"

    def caption(self) -> str:
        return (
            "The number of values stored by a solver that keeps every layer, for "
            f"{self.agents_text}: the $2^n$ costs, and one value for every set in every layer "
            "below the last. The column *Per set* divides that number by $2^n$, and is truncated."
        )

    def table(self) -> Table:
        schemes, n = self.results.compared, self.study.headline
        kept = [count(scheme, n, self.agents, measure="values") for scheme in schemes]
        return Table(
            ["Scheme", "Per set", f"n = {n}"],
            [
                (heading_of(s), Fraction(values, 2**n), values)
                for s, values in zip(schemes, kept, strict=True)
            ],
            full_values_in="memory.csv",
        )

    def notes_for_export(self) -> list[str]:
        return [ALL_LAYERS_NOTE, *self.results.notes(self.results.compared)]

    def data(self) -> Table:
        schemes = self.results.compared
        rows = count_rows(self.study.sizes, self.agents, schemes, "values")
        return Table(["n", *(scheme.name for scheme in schemes)], rows)
