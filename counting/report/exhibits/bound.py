"""The schemes compared with the lower bound, in a figure and two tables."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.exact import cheapest_built_in, count, lower_bound
from counting.paper.printed import AGENTS
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit, TableExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.references import IVANKO, MICHALAK
from counting.report.render.style import GREY, drawing
from counting.report.render.table import Table
from counting.schemes.scheme import (
    ANCHORED,
    BUILT_IN,
    NUMBERED,
    PINNED,
    STAIRCASE,
    Scheme,
    heading_of,
    name_of,
    resolve_all,
)
from counting.schemes.spot_check import warn_if_unsound
from counting.searching.stored import best_known, best_known_counts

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
        schemes: One scheme or several. If they include "pinned", dots show the lowest known counts,
            because the schemes that our search found are based on it.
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
    warn_if_unsound(schemes, series.sizes, [series.agents])
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(
            ax,
            ratios,
            _best_known(series) if PINNED in schemes else [],
            series.agents,
            caller_style,
        )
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
        series, schemes = self.results.series, self.results.compared
        ratios, at = list(map(series.over_bound, schemes)), schemes.index(PINNED) + 1
        return as_table([*ratios[:at], *_best_known(series), *ratios[at:]])

    def draw(self, figure: Figure) -> None:
        ratios = list(map(self.results.series.over_bound, self.schemes()))
        _draw(figure.add_subplot(), ratios, [], self.agents, DEFAULT_STYLE, self.study.marked)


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
        curves = [(heading_of(scheme), series.over_bound(scheme)) for scheme in schemes]
        notes = []
        for curve in _best_known(series):
            if curve.points.keys() & sizes:
                curves.append(("Best known", curve))
                notes.append(
                    "The best known count is that of the staircase or of a computer search."
                )
        return Table(
            ["Scheme", *(f"n = {n}" for n in sizes)],
            [(name, *map(curve.points.get, sizes)) for name, curve in curves],
            notes=notes,
        )


def _best_known(series: CountSeries) -> list[Curve]:
    counts = best_known_counts(series.sizes, series.agents)
    points = {n: Fraction(operations, lower_bound(n)) for n, operations in counts.items()}
    return [Curve("found", points)] if points else []


def _draw(
    ax: Axes,
    ratios: list[Curve],
    dots: list[Curve],
    agents: int,
    caller_style: CallerStyle,
    marked: int | None = None,
) -> None:
    axes.draw_schemes(ax, ratios, caller_style, agents)
    axes.horizontal_line(ax, 1, "lower bound")
    for curve in dots:
        axes.draw(ax, curve, **axes.DOTS, color=GREY, label=axes.label_once(ax, "best known"))
    axes.mark_size(ax, marked)
    axes.log_scale(ax)
    axes.label_axes(ax, ratios, agents, "Operations / lower bound")
    axes.legend(ax)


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
        )
