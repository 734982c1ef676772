"""The lowest known counts at the sizes for which we searched for schemes."""

from fractions import Fraction

from counting.counts.bound import lower_bound
from counting.counts.exact import cheapest_built_in, count
from counting.report.exhibits.bound import BOUND, BOUND_NOTE
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.table import Table
from counting.schemes.names import name_of
from counting.schemes.scheme import BUILT_IN
from counting.searching.stored import best_known, best_known_counts


class BestKnown(TableExhibit):
    title = "The best counts known"

    def caption(self) -> str:
        return (
            f"The smallest operation counts that we know of for {self.agents_text}, and their "
            f"ratios to {BOUND}. Each scheme that a search found is stored, and was checked and "
            "counted again for this table. Cheaper schemes may exist."
        )

    def notes_for_export(self) -> list[str]:
        return [BOUND_NOTE]

    def table(self) -> Table:
        N, rows = self.agents, []
        for n, operations in best_known_counts(self.study.sizes, N).items():
            built_in, scheme = count(cheapest_built_in(n, N), n, N), best_known(n, N)
            ratios = (Fraction(total, lower_bound(n)) for total in (operations, built_in))
            rows.append(
                (n, operations, *ratios, name_of(scheme) if scheme in BUILT_IN else "search")
            )
        over = "Ratio to the bound"
        return Table(
            ["n", "operations", "over bound", "best built-in over bound", "from"],
            rows,
            notes=["The built-in scheme is the cheapest one that needs no search."],
            headings=["n", "Operations", (over, "best"), (over, "built-in"), "From"],
            exact=True,
        )
