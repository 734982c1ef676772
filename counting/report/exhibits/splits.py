"""The splits that a scheme tries in each layer, as a grid of |K1| against |K2|."""

import math
from functools import cached_property

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from counting.counts.by_size import SIZE_COLUMNS, SplitCounts, busiest_cell, size_rows, split_counts
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import markup
from counting.report.render.axes import tick, wrapped
from counting.report.render.references import IVANKO
from counting.report.render.style import (
    TEXT_INCHES,
    drawing,
    escape_label,
)
from counting.report.render.table import Table
from counting.schemes.scheme import NUMBERED, Scheme, SchemeLike, name_of, resolve
from counting.support.arguments import tasks_and_agents, whole_number
from counting.support.digits import readable, scientific
from counting.support.limits import MAX_SPLITS_PLOT_AGENTS, MAX_SPLITS_PLOT_TASKS

MOST_INCHES = 7  # this height leaves room for the caption on a page
X_LABEL = "Tasks in $K_1$, and each layer's total"
UNTRIED = "#DDDDDD"


def plot_splits(scheme: SchemeLike, tasks: int, agents: int, *, ax: Axes | None = None) -> Axes:
    """Plot the number of operations that a scheme performs for each pair of sizes in each layer.

    Grey cells are not tried. A dot marks a value that is copied from a lower layer without a max.
    The colour scale depends only on the number of tasks, and each layer's total is below it.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        tasks: The number of tasks, up to 100.
        agents: The number of agents, from 2 to 10.
        ax: The matplotlib Axes to draw on. By default, a new figure.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_splits
        >>> ax = plot_splits("staircase", 10, 5)
        >>> ax.figure.savefig("splits.png")
    """
    scheme = resolve(scheme)
    tasks, agents = plottable_size(tasks, agents)
    cells = split_counts(scheme, tasks, agents)
    with drawing(ax, height=2.35, width=min(max(0.9 + 1.35 * (agents - 1), 3.4), 9)) as ax:
        _add_colorbar(_draw(ax, scheme, cells, tasks, agents), [ax])
    return ax


def plottable_size(tasks: int, agents: int) -> tuple[int, int]:
    """Check the size of a plot that has a triangle for each layer."""
    return tasks_and_agents(
        whole_number("tasks", tasks, most=MAX_SPLITS_PLOT_TASKS),
        whole_number("agents", agents, 2, MAX_SPLITS_PLOT_AGENTS),
    )


