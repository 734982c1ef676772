"""The values that each scheme keeps."""

from fractions import Fraction

from counting.counts.exact import count, count_rows
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.table import Table
from counting.schemes.names import heading_of


class Memory(TableExhibit):
    name, title = "memory", "Values kept"

    def caption(self) -> str:
        return (
            f"The values that each scheme keeps for {self.team}: the $2^n$ costs, and one for "
            "every set of every layer below the last. Per set is that number over $2^n$, truncated."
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
            notes=self.results.notes(schemes),
            whole_in="memory.csv",
        )

    def data(self) -> Table:
        schemes = self.results.compared
        rows = count_rows(self.study.sizes, self.agents, schemes, "values")
        return Table(["n", *(scheme.name for scheme in schemes)], rows)
