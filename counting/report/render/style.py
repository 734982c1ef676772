"""The style of every figure. It is applied without changing the user's matplotlib settings."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from counting.schemes.built_in import RECORDS
from counting.schemes.scheme import BUILT_IN, Scheme
from counting.support.errors import InvalidTypeError
from counting.support.escaping import latex, one_line

COLUMN_INCHES, TEXT_INCHES, HEIGHT_INCHES = 3.4, 7.0, 2.3
GREY = "#555555"
# Only users' schemes have dash-dot lines and markers.
_USERS: list[dict[str, Any]] = [
    {"color": "#AA00BB", "linestyle": (0, (4, 1, 1, 1)), "marker": "s"},
    {"color": "#663300", "linestyle": (0, (4, 1, 1, 1, 1, 1)), "marker": "^"},
    {"color": "#332288", "linestyle": (0, (8, 1, 1, 1)), "marker": "D"},
    {"color": "#66A61E", "linestyle": (0, (2, 1, 1, 1)), "marker": "v"},
    {"color": "#FF4488", "linestyle": (0, (8, 1, 1, 1, 1, 1)), "marker": "x"},
    {"color": "#00BBCC", "linestyle": (0, (4, 1, 4, 1, 1, 1)), "marker": "*"},
]
USERS_STYLES = len(_USERS)

_SAVING: Any = {
    "pdf.fonttype": 42,  # TrueType; publishers reject the default, Type 3
    "savefig.dpi": 300,
    "svg.hashsalt": "counting",  # element ids are otherwise random
}
_DRAWING: Any = {
    # STIX matches the type of most journals. It is also three times as quick to embed in a PDF.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "figure.labelsize": 9,
}
_FORMATS: dict[str, Any] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},  # the default is twice as slow
}


def _style_context() -> Any:
    return matplotlib.style.context(["default", _DRAWING, _SAVING])


@contextmanager
def drawing(
    ax: Axes | None, height: float = HEIGHT_INCHES, width: float = COLUMN_INCHES
) -> Iterator[Axes]:
    """Yield the Axes to draw on. A user's Axes keep their settings, and new Axes get our style."""
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InvalidTypeError(f"ax must be a matplotlib Axes, not {type(ax).__name__}")
        yield ax
        return
    import matplotlib.pyplot as plt

    # The figure is created outside the style, because a notebook sets up its backend here.
    figure = plt.figure(figsize=(width, height), dpi=150, facecolor="white", layout="constrained")
    try:
        with _style_context():
            yield figure.add_subplot()
            _finish(figure)
    except BaseException:
        plt.close(figure)
        raise


def render_figure(draw: Callable[[Figure], object]) -> Figure:
    """Draw a figure without pyplot, so that no window opens and no notebook displays it."""
    with _style_context():
        # At the PNG's resolution, each text is measured only once.
        figure = Figure(figsize=(COLUMN_INCHES, HEIGHT_INCHES), dpi=_SAVING["savefig.dpi"])
        FigureCanvasAgg(figure)
        figure.set_layout_engine("tight", pad=0.4)  # it is fast, and enough for a single Axes
        draw(figure)
        _finish(figure)
    return figure


def _finish(figure: Figure) -> None:
    """Make room for a legend, and set the font of the ticks, which are created only when drawn."""
    for ax in (ax for parent in figure.axes for ax in (parent, *parent.child_axes)):
        ax.tick_params(labelsize=_DRAWING["font.size"], labelfontfamily=_DRAWING["font.family"])
        if legend := ax.get_legend():
            inches = legend.get_window_extent().height / figure.dpi
            figure.set_figheight(figure.get_figheight() + inches)


def ink_for(ax: Axes) -> str:
    """Return black or white, whichever shows on the background of these axes."""
    backgrounds = (to_rgba(each.get_facecolor()) for each in (ax, ax.figure))
    is_dark = next((sum(rgb) < 1.5 for *rgb, alpha in backgrounds if alpha > 0.5), False)
    return "white" if is_dark else "black"


def scheme_style(scheme: Scheme, among: Sequence[Scheme] = ()) -> dict[str, Any]:
    """Return a scheme's style. It is fixed for built-in schemes, and by position for others."""
    if scheme in BUILT_IN:
        record = RECORDS[scheme.name]
        line = {"color": record.colour, "linestyle": (0, record.dashes) if record.dashes else "-"}
        extras = {"zorder": record.is_in_front and 2.5, "linewidth": record.line_width}
        return line | {name: value for name, value in extras.items() if value}
    place = [other for other in among if other not in BUILT_IN].index(scheme)
    return _USERS[place % USERS_STYLES] | {"markersize": 3}


def escape_label(text: str) -> str:
    """Escape a user's text, in which a pair of dollar signs would otherwise start mathtext."""
    return latex(text) if mpl.rcParams["text.usetex"] else one_line(text).replace("$", r"\$")


def image_files(figure: Figure, formats: Iterable[str] = _FORMATS) -> dict[str, bytes]:
    """Render the figure in each format. The bytes are the same on every run."""
    files = {}
    with _style_context():
        if engine := figure.get_layout_engine():
            measured = _ticks(figure)
            engine.execute(figure)
            if _ticks(figure) != measured:  # resized axes get other ticks, which may be wider
                engine.execute(figure)
        figure.set_layout_engine(None)  # all formats share one layout
        for format in formats:
            figure.savefig(out := io.BytesIO(), format=format, **_FORMATS[format])
            files[format] = out.getvalue()
    return files


def _ticks(figure: Figure) -> list[list[float]]:
    return [[*ax.get_xticks(), *ax.get_yticks()] for ax in figure.axes]
