"""What each reduction saves."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter

from counting.counts.verdicts import warn_if_unsound
from counting.paper.printed import AGENTS
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.references import IVANKO
from counting.report.render.style import drawing
from counting.report.render.table import Table
from counting.schemes.scheme import NUMBERED, resolve_all
from counting.support.errors import InvalidValueError

EVEN_WITHIN = 1e-3  # further from 1, the scale is logarithmic in the distance
_TICKS = (0.5, 0.9, 0.99, 1, 1.01, 1.1, 2, 5, 20, 100, 1000)


def plot_savings(
    tasks: Sizes = None,
    agents: int = AGENTS,
    schemes: Schemes = NUMBERED,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot the count of each scheme's predecessor divided by its own count.

    The vertical scale is stretched near 1, so that small savings are visible.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents.
        schemes: Two or more schemes, in order. By default, the four schemes of Ivanko (2013).
        ax: The matplotlib Axes to draw on. By default, a new figure that is one journal column
            wide.
        colors: A colour for each scheme after the first, or one colour for all.
        labels: The legend label of each scheme after the first.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If a size or a scheme is invalid, or if `colors` or `labels` has the wrong
            length.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_savings
        >>> ax = plot_savings(range(5, 31))
        >>> ax.figure.savefig("savings.png")
    """
    series = CountSeries.of(tasks, agents)
    factors = _factors(series, schemes := resolve_all(schemes))
    warn_if_unsound(schemes, series.sizes, [series.agents], series.operations)
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, factors, series.agents, caller_style)
    return ax


class Savings(FigureExhibit):
    title = "What each reduction saves"

    def caption(self) -> str:
        text = (
            f"The factor by which each scheme of {IVANKO} reduces the count of the previous one, "
            f"for {self.agents_text}. The product of the three factors is the gain, and a factor "
            "below 1 is an increase. The scale is logarithmic in the distance from 1, except "
            "very near 1."
        )
        return " ".join([text, *self.on_marked_size()])

    def data(self) -> Table:
        return as_table(_factors(self.results.series, NUMBERED))

    def draw(self, figure: Figure) -> None:
        factors = _factors(self.results.series, NUMBERED)
        _draw(figure.add_subplot(), factors, self.agents, DEFAULT_STYLE, self.study.marked)


def _factors(series: CountSeries, schemes: Schemes) -> list[Curve]:
    chain = resolve_all(schemes)
    if len(chain) < 2:
        raise InvalidValueError("savings compare each scheme with the next, so give at least two")
    return [
        replace(series.ratio(before, after, f"{before.name} / {after.name}"), limit=None)
        for before, after in pairwise(chain)
    ]


def _draw(
    ax: Axes,
    factors: list[Curve],
    agents: int,
    caller_style: CallerStyle,
    marked: int | None = None,
) -> None:
    ax.set_yscale("function", functions=(_stretched, _unstretched))
    axes.draw_schemes(ax, factors, caller_style, agents)
    axes.mark_size(ax, marked)
    ax.yaxis.set_major_locator(FixedLocator(_TICKS))
    ax.yaxis.set_major_formatter(FuncFormatter(axes.tick))
    axes.label_axes(ax, factors, agents, "Reduction factor (stretched near 1)")
    axes.legend(ax)


def _stretched(factor: Any) -> Any:
    return np.arcsinh((factor - 1) / EVEN_WITHIN)


def _unstretched(height: Any) -> Any:
    return 1 + EVEN_WITHIN * np.sinh(height)
