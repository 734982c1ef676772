"""The gain for several numbers of agents."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.exhibits.ratio import GAIN
from counting.report.render import axes
from counting.report.render.axes import Curve
from counting.report.render.references import IVANKO
from counting.report.render.style import GREY, add_axes, drawing, literal, scheme_style
from counting.report.render.table import Table
from counting.schemes.names import name_of
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, Scheme, resolve_all
from counting.support.arguments import one_or_more

TEAMS = range(3, 11)
Gains = dict[int, list[Curve]]  # by agents, a curve for each scheme


def plot_ratio_by_agents(
    tasks: Sizes = None,
    agents: int | Iterable[int] = TEAMS,
    schemes: Schemes = MEET_IN_MIDDLE,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the gain over the classical scheme for several numbers of agents, each with its limit.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The numbers of agents. Each has a colour.
        schemes: One scheme or several. Each has a dash.
        ax: Where to draw. By default, on a new figure one journal column wide.

    Returns:
        The Axes that it drew on.

    Example:
        >>> len(plot_ratio_by_agents(range(5, 41), [3, 5]).lines)
        4
    """
    schemes = resolve_all(schemes)
    sizes = None if tasks is None else one_or_more("tasks", tasks)
    gains = _gains(sizes, one_or_more("agents", agents), schemes)
    with drawing(ax) as ax:
        _draw(ax, gains, schemes)
    return ax


class RatioByAgents(FigureExhibit):
    name, title = "ratio-by-agents", "The gain, by the number of agents"

    @cached_property
    def gains(self) -> Gains:
        span = self.study.span
        teams = sorted({self.agents, *(team for team in TEAMS if team <= self.study.sizes[-1])})
        # A range that starts at the study's own agents starts at each other team's too.
        first = 1 if span[0] == self.agents else span[0]
        return _gains(range(first, span.stop), teams, [MEET_IN_MIDDLE])

    def caption(self) -> str:
        sentences = [
            f"Formula (6) of {IVANKO} over its formula (7), for several numbers $N$ of agents.",
            "The dotted lines are the limits as $n$ grows, and the legend has their order.",
        ]
        if max(self.gains) > 2:
            sentences.append("From three agents on, the limit is $2(N - 2)$.")
        if 2 in self.gains:
            sentences.append("With two agents the gain is 1.")
        return " ".join([*sentences, *self.on_marked_size()])

    def data(self) -> Table:
        return as_table([replace(gain, label=f"N = {N}") for N, (gain,) in self.gains.items()])

    def draw(self, figure: Figure) -> None:
        _draw(add_axes(figure), self.gains, [MEET_IN_MIDDLE], self.study.marked)


def _gains(tasks: Sizes, teams: list[int], schemes: list[Scheme]) -> Gains:
    sweeps = (CountSeries.of(tasks, team) for team in teams)
    return {series.agents: [series.ratio(CLASSICAL, s) for s in schemes] for series in sweeps}


def _draw(ax: Axes, gains: Gains, schemes: list[Scheme], marked: int | None = None) -> None:
    dashes = [scheme_style(scheme, schemes)["linestyle"] for scheme in schemes]
    if len(schemes) == 1:
        dashes = ["-"]
    entries: list[axes.Entry] = []
    for place, (team, curves) in enumerate(gains.items()):
        colour = mpl.colormaps["plasma"](0.88 * place / max(len(gains) - 1, 1))
        for curve, dash in zip(curves, dashes, strict=True):
            axes.draw(ax, curve, color=colour, linestyle=dash)
        entries.insert(0, (Line2D([], [], color=colour), f"$N$ = {team}"))  # in the curves' order
    if schemes != [MEET_IN_MIDDLE]:
        for scheme, dash in zip(schemes, dashes, strict=True):
            entries.append((Line2D([], [], color=GREY, linestyle=dash), literal(name_of(scheme))))
    every = [curve for curves in gains.values() for curve in curves]
    limits = sorted({curve.limit for curve in every if curve.limit is not None})
    if lines := [axes.level(ax, limit) for limit in limits]:
        entries.append((lines[0], "limits"))
    entries += axes.mark_size(ax, marked)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.label_axes(ax, every, None, GAIN)
    axes.legend(ax, entries)
