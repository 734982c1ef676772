"""The gain of each scheme, for one number of agents and for several."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import is_color_like
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from counting.counts.exact import WorkMeasure
from counting.counts.verdicts import warn_if_unsound
from counting.paper import printed
from counting.paper.claims import CLAIMED_GAIN
from counting.report.count_series import CountSeries, Schemes, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.style import drawing, escape_label, scheme_style
from counting.report.render.table import Table
from counting.report.study import COMPARED_AGENTS
from counting.schemes.scheme import (
    CLASSICAL,
    MEET_IN_MIDDLE,
    Scheme,
    SchemeLike,
    name_of,
    resolve,
    resolve_all,
)
from counting.support.arguments import one_or_more
from counting.support.digits import readable

GAIN = "Gain over the classical scheme"
WIDEST_LINEAR = 100  # gains that span a larger factor get a logarithmic axis
SHOWN_BESIDE_MANY_AGENTS = 3, 4, 6, 10  # more curves would overlap
WIDEST_LINEAR_LIMITS = 10  # limits that span a larger factor get a logarithmic axis
# Neighbouring curves get contrasting colours.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#882255", "#000000", "#B8860B", "#332288", "#CC6677"
Gains = dict[int, list[Curve]]  # for each number of agents, a curve for each scheme


def plot_ratio(
    tasks: Sizes = None,
    agents: int = printed.AGENTS,
    schemes: Schemes = MEET_IN_MIDDLE,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
    baseline: SchemeLike = "classical",
    measure: WorkMeasure = "operations",
) -> Axes:
    """Plot each scheme's gain, which is a baseline's count divided by its own.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250.
        agents: The number of agents. With five, circles show the ratios that Ivanko (2013) prints.
        schemes: One scheme or several. A dotted line shows the limit of each gain.
        ax: The matplotlib Axes to draw on. By default, a new figure that is one journal column
            wide.
        colors: A colour for each scheme, or one colour for all. On your own Axes, the default is
            their colour cycle.
        labels: The legend label of each scheme.
        baseline: The scheme to compare with.
        measure: "operations" counts the maxes, and "comparisons" counts the maxes and the mins.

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
    schemes, series = resolve_all(schemes), CountSeries.of(tasks, agents, measure=measure)
    baseline = resolve(baseline)
    gains = [series.ratio(baseline, scheme) for scheme in schemes]
    warn_if_unsound([*schemes, baseline], series.sizes, [series.agents], series.operations)
    is_as_printed = (series.agents, baseline, measure) == (printed.AGENTS, CLASSICAL, "operations")
    has_print = is_as_printed and MEET_IN_MIDDLE in schemes
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, gains, _printed(series.sizes) if has_print else [], series.agents, caller_style)
        ax.set_ylabel(_gain_label(baseline, measure))
        axes.legend(ax)
    return ax


class Ratio(FigureExhibit):
    title = "The gain"

    def curves(self) -> tuple[list[Curve], list[Curve]]:
        series = self.results.series
        gains = [series.ratio(CLASSICAL, s) for s in self.results.with_added(MEET_IN_MIDDLE)]
        # The limit of an unsound scheme may be one that no scheme can have.
        gains = [replace(g, limit=None) if self.results.is_unsound(g.scheme) else g for g in gains]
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
        _draw(ax := figure.add_subplot(), *self.curves(), self.agents, DEFAULT_STYLE)
        axes.horizontal_line(
            ax, CLAIMED_GAIN, f"claim of {SOURCE}", linestyle="-", linewidth=0.5, zorder=1
        )
        axes.mark_size(ax, self.study.marked)
        axes.legend(ax)


def _gain_label(baseline: Scheme, measure: WorkMeasure) -> str:
    name = "the classical scheme" if baseline == CLASSICAL else escape_label(name_of(baseline))
    return axes.wrapped(
        f"Gain{'' if measure == 'operations' else f' in {measure}'} over {name}", 15
    )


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
        axes.draw(ax, curve, label=axes.label_once(ax, f"table of {SOURCE}"), **axes.circles(ax))
    axes.draw_limits(ax, gains, lines)
    values = [value for curve in gains for value in curve.points.values()]
    if max(values) > WIDEST_LINEAR * min(values):
        axes.log_scale(ax)
    axes.label_axes(ax, gains, agents, GAIN)


