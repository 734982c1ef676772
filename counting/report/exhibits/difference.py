"""The finding: how far the printed column lies from formula (7)."""

from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from counting.counts.exact import count
from counting.paper import printed
from counting.report.count_series import as_table
from counting.report.exhibits.exhibit import FigureExhibit
from counting.report.render import axes
from counting.report.render.axes import OUR_LOOK, Curve, Labels, Look
from counting.report.render.references import IVANKO
from counting.report.render.style import add_axes, drawing, scheme_style
from counting.report.render.table import Table
from counting.schemes.scheme import MEET_IN_MIDDLE, MEET_IN_MIDDLE_PRINTED, Scheme


def plot_difference(*, ax: Axes | None = None, colors: Any = None, labels: Labels = None) -> Axes:
    """Plot the paper's formula (7) less each count that it prints, and the empty splits in (7).

    Args:
        ax: Where to draw. By default, on a new figure one journal column wide.
        colors: A colour for the curve and the rings, or one for both.
        labels: The legend's text for the curve and the rings.

    Returns:
        The Axes that it drew on.

    Example:
        >>> int(plot_difference().lines[1].get_ydata()[0])
        1981
    """
    look = Look(colors, labels, on_callers_axes=ax is not None)
    with drawing(ax) as ax:
        _draw(ax, look)
    return ax


class Difference(FigureExhibit):
    title = "What the printed column leaves out"

    def caption(self) -> str:
        return (
            f"Rings are formula (7) of {IVANKO} less the count that the paper prints for meet in "
            f"the middle, for {self.team} and each row printed in full. The curve is the number of "
            "splits in (7) whose first part is empty, outside the last step: "
            "$2^{n+1} - 2 - 2n - n(n-1)/2$."
        )

    def data(self) -> Table:
        return as_table(_curves(), counts=True)

    def draw(self, figure: Figure) -> None:
        _draw(add_axes(figure), OUR_LOOK)


def _curves() -> list[Curve]:
    def seven(n: int, scheme: Scheme = MEET_IN_MIDDLE) -> Fraction:
        return Fraction(count(scheme, n, printed.AGENTS))

    cells = {n: int(cell) for n, (_, cell, _) in printed.TABLE.items() if cell.isdigit()}
    span = range(min(cells), max(cells) + 1)
    return [
        Curve("(7) less printed", {n: seven(n) - cell for n, cell in cells.items()}),
        Curve("empty splits", {n: seven(n) - seven(n, MEET_IN_MIDDLE_PRINTED) for n in span}),
    ]


def _draw(ax: Axes, look: Look) -> None:
    cells, empty_splits = _curves()
    styles = [
        scheme_style(MEET_IN_MIDDLE) | {"label": "empty splits before the last step"},
        axes.RINGS | {"label": "Ivanko's (7) less the count printed"},
    ]
    for curve, style in zip((empty_splits, cells), look.applied(styles), strict=True):
        axes.draw(ax, curve, **style)
    axes.log_scale(ax)
    axes.label_axes(ax, [cells], printed.AGENTS, "Operations")
    axes.legend(ax)
