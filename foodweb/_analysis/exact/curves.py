"""Curves of equilibria along one parameter, and the values at which anything on them can change.

A curve is studied through its projections: for each variable, a polynomial in that variable and
the parameter which vanishes on the curve. Between two `cuts` the real roots of a projection neither
meet, nor pass zero or infinity, so the k-th root is a continuous function of the parameter.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly

from foodweb._analysis.exact.algebraic import Number, beside, identity, isolate, roots_of
from foodweb._analysis.exact.faces import (
    Face,
    Interval,
    Piece,
    RationalSystem,
    can_vanish,
    supports,
)
from foodweb._analysis.exact.polynomials import (
    Point,
    normal_form,
    to_fractions,
    to_integers,
    value_at,
)
from foodweb._analysis.exact.stability import coefficients, determinant, hurwitz_minor, minors

_PLANE = fmpq_mpoly_ctx.get(("v", 2), "degrevlex")  # the height, then the parameter


@dataclass(frozen=True)
class Projection:
    """A polynomial in a height and the parameter, with no repeated factor.

    Factors in the parameter alone are vertical lines, and are kept apart. Nor is the height itself
    a factor.
    """

    polynomial: fmpq_mpoly
    vertical: fmpq_poly
    rows: list[fmpq_poly]  # the coefficient of each power of the height, lowest first

    def at(self, value: fmpq) -> fmpq_poly:
        """The polynomial in the height at a rational value of the parameter."""
        return fmpq_poly([row(value) for row in self.rows])

    def over(self, value: Number) -> list[Number]:
        """The same at an algebraic value, as coefficients from the lowest."""
        return [value.field(row(value.polynomial)) for row in self.rows]

    def at_height(self, height: fmpq) -> fmpq_poly:
        """The polynomial in the parameter at one height."""
        return sum((row * height**k for k, row in enumerate(self.rows)), fmpq_poly(0))

    def critical(self) -> list[fmpq_poly]:
        """Polynomials that vanish where the roots in the height meet, or pass zero or infinity."""
        meeting = _rows(self.polynomial.discriminant(0)) if len(self.rows) > 2 else []
        return [self.vertical, self.rows[0], self.rows[-1], *meeting]


def _relation(basis: Sequence[fmpz_mpoly], height: fmpz_mpoly, parameter: fmpz_mpoly) -> fmpq_mpoly:
    """The first linear relation among the products of powers of two polynomials, modulo a basis."""
    rules = list(map(to_fractions, basis))
    up, along = to_fractions(height), to_fractions(parameter)
    u, v = _PLANE.gens()
    products = [(up**0, u**0)]  # those of one degree: each in the unknowns, and in the plane
    pivots: dict[tuple, tuple[fmpq_mpoly, fmpq_mpoly]] = {}  # by leading monomial
    while True:
        products = [(normal_form(form, rules), term) for form, term in products]
        for form, relation in products:  # Gaussian elimination, one row at a time
            while form and form.monomial(0) in pivots:
                pivot, combination = pivots[form.monomial(0)]
                ratio = form.leading_coefficient() / pivot.leading_coefficient()
                form, relation = form - ratio * pivot, relation - ratio * combination
            if not form:
                return relation
            pivots[form.monomial(0)] = form, relation
        form, term = products[0]
        products = [(form * along, term * v), *((f * up, t * u) for f, t in products)]


def _rows(polynomial: fmpq_mpoly) -> list[fmpq_poly]:
    heights, widths = (range(int(k) + 1) for k in polynomial.degrees())
    return [fmpq_poly([polynomial[i, j] for j in widths]) for i in heights]


class Curve:
    """The equilibria of one `Piece` as the parameter varies."""

    def __init__(self, piece: Piece, interval: Interval) -> None:
        self.piece, self.interval = piece, interval
        self.face, self.system = piece.face, piece.face.system

    @cached_property
    def candidates(self) -> list[tuple[Point, bool]]:
        """Where an eigenvalue is zero (True), or a pair sums to zero (False).

        If that holds on a whole family of equilibria, only the simple solutions are listed.
        """
        return [
            (point, zero)
            for zeros, zero in self._zeros
            for point in zeros.points(_transversality(zeros) if zeros.dimension > 0 else 1)
        ]

    @cached_property
    def degenerate(self) -> bool:
        """Whether a test vanishes, within the interval, at points that are not `candidates`."""
        families = [zeros for zeros, _ in self._zeros if zeros.dimension > 0]
        singular = (sp.Eq(self.system.ring.to_sympy(_transversality(z)), 0) for z in families)
        return any(
            zeros.sample(condition, *self.interval.conditions) is not None
            for zeros, condition in zip(families, singular, strict=True)
        )

    @cached_property
    def projections(self) -> dict[int, Projection]:
        """The projection of each variable that is present."""
        return {i: self._projection(self.system.ring.gens[i]) for i in self.face.support}

    @cached_property
    def ends(self) -> list[Number]:
        """Where a branch may reach infinity or a zero divisor, or cross an edge of the orthant."""
        system, found = self.system, self._poles
        for i, plane in self.projections.items():
            fed = system.tops[i].subs({i: 0})
            found = [*found, plane.rows[-1], *([plane.rows[0]] if fed else [])]
        return roots_of(found)

    @cached_property
    def cuts(self) -> list[Number]:
        """Values between which branches keep their number, order, signs and stability."""
        found = [p for plane in self.projections.values() for p in plane.critical()]
        if any(zeros.dimension > 0 for zeros, _ in self._zeros):
            found += self._finer_tests()
        tested = [point[self.system.size] for point, _ in self.candidates]
        return [*roots_of([*found, *self._poles]), *self.system.poles, *tested]

    @property
    def has_branches(self) -> bool:
        """False if the equilibria are confined to single values of the parameter, or a surface."""
        return self._lines.dimension == 1 and all(
            len(s.rows) > 1 for s in self.projections.values()
        )

    def section(self, value: fmpq, *, signed: bool = False) -> list[Point]:
        """The equilibria at a value of the parameter that is not a cut."""
        section = self._lines.meet(self.system.ring.gens[self.system.size] * value.q - value.p)
        simple = self.face.regularity() if section.dimension > 0 else 1
        return list(section.points(simple, signed=signed))

    @cached_property
    def _lines(self) -> Piece:
        """The piece without any surfaces."""
        return self.piece if self.piece.dimension < 2 else self.piece.away(self.face.regularity())

    def _projection(self, height: fmpz_mpoly) -> Projection:
        """The plane curve that a function and the parameter trace along this curve."""
        relation = _relation(self._lines.basis, height, self.system.ring.gens[self.system.size])
        factors, one = [f for f, _ in relation.factor()[1]], _PLANE.constant(1)
        vertical = math.prod((f for f in factors if not f.degrees()[0]), start=one)
        rest = math.prod((f for f in factors if f.degrees()[0] and len(f) > 1), start=one)
        return Projection(rest, _rows(vertical)[0], _rows(rest))

    @cached_property
    def _poles(self) -> list[fmpq_poly]:
        """Polynomials in the parameter that vanish where a divisor tends to zero on the curve."""
        size, restricted = self.system.size, map(self.face.restrict, self.system.divisor_factors)
        at_origin: dict = dict.fromkeys(range(size), 0)
        risky = (d for d in restricted if can_vanish(d, size) or not d.subs(at_origin))
        return [self._projection(divisor).rows[0] for divisor in risky]

    @cached_property
    def _polynomials(self) -> list[list[fmpq_mpoly]]:
        """The characteristic polynomial of each diagonal block of the Jacobian."""
        face, system = self.face, self.system
        reciprocals = [system.over_denominator * (face.denominator / b) for b in face.bottoms]
        jacobian = [
            [self._reduced(to_fractions(face.restrict(s) * reciprocal)) for s in row]
            for row, reciprocal in zip(system.slopes, reciprocals, strict=True)
        ]
        parts = ([[jacobian[i][j] for j in block] for i in block] for block in blocks(jacobian))
        return [list(map(self._reduced, coefficients(rows))) for rows in parts]

    @cached_property
    def _zeros(self) -> list[tuple[Piece, bool]]:
        """For each block, where its determinant or the Hurwitz minor Δn−1 vanishes."""
        tests = []
        for polynomial in self._polynomials:
            tests.append((polynomial[-1], True))
            if len(polynomial) > 2:
                tests.append((hurwitz_minor(polynomial, len(polynomial) - 2), False))
        return [(self.piece.meet(to_integers(self._reduced(test))), zero) for test, zero in tests]

    def _finer_tests(self) -> Iterator[fmpq_poly]:
        """Where stability can change although a test is zero all along a branch.

        Another coefficient or minor must then vanish, or two pairs on the axis must collide.
        """
        *others, eigenvalue = self._rules[0].context().gens()  # no curve uses the last unknown
        for polynomial in self._polynomials:
            whole = reduce(lambda total, c: total * eigenvalue + c, polynomial)
            collision = [whole.discriminant(len(others))] if len(polynomial) > 4 else []
            for test in [*polynomial[1:], *minors(polynomial)[1:], *collision]:
                plane = self._projection(to_integers(self._reduced(test)))
                yield from (plane.vertical, plane.rows[0])

    @cached_property
    def _rules(self) -> list[fmpq_mpoly]:
        return list(map(to_fractions, self.piece.basis))

    def _reduced(self, polynomial: fmpq_mpoly | int) -> fmpq_mpoly:
        return normal_form(0 * self._rules[0] + polynomial, self._rules)


def blocks(*matrices: Sequence[Sequence[object]]) -> list[list[int]]:
    """The diagonal blocks of the finest block-triangular form that some matrices share."""
    size = len(matrices[0])
    pattern = sp.Matrix(size, size, lambda i, j: int(any(m[i][j] for m in matrices)))
    return pattern.strongly_connected_components()


def _transversality(zeros: Piece) -> fmpz_mpoly:
    """A polynomial that is non-zero only at simple, hence isolated, solutions."""
    system = zeros.face.system
    unknowns, zero = [*zeros.face.support, system.size], 0 * system.over_denominator
    if len(zeros.factors) != len(unknowns):
        return zero
    # A test may hold u = 1/D, whose derivative is −u² times that of D.
    u, denominator = system.over_denominator, zeros.face.denominator
    place = system.ring.gens.index(u)
    return zero + determinant(
        [
            [
                f.derivative(j) - f.derivative(place) * u**2 * denominator.derivative(j)
                for j in unknowns
            ]
            for f in zeros.factors
        ]
    )


class CurveSet:
    """All the curves of a model, each made once."""

    def __init__(self, system: RationalSystem, interval: Interval) -> None:
        self.system, self.interval = system, interval
        self._face = cache(partial(Face, system))
        self._curves: dict[tuple, Curve] = {}

    def curves(self) -> Iterator[Curve]:
        """The curves that may enter the orthant."""
        for face in map(self._face, supports(self.system.size)):
            yield from self._on(face, face.choices())

    def arrivals(self, point: Point) -> list[list[Point]]:
        """One equilibrium on each real branch that tends to a point: from below, and from above.

        A box around the point holds no other root of any projection at that parameter value.
        Until a root meets a wall of the box, therefore, all that is inside came from the point.
        """
        size, value = self.system.size, point[self.system.size]
        boxes, cuts = {}, []
        for curve in self._through(point):
            planes = curve.projections
            box = boxes[curve] = {i: isolate(planes[i].over(value), point[i]) for i in planes}
            cuts += [*curve.cuts, *roots_of(planes[i].at_height(h) for i in box for h in box[i])]
        sides = []
        for nearby in (beside(value, cuts, side) for side in (-1, 1)):
            inside = (
                near
                for curve, box in boxes.items()
                for near in curve.section(nearby, signed=True)
                if all((near[i] - a).sign() > 0 > (near[i] - b).sign() for i, (a, b) in box.items())
            )
            sides.append(list({identity(near[:size]): near for near in inside}.values()))
        return sides

    def _through(self, point: Point) -> Iterator[Curve]:
        """The curves that may pass through a point, though they lie outside the orthant."""
        system = self.system
        present = [i for i in range(system.size) if point[i]]
        loose = [
            i
            for i, top in enumerate(system.tops)
            if not point[i] and (top.subs({i: 0}) or not value_at(system.slopes[i][i], point))
        ]
        for chosen in supports(len(loose)):
            face = self._face(tuple(sorted([*present, *(loose[k] for k in chosen)])))
            choices = [[f for f in row if not value_at(f, point)] for row in face.factors]
            yield from (curve for curve in self._on(face, choices) if curve.has_branches)

    def _on(self, face: Face, choices: Sequence[Sequence[fmpz_mpoly]]) -> Iterator[Curve]:
        for factors in itertools.product(*choices):
            key = (face.support, *map(str, factors))
            if key not in self._curves:
                self._curves[key] = Curve(face.piece(factors), self.interval)
            if self._curves[key].piece.dimension >= 0:
                yield self._curves[key]
