"""Check the claims of a population model: equilibria, stability, proofs and simulations."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from foodweb.errors import ClaimError, ContinuumError, FoodwebError, ModelError, SimulationError

if TYPE_CHECKING:
    from foodweb import checks, plots, theorems
    from foodweb._analysis.textbook import (
        characteristic,
        hurwitz,
        linear_chain,
        lyapunov_coefficient,
        volterra,
    )
    from foodweb._claims.chapter import Chapter
    from foodweb.explorer import Prediction, explore
    from foodweb.model import Model
    from foodweb.notation import say, show, table
    from foodweb.proof import prove

__version__ = "0.4.0"

# Loaded on first use, so that `foodweb --help` imports no numerical library.
_HOMES = {
    "Chapter": "_claims.chapter",
    "Model": "model",
    "Prediction": "explorer",
    "characteristic": "_analysis.textbook",
    "explore": "explorer",
    "hurwitz": "_analysis.textbook",
    "linear_chain": "_analysis.textbook",
    "lyapunov_coefficient": "_analysis.textbook",
    "prove": "proof",
    "say": "notation",
    "show": "notation",
    "table": "notation",
    "volterra": "_analysis.textbook",
}
_MODULES = ("checks", "explorer", "model", "notation", "plots", "proof", "results", "theorems")

__all__ = [
    "Chapter",
    "ClaimError",
    "ContinuumError",
    "FoodwebError",
    "Model",
    "ModelError",
    "Prediction",
    "SimulationError",
    "characteristic",
    "checks",
    "explore",
    "hurwitz",
    "linear_chain",
    "lyapunov_coefficient",
    "plots",
    "prove",
    "say",
    "show",
    "table",
    "theorems",
    "volterra",
]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"foodweb.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'foodweb' has no attribute {name!r}")
    return getattr(import_module(f"foodweb.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES, "errors", "__version__"})
