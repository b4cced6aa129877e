"""Figures in one colour-blind-safe style. `present` shows one with its text and its check."""

from foodweb.plots._cycles import cycles
from foodweb.plots._diagram import diagram
from foodweb.plots._present import present
from foodweb.plots._present import render as render
from foodweb.plots._regions import mark, on_grid, regions
from foodweb.plots._runs import portrait, series, trajectory
from foodweb.plots._stability import stability_map
from foodweb.plots._style import COLOURS as COLOURS
from foodweb.plots._style import panels
from foodweb.plots._web import links, web

__all__ = [
    "cycles",
    "diagram",
    "links",
    "mark",
    "on_grid",
    "panels",
    "portrait",
    "present",
    "regions",
    "series",
    "stability_map",
    "trajectory",
    "web",
]
