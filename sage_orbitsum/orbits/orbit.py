"""The orbit as users see it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.domain import AXES, coefficients_in, convert, fresh_name, parts, polynomial_ring
from ..algebra.printing import TEXT, Printable, Style
from ..equations.kernel import KernelEquation
from ..fields.native import SplittingField
from ..fields.splitting import Splitting
from ..fields.tower import substitute
from .blocks import Block, orbit_blocks

#: Larger splitting fields make formulas in one primitive element unreadable.
READABLE_DEGREE = 4


class Point(NamedTuple):
    """A point of the orbit: the place of its block, and its coordinates in the splitting tower."""

    place: int
    coordinates: tuple[Any, ...]


class Orbit(Printable):
    r"""
    A finite orbit. Its length is its number of points, and iterating gives them as pairs in the splitting
    field.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: orbit = OrbitSumProblem.from_steps("N SE W").orbit()
        sage: len(orbit), list(orbit)
        (6, [(x, y), (x, x/y), (y/x, y), (y/x, 1/x), (1/y, x/y), (1/y, 1/x)])
        sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0), (0, 1), (0, -1)]).orbit()
        Orbit of size 6:
        (x, y)
        (x, 1/y)
        (U, y) where x*U^2 + x^2*U - 1 = 0
        (U, 1/y) where x*U^2 + x^2*U - 1 = 0
    """

    def __init__(self, equation: KernelEquation, axes: tuple[int, ...], bound: int) -> None:
        self.equation, self.domain, self.axes = equation, equation.domain, axes
        self.blocks: list[Block] = orbit_blocks(equation, axes, bound)

    def __len__(self) -> int:
        return sum(block.size() for block in self.blocks)

    def _polynomials(self, axis: int) -> list[Any]:
        """Return the minimal polynomials of one coordinate, all in U."""
        u = self.domain.uv[0]
        return list(dict.fromkeys(b.polynomials[axis].subs({self.domain.uv[axis]: u}) for b in self.blocks))

    def _univariate(self, with_t: bool = False) -> Any:
        names = self.domain.names if with_t else self.domain.variables[:2] + self.domain.parameters
        return PolynomialRing(polynomial_ring(self.domain.constants, names).fraction_field(), self._name)

    @cached_property
    def _name(self) -> str:
        return fresh_name("X", self.domain.names + self.domain.constants.variable_names())

    @cached_property
    def _splitting(self) -> Splitting:
        ring = polynomial_ring(self.domain.constants, (*self.domain.names, self._name))
        flat = [f(*ring.gens(), 0) for axis in AXES for f in self._polynomials(axis)]
        return Splitting(flat, ring.gens()[-1])

    def _at(self, function: Any, coordinates: tuple[Any, ...]) -> Any:
        """Return a fraction of ``domain.ring`` at a point, as a fraction of the splitting tower's ring."""
        ring = self._splitting.ring
        # The tower's ring has two variables that no coordinate involves; U and V borrow them.
        slots = (self._splitting.variable, self._splitting.alpha)
        above, below = (part(*ring.gens()[: len(self.domain.names)], *slots) for part in parts(function))
        return substitute(ring(above) / ring(below), dict(zip(slots, coordinates)))

    @cached_property
    def _points(self) -> list[Point]:
        splitting, points = self._splitting, []
        for place, block in enumerate(self.blocks):
            first, second = (
                splitting.roots(self._at(f, (splitting.variable,) * 2).numerator()) or []
                for f in block.polynomials
            )
            partner = block.algebra.relations[1]
            points += [
                Point(place, (u, v))
                for u in first
                for v in second
                if splitting.tower.is_zero(self._at(partner, (u, v)))
            ]
        return points

    def _is_readable(self) -> bool:
        """Return whether formulas should be printed in the primitive element."""
        largest = max(block.degree(axis) for block in self.blocks for axis in AXES)
        return largest <= 2 and self._splitting.tower.degree() <= READABLE_DEGREE

    def _render_element(self, style: Style, function: Any) -> str:
        """Return an element of the splitting tower as a polynomial in the primitive element."""
        return style.polynomial(self._splitting.shape.express(function), self._splitting.alpha)

    def _render_alpha(self, style: Style) -> list[str]:
        """Return the line that defines the primitive element, if there is one."""
        if self._splitting.tower.degree() == 1:
            return []
        relation = style.relation(self._splitting.primitive[1], self._splitting.alpha)
        return [f"{style.words('where ')}{relation} = 0"]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        field = self.splitting_field()
        return (tuple(map(field._element, point.coordinates)) for point in self._points)

    def minimal_polynomials(self) -> tuple[list[Any], ...]:
        r"""
        Return the monic minimal polynomials of the first coordinates, and those of the second, as two lists.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).orbit().minimal_polynomials()
            ([X - x, X^2 + x*X + (-1)/x], [X - y])
        """
        ring = self._univariate()

        def monic(polynomial: Any) -> Any:
            coefficients = coefficients_in(polynomial, self.domain.uv[0])
            return ring([convert(c / coefficients[-1], ring.base_ring()) for c in coefficients])

        return tuple([monic(f) for f in self._polynomials(axis)] for axis in AXES)

    @cached_property
    def _field(self) -> SplittingField:
        return SplittingField(self._splitting, self._univariate())

    def splitting_field(self) -> SplittingField:
        r"""
        Return the splitting field of the minimal polynomials.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).orbit().splitting_field().degree()
            2
        """
        return self._field

    def graph(self) -> Any:
        r"""
        Return the graph on the points, numbered as iteration gives them, that joins those with a coordinate
        in common.

        An edge is labelled with the variable that changes along it.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").orbit().graph().edges(sort=True)
            [(0, 1, 'y'), (0, 2, 'x'), (1, 3, 'x'), (2, 3, 'y')]
        """
        from sage.graphs.graph import Graph

        # Roots are kept once for each minimal polynomial, so equal coordinates are identical.
        edges = [
            (i, j, self.domain.variables[1 - axis])
            for (i, p), (j, q) in combinations(enumerate(self._points), 2)
            for axis in AXES
            if p.coordinates[axis] is q.coordinates[axis]
        ]
        return Graph([list(range(len(self))), edges], format="vertices_and_edges")

    def plot(self, **options: Any) -> Any:
        r"""
        Draw the graph, with the coordinates of each point.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").orbit().plot()
            Graphics object consisting of ... graphics primitives
        """
        from ..pictures import plot_orbit

        names: list[dict[int, str]] = [{}, {}]
        labels = []
        for point in self._points:
            label = []
            for axis, coordinate in enumerate(point.coordinates):
                text = TEXT.factored(coordinate)
                if not self._splitting.tower.is_rational(coordinate) or len(text) > 12:
                    text = names[axis].setdefault(
                        id(coordinate), f"{self.domain.variables[axis]}{len(names[axis]) + 1}"
                    )
                label.append(text)
            labels.append(TEXT.point(label))
        return plot_orbit(self.graph(), labels, self.domain.variables[:2], **options)

    def _render(self, style: Style) -> str:
        return style.lines(
            [style.words(f"Orbit of size {len(self)}:"), *(b.render(style) for b in self.blocks)]
        )
