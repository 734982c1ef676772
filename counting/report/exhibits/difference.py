"""The main finding: the difference between the printed column and formula (7)."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.exact import count
from counting.paper import printed
from counting.report.count_series import as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import DEFAULT_STYLE, CallerStyle, Curve, Labels
from counting.report.render.references import IVANKO, SOURCE
from counting.report.render.style import drawing, scheme_style
from counting.report.render.table import Table
from counting.schemes.scheme import MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED, Scheme


def plot_difference(*, ax: Axes | None = None, colors: Any = None, labels: Labels = None) -> Axes:
    """Plot formula (7) minus each printed count, and the number of empty splits in (7).

    Args:
        ax: The matplotlib Axes to draw on. By default, a new figure that is one journal column
            wide.
        colors: The colours of the curve and the circles, or one colour for both.
        labels: The legend labels of the curve and the circles.

    Returns:
        The Axes that contains the plot.

    Raises:
        ValueError: If `colors` or `labels` has the wrong length.
        TypeError: If an argument has the wrong type.

    Example:
        >>> from counting import plot_difference
        >>> ax = plot_difference()
        >>> ax.figure.savefig("difference.png")
    """
    caller_style = CallerStyle(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, caller_style)
    return ax


class Difference(FigureExhibit):
    title = "What the printed column leaves out"

    def caption(self) -> str:
        return (
            f"Circles show formula (7) of {IVANKO} minus the count that its table gives for meet "
            f"in the middle, for {self.agents_text} and each row that is printed in full. The "
            "curve is the number of splits before the last step whose first part is empty, which "
            "is $2^{n+1} - 2 - 2n - n(n-1)/2$."
        )

    def data(self) -> Table:
        return as_table(_curves(), counts=True)

    def draw(self, figure: Figure) -> None:
        _draw(figure.add_subplot(), DEFAULT_STYLE)


def _curves() -> list[Curve]:
    def seven(n: int, scheme: Scheme = MEET_IN_MIDDLE) -> Fraction:
        return Fraction(count(scheme, n, printed.AGENTS))

    cells = {n: int(cell) for n, (_, cell, _) in printed.TABLE.items() if cell.isdigit()}
    span = range(min(cells), max(cells) + 1)
    return [
        Curve("(7) less printed", {n: seven(n) - cell for n, cell in cells.items()}),
        Curve("empty splits", {n: seven(n) - seven(n, MEET_IN_MIDDLE_PRINTED) for n in span}),
    ]


def _draw(ax: Axes, caller_style: CallerStyle) -> None:
    cells, empty_splits = _curves()
    styles = [
        scheme_style(MEET_IN_MIDDLE) | {"label": "empty splits before the last step"},
        axes.circles(ax) | {"label": f"(7) minus the printed count, both from {SOURCE}"},
    ]
    for curve, style in zip((empty_splits, cells), caller_style.applied(styles), strict=True):
        axes.draw(ax, curve, **style)
    axes.log_scale(ax)
    axes.label_axes(ax, [cells], printed.AGENTS, "Operations")
    axes.legend(ax, is_framed=True)  # or its circle would look like the largest data point
