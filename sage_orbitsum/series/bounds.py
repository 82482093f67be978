"""Bounds on supports in the plane, as finite unions of shifted cones."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..algebra.domain import Exponent, parts
from ..algebra.printing import Printable, Style
from . import plane


class Piece(NamedTuple):
    """The convex hull of ``vertices`` plus the cone of ``rays``."""

    vertices: tuple[Exponent, ...]
    rays: tuple[Exponent, ...]

    def separating_form(self) -> Exponent | None:
        """Return a linear form that is negative here and not on the quadrant, if there is one."""
        return plane.separating_form(self.vertices, self.rays)

    def holds(self, other: Piece) -> bool:
        """Return whether ``other`` lies in the cone at one of the vertices."""
        return any(
            all(plane.in_cone(plane.subtract(point, vertex), self.rays) for point in other.vertices)
            for vertex in self.vertices
        ) and all(plane.in_cone(ray, self.rays) for ray in other.rays)

    def polyhedron(self) -> Any:
        """Return the piece as a Sage polyhedron."""
        from sage.geometry.polyhedron.constructor import Polyhedron

        return Polyhedron(vertices=self.vertices, rays=self.rays, base_ring=QQ)


class SupportBound(Printable):
    r"""
    A set that holds the exponents of x and y of a series: a finite union of shifted cones.

    INPUT:

    - ``pieces`` -- pairs (vertices, rays), each for the convex hull of the vertices plus the cone of the rays

    The bound of a sum is ``a | b``, and that of a product is ``a + b``.

    EXAMPLES:

    The set of the paper's Example "tight" misses the quadrant, though its convex hull meets it::

        sage: from sage_orbitsum import SupportBound
        sage: tight = SupportBound([([(-1, 0)], []), ([(-1, -1)], [(1, 0)])]); tight
        (-1, -1) + cone{(1, 0)} or (-1, 0)
        sage: tight.misses_quadrant()
        True
        sage: SupportBound([([(-1, 0), (-1, -1)], [(1, 0)])]).misses_quadrant()
        False
    """

    def __init__(self, pieces: Iterable[tuple[Iterable[Exponent], Iterable[Exponent]]]) -> None:
        kept: list[Piece] = []
        candidates = {
            Piece(
                tuple(plane.hull(tuple(v[:2]) for v in vertices)), plane.cone_generators(r[:2] for r in rays)
            )
            for vertices, rays in pieces
        }
        for piece in sorted(candidates):
            if not any(other.holds(piece) for other in kept if other.rays):
                kept = [other for other in kept if not piece.holds(other)] if piece.rays else kept
                kept.append(piece)
        self.pieces = tuple(kept)

    @classmethod
    def shifted_cones(cls, points: Iterable[Exponent], rays: Iterable[Exponent] = ()) -> SupportBound:
        r"""
        Return the union of the copies of one cone at each of ``points``.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(0, 0), (-2, 0), (0, 1)], [(-1, 0)])
            {(0, 0), (0, 1)} + cone{(-1, 0)}
        """
        generators = plane.cone_generators(ray[:2] for ray in rays)
        return cls(([point], generators) for point in points)

    def __or__(self, other: SupportBound) -> SupportBound:
        return SupportBound(self.pieces + other.pieces)

    def __add__(self, other: SupportBound) -> SupportBound:
        return SupportBound(
            ([plane.add(p, q) for p in a.vertices for q in b.vertices], a.rays + b.rays)
            for a in self.pieces
            for b in other.pieces
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SupportBound) and set(self.pieces) == set(other.pieces)

    def __hash__(self) -> int:
        return hash(frozenset(self.pieces))

    def _vertices(self) -> list[Exponent]:
        return [vertex for piece in self.pieces for vertex in piece.vertices]

    def _rays(self) -> list[Exponent]:
        return [ray for piece in self.pieces for ray in piece.rays]

    def powers(self) -> SupportBound:
        r"""
        Return a bound for all non-negative powers of the series.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(-1, 0)], [(0, -1)]).powers()
            (0, 0) + cone{(-1, 0), (0, -1)}
        """
        return SupportBound.shifted_cones([(0, 0)], self._vertices() + self._rays())

    def compose(self, first: SupportBound, second: SupportBound) -> SupportBound:
        r"""
        Return a bound for F(u, v), where F has this bound, inside the quadrant, and u and v have the others.

        This is the paper's theorem on compositions: the exponents of `u^i v^j` lie in
        `i \operatorname{Newt}(u) + j \operatorname{Newt}(v)`.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: cones = SupportBound.shifted_cones
            sage: F = cones([(1, 0)], [(1, 0), (0, 1)])
            sage: F.compose(cones([(-1/2, 0)], [(-1, 2)]), cones([(0, -1)]))
            (-1/2, 0) + cone{(-1, 2), (0, -1)}
        """
        return SupportBound(composition(piece, first, second) for piece in self.pieces)

    def misses_quadrant(self) -> bool:
        r"""
        Return whether no point has both coordinates non-negative.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(-2, 0)], [(1, 1)]).misses_quadrant()
            False
        """
        return self.obstruction() is None

    def obstruction(self) -> tuple[Exponent, Exponent | None] | None:
        r"""
        Return a vertex and a ray from it that meets the quadrant, or ``None`` if the bound misses it.

        The ray is ``None`` where the bound meets the quadrant without one.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(-2, 0)], [(1, 1), (-1, 0)]).obstruction()
            ((-2, 0), (1, 1))
        """
        for piece in self.pieces:
            if piece.separating_form() is None:
                inside = [ray for ray in [(1, 1), (1, 0), (0, 1)] if plane.in_cone(ray, piece.rays)]
                for ray in [*inside, *piece.rays]:
                    for vertex in piece.vertices:
                        if plane.separating_form([vertex], [ray]) is None and (
                            ray in inside or min(vertex) < 0
                        ):
                            return vertex, ray
                return max(piece.vertices, key=min), None
        return None

    def polyhedra(self) -> list[Any]:
        r"""
        Return the pieces as Sage polyhedra.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(-2, 0)], [(0, 1)]).polyhedra()
            [A 1-dimensional polyhedron in QQ^2 defined as the convex hull of 1 vertex and 1 ray]
        """
        return [piece.polyhedron() for piece in self.pieces]

    def _render(self, style: Style) -> str:
        def listed(name: str, vectors: Iterable[Exponent]) -> str:
            inner = ", ".join(style.point(map(QQ, vector)) for vector in vectors)
            return style.pick(f"{name}{{{inner}}}", rf"\mathrm{{{name}}}\{{{inner}\}}")

        groups: dict[tuple[str, tuple[Exponent, ...], Any], list[Exponent]] = {}
        for piece in self.pieces:
            key = ("", piece.rays, None) if len(piece.vertices) == 1 else ("conv", piece.rays, piece)
            groups.setdefault(key, []).extend(piece.vertices)
        texts = []
        for (name, rays, _), points in groups.items():
            base = listed(name, points) if len(points) > 1 else style.point(map(QQ, points[0]))
            texts.append(f"{base} + {listed('cone', rays)}" if rays else base)
        return style.pick(" or ", r" \;\cup\; ").join(texts) or style.pick("nothing", r"\emptyset")

    def to_data(self) -> list[Any]:
        r"""
        Return the pieces as plain data.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.shifted_cones([(-1/2, 0)], [(0, 1)]).to_data()
            [[[['-1/2', '0']], [['0', '1']]]]
        """
        return [[[[str(a) for a in vector] for vector in side] for side in piece] for piece in self.pieces]

    @classmethod
    def from_data(cls, stored: list[Any]) -> SupportBound:
        r"""
        Invert :meth:`to_data`.

        EXAMPLES::

            sage: from sage_orbitsum import SupportBound
            sage: SupportBound.from_data([[[['-1/2', '0']], [['0', '1']]]])
            (-1/2, 0) + cone{(0, 1)}
        """
        return cls(
            ([tuple(map(QQ, v)) for v in vertices], [tuple(map(QQ, r)) for r in rays])
            for vertices, rays in stored
        )


def composition(piece: Piece, first: SupportBound, second: SupportBound) -> Piece:
    """
    Return a piece for F(u, v) from one for F and the bounds of u and v. Coordinates after x and y are kept.
    """
    corners = [(p, q) for p in plane.hull(first._vertices()) for q in plane.hull(second._vertices())]

    def images(vectors: Iterable[Exponent]) -> tuple[Exponent, ...]:
        return tuple(
            (*plane.add(plane.scale(i, p), plane.scale(j, q)), *rest)
            for i, j, *rest in vectors
            for p, q in corners
        )

    padding = (0,) * (len(piece.vertices[0]) - 2)
    used = [
        bound
        for axis, bound in enumerate((first, second))
        if any(v[axis] for v in piece.vertices + piece.rays)
    ]
    return Piece(
        images(piece.vertices), images(piece.rays) + tuple(r + padding for b in used for r in b._rays())
    )


def union(bounds: Iterable[SupportBound]) -> SupportBound:
    """Return the bound for a sum of series."""
    return SupportBound(piece for bound in bounds for piece in bound.pieces)


def plane_support(polynomial: Any) -> set[Exponent]:
    """Return the exponents of x and y, the first two variables, in a polynomial."""
    return {(int(e[0]), int(e[1])) for e in polynomial.exponents()}


def lowest_in_t(polynomial: Any) -> Any:
    """Return the first non-zero coefficient in t, the third variable. A series in t starts with it."""
    return polynomial.coefficient({polynomial.parent().gen(2): min(e[2] for e in polynomial.exponents())})


class RationalSupport:
    r"""
    The exponents of a fraction in x, y, t and parameters, from which its expansions are bounded.

    EXAMPLES::

        sage: from sage_orbitsum.series.bounds import RationalSupport
        sage: R.<x, y, t> = QQ[]
        sage: RationalSupport(y/(1 + x + y)).bound((2, 1))
        (-1, 1) + cone{(-1, 1), (-1, 0)}
    """

    def __init__(self, function: Any) -> None:
        numerator, denominator = parts(function)
        self.above, self.below = plane_support(numerator), plane.hull(plane_support(denominator))
        #: The exponents that can lead the denominator.
        self.leaders = plane.hull(plane_support(lowest_in_t(denominator)))

    def leader(self, weight: Exponent) -> Exponent:
        """
        Return the leading exponent of the denominator: lowest in t, then largest by ``weight``, then by x.
        """
        return max(self.leaders, key=lambda e: (plane.dot(weight, e), e))

    def has_tie(self, weight: Exponent) -> bool:
        """Return whether ``weight`` alone does not decide how to expand the fraction."""
        weights = [plane.dot(weight, e) for e in self.leaders]
        return weights.count(max(weights)) > 1

    def bound(self, weight: Exponent) -> SupportBound:
        """Return a bound for the paper's geometric series."""
        lead = self.leader(weight)
        return SupportBound.shifted_cones(
            *([plane.subtract(e, lead) for e in side] for side in (self.above, self.below))
        )
