"""Systems on which to hand the checker an argument directly."""

import sympy as sp

from foodweb import Model
from foodweb.model import problem_of
from foodweb.theorems._checker.algebra.placeholders import Star
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.statement import read
from foodweb.theorems._search import EFFORTS, Search
from foodweb.theorems._task import Task

x, y, z, w, a, d, r, K = sp.symbols("x y z w a d r K", positive=True)
X, Y = Star(x), Star(y)
ONE, ZERO = sp.S.One, sp.S.Zero
PREDATION = "x' = x*(2 - x - y); y' = 3*y*(x - 1)"
ENRICHMENT = "x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 1/2)"


def text(equations):
    return Model.from_text(equations.replace(";", "\n"))


def statement(claim, equations, given=(), **more):
    (case,) = read(Task(claim, problem_of(text(equations)), given, **more).written())
    return case


def search(plans=None):
    """An honest search, but for the plans of some claims."""
    found = Search(EFFORTS[1], 1e18)
    honest = found.plan
    found.plan = lambda s, claim, *about: (plans or {}).get(claim) or honest(s, claim, *about)
    return found


def family(equations):
    return statement(Claim.POSITIVE, equations).system(search())
