"""Systems of discrete differential equations, F = P + t Q, and the paper's classification."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..algebra import data
from ..algebra.domain import AXES, Domain, Exponent
from ..algebra.printing import Printable, Style


class Jet(NamedTuple):
    r"""
    `\Delta_x^k \Delta_y^l` of an unknown, where ``orders`` is `(k,
    l)`, then set to 0 on the axes ``at_zero``.

    So ``Jet("F", (0, 1), (False, True))`` is the row `[y^1] F`, a series in x and t.
    """

    unknown: str
    orders: tuple[int, ...] = (0, 0)
    at_zero: tuple[bool, ...] = (False, False)

    def render(self, style: Style, names: tuple[str, ...], point: tuple[str, ...] | None = None) -> str:
        """Return the jet in ``style``; ``names`` are those of x and y, and ``point`` takes their place."""
        text = style.name(self.unknown)
        for axis in reversed(AXES):
            if self.orders[axis]:
                delta = style.pick(f"D{names[axis]}", rf"\Delta_{{{style.name(names[axis])}}}")
                delta = style.power(delta, self.orders[axis])
                text = style.pick(f"{delta}({text})", f"{delta} {text}")
        if point is None and not any(self.at_zero):
            return text
        if style.is_latex and any(self.orders):
            text = style.brackets(text)
        point = point or tuple(style.name(name) for name in names)
        return text + style.point("0" if self.at_zero[axis] else point[axis] for axis in AXES)


#: A sorted product of jets, and the exponents of x, y and t.
Monomial = tuple[tuple[Jet, ...], Exponent]
#: A polynomial in jets, x, y and t: non-zero elements of ``Domain.coefficients`` by monomial.
Expression = dict[Monomial, Any]


class System(Printable):
    r"""
    One equation ``unknown = right_sides[unknown]`` for each unknown.

    No exponent is negative, every term with a jet has a factor t, and every jet is of an unknown that
    has an equation. The readers of input see to that.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.equations.system import Jet, System
        sage: System(Domain(), {"F": {((), (0, 0, 0)): QQ(1), ((Jet("F", (2, 0)),), (0, 1, 1)): QQ(3)}})
        F = 1 + 3*t*y*Dx^2(F)
    """

    def __init__(self, domain: Domain, right_sides: Mapping[str, Expression]) -> None:
        self.domain = domain
        self.right_sides = {name: dict(sorted(side.items())) for name, side in right_sides.items()}
        self.unknowns = tuple(right_sides)

    def monomials(self) -> Iterator[Monomial]:
        """Yield the monomials of all right sides."""
        for side in self.right_sides.values():
            yield from side

    def jets(self) -> set[Jet]:
        """Return the jets that occur."""
        return {jet for jets, _ in self.monomials() for jet in jets}

    def order(self) -> int:
        """Return the largest number of discrete derivatives in one jet."""
        return max((sum(jet.orders) for jet in self.jets()), default=0)

    def degree(self) -> int:
        """Return the total degree in the jets."""
        return max((len(jets) for jets, _ in self.monomials()), default=0)

    def catalytic_axes(self) -> tuple[int, ...]:
        """Return the axes that have a discrete derivative or an evaluation at 0."""
        jets = self.jets()
        return tuple(axis for axis in AXES if any(jet.orders[axis] or jet.at_zero[axis] for jet in jets))

    def pruned(self) -> System:
        """
        Return the system without the terms that are plainly 0, which has the same solution.

        If x occurs only in the free terms, no unknown has a higher degree in x than they have, and its higher
        discrete derivatives are 0.
        """
        for axis in AXES:
            if not any(exponent[axis] for jets, exponent in self.monomials() if jets):
                degree = max((exponent[axis] for _, exponent in self.monomials()), default=0)
                if any(jet.orders[axis] > degree for jet in self.jets()):
                    sides = {
                        unknown: {
                            key: c
                            for key, c in side.items()
                            if all(jet.orders[axis] <= degree for jet in key[0])
                        }
                        for unknown, side in self.right_sides.items()
                    }
                    return System(self.domain, sides).pruned()
        return self

    def _render(self, style: Style) -> str:
        return style.lines(self.render_lines(style))

    def render_lines(self, style: Style) -> list[str]:
        """Return each equation in ``style``."""
        names = self.domain.variables
        lines = []
        for unknown, side in self.right_sides.items():
            groups: dict[tuple[tuple[Jet, ...], int], list[tuple[Any, Exponent]]] = {}
            for (jets, exponent), coefficient in side.items():
                groups.setdefault((jets, exponent[2]), []).insert(0, (coefficient, exponent))
            terms = []
            for (jets, n), group in groups.items():
                factors = [style.power(style.name(names[2]), n)] if n else []
                if len(group) == 1:
                    factors = [style.of(group[0][0]), *factors]
                    group = [(group[0][0].parent().one(), group[0][1])]
                factors.append(style.sum(style.term(c, names[:2], e) for c, e in group))
                terms.append(
                    style.product(
                        factors + [style.power(j.render(style, names), k) for j, k in Counter(jets).items()]
                    )
                )
            lines.append(f"{style.name(unknown)} = {style.sum(terms)}")
        return lines

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self.to_data() == other.to_data()

    def __hash__(self) -> int:
        return hash((self.unknowns, tuple(self.monomials())))

    def to_data(self) -> dict[str, Any]:
        """Return the system as plain data."""
        encode = data.fraction_data if self.domain.parameters else data.constant_data
        equations = [
            [
                unknown,
                [
                    [[[j.unknown, list(j.orders), list(j.at_zero)] for j in jets], list(exponent), encode(c)]
                    for (jets, exponent), c in side.items()
                ],
            ]
            for unknown, side in self.right_sides.items()
        ]
        return {"domain": data.domain_data(self.domain), "equations": equations}

    @classmethod
    def from_data(cls, stored: dict[str, Any]) -> System:
        """Invert :meth:`to_data`."""
        domain = data.domain_from(stored["domain"])

        def decode(value: Any) -> Any:
            if domain.parameters:
                return data.fraction_from(domain.coefficients.ring(), value)
            return data.constant_from(domain.constants, value)

        sides = {
            unknown: {
                (tuple(Jet(u, tuple(k), tuple(z)) for u, k, z in jets), tuple(exponent)): decode(c)
                for jets, exponent, c in terms
            }
            for unknown, terms in stored["equations"]
        }
        return cls(domain, sides)


def walk_system(domain: Domain, weights: Mapping[Exponent, Any], start: Exponent = (0, 0)) -> System:
    r"""
    Return the equation of the quadrant walks from ``start`` whose steps are the keys of ``weights``.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.equations.system import walk_system
        sage: walk_system(Domain(), {(1, 0): 1, (-2, 1): 5})
        F = 1 + t*x*F + 5*t*y*Dx^2(F)
    """
    side: Expression = {((), (*map(int, start), 0)): domain.coefficients.one()}
    for step, weight in weights.items():
        if weight:
            jet = Jet("F", tuple(max(-int(k), 0) for k in step))
            side[(jet,), (*(max(int(k), 0) for k in step), 1)] = domain.coefficients(weight)
    return System(domain, {"F": side})
