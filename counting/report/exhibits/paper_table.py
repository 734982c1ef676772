"""The paper's table as its own formulas give it."""

from fractions import Fraction

from counting.paper.audit import MATCHES
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.cells import shown
from counting.report.render.references import IVANKO
from counting.report.render.table import Table
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE


class PaperTable(TableExhibit):
    title = "The counts by formula"

    def caption(self) -> str:
        return (
            f"Operations for {self.team}, computed from formulas (6) and (7) of {IVANKO}, and "
            "their ratio, truncated."
        )

    def table(self) -> Table:
        rows = []
        for row in self.results.rows:
            six, seven = row.formulas[CLASSICAL.name], row.formulas[MEET_IN_MIDDLE.name]
            rows.append((row.n, six, seven, Fraction(six, seven)))
        return Table(
            ["n", CLASSICAL.name, MEET_IN_MIDDLE.name, "ratio"],
            rows,
            notes=self.differences(),
            whole_in="paper-table.csv",
            headings=["n", "Classical, Ivanko's (6)", "Meet in the middle, Ivanko's (7)", "Ratio"],
            exact=True,
        )

    def differences(self) -> list[str]:
        """As a note, which stays with the table when the caption is rewritten."""
        differing = [cell for cell in self.results.cells if cell.verdict != MATCHES]
        if not differing:
            return []
        first = differing[0]
        return [
            f"This is not the table that the paper prints: {len(differing)} cells differ. At "
            f"n = {first.n} the paper prints {first.printed} where its formula gives "
            f"{shown(first.formula)}."
        ]
