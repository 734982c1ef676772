"""Check that a figure is legible, using the bounding boxes of its contents."""

from itertools import combinations

import numpy as np
from matplotlib.text import Text


def points(line):
    return dict(zip(line.get_xdata(), line.get_ydata(), strict=True))


def assert_legible(ax):
    """Assert that no text is too small, is outside the figure, or overlaps other contents."""
    figure = ax.figure
    figure.draw_without_rendering()
    unseen = [
        tick.label1
        for axes in figure.axes
        for axis in (axes.xaxis, axes.yaxis)
        for tick in axis.get_major_ticks()
        if not min(axis.get_view_interval()) <= tick.get_loc() <= max(axis.get_view_interval())
    ]
    unseen += [
        tick.label2 for tick in figure.axes[-1].yaxis.get_major_ticks() if tick.label1 in unseen
    ]
    texts = [
        t for t in figure.findobj(Text) if t.get_visible() and t.get_text() and t not in unseen
    ]
    boxes = [(text, text.get_window_extent()) for text in texts]
    for text, box in boxes:
        assert text.get_fontsize() >= 8, text
        assert figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1), text
        assert not any(box.overlaps(axes.bbox) for axes in figure.axes if text not in axes.texts), (
            text
        )
    assert not [(a, b) for (a, x), (b, y) in combinations(boxes, 2) if x.overlaps(y)]


def assert_labels_lie_in_empty_space(ax):
    """Assert that the legend is outside the axes, so that no marker in it looks like data."""
    for axes in ax.figure.axes:
        if key := axes.get_legend():
            box = key.get_window_extent()
            assert not box.overlaps(axes.bbox) and ax.figure.bbox.contains(*box.p1)
        paths = [line.get_path() for line in axes.lines]
        paths += (
            [path for shapes in axes.collections for path in shapes.get_paths()]
            if axes.texts
            else []
        )
        drawn = axes.transData.transform(
            np.vstack([np.empty((0, 2)), *(p.vertices for p in paths)])
        )
        assert not any(text.get_window_extent().count_contains(drawn) for text in axes.texts)
