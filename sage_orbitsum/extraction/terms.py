"""Steps 3 and 4 of Algorithm 2: bound a term p3 F(p1, p2) in one embedding, and walk through the orders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations, product
from math import prod
from typing import Any, NamedTuple

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from ..algebra.domain import Exponent, coefficients_in, number_of_terms, parts
from ..algebra.printing import irreducible_factors
from ..series import plane
from ..series.bounds import SupportBound, composition, union
from ..series.branches import TiedOrderError
from ..series.embedding import Embedding
from ..series.estimates import Estimate, estimate, first_exponent
from ..series.puiseux import PuiseuxSeries
from .support import Support, quadrant

#: Up to this degree of the field, a fraction with so few terms is also bounded through its minimal
#: polynomial.
_SMALL_FIELD, _SHORT_FRACTION = 8, 40
#: It is open whether the orders fall into finitely many classes, so their number needs a limit.
_MOST_ORDERS = 60


class Term(NamedTuple):
    """``coefficient`` times F(``first``, ``second``), with elements of an embedding's field."""

    first: Any
    second: Any
    coefficient: Any


class Orders:
    """The weights to try: one from each class of orders that the computations so far tell apart."""

    def __init__(self) -> None:
        self._walls: set[Exponent] = set()

    def separate(self, directions: set[Exponent]) -> None:
        """Note that an attempt holds just for the orders in which ``directions`` are below 0."""
        rays = plane.cone_generators(ray[:2] for ray in directions)
        normals = ((sign * ray[1], -sign * ray[0]) for ray in rays for sign in (1, -1))
        self._walls.update(n for n in normals if all(plane.dot(n, ray) <= 0 for ray in rays))

    @contextmanager
    def attempt(self, weight: Exponent) -> Iterator[None]:
        """Run an attempt. If the weight turns out to have a tie, end it and try the orders on both sides."""
        try:
            yield
        except TiedOrderError:
            self._walls.add(weight)

    def __iter__(self) -> Iterator[Exponent]:
        tried: list[Exponent] = []
        while len(tried) < _MOST_ORDERS:
            weight = next((w for w in plane.sector_weights(self._walls) if w not in tried), None)
            if weight is None:
                return
            tried.append(weight)
            yield weight


