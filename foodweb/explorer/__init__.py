"""Live explorers. The browser does the integration, so one works with or without a kernel."""

# ruff: noqa: F401
from foodweb.explorer._explore import Explorer, Prediction, explore
from foodweb.explorer._page import PAGE_SCRIPT, STYLE_SHEET, excerpt

__all__ = ["Explorer", "Prediction", "explore"]
