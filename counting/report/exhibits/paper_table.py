"""The table of Ivanko (2013), recomputed from formulas (6) and (7)."""

from counting.paper.audit import MATCHES
from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.cells import display_text
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.table import Table
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE
from counting.support.digits import grouped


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
            exact=True,
        )

    def differences(self) -> list[str]:
        """Describe how it differs from the printed table. The note survives a rewritten caption."""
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
