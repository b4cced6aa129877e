"""The standard theorems of population models, decided from their statements alone.

Each statement is about all values of the parameters that meet `given`, whatever values
the model holds. The result is a check. It holds if a small checker has accepted a proof by textbook
theorems, and something meets `given`. It fails if the checker has accepted an exact
counterexample. Otherwise it is undecided, and says what was tried.

The functions share these arguments.

- `present` names the positive variables of an equilibrium: by default all, and "" for the origin.
- `given` is text such as "b >= 0, -1 < m < 1, b < d/2", or a sympy relation, or a list of these. A
  variable in it means that equilibrium's coordinate. A parameter is positive unless a range in
  text gives it a number at or below zero as its lower end. sympy takes the model's symbols as
  positive, so it turns `y > 0` into True even if y is absent.
- `at` pins parameters. With `at=model.values` the statement is about the model's own values.
- `constants` lists further symbols that `given` or `function` may use, as in "for some β > 1".
  The statement is about all their positive values that meet `given`.
- `timeout` limits the whole call, in seconds.
"""

from foodweb.theorems._result import Theorem
from foodweb.theorems._statements import (
    bounded,
    count,
    exists,
    fold,
    globally_stable,
    hopf,
    permanent,
    positive,
    saddle,
    stable,
    transcritical,
    unique,
    unstable,
)

__all__ = [
    "Theorem",
    "bounded",
    "count",
    "exists",
    "fold",
    "globally_stable",
    "hopf",
    "permanent",
    "positive",
    "saddle",
    "stable",
    "transcritical",
    "unique",
    "unstable",
]
