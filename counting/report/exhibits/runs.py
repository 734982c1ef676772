"""The table of which schemes were run at which sizes."""

from collections import defaultdict

from counting.report.exhibits.exhibit import TableExhibit
from counting.report.render.table import Table
from counting.schemes.names import name_of
from counting.support.digits import format_ranges
from counting.support.escaping import name_list

HEADINGS = {
    "now": "Run for this report",
    "stored": "Recorded",
    "failed": "Failed",
    "none": "Not run",
}


class Runs(TableExhibit):
    title = "The runs"

    def caption(self) -> str:
        return f"The numbers of tasks at which each scheme was run, with {self.agents_text}."

    def table(self) -> Table:
        runs = [(scheme, self.results.runs_of(scheme)) for scheme in self.results.compared]
        shown = [status for status in HEADINGS if any(sizes[status] for _, sizes in runs)]
        alike = defaultdict(list)
        for scheme, sizes in runs:
            alike[tuple(format_ranges(sizes[status]) for status in shown)].append(name_of(scheme))
        rows = [(name_list(names), *sizes) for sizes, names in alike.items()]
        return Table(["Schemes", *(HEADINGS[status] for status in shown)], rows)
