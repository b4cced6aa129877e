"""The command line, with one module for each command."""

from foodweb.cli._main import main

__all__ = ["main"]
