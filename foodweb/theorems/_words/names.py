"""The theorems that a proof calls by name. `book/glossary.md` has an entry for each."""

from foodweb.theorems._words.steps import Named

NAGUMO = Named("Nagumo's theorem", "nagumo", "no rate points out of the orthant.")
GRONWALL = Named(
    "Grönwall's inequality", "gronwall", "no variable can decay faster than exponentially."
)
COMPARISON = Named(
    "the comparison theorem", "comparison", "each rate is at most that of a simpler equation."
)
LIMIT_SETS = Named(
    "the invariance of limit sets", "limit-sets", "the function falls wherever it is too large."
)
HUTSON = Named(
    "Hutson's theorem on average Lyapunov functions",
    "hutson",
    "solutions are bounded, and each species grows when it is rare.",
)
CONVERGENCE = Named(
    "convergence to an equilibrium", "lasalle", "a positive equilibrium attracts every solution."
)
SUBSTITUTION = Named("substitution", "equilibria", "we give the point, and check it.")
QUADRATIC = Named(
    "the quadratic formula", "equilibria", "the equations come down to one quadratic."
)
INTERMEDIATE = Named(
    "the intermediate value theorem",
    "equilibria",
    "the equations come down to one polynomial, which changes its sign.",
)
BROUWER = Named(
    "permanence and Brouwer's fixed point theorem",
    "brouwer",
    "no species can die out, and that forces an equilibrium.",
)
EXACT = Named("exact solution", "equilibria", "no parameter is free, so we solve the equations.")
ELIMINATION = Named("elimination", "equilibria", "one more solution would be a contradiction.")
COUNTING = Named(
    "counting zeros", "equilibria", "we bound the number of solutions of the equations."
)
DESCARTES = Named(
    "Descartes' rule of signs", "descartes", "the equations come down to one polynomial."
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
)
POINCARE = Named(
    "the Poincaré–Bendixson theorem",
    "poincare-bendixson",
    "in the plane, a bounded solution that cannot cycle must settle.",
)
CONSTANT_TOTAL = Named(
    "reduction to a constant total",
    "limit-sets",
    "a total settles, which leaves one variable fewer.",
)
EXTINCTION = Named(
    "the comparison theorem",
    "comparison",
    "within the bounds the absent species die out, and the others then settle.",
)
