"""The number of values that each scheme stores."""

from fractions import Fraction

from counting.counts.exact import count, count_rows
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.table import Table
from counting.schemes.names import heading_of

ALL_LAYERS_NOTE = (
    "These numbers are for a solver that keeps every layer. If only the optimal value is needed, "
    "two values per set suffice in all four schemes of Ivanko (2013)."
)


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