class Splits(FigureExhibit):
    title = "Which splits each scheme tries"
    wide = True

    @cached_property
    def panels(self) -> list[tuple[Scheme, SplitCounts]]:
        schemes = self.results.with_added(*NUMBERED)
        return [(s, split_counts(s, self.study.sizes[0], self.agents)) for s in schemes]

    def caption(self) -> str:
        added = self.results.added
        whose = f"the four schemes of {IVANKO}" + (" and the added ones" if added else "")
        sentences = [
            f"The splits that {whose} try, for $n = {self.study.sizes[0]}$ tasks and "
            f"{self.agents_text}.",
            "Each triangle is a layer. Each square represents the splits whose two parts have "
            "those sizes. Grey squares are not tried. The last layer is computed only on the set "
            "of all tasks.",
        ]
        layers = [layer for _, cells in self.panels for layer in cells.values()]
        if any(0 in layer.values() for layer in layers):
            sentences.append("A dot marks a value that is taken from a lower layer without a max.")
        if any(len(cells) < self.agents - 1 for _, cells in self.panels):
            sentences.append("A gap is a layer that the scheme does not need.")
        return " ".join([*sentences, markup.sentences(self.results.soundness_notes(added))]).strip()

    def data(self) -> Table:
        rows = [(scheme.name, *row) for scheme, cells in self.panels for row in size_rows(cells)]
        return Table(["scheme", *SIZE_COLUMNS], rows)

    def draw(self, figure: Figure) -> None:
        tasks = self.study.sizes[0]
        for columns in range(2 if self.agents <= 6 else 1, 4):
            rows = math.ceil(len(self.panels) / columns)
            side = min(4.2 / columns / (self.agents - 1), 1.1)  # the side of a triangle, in inches
            if (height := 0.3 + rows * (side + 0.85)) <= MOST_INCHES:
                break
        has_room = side >= 0.35  # for two ticks and a total
        figure.set_layout_engine("constrained")
        figure.set_size_inches(TEXT_INCHES, height)
        axes = [figure.add_subplot(rows, columns, at + 1) for at in range(len(self.panels))]
        for ax, (scheme, cells) in zip(axes, self.panels, strict=True):
            squares = _draw(ax, scheme, cells, tasks, self.agents, 40 // columns - 1, has_room)
            ax.set(xlabel="", ylabel="")
            if not has_room:
                ax.set_xticks(ax.get_xticks()[::2], ["0"] * (len(ax.get_xticks()) // 2))
                ax.set_yticks([0, tasks])
        figure.supxlabel(X_LABEL if has_room else "Tasks in $K_1$, for each layer")
        figure.supylabel("Tasks in $K_2$")
        _add_colorbar(squares, axes)
        for ax in axes:
            ax.set_anchor("W")  # a narrow panel leaves room on its right for its title


def _scale(tasks: int) -> LogNorm:
    """Use one scale for each n, so that the plots of different schemes can be compared."""
    return LogNorm(1, float(max(10, busiest_cell(tasks))))


def _draw(
    ax: Axes,
    scheme: Scheme,
    cells: SplitCounts,
    tasks: int,
    agents: int,
    ems: int = 20,
    has_totals: bool = True,
) -> PolyCollection:
    starts = {layer: (layer - 2) * 1.3 * (tasks + 1) for layer in range(2, agents + 1)}
    corners = (-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)
    stairs = [(a + x, tasks - a + 0.5) for a in range(tasks + 1) for x in (-0.5, 0.5)]
    outline = [(-0.5, -0.5), *stairs, (tasks + 0.5, -0.5)]
    triangles, squares, values, free = [], [], [], []
    for layer in sorted(cells.keys() & starts.keys()):
        start = starts[layer]
        ax.text(start + 1.15 * tasks, tasks + 0.5, f"$v_{{{layer}}}$", ha="right", va="top")
        if has_totals:
            total = cells[layer].total()
            text = str(total) if total < 10**5 else scientific(total, 2)
            ax.annotate(
                text, (start + tasks / 2, 0), (0, -2), ax.get_xaxis_transform(), "offset fontsize",
                ha="center", va="top",
            )  # fmt: skip
        triangles.append([(start + x, y) for x, y in outline])
        for (a, b), operations in cells[layer].items():
            if operations:
                squares.append([(start + a + x, b + y) for x, y in corners])
                values.append(float(operations))
            else:
                free.append((start + a, b))
    ax.add_collection(PolyCollection(triangles, facecolors=UNTRIED, linewidths=0), autolim=False)
    tried = PolyCollection(
        squares,
        array=values,
        cmap="viridis_r",
        norm=_scale(tasks),
        linewidths=0,
        antialiaseds=False,
    )
    ax.add_collection(tried, autolim=False)
    ax.plot([x for x, _ in free], [y for _, y in free], "k.", markersize=min(3, 30 / tasks))

    marks = [0, tasks // 2]
    places = [starts[layer] + a for layer in starts if layer in cells for a in marks]
    ax.set_xticks(places, [str(a) for a in marks] * (len(places) // 2))
    ax.set_yticks([*marks, tasks])
    ax.set(
        xlim=(-0.5, starts[agents] + 1.15 * tasks + 0.5), ylim=(-0.5, tasks + 0.5), aspect="equal"
    )
    ax.set_ylabel("Tasks in $K_2$")
    ax.set_xlabel(X_LABEL, labelpad=1.7 * ax.xaxis.label.get_fontproperties().get_size())
    total = sum(layer.total() for layer in cells.values())
    title = escape_label(f"{name_of(scheme)}: {readable(total)} operations")
    ax.set_title(wrapped(title, ems), loc="left")
    return tried


def _add_colorbar(squares: PolyCollection, axes: list[Axes]) -> None:
    bar = axes[0].figure.colorbar(
        squares, ax=axes, label="Operations", shrink=0.75, pad=0.02,
        ticks=LogLocator(numticks=6), format=FuncFormatter(tick),
    )  # fmt: skip
    bar.ax.yaxis.set_minor_locator(NullLocator())
