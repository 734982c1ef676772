"""The list of all figures and tables, in the order of the article and its supplement.

The list names each exhibit's files and says when it applies. The classes are imported later, so
that a job can check its output folder and print its table without loading matplotlib.
"""

from collections.abc import Callable
from typing import NamedTuple

from counting.report.study import MAX_RULED, Study
from counting.support.limits import MAX_SPLITS_PLOT_AGENTS, MAX_SPLITS_PLOT_TASKS

FIGURE, TABLE, WITHOUT_FILES = ("pdf", "svg", "png", "csv"), ("tex", "md", "csv"), ()


class Entry(NamedTuple):
    name: str  # of its files
    implementation: str  # module:class, in this package
    formats: tuple[str, ...]
    why_left_out: Callable[[Study], str | None] = lambda _: None
    is_in_article: Callable[[Study], bool] = lambda _: False  # or else in its supplement

    @property
    def kind(self) -> str:
        return "figure" if self.formats == FIGURE else "table"

    @property
    def file_names(self) -> list[str]:
        return [f"{self.name}.{format}" for format in self.formats]


def _needs_printed_table(study: Study) -> str | None:
    reason = "it concerns the table of Ivanko (2013), which has other agents or sizes"
    return None if study.is_paper else reason


def _needs_three_agents(study: Study) -> str | None:
    return "the lower bound holds only for three or more agents" if study.agents < 3 else None


def _needs_a_crossing(study: Study) -> str | None:
    reason = "with two agents every scheme takes at most $2^n$ operations, which is hard to beat"
    return reason if study.agents == 2 else None


def _needs_a_ruled_size(study: Study) -> str | None:
    return None if study.sizes[0] <= MAX_RULED else f"it covers at most {MAX_RULED} tasks"


def _needs_a_small_size(study: Study) -> str | None:
    if study.sizes[0] <= MAX_SPLITS_PLOT_TASKS and study.agents <= MAX_SPLITS_PLOT_AGENTS:
        return None
    limit = f"{MAX_SPLITS_PLOT_TASKS} tasks and {MAX_SPLITS_PLOT_AGENTS} agents"
    return f"it is legible only up to {limit}"


def _needs_a_layer(study: Study) -> str | None:
    return "with two agents there is only the last step" if study.agents == 2 else None


def _always(_: Study) -> bool:
    return True


EXHIBITS: list[Entry] = [
    Entry("sectors", "sectors:Sectors", FIGURE, _needs_a_layer, _always),
    Entry("audit", "audit:Audit", TABLE, _needs_printed_table, _always),
    Entry("paper-table", "audit:PaperTable", TABLE, is_in_article=lambda s: not s.is_paper),
    Entry("ratio", "ratio:Ratio", FIGURE, is_in_article=_always),
    Entry("ratio-by-agents", "ratio:RatioByAgents", FIGURE, is_in_article=_always),
    Entry("better", "counts:BetterSchemes", WITHOUT_FILES, is_in_article=_always),
    Entry("bound", "bound:BoundFigure", FIGURE, _needs_three_agents, _always),
    Entry("difference", "difference:Difference", FIGURE, _needs_printed_table),
    Entry("cells", "audit:Cells", WITHOUT_FILES, _needs_printed_table),
    Entry("splits", "splits:Splits", FIGURE, _needs_a_small_size),
    Entry("savings", "savings:Savings", FIGURE),
    Entry("memory", "counts:Memory", TABLE),
    Entry("table", "counts:CountsTable", TABLE),
    # The figure's CSV file has the ratios of this table at every size.
    Entry("bound", "bound:BoundTable", ("tex", "md"), _needs_three_agents),
    Entry("runs", "audit:Runs", WITHOUT_FILES),
    Entry("found", "bound:BestKnown", TABLE, _needs_a_ruled_size),
    Entry("methods", "methods:Methods", FIGURE, _needs_a_crossing),
]


def exhibits_of(study: Study) -> list[Entry]:
    """List the exhibits that apply to a study."""
    return [entry for entry in EXHIBITS if not entry.why_left_out(study)]
