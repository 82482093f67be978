"""The points of the orbit as pairs of series, and which of them a certified equation can use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..algebra.domain import AXES, Exponent, convert, fresh_name, parts, rename
from ..algebra.printing import irreducible_factors
from ..fields.tower import linear_root, substitute
from ..orbits.orbit import Orbit
from ..series import plane
from ..series.bounds import SupportBound
from .algebraic import Root, embed_roots, root_ring, series_roots
from .support import Support


class Coordinate(NamedTuple):
    """A root of one of the orbit's minimal polynomials, and the exponents of x and y in its leading term."""

    root: Root
    leading: Exponent


class SeriesPoint(NamedTuple):
    """A point of the block at ``place``."""

    place: int
    coordinates: tuple[Coordinate, ...]

    def ray_into_quadrant(self, support: Support) -> Exponent | None:
        """
        Return a direction in which the leading exponents of F(u, v) fill the quadrant, so that no shift
        clears it.
        """
        u, v = (SupportBound.shifted_cones([c.leading]) for c in self.coordinates)
        for piece in support.plane.compose(u, v).pieces:
            if plane.separating_form([(-1, -1)], piece.rays) is None:
                return next(
                    ray for ray in [(1, 1), *piece.rays] if min(ray) > 0 and plane.in_cone(ray, piece.rays)
                )
        return None


class SeriesOrbit:
    """The orbit in the field of series of one weight. The first of its ``points`` is (x, y)."""

    def __init__(self, orbit: Orbit, weight: Exponent) -> None:
        self.domain, self.weight = orbit.domain, weight
        self.directions: set[Exponent] = set()
        self._coordinates: dict[Any, list[Coordinate]] = {}
        self._named = [0 for _ in AXES]
        self.points = [
            point for place, block in enumerate(orbit.blocks) for point in self._pair(place, block)
        ]

    def _roots(self, axis: int, polynomial: Any) -> list[Coordinate]:
        """
        Return the roots of a minimal polynomial. One that serves both axes keeps the names that it got first.
        """
        domain, u = self.domain, self.domain.uv[0]
        ((in_u, _),) = irreducible_factors(polynomial.subs({domain.uv[axis]: u}))
        if in_u not in self._coordinates:
            self._coordinates[in_u] = []
            for place, branch in enumerate(series_roots(domain, self.weight, in_u)):
                name = ""  # a rational coordinate needs none
                if in_u.degree(u) > 1:
                    self._named[axis] += 1
                    taken = [*domain.ring.variable_names(), domain.constants.variable_name()]
                    name = fresh_name(f"{domain.variables[axis]}{self._named[axis]}", taken)
                self._coordinates[in_u].append(Coordinate(Root(name, in_u, place), branch.prefix[0][1][:2]))
                self.directions.update(branch.directions())
        return self._coordinates[in_u]

    def _pair(self, place: int, block: Any) -> Iterable[SeriesPoint]:
        first, second = (self._roots(axis, block.polynomials[axis]) for axis in AXES)
        for u in first:
            partners = second
            if block.size() < len(first) * len(second):
                roots = self.roots_of([SeriesPoint(place, (u, v)) for v in second])
                embedding = embed_roots(self.domain, self.weight, roots)
                relation = rename(block.algebra.relations[1], embedding.ring)
                slots = [rename(z, embedding.ring) for z in self.domain.uv]
                values = [
                    parts(substitute(relation, dict(zip(slots, self.elements((u, v), roots)))))[0]
                    for v in second
                ]
                partners = [second[k] for k in embedding.vanishing(values, block.size() // len(first))]
            yield from (SeriesPoint(place, (u, v)) for v in partners)

    def roots_of(self, points: Iterable[SeriesPoint]) -> tuple[Root, ...]:
        """Return the algebraic coordinates of ``points``."""
        roots = {c.root for point in points for c in point.coordinates if c.root.name}
        return tuple(sorted(roots, key=lambda root: (root.name[0], len(root.name), root.name)))

    def elements(self, coordinates: Sequence[Coordinate], roots: tuple[Root, ...]) -> tuple[Any, ...]:
        """Return ``coordinates`` as fractions of the ring of ``roots``."""
        field = root_ring(self.domain, roots).fraction_field()
        symbols = dict(zip(roots, field.gens()[self.domain.ring.ngens() :]))
        return tuple(
            symbols[c.root]
            if c.root.name
            else convert(linear_root(c.root.polynomial, self.domain.uv[0]), field)
            for c in coordinates
        )


def peel(points: Sequence[SeriesPoint], conditions: Sequence[int]) -> list[SeriesPoint]:
    """
    Drop the points of each line that has no more of them than conditions, until there is none: they would get
    0.
    """
    while True:
        counts = [Counter(point.coordinates[axis] for point in points) for axis in AXES]
        kept = [
            point for point in points if all(counts[a][point.coordinates[a]] > conditions[a] for a in AXES)
        ]
        if len(kept) == len(points):
            return kept
        points = kept
