"""Check the claims of a population model: equilibria, stability, proofs and simulations."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from foodweb.errors import ClaimError, ContinuumError, FoodwebError, ModelError, SimulationError

if TYPE_CHECKING:
    from foodweb.claims import Chapter
    from foodweb.delay import linear_chain
    from foodweb.explorer import Prediction, explore
    from foodweb.lyapunov import volterra
    from foodweb.model import Model
    from foodweb.notation import say, show, table
    from foodweb.proof import prove
    from foodweb.stability import characteristic, hurwitz

# Loaded on first use, so that `foodweb --help` imports no numerical library.
_HOMES = {
    "Chapter": "claims",
    "Model": "model",
    "Prediction": "explorer",
    "characteristic": "stability",
    "explore": "explorer",
    "hurwitz": "stability",
    "linear_chain": "delay",
    "prove": "proof",
    "say": "notation",
    "show": "notation",
    "table": "notation",
    "volterra": "lyapunov",
}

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
    "explore",
    "hurwitz",
    "linear_chain",
    "prove",
    "say",
    "show",
    "table",
    "volterra",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'foodweb' has no attribute {name!r}")
    return getattr(import_module(f"foodweb.{_HOMES[name]}"), name)
