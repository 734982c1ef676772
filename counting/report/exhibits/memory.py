"""The values that each scheme keeps."""

from fractions import Fraction

from counting.counts.exact import count, count_rows
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.table import Table
from counting.schemes.names import heading_of

ONLY_FOR_ALL_LAYERS = (
    "These numbers are for a solver that keeps every layer. If only the optimal value is needed, "
    "two values per set suffice in all four schemes of Ivanko (2013)."
)


class Memory(TableExhibit):
    title = "Values kept"

    def caption(self) -> str:
        return (
            f"The number of values stored by a solver that keeps every layer, for {self.team}: "
            "the $2^n$ costs, and one value for every set in every layer below the last. "
            "The column *Per set* divides that number by $2^n$, and is truncated."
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
            notes=[ONLY_FOR_ALL_LAYERS, *self.results.notes(schemes)],
            whole_in="memory.csv",
        )

    def data(self) -> Table:
        schemes = self.results.compared
        rows = count_rows(self.study.sizes, self.agents, schemes, "values")
        return Table(["n", *(scheme.name for scheme in schemes)], rows)
