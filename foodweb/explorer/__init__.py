"""Live explorers. The browser does the integration, so one works with or without a kernel."""

# ruff: noqa: F401
from foodweb.explorer._counterexamples import counterexample
from foodweb.explorer._explore import Explorer, explore
from foodweb.explorer._page import excerpt
from foodweb.explorer._predictions import Prediction
from foodweb.explorer._scripts import PAGE_SCRIPT, STYLE_SHEET

__all__ = ["Explorer", "Prediction", "explore"]
