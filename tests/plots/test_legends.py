"""A figure is sharp, and its legends cover no data."""

import struct

import numpy as np
import pytest

from foodweb import plots
from foodweb.plots._present import render

T = np.linspace(0, 1, 400)
FILLERS = {
    "lines": lambda ax, k: ax.plot(T, np.sin(150 * T), label=f"wave {k}"),
    "a band": lambda ax, k: ax.fill_between(T, 0, 1, label="band"),
    "dots": lambda ax, k: ax.scatter(T, np.sin(1e4 * T**2), label="dots"),
    "bars": lambda ax, k: ax.bar([0, 1], [1, 1], 1, label="bars"),
}


@pytest.mark.parametrize("filler", FILLERS)
def test_a_legend_leaves_full_axes(filler):
    axes = plots.panels(2)
    for k, ax in enumerate(axes):
        FILLERS[filler](ax, k)
        ax.set_title("A title")
        ax.legend()
    labels = {text.get_text() for ax in axes for text in ax.get_legend().get_texts()}
    render(figure := axes[0].figure, "png")
    figure.draw_without_rendering()
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in axes))]
    assert {text.get_text() for legend in legends for text in legend.get_texts()} == labels
    for box in (legend.get_window_extent() for legend in legends):
        assert box.y1 <= figure.bbox.y1
        assert not box.count_overlaps(
            [a.get_window_extent() for ax in axes for a in (ax, ax.title)]
        )


def test_a_legend_with_room_stays_and_the_image_is_dense():
    ax = plots.panels()
    ax.plot(T, T, label="line")
    legend = ax.legend()
    (width,) = struct.unpack(">I", render(ax.figure, "png")[16:20])
    assert ax.get_legend() is legend
    assert width == pytest.approx(2 * 96 * ax.figure.get_figwidth(), abs=1)
