"""The schemes compared with the lower bound, in a figure and two tables."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.exact import lower_bound
from counting.counts.verdicts import warn_if_unsound
from counting.paper.printed import AGENTS
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit, TableExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.cells import Heading
from counting.report.render.references import IVANKO, MICHALAK
from counting.report.render.style import drawing
from counting.report.render.table import Table
from counting.schemes.scheme import (
    ANCHORED,
    BUILT_IN,
    NUMBERED,
    STAIRCASE,
    Scheme,
    heading_of,
    resolve_all,
)

LEAST_AGENTS = 3
BOUND = f"the lower bound $(3^{{n-1}} - 1)/2$ for fixed schemes, adapted from {MICHALAK}"
BOUND_NOTE = (
    "The bound applies to schemes that do not inspect the costs, combine only disjoint sets and "
    "are correct for all costs. "
    "It equals the count of the algorithm ODP (Michalak et al., 2016)."
)


def plot_bound(
    tasks: Sizes = None,
    agents: int = AGENTS,
    schemes: Schemes = BUILT_IN,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot each scheme's count divided by the lower bound for fixed schemes.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents, at least three.
        schemes: One scheme or several.
        ax: The matplotlib Axes to draw on. By default, a new figure that is one journal column
            wide.
        colors: A colour for each scheme, or one colour for all. On your own Axes, the default is
            their colour cycle.
        labels: The legend label of each scheme.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If a size or a scheme is invalid, or if `colors` or `labels` has the wrong
            length.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_bound
        >>> ax = plot_bound(schemes=["meet-in-middle", "staircase"])
        >>> ax.figure.savefig("bound.png")
    """
    schemes, series = resolve_all(schemes), CountSeries.of(tasks, agents, LEAST_AGENTS)
    ratios = [series.over_bound(scheme) for scheme in schemes]
    warn_if_unsound(schemes, series.sizes, [series.agents], series.operations)
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, ratios, series.agents, caller_style)
    return ax


class BoundFigure(FigureExhibit):
    title = "The staircase and the lower bound"

    def schemes(self) -> list[Scheme]:
        return self.results.with_added(STAIRCASE, ANCHORED, *NUMBERED)

    def caption(self) -> str:
        sentences = [
            f"Operation counts for {self.agents_text}, divided by {BOUND}. Anchored and the "
            f"staircase are not among the four schemes of {IVANKO}. Curves with almost the same "
            "count overlap."
        ]
        if self.agents == LEAST_AGENTS:
            sentences.append("With three agents the staircase equals the bound.")
        return " ".join([*sentences, *self.on_marked_size(), *self.on_schemes(self.schemes())])

    def data(self) -> Table:
        return as_table(list(map(self.results.series.over_bound, self.results.compared)))

    def draw(self, figure: Figure) -> None:
        ratios = list(map(self.results.series.over_bound, self.schemes()))
        _draw(figure.add_subplot(), ratios, self.agents, DEFAULT_STYLE, self.study.marked)


class BoundTable(TableExhibit):
    title = "Every scheme against the lower bound"

    def caption(self) -> str:
        return (
            f"Operation counts for {self.agents_text}, divided by {BOUND}. "
            "The ratios are truncated."
        )

    def notes_for_export(self) -> list[str]:
        return [*self.results.notes(self.results.compared), BOUND_NOTE]

    def table(self) -> Table:
        series, schemes, sizes = self.results.series, self.results.compared, self.study.samples
        rows = [(heading_of(s), *map(series.over_bound(s).points.get, sizes)) for s in schemes]
        return Table(["Scheme", *(f"n = {n}" for n in sizes)], rows)


def _draw(
    ax: Axes, ratios: list[Curve], agents: int, caller_style: CallerStyle, marked: int | None = None
) -> None:
    axes.draw_schemes(ax, ratios, caller_style, agents)
    axes.horizontal_line(ax, 1, "lower bound")
    axes.mark_size(ax, marked)
    axes.log_scale(ax)
    axes.label_axes(ax, ratios, agents, "Operations / lower bound")
    axes.legend(ax)


class BestKnown(TableExhibit):
    title = "The best counts known"

    def caption(self) -> str:
        return (
            f"Operation counts of the weighted staircase for {self.agents_text}. It is the "
            "cheapest scheme that we know for all sizes, but a scheme for one size can be cheaper."
            + f" The ratios are to {BOUND}, and are truncated."
            * (self.agents >= LEAST_AGENTS)
        )

    def notes_for_export(self) -> list[str]:
        return [BOUND_NOTE] * (self.agents >= LEAST_AGENTS)

    def table(self) -> Table:
        staircase, width = (
            self.results.series.counts(STAIRCASE),
            2 + 2 * (self.agents >= LEAST_AGENTS),
        )
        rows = [
            (n, best, *(Fraction(total, lower_bound(n)) for total in (best, staircase[n])))[:width]
            for n, best in self.results.best_counts.items()
        ]
        over = "Ratio to the bound"
        headings: list[Heading] = ["n", "Operations", (over, "weighted"), (over, "staircase")]
        header = ["n", "operations", "over bound", "staircase over bound"]
        return Table(header[:width], rows, headings=headings[:width], full_values_in="found.csv")
