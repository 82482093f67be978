"""The orbit without a splitting field: a block for each pair of minimal polynomials."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..algebra.domain import AXES, Domain, coefficients_in
from ..algebra.printing import Style
from ..equations.kernel import KernelEquation
from ..fields.tower import Tower, linear_root
from .search import bound_error, level_polynomial, minimal_polynomials


class Block(NamedTuple):
    """
    The orbit points whose coordinates have the minimal ``polynomials`` f(U) and g(V).

    ``algebra`` is the ring of functions on them. Its relations are f and the factor of g that goes with it.
    """

    polynomials: tuple[Any, ...]
    algebra: Tower

    def size(self) -> int:
        """Return the number of points."""
        return self.algebra.degree()

    def degree(self, axis: int) -> int:
        """Return the degree of one coordinate."""
        return int(self.polynomials[axis].degree(self.algebra.generators[axis]))

    def coordinates(self) -> list[Any]:
        """Return each coordinate as a rational function, or as U or V if it is algebraic."""
        pairs = zip(self.polynomials, self.algebra.generators)
        return [linear_root(f, z) if f.degree(z) == 1 else z for f, z in pairs]

    def render_point(self, style: Style) -> tuple[str, ...]:
        """Return the two coordinates in ``style``."""
        return tuple(style.factored(coordinate) for coordinate in self.coordinates())

    def render_conditions(self, style: Style) -> str:
        """Return the equations of the algebraic coordinates in ``style``."""
        pairs = [(self.algebra.relations[a], self.algebra.generators[a]) for a in AXES if self.degree(a) > 1]
        return style.words(" and ").join(f"{style.relation(f, z)} = 0" for f, z in pairs)

    def render(self, style: Style) -> str:
        """Return the point and its conditions in ``style``."""
        conditions = self.render_conditions(style)
        return style.point(self.render_point(style)) + (
            style.words(" where ") + conditions if conditions else ""
        )


def make_block(domain: Domain, polynomials: tuple[Any, ...], partner: Any) -> Block:
    """Return the block of ``polynomials``, where ``partner`` is the relation of V over the field of U."""
    return Block(polynomials, Tower(domain.ring, domain.uv, (polynomials[0], partner)))


def orbit_blocks(equation: KernelEquation, axes: tuple[int, ...], bound: int) -> list[Block]:
    """Return the blocks of the orbit that moves along ``axes``. That of (x, y) comes first."""
    domain = equation.domain
    u, v = domain.uv
    levels = [level for level in coefficients_in(level_polynomial(equation), domain.t) if level]
    first, second = minimal_polynomials(equation, axes, bound)
    blocks = []
    for f in first:
        field = Tower(domain.ring).adjoin(u, f)
        reduced = [field.primitive_part(level, [v]) for level in levels]
        for g in second:
            partner = g
            for level in reduced:
                partner = field.gcd(partner, level, v)
            if partner.degree(v) > 0:
                blocks.append(make_block(domain, (f, g), partner))
    if sum(block.size() for block in blocks) > bound:
        raise bound_error(bound)
    return blocks
