"""The gain of schemes over the classical one."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.paper import printed
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import OUR_LOOK, Curve, Labels, Look
from counting.report.render.references import IVANKO
from counting.report.render.style import add_axes, drawing
from counting.report.render.table import Table
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, resolve_all

GAIN = "Gain over the classical scheme"
CLAIMED = 4  # the gain that the paper says is exceeded
WIDEST_LINEAR = 100  # gains that are further apart get a logarithmic axis


def plot_ratio(
    tasks: Sizes = None,
    agents: int = printed.AGENTS,
    schemes: Schemes = MEET_IN_MIDDLE,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot each scheme's gain, which is the classical scheme's count over its own.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents. With five, rings show the ratios that the paper prints.
        schemes: One scheme or several. A dotted line shows each limit.
        ax: Where to draw. By default, on a new figure one journal column wide.
        colors: A colour for each scheme, or one for all. Your own axes have their cycle.
        labels: The legend's text for each scheme.

    Returns:
        The Axes that it drew on.

    Example:
        >>> plot_ratio(range(6, 31), 6, ["meet-in-middle", "staircase"]).get_xlabel()
        'Tasks $n$, with 6 agents'
    """
    schemes, series = resolve_all(schemes), CountSeries.of(tasks, agents)
    gains = [series.ratio(CLASSICAL, scheme) for scheme in schemes]
    has_print = series.agents == printed.AGENTS and MEET_IN_MIDDLE in schemes
    look = Look(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, gains, _printed(series.sizes) if has_print else [], series.agents, look)
        axes.legend(ax)
    return ax


class Ratio(FigureExhibit):
    title = "The gain"

    def curves(self) -> tuple[list[Curve], list[Curve]]:
        series = self.results.series
        gains = [series.ratio(CLASSICAL, s) for s in self.results.with_added(MEET_IN_MIDDLE)]
        return gains, _printed(series.sizes) if self.study.is_paper else []

    def caption(self) -> str:
        gains, rings = self.curves()
        sentences = [
            f"Operations of the classical scheme, formula (6) of {IVANKO}, over those of meet in "
            f"the middle, its formula (7), for {self.team} and every $n$ in the range."
        ]
        if self.agents == 2:
            sentences.append("With two agents both formulas are $2^n$, so the gain is 1.")
        if rings:
            sentences.append("Rings are the ratios that the paper prints.")
        if len(gains) > 1:
            sentences.append("Each other curve is the classical count over that scheme's.")
            sentences.append("A dotted line in its colour is its limit, where that is known.")
        else:
            sentences.append(f"The dotted line is the limit as $n$ grows, {gains[0].limit}.")
        sentences.append(f"The paper claims a gain above the thin line, at {CLAIMED}.")
        return " ".join([*sentences, *self.on_marked_size(), *self.on_schemes(self.results.added)])

    def data(self) -> Table:
        gains, rings = self.curves()
        return as_table([gains[0], *rings, *gains[1:]])

    def draw(self, figure: Figure) -> None:
        _draw(ax := add_axes(figure), *self.curves(), self.agents, OUR_LOOK)
        axes.level(ax, CLAIMED, f"claimed, {CLAIMED}", linestyle="-", linewidth=0.5, zorder=1)
        axes.mark_size(ax, self.study.marked)
        axes.legend(ax)


def _printed(sizes: list[int]) -> list[Curve]:
    points = {
        n: Fraction(row[-1]) for n, row in printed.TABLE.items() if sizes[0] <= n <= sizes[-1]
    }
    return [Curve("printed in the paper", points)] if points else []


def _draw(ax: Axes, gains: list[Curve], rings: list[Curve], agents: int, look: Look) -> None:
    lines = axes.draw_schemes(ax, gains, look, agents)
    for curve in rings:
        axes.draw(ax, curve, label="paper's table", **axes.RINGS)
    axes.draw_limits(ax, gains, lines)
    values = [value for curve in gains for value in curve.points.values()]
    if max(values) > WIDEST_LINEAR * min(values):
        axes.log_scale(ax)
    axes.label_axes(ax, gains, agents, GAIN)
