"""Where the threshold method overtakes the fixed schemes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.bound import lower_bound
from counting.counts.exact import cheapest_built_in, count
from counting.paper.printed import AGENTS
from counting.report.count_series import CountSeries, Sizes, as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import OUR_LOOK, Curve, Labels, Look
from counting.report.render.markup import sentences
from counting.report.render.references import IVANKO, MICHALAK
from counting.report.render.style import GREY, add_axes, drawing
from counting.report.render.table import Table
from counting.schemes.names import name_of
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE, STAIRCASE, Scheme
from counting.searching.stored import best_known_counts
from counting.support.arguments import whole_number
from counting.support.errors import LimitExceededError, UndefinedSchemeError
from counting.support.limits import MAX_METHODS_PLOT_TASKS
from counting.threshold.count import threshold_count
from counting.threshold.crossings import crossings, last_checked, overtaken

MARGIN = 6  # sizes shown on each side of the crossings
RIVALS = CLASSICAL, MEET_IN_MIDDLE, STAIRCASE
# Each scheme, or None for the bound, with the n from which the method is below it, if there is one.
Passed = list[tuple[Scheme | None, int | None]]


def plot_methods(
    tasks: Sizes = None,
    agents: int = AGENTS,
    *,
    ax: Axes | None = None,
    colors: Any = None,
    labels: Labels = None,
) -> Axes:
    """Plot the counts of three schemes and of the threshold method, each over 3^n.

    A ring marks the n from which the method's count is below that curve. The method's operations
    are additions and multiplications, and the schemes' are maxes.

    Args:
        tasks: The numbers of tasks, up to 250. By default, a window around the rings.
        agents: The number of agents.
        ax: Where to draw. By default, on a new figure one journal column wide.
        colors: A colour for the three schemes and the method, or one for all.
        labels: The legend's text for the three schemes and the method.

    Returns:
        The Axes that it drew on.

    Example:
        >>> plot_methods().get_legend().get_texts()[0].get_text()
        'classical (20)'
    """
    agents = whole_number("agents", agents, 2, MAX_METHODS_PLOT_TASKS)
    series = CountSeries.of(_window(agents) if tasks is None else tasks, agents)
    whole_number("tasks", series.sizes[-1], most=MAX_METHODS_PLOT_TASKS)
    look = Look(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, series, _passed(RIVALS, agents), look)
    return ax


class Methods(FigureExhibit):
    title = "A method outside the bound"

    def caption(self) -> str:
        rivals = [(name_of(s) if s else "the lower bound", n) for s, n in self.passed]
        crossed = [f"{name} from n = {n}" for name, n in rivals if n and n > self.agents]
        behind = [name for name, n in rivals if n == self.agents]
        findings = []
        if crossed:
            findings.append(
                f"Rings mark where it falls below a curve for good: {', '.join(crossed)}."
            )
        if behind:
            findings.append(f"It is below these at every size: {', '.join(behind)}.")
        text = (
            f"Counts over $3^n$ for {self.team}. For the two schemes of {IVANKO}, the others and "
            f"the lower bound (the count of ODP, {MICHALAK}), an operation is a max. The threshold "
            "method bisects on the costs and tests each threshold by the inclusion–exclusion of "
            "[Björklund et al. (2009)](#bjorklund2009). Its operations are additions and "
            "multiplications of long integers, each counted as one, with sorting and comparisons "
            "left out, so a crossing is not one in time. "
            f"{sentences(findings)} That was checked up to $n = {last_checked(self.agents)}$."
        )
        return " ".join([text, *self.on_schemes(self.results.with_added(STAIRCASE))])

    @cached_property
    def passed(self) -> Passed:
        return _passed(self.results.with_added(*RIVALS), self.agents)

    def data(self) -> Table:
        N, first = self.agents, max(10, self.agents)
        rows = [n for n in self.study.sizes if n <= MAX_METHODS_PLOT_TASKS]
        series = self.series(sorted({*_window(N), *range(first, first + 31), *rows}))

        def curve(label: str, counter: Callable[[int], int]) -> Curve:
            return Curve(label, {n: Fraction(counter(n)) for n in series.sizes})

        schemes = [_counts(series, scheme) for scheme in self.results.with_added(*RIVALS)]
        found = {n: Fraction(total) for n, total in best_known_counts(series.sizes, N).items()}
        others = [
            curve("best built-in (maxes)", lambda n: count(cheapest_built_in(n, N), n, N)),
            Curve("found (maxes)", found),
            _bound(series),
            _threshold(series),
        ]
        return as_table([*schemes[:2], *others, *schemes[2:]], counts=True)  # in released order

    def draw(self, figure: Figure) -> None:
        sizes = _window(self.agents, *(n for _, n in self.passed))
        _draw(add_axes(figure), self.series(list(sizes)), self.passed, OUR_LOOK)

    def series(self, sizes: list[int]) -> CountSeries:
        return CountSeries(sizes, self.agents, self.study.sizes)


def _passed(schemes: Sequence[Scheme], agents: int) -> Passed:
    sizes = list(range(agents, last_checked(agents) + 1))
    passed: Passed = []
    for scheme in schemes:
        try:
            passed.append((scheme, overtaken(CountSeries(sizes, agents).counts(scheme), agents)))
        except (
            UndefinedSchemeError,
            LimitExceededError,
        ):  # with sizes missing, "for good" cannot be said
            passed.append((scheme, None))
    return [*passed, (None, crossings(agents).every_fixed)] if agents >= 3 else passed


def _window(agents: int, *more: int | None) -> range:
    sizes = [n for n in [*crossings(agents), *more] if n] or [agents + MARGIN]
    first = max(min(sizes) - MARGIN, agents)
    return range(first, min(max(sizes) + MARGIN, MAX_METHODS_PLOT_TASKS) + 1)


def _counts(series: CountSeries, scheme: Scheme) -> Curve:
    points = {n: Fraction(total) for n, total in series.counts(scheme).items()}
    return series.curve(scheme, points, f"{scheme.name} (maxes)")


def _bound(series: CountSeries) -> Curve:
    return Curve("bound (maxes)", {n: Fraction(lower_bound(n)) for n in series.sizes})


def _threshold(series: CountSeries) -> Curve:
    points = {n: Fraction(threshold_count(n, series.agents)) for n in series.sizes}
    return Curve("threshold (additions and multiplications)", points)


def _draw(ax: Axes, series: CountSeries, passed: Passed, look: Look) -> None:
    curves = [_scaled(_counts(series, s) if s else _bound(series)) for s, _ in passed]
    method = {"color": "#888888", "linewidth": 2.6, "zorder": 1, "label": "threshold method"}
    *styles, method = look.applied([*axes.scheme_styles(curves), method])
    styles.append({"color": GREY, "linestyle": ":", "linewidth": 0.8, "label": "lower bound"})
    rings = []
    for curve, (_, n), style in zip(curves, passed, styles, strict=False):
        if n in curve.points and n > series.agents:  # at the first size, nothing crosses
            rings.append((n, float(curve.points[n])))
            style["label"] += "" if look.labels else f" ({n})"
        axes.draw(ax, curve, **style)
    axes.draw(ax, _scaled(_threshold(series)), **method)
    if rings:
        ax.plot(*zip(*rings, strict=True), label="passed from ($n$)", zorder=4, **axes.RINGS)
    axes.log_scale(ax)
    axes.label_axes(ax, curves, series.agents, "Count / $3^n$")
    axes.legend(ax)


def _scaled(curve: Curve) -> Curve:
    return replace(curve, points={n: total / 3**n for n, total in curve.points.items()})
