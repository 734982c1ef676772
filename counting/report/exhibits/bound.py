"""Schemes against the lower bound, as a figure and as a table."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.bound import lower_bound
from counting.paper.printed import AGENTS
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit, TableExhibit
from counting.report.render import axes
from counting.report.render.axes import OUR_LOOK, Curve, Labels, Look
from counting.report.render.references import IVANKO, MICHALAK
from counting.report.render.style import GREY, add_axes, drawing
from counting.report.render.table import Table
from counting.schemes.names import heading_of
from counting.schemes.scheme import BUILT_IN, NUMBERED, PINNED, STAIRCASE, Scheme, resolve_all
from counting.searching.stored import best_known_counts

LEAST_AGENTS = 3
BOUND = (
    "the lower bound $(3^{n-1} - 1)/2$ for schemes that do not look at the costs, which is the "
    f"count of the algorithm ODP of {MICHALAK}"
)
BOUND_NOTE = "The bound is for fixed schemes, and is the count of ODP (Michalak et al., 2016)."


def plot_bound(
    tasks: Sizes = None,
    agents: int = AGENTS,
    schemes: Schemes = BUILT_IN,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot each scheme's operations over the lower bound for schemes that ignore the costs.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents, at least three.
        schemes: One scheme or several. With "pinned" come dots for the best counts known, as
            the schemes that a search found build on it.
        ax: Where to draw. By default, on a new figure one journal column wide.
        colors: A colour for each scheme, or one for all. Your own axes have their cycle.
        labels: The legend's text for each scheme.

    Returns:
        The Axes that it drew on.

    Example:
        >>> plot_bound(schemes=["meet-in-middle", "staircase"]).get_ylabel()
        'Operations / lower bound'
    """
    schemes, series = resolve_all(schemes), CountSeries.of(tasks, agents, LEAST_AGENTS)
    ratios = [series.over_bound(scheme) for scheme in schemes]
    look = Look(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, ratios, _best_known(series) if PINNED in schemes else [], series.agents, look)
    return ax


class BoundFigure(FigureExhibit):
    title = "The staircase and the lower bound"

    def schemes(self) -> list[Scheme]:
        return self.results.with_added(STAIRCASE, *NUMBERED)

    def caption(self) -> str:
        sentences = [
            f"Operations of the staircase and of the four schemes of {IVANKO} for {self.team}, "
            f"over {BOUND}. Curves of schemes with almost the same count lie on each other."
        ]
        if self.agents == LEAST_AGENTS:
            sentences.append("With three agents the staircase equals the bound.")
        return " ".join([*sentences, *self.on_marked_size(), *self.on_schemes(self.schemes())])

    def data(self) -> Table:
        series, schemes = self.results.series, self.results.compared
        ratios, at = list(map(series.over_bound, schemes)), schemes.index(PINNED) + 1
        return as_table([*ratios[:at], *_best_known(series), *ratios[at:]])  # in released order

    def draw(self, figure: Figure) -> None:
        ratios = list(map(self.results.series.over_bound, self.schemes()))
        _draw(add_axes(figure), ratios, [], self.agents, OUR_LOOK, self.study.marked)


class BoundTable(TableExhibit):
    title = "Every scheme against the lower bound"

    def caption(self) -> str:
        return f"Operations for {self.team} over {BOUND}. Ratios are truncated."

    def table(self) -> Table:
        series, schemes, sizes = self.results.series, self.results.compared, self.study.samples
        curves = [(heading_of(scheme), series.over_bound(scheme)) for scheme in schemes]
        notes = [*self.results.notes(schemes), BOUND_NOTE]
        for curve in _best_known(series):
            if curve.points.keys() & sizes:
                curves.append(("Best known", curve))
                notes.append("Best known is the better of the staircase and a search's result.")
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
    look: Look,
    marked: int | None = None,
) -> None:
    axes.draw_schemes(ax, ratios, look, agents)
    axes.level(ax, 1, "lower bound")
    for curve in dots:
        axes.draw(ax, curve, **axes.DOTS, color=GREY, label="best known")
    axes.mark_size(ax, marked)
    axes.log_scale(ax)
    axes.label_axes(ax, ratios, agents, "Operations / lower bound")
    axes.legend(ax)
