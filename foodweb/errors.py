"""The errors that foodweb raises on purpose. Each message names its cause."""


class FoodwebError(ValueError):
    """Base class. The command line prints these without a traceback."""


class ModelError(FoodwebError):
    """A model, or a value given to it, cannot be used."""


class ContinuumError(ModelError):
    """The equilibria form a line or a surface, so they cannot be listed as points."""


class SimulationError(FoodwebError):
    """A solution cannot be started or continued."""


class ClaimError(FoodwebError):
    """A check disagrees with what its chapter says."""