def plot_ratio_by_agents(
    tasks: Sizes = None,
    agents: int | Iterable[int] = COMPARED_AGENTS,
    schemes: Schemes = MEET_IN_MIDDLE,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
    measure: WorkMeasure = "operations",
) -> Axes:
    """Plot the gain over the classical scheme for several numbers of agents, each with its limit.

    Args:
        tasks: The numbers of tasks. By default, every n up to 250. With one number of tasks, the
            horizontal axis is the number of agents, and each scheme has one curve.
        agents: The numbers of agents. The curves are grouped by the number of agents.
        schemes: One scheme or several. Each scheme gets its own line style.
        ax: The matplotlib Axes to draw on. By default, a new figure that is one journal column
            wide.
        colors: A colour for each curve, or one colour for all. On your own Axes, the default is
            their colour cycle.
        labels: The legend label of each curve.
        measure: "operations" counts the maxes, and "comparisons" counts the maxes and the mins.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If a size or a scheme is invalid, or if `colors` or `labels` has the wrong
            length.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_ratio_by_agents
        >>> ax = plot_ratio_by_agents(range(5, 41), [3, 5])
        >>> ax.figure.savefig("ratio-by-agents.png")
    """
    schemes = resolve_all(schemes)
    sizes = None if tasks is None else one_or_more("tasks", tasks)
    gains = _gains(sizes, one_or_more("agents", agents), schemes, measure)
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    shown = sorted({n for curves in gains.values() for n in curves[0].points})
    warn_if_unsound(schemes, shown, gains)
    # Colours or labels for each number of agents ask for a curve for each.
    lists = [given for given in (colors, labels) if given is not None and not is_color_like(given)]
    has_style_for_each = any(len(one_or_more("labels", x)) != len(schemes) for x in lists)
    with drawing(ax) as ax:
        if len(shown) == 1 < len(gains) and not has_style_for_each:
            _draw_against_agents(ax, gains, shown[0], caller_style)
        else:
            _draw_by_agents(ax, gains, schemes, caller_style)
        ax.set_ylabel(_gain_label(CLASSICAL, measure))
        axes.legend(ax)
    return ax


class RatioByAgents(FigureExhibit):
    title = "The gain, by the number of agents"

    @cached_property
    def gains(self) -> Gains:
        span = self.study.span
        # If the range starts at n = N for the study's N, it starts at n = N for every other N too.
        first = 1 if span[0] == self.agents else span[0]
        return _gains(range(first, span.stop), self.study.agent_counts, [MEET_IN_MIDDLE])

    def caption(self) -> str:
        sentences = [
            f"The gain of meet in the middle, formula (6) of {IVANKO} divided by its formula (7), "
            "for several numbers $N$ of agents.",
            "The dotted line in each curve's colour marks its limit as $n$ grows.",
        ]
        if max(self.gains) > 2:
            sentences.append("For three or more agents, the limit is $2(N - 2)$.")
        if 2 in self.gains:
            sentences.append("With two agents the gain is 1.")
        return " ".join([*sentences, *self.on_marked_size()])

    def data(self) -> Table:
        return as_table([replace(gain, label=f"N = {N}") for N, (gain,) in self.gains.items()])

    def draw(self, figure: Figure) -> None:
        agent_counts = (
            self.gains
            if self.agents <= COMPARED_AGENTS[-1]
            else [*SHOWN_BESIDE_MANY_AGENTS, self.agents]
        )
        gains = {agents: self.gains[agents] for agents in agent_counts}
        _draw_by_agents(
            ax := figure.add_subplot(), gains, [MEET_IN_MIDDLE], DEFAULT_STYLE, self.study.marked
        )
        axes.label_ends(ax, ax.lines[: len(gains)])


def _gains(
    tasks: Sizes,
    agent_counts: list[int],
    schemes: list[Scheme],
    measure: WorkMeasure = "operations",
) -> Gains:
    sweeps = (CountSeries.of(tasks, agents, measure=measure) for agents in agent_counts)
    return {series.agents: [series.ratio(CLASSICAL, s) for s in schemes] for series in sweeps}


def _draw_by_agents(
    ax: Axes,
    gains: Gains,
    schemes: list[Scheme],
    caller_style: CallerStyle,
    marked: int | None = None,
) -> None:
    styles = []
    for place, agents in enumerate(gains):
        colour = COLOURS[place % len(COLOURS)]
        for scheme in schemes:
            dash = scheme_style(scheme, schemes)["linestyle"] if len(schemes) > 1 else "-"
            name = "" if schemes == [MEET_IN_MIDDLE] else f"{escape_label(name_of(scheme))}, "
            styles.append({"color": colour, "linestyle": dash, "label": f"{name}$N$ = {agents}"})
    curves = [curve for some in gains.values() for curve in some]
    lines = [
        axes.draw(ax, c, **s) for c, s in zip(curves, caller_style.applied(styles), strict=True)
    ]
    axes.draw_limits(ax, curves, lines)
    axes.mark_size(ax, marked)
    limits = [curve.limit for curve in curves if curve.limit]
    if limits and max(limits) > WIDEST_LINEAR_LIMITS * min(limits):
        axes.log_scale(ax)
    elif ax.get_yscale() == "linear":
        ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.label_axes(ax, curves, None, GAIN)


def _draw_against_agents(ax: Axes, gains: Gains, tasks: int, caller_style: CallerStyle) -> None:
    agent_counts = sorted(gains)
    by_scheme = list(zip(*map(gains.__getitem__, agent_counts), strict=True))
    styles = caller_style.applied(axes.scheme_styles([curves[0] for curves in by_scheme]))
    for curves, style in zip(by_scheme, styles, strict=True):
        each = dict(zip(agent_counts, curves, strict=True))
        line = axes.draw(ax, Curve("", {N: c.points[tasks] for N, c in each.items()}), **style)
        if limits := {N: curve.limit for N, curve in each.items() if curve.limit}:
            label = axes.label_once(ax, "limit as $n$ grows")
            axes.draw(
                ax, Curve("", limits), **axes.DOTTED, color=line.get_color(), label=label, marker=""
            )
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlabel=f"Agents $N$, with {readable(tasks)} tasks", ylabel=GAIN)
