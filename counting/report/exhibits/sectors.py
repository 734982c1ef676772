"""The splits of each layer in the triangle a + b + c = n, where most of them form a disc."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from counting.counts.by_size import (
    SIZE_COLUMNS,
    busiest_cell,
    counts_by_sizes,
    partitions_by_sizes,
    split_counts,
)
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.exhibits.splits import plottable_size
from counting.report.render.axes import wrapped
from counting.report.render.references import IVANKO
from counting.report.render.style import (
    GREY,
    TEXT_INCHES,
    drawing,
    escape_label,
)
from counting.report.render.table import Table
from counting.report.study import SECTORS_TASKS
from counting.schemes.scheme import (
    CLASSICAL,
    SMALL_BLOCK,
    Scheme,
    SchemeLike,
    name_of,
    plan,
    resolve,
)
from counting.schemes.step import Step
from counting.support.arrays import Array
from counting.support.digits import truncated

Cells = Mapping[tuple[int, int], int]  # the operations for each (|K1|, |K2|)
MOST_IN_A_ROW = 4
HEIGHT = math.sqrt(3) / 2  # of a triangle, whose side is 1
PANEL_WIDTH, PANEL_HEIGHT, PANEL_INCHES = 1.2, 1.5, 1.55  # the room for a triangle and its texts
PIXELS = 300  # along a side
TRIED = LinearSegmentedColormap.from_list("tried", ["#CFE1F2", "#4292C6", "#08306B"])
UNTRIED = LinearSegmentedColormap.from_list("untried", ["#F3F3F3", "#B4B4B4"])


def plot_sectors(
    scheme: SchemeLike, agents: int, *, tasks: int = 60, ax: Axes | None = None
) -> Axes:
    """Plot where each layer's operations lie among all 3^n splits, and their share of 3^n.

    A split puts each task in K1, in K2 or outside K, and is drawn nearer to the corners that have
    more tasks. Almost all splits form a disc at the centre. Those that the scheme tries are blue,
    on a linear scale, and the others are grey. A step that is anchored or skips tasks tries only a
    fraction of the splits of each size, so it is paler.

    Args:
        scheme: A `Scheme`, or the name or number of a built-in scheme.
        agents: The number of agents, from 2 to 10.
        tasks: The number of tasks, up to 100.
        ax: The matplotlib Axes to draw on. By default, a new figure.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If the scheme is unknown or malformed, or if a size is out of range.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_sectors
        >>> plot_sectors("small-block", 5).figure.savefig("sectors.png")
    """
    scheme = resolve(scheme)
    tasks, agents = plottable_size(tasks, agents)
    layers = sorted(split_counts(scheme, tasks, agents).items())
    panels = {f"layer {j}" + (", the last" if j == agents else ""): cells for j, cells in layers}
    rows, columns = _grid(len(panels))
    with drawing(ax, 0.35 + 1.95 * rows, 0.9 + PANEL_INCHES * max(columns, 1.5)) as ax:
        _draw(ax, panels, tasks)
        title = escape_label(name_of(scheme)) + f", $n$ = {tasks}"
        ax.set_title(wrapped(title, 12 * max(columns, 1.5)), loc="left")
    return ax


class Sectors(FigureExhibit):
    title = "The splits of a layer form a disc, of which small blocks tries half"
    wide = True

    @cached_property
    def panels(self) -> dict[str, Cells]:
        def layer(scheme: Scheme, j: int) -> Cells:
            return counts_by_sizes(plan(scheme, self.agents)[j - 2], SECTORS_TASKS, final=False)

        panels = {"classical, each layer": layer(CLASSICAL, 2)}
        for j in range(2, min(self.agents, 4)):
            panels[f"small blocks, layer {j}"] = layer(SMALL_BLOCK, j)
        return panels | {"lower bound": partitions_by_sizes(SECTORS_TASKS)}

    def caption(self) -> str:
        return (
            f"The $3^n$ splits of a layer, for $n = {SECTORS_TASKS}$. Each task is in $K_1$, in "
            "$K_2$ or outside the set, and a split lies nearer to the corners that have more "
            "tasks. Almost all splits form a disc at the centre. The classical scheme tries the "
            f"whole disc in each of $N - 2$ layers. The rule of small blocks of {IVANKO} tries "
            "half of it in layer 2, and misses it in higher layers. The lower bound is a sixth of "
            "a disc. Grey splits are not tried, and the shares of $3^n$ are truncated."
        )

    def data(self) -> Table:
        rows = [
            (name, *sizes, operations)
            for name, cells in self.panels.items()
            for sizes, operations in cells.items()
        ]
        return Table(["panel", *SIZE_COLUMNS[1:]], rows)

    def draw(self, figure: Figure) -> None:
        figure.set_layout_engine(None)
        figure.set_size_inches(TEXT_INCHES, 1.95)
        ax = figure.add_subplot()
        ax.set_position((0.005, 0.01, 0.875, 0.98))
        _draw(ax, self.panels, SECTORS_TASKS)


def _grid(panels: int) -> tuple[int, int]:
    rows = math.ceil(panels / MOST_IN_A_ROW)
    return rows, math.ceil(panels / rows)


def _draw(ax: Axes, panels: Mapping[str, Cells], tasks: int) -> None:
    rows, columns = _grid(len(panels))
    for at, (name, cells) in enumerate(panels.items()):
        x, y = at % columns * PANEL_WIDTH, -(at // columns) * PANEL_HEIGHT
        ax.imshow(_picture(cells, tasks), extent=(x, x + 1, y, y + HEIGHT), interpolation="none")
        share = truncated(Fraction(sum(cells.values()), 3**tasks))
        ax.text(x + 0.5, y + HEIGHT + 0.15, f"{name}\n{share} of 3ⁿ", ha="center", va="bottom")
        ax.text(x + 0.5, y + HEIGHT + 0.01, "outside", ha="center", va="bottom", color=GREY)
        for corner, side, label in (0, "left", "$K_2$"), (1, "right", "$K_1$"):
            ax.text(x + corner, y - 0.02, label, ha=side, va="top", color=GREY)
    bottom = (1 - rows) * PANEL_HEIGHT - 0.16
    ax.set(xlim=(-0.1, columns * PANEL_WIDTH - 0.1), ylim=(bottom, HEIGHT + 0.43))
    ax.set(xticks=[], yticks=[], frame_on=False)
    key = ax.inset_axes((1.01, 0.14 / rows, 0.06 / columns, 0.62 / rows))
    scale, label = ScalarMappable(Normalize(0, 1), TRIED), "Operations\n(peak = 1)"
    ax.figure.colorbar(scale, cax=key, ticks=[0, 1], label=label)


def _picture(cells: Cells, tasks: int) -> Array:
    """Colour each pixel by the nearest pair of sizes."""
    peak, (inside, a, b) = busiest_cell(tasks), _nearest_sizes(tasks)
    colours = np.array(_untried_colours(tasks))
    if tried := {sizes: operations / peak for sizes, operations in cells.items() if operations}:
        colours[tuple(np.array(list(tried)).T)] = TRIED(list(tried.values()), bytes=True)
    picture: Array = colours[a, b, :3]
    picture[~inside] = 255
    return picture


@cache
def _untried_colours(tasks: int) -> Array:
    density, peak = np.zeros((tasks + 1, tasks + 1)), busiest_cell(tasks)
    for sizes, splits in counts_by_sizes(Step(1, 1), tasks, final=False).items():
        density[sizes] = splits / peak
    return UNTRIED(density, bytes=True)


@cache
def _nearest_sizes(tasks: int) -> tuple[Array, Array, Array]:
    """For each pixel, find whether it is in the triangle, and the nearest |K1| and |K2|."""
    height = round(PIXELS * HEIGHT)
    x, c = np.meshgrid((np.arange(PIXELS) + 0.5) / PIXELS, 1 - (np.arange(height) + 0.5) / height)
    exact = tasks * np.array([x - c / 2, 1 - x - c / 2, c])
    sizes = np.rint(exact)
    # Three rounded sizes may miss their sum by one, so the worst of them is corrected.
    is_worst = np.arange(3)[:, None, None] == abs(sizes - exact).argmax(axis=0)
    a, b, _ = (sizes + is_worst * (tasks - sizes.sum(axis=0))).clip(0, tasks).astype(int)
    return (exact >= 0).all(axis=0), a, b
