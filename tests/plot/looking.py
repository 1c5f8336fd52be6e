"""Measuring a figure as it is drawn."""

from itertools import combinations

import numpy as np
from matplotlib.text import Text

import circstats as cs


def deg(values, **scale):
    return cs.Angles(values, "deg", **scale)


def bare(polar=False, size=(4.8, 5.3)):
    return cs.plot.new_figure(*size).add_subplot(polar=polar)


def part(ax, gid):
    (artist,) = (child for child in ax.get_children() if child.get_gid() == gid)
    return artist


def texts(ax, gid):
    return [text.get_text() for text in ax.texts if text.get_gid() == gid]


def legend(parent):
    key = parent.get_legend() if hasattr(parent, "get_legend") else parent.legends[0]
    return [text.get_text() for text in key.get_texts()]


def on_screen(ax, transform, points):
    """Places on the screen as complex numbers: 1 is the right of the circle, and 1j its top."""
    circle = part(ax, "circle")
    centre, right = circle.get_transform().transform([(0, 0), (1, 0)]) @ [1, 1j]
    return (transform.transform(points) @ [1, 1j] - centre) / abs(right - centre)


def outlines(ax, gid):
    shapes = part(ax, gid)
    return [on_screen(ax, shapes.get_transform(), path.vertices) for path in shapes.get_paths()]


def centres(ax, gid="dots"):
    dots = part(ax, gid)
    return on_screen(ax, dots.get_offset_transform(), dots.get_offsets())


def area(outline):
    return abs((outline.conj() * np.roll(outline, 1)).imag.sum()) / 2


def heading(outline):
    """The direction on the screen of the middle of a shape's outer edge."""
    middle = np.unique(outline[abs(outline) > 0.9999 * abs(outline).max()]).mean()
    return middle / abs(middle)


def label_boxes(figure):
    """The text and the box of every label that is really drawn."""
    drawn, draw = [], Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn.append((text.get_text(), text.get_window_extent(renderer)))
        draw(text, renderer)

    Text.draw = record
    try:
        figure.canvas.draw()
    finally:
        Text.draw = draw
    return drawn


def assert_tidy(figure):
    """No label leaves the figure or overlaps another."""
    boxes, page = label_boxes(figure), figure.bbox.padded(1)
    assert boxes
    assert not [t for t, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))]
    pairs = combinations(boxes, 2)
    assert not [(s, t) for (s, a), (t, b) in pairs if a.padded(-0.5).overlaps(b.padded(-0.5))]
