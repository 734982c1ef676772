"""The gain of each scheme over the classical scheme."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.paper import printed
from counting.paper.claims import CLAIMED_GAIN
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.style import add_axes, drawing
from counting.report.render.table import Table
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, resolve_all
from counting.schemes.spot_check import warn_if_unsound

GAIN = "Gain over the classical scheme"
WIDEST_LINEAR = 100  # gains that span a larger factor get a logarithmic axis


def plot_ratio(
    tasks: Sizes = None,
    agents: int = printed.AGENTS,
    schemes: Schemes = MEET_IN_MIDDLE,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot each scheme's gain, which is the classical scheme's count divided by its own.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents. With five, circles show the ratios that Ivanko (2013) prints.
        schemes: One scheme or several. A dotted line shows the limit of each gain.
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
        >>> from counting import plot_ratio
        >>> ax = plot_ratio(range(6, 31), 6, ["meet-in-middle", "staircase"])
        >>> ax.figure.savefig("ratio.png")
    """
    schemes, series = resolve_all(schemes), CountSeries.of(tasks, agents)
    gains = [series.ratio(CLASSICAL, scheme) for scheme in schemes]
    warn_if_unsound(schemes, series.sizes, [series.agents])
    has_print = series.agents == printed.AGENTS and MEET_IN_MIDDLE in schemes
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, gains, _printed(series.sizes) if has_print else [], series.agents, caller_style)
        axes.legend(ax)
    return ax


class Ratio(FigureExhibit):
    title = "The gain"

    def curves(self) -> tuple[list[Curve], list[Curve]]:
        series = self.results.series
        gains = [series.ratio(CLASSICAL, s) for s in self.results.with_added(MEET_IN_MIDDLE)]
        return gains, _printed(series.sizes) if self.study.is_paper else []

    def caption(self) -> str:
        gains, circles = self.curves()
        sentences = [
            f"The gain of meet in the middle for {self.agents_text}, which is formula (6) of "
            f"{IVANKO} divided by its formula (7)."
        ]
        if self.agents == 2:
            sentences.append("With two agents both formulas are $2^n$, so the gain is 1.")
        if circles:
            sentences.append(f"Circles show the ratios that {SOURCE} prints.")
        if len(gains) > 1:
            sentences.append("The other curves show the gains of schemes that were added.")
            sentences.append("A dotted line in a curve's colour marks its limit, if that is known.")
        else:
            sentences.append(f"The dotted line is the limit as $n$ grows, {gains[0].limit}.")
        sentences.append(
            f"The thin line marks the gain of {CLAIMED_GAIN} that {SOURCE} claims to exceed."
        )
        return " ".join([*sentences, *self.on_marked_size(), *self.on_schemes(self.results.added)])

    def data(self) -> Table:
        gains, circles = self.curves()
        return as_table([gains[0], *circles, *gains[1:]])

    def draw(self, figure: Figure) -> None:
        _draw(ax := add_axes(figure), *self.curves(), self.agents, DEFAULT_STYLE)
        axes.horizontal_line(
            ax, CLAIMED_GAIN, f"claim of {SOURCE}", linestyle="-", linewidth=0.5, zorder=1
        )
        axes.mark_size(ax, self.study.marked)
        axes.legend(ax)


def _printed(sizes: list[int]) -> list[Curve]:
    points = {
        n: Fraction(row[-1]) for n, row in printed.TABLE.items() if sizes[0] <= n <= sizes[-1]
    }
    return [Curve("printed in the paper", points)] if points else []


def _draw(
    ax: Axes, gains: list[Curve], circles: list[Curve], agents: int, caller_style: CallerStyle
) -> None:
    lines = axes.draw_schemes(ax, gains, caller_style, agents)
    for curve in circles:
        axes.draw(ax, curve, label=axes.label_once(ax, f"table of {SOURCE}"), **axes.CIRCLES)
    axes.draw_limits(ax, gains, lines)
    values = [value for curve in gains for value in curve.points.values()]
    if max(values) > WIDEST_LINEAR * min(values):
        axes.log_scale(ax)
    axes.label_axes(ax, gains, agents, GAIN)