class Bounds:
    """
    Support bounds for the elements of ``embedding``. They may involve ``t``, in which they are expanded
    first.
    """

    def __init__(self, embedding: Embedding, support: Support, t: Any = None) -> None:
        self.embedding, self.support, self.t = embedding, support, t
        self._estimates: dict[Any, Estimate] = {}
        self._bounds: dict[tuple[Any, bool], SupportBound] = {}

    def _by_power_of_t(self, polynomial: Any) -> list[Any]:
        coefficients = [polynomial] if self.t is None else coefficients_in(polynomial, self.t)
        return [c for c in coefficients if not self.embedding.tower.is_zero(c)]

    def _is_free_of_t(self, element: Any) -> bool:
        return self.t is None or all(part.degree(self.t) <= 0 for part in parts(element))

    def _estimate(self, polynomial: Any) -> Estimate:
        if polynomial not in self._estimates:
            self._estimates[polynomial] = estimate(self.embedding, polynomial)
            self.embedding.directions.update(self._estimates[polynomial].directions)
        return self._estimates[polynomial]

    def _polynomial(self, polynomial: Any) -> SupportBound:
        return union(self._estimate(c).bound for c in self._by_power_of_t(polynomial))

    def leading(self, polynomial: Any) -> Estimate:
        """Return what is known of the first coefficient in t of a non-zero polynomial."""
        return self._estimate(self._by_power_of_t(polynomial)[0])

    def _inverse(self, polynomial: Any) -> SupportBound:
        shift = SupportBound.shifted_cones([plane.scale(-1, self.leading(polynomial).lead)])
        return (self._polynomial(polynomial) + shift).powers() + shift

    def of(self, element: Any, whole: bool = False) -> SupportBound:
        """Return a bound for a fraction: factor by factor or, if ``whole``, from its minimal polynomial."""
        if (element, whole) not in self._bounds:
            self._bounds[element, whole] = self._bound(element, whole)
        return self._bounds[element, whole]

    def _bound(self, element: Any, whole: bool) -> SupportBound:
        rational = self.embedding.tower.rational_value(element)
        is_short = number_of_terms(element) <= _SHORT_FRACTION
        if rational is None and whole and is_short and self._is_free_of_t(element):
            return self.embedding.branch(element).plane_bound()
        numerator, denominator = parts(element if rational is None else rational)
        if rational is not None:
            return self._polynomial(numerator) + self._inverse(denominator)
        bound = SupportBound.shifted_cones([(0, 0)])
        for side, bound_of in ((numerator, self._polynomial), (denominator, self._inverse)):
            for factor, power in irreducible_factors(side):
                for _ in range(power):
                    bound += bound_of(factor)
        return bound

    def has_small_field(self) -> bool:
        """Return whether the minimal polynomials of arbitrary elements can be afforded."""
        return self.embedding.tower.degree() <= _SMALL_FIELD

    def _group_bound(self, terms: Sequence[Term], whole: bool) -> SupportBound:
        if len(terms) == 1:
            first, second, coefficient = (self.of(element, whole) for element in terms[0])
            return coefficient + self.support.plane.compose(first, second)
        # Summing first leaves out what cancels between the terms.
        initial, symmetric = self.moments(terms)
        powers = union(self.of(c, whole) for c in symmetric).powers()
        return union(self.of(moment, whole) for moment in initial.values()) + powers

    def needs_whole(self, terms: Sequence[Term]) -> bool:
        """
        Return whether to bound the parts of ``terms`` from their minimal polynomials, since the factors will
        not do.
        """
        return (
            bool(self.embedding.roots)
            and self.has_small_field()
            and not self._group_bound(terms, False).misses_quadrant()
        )

    def moments(self, terms: Sequence[Term]) -> tuple[dict[Exponent, Any], list[Any]]:
        """
        Return the first moments of a sum of terms, and the coefficients of the recurrences for the others.
        """
        sides = [list(dict.fromkeys(term[axis] for term in terms)) for axis in (0, 1)]
        initial = {
            (i, j): sum(term.coefficient * term.first**i * term.second**j for term in terms)
            for i, j in product(*(range(len(side)) for side in sides))
        }
        symmetric = [sum(map(prod, combinations(side, k + 1))) for side in sides for k in range(len(side))]
        return initial, symmetric

    def _corners(self, term: Term, factor: SupportBound) -> list[Exponent] | None:
        """
        Return the vertices of the set in x, y and t where the term's bound meets the quadrant, if that is
        bounded.
        """
        if self.support.layer is None or not self._is_free_of_t(term.coefficient):
            return None
        first, second, corners = self.of(term.first), self.of(term.second), []
        for piece, other in product(self.support.pieces, factor.pieces):
            vertices, rays = composition(piece, first, second)
            shifted = [plane.add(v, (*w, 0)) for v in vertices for w in other.vertices]
            directions = [ray for ray in (*rays, *((*r, 0) for r in other.rays)) if any(ray)]
            common = Polyhedron(vertices=shifted, rays=directions, base_ring=QQ) & quadrant()
            if not common.is_compact():
                return None
            corners += [tuple(vertex) for vertex in common.vertices_list()]
        return corners

    def _coefficients_vanish(self, term: Term) -> bool:
        """
        Return whether the term's bound meets the quadrant in a bounded set, where all its coefficients are 0.
        """
        corners = self._corners(term, self.of(term.coefficient))
        if corners is None or self.support.layer is None:
            return False
        for n in range(int(max((corner[2] for corner in corners), default=-1)) + 1):
            value = sum(c * term.first**i * term.second**j for (i, j), c in self.support.layer(n).items())
            series = PuiseuxSeries(self.embedding.branch(term.coefficient * value), self.embedding.order)
            if any(
                min(exponent) >= 0 for exponent in series._terms_within([corner[:2] for corner in corners])
            ):
                return False
        return True

    def hopeless(self, term: Term) -> SupportBound | None:
        """
        Return a part of the term's bound that already fails, if the first term of its coefficient gives one.
        """
        if self.embedding.tower.is_zero(term.coefficient):
            return None
        ends = (
            first_exponent(self.embedding, self._by_power_of_t(part)[0]) for part in parts(term.coefficient)
        )
        first = SupportBound.shifted_cones([plane.subtract(*ends)])
        bound = first + self.support.plane.compose(self.of(term.first), self.of(term.second))
        return None if bound.misses_quadrant() or self._corners(term, first) is not None else bound

    def drops_out(self, terms: Sequence[Term]) -> tuple[bool, SupportBound]:
        """Return whether the sum of ``terms`` is shown to have no non-negative part, and its bound."""
        bound = self._group_bound(terms, self.needs_whole(terms))
        return bound.misses_quadrant() or (len(terms) == 1 and self._coefficients_vanish(terms[0])), bound
