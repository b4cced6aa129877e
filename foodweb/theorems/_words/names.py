"""The theorems that a proof calls by name. `book/glossary.md` has an entry for each."""

from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._words.steps import Named

_POSITIVE = "Solutions stay positive"
_EXISTS = "There is an equilibrium"
_NO_MORE = "Their number has a limit"
_CONVERGES = "Solutions tend to the equilibrium"

NAGUMO = Named("Nagumo's theorem", "nagumo", "no rate points out of the orthant.", _POSITIVE)
GRONWALL = Named(
    "Grönwall's inequality",
    "gronwall",
    "no variable can decay faster than exponentially.",
    _POSITIVE,
)
COMPARISON = Named(
    "the comparison theorem",
    "comparison",
    "each rate is at most that of a simpler equation.",
    "Solutions are bounded",
)
LIMIT_SETS = Named(
    "the invariance of limit sets", "limit-sets", "the function falls wherever it is too large."
)
HUTSON = Named(
    "Hutson's theorem on average Lyapunov functions",
    "hutson",
    "solutions are bounded, and each species grows when it is rare.",
    "The system is permanent",
)
CONVERGENCE = Named(
    "convergence to an equilibrium", "lasalle", "a positive equilibrium attracts every solution."
)
SUBSTITUTION = Named("substitution", "equilibria", "we give the point, and check it.", _EXISTS)
QUADRATIC = Named(
    "the quadratic formula", "equilibria", "the equations come down to one quadratic.", _EXISTS
)
INTERMEDIATE = Named(
    "the intermediate value theorem",
    "equilibria",
    "the equations come down to one polynomial, which changes its sign.",
    _EXISTS,
)
BROUWER = Named(
    "permanence and Brouwer's fixed point theorem",
    "brouwer",
    "no species can die out, and that forces an equilibrium.",
    _EXISTS,
)
EXACT = Named(
    "exact solution", "equilibria", "no parameter is free, so we solve the equations.", _EXISTS
)
ELIMINATION = Named(
    "elimination",
    "equilibria",
    "one more solution would be a contradiction.",
    "There is no other equilibrium",
)
COUNTING = Named(
    "counting zeros", "equilibria", "we bound the number of solutions of the equations."
)
SOLVING = Named("solving the equations", "equilibria", "they allow just one point.", _NO_MORE)
DESCARTES = Named(
    "Descartes' rule of signs",
    "descartes",
    "the equations come down to one polynomial.",
    _NO_MORE,
)
ROUTH_HURWITZ = Named(
    "the Routh–Hurwitz criterion",
    "routh-hurwitz",
    "the signs of a few quantities tell where the eigenvalues lie.",
)
LIU = Named(
    "Liu's criterion", "liu", "one Hurwitz minor passes through zero, and with it one real part."
)
SOTOMAYOR = Named(
    "Sotomayor's conditions",
    "sotomayor",
    "one eigenvalue is zero, and the terms that then decide are not.",
)
LASALLE = Named(
    "LaSalle's invariance principle",
    "lasalle",
    "a function never rises, and stays level only at the equilibrium.",
    _CONVERGES,
)
POINCARE = Named(
    "the Poincaré–Bendixson theorem",
    "poincare-bendixson",
    "in the plane, a bounded solution that cannot cycle must settle.",
    _CONVERGES,
)
CONSTANT_TOTAL = Named(
    "reduction to a constant total",
    "limit-sets",
    "a total settles, which leaves one variable fewer.",
    _CONVERGES,
)
EXTINCTION = Named(
    "extinction within the bounds",
    "extinction",
    "the absent species die out, and the others then settle.",
    _CONVERGES,
)

# What a counterexample to each kind of statement shows.
REFUTATIONS = {
    Claim.POSITIVE: "a point of the boundary at which a rate points outwards",
    Claim.BOUNDED: "solutions that stay above any given bound",
    Claim.BELOW_BOUND: "a solution that stays above the bound",
    Claim.PERMANENT: "that not all positive solutions end up between the same positive levels",
    Claim.EXISTS: "that the equations of an equilibrium contradict each other",
    Claim.COUNT: "that there are more equilibria than it says, or fewer",
    Claim.UNIQUE: "two different equilibria",
    Claim.STABLE: "an equilibrium that does not attract",
    Claim.UNSTABLE: "an equilibrium that is stable",
    Claim.SADDLE: "an equilibrium whose eigenvalues are not those of a saddle",
    Claim.HOPF: "an equilibrium that fails a condition of [Liu's criterion](#liu)",
    Claim.FOLD: "an equilibrium that fails one of [Sotomayor's conditions](#sotomayor)",
    Claim.TRANSCRITICAL: "an equilibrium that fails one of [Sotomayor's conditions](#sotomayor)",
    Claim.GLOBALLY_STABLE: "that some positive solutions do not tend to the equilibrium",
}
