r"""
The rational route: bound the conjugate terms of a block together, through their traces.

A block adds `\sum f_{ij}(t) m_{ij}` to the left side, where `f_{ij}` are the coefficients of F and `m_{ij}`
is the linear form's value on `U^i V^j`. The minimal polynomials are recurrences for these moments, so
finitely many rational functions bound them all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from ..algebra import data
from ..algebra.domain import AXES, Exponent, coefficients_in
from ..algebra.printing import TEXT, Style
from ..equations.kernel import KernelEquation
from ..equations.system import Jet
from ..errors import NotCertifiedError
from ..orbits.blocks import Block, make_block
from ..orbits.search import level_polynomial
from ..series import plane
from ..series.bounds import RationalSupport, SupportBound, union
from ..sums.equations import render_block_term
from ..sums.forms import Column, LinearForm, orbit_sum, surviving_sections
from .certificate import Certificate, describe_obstruction, shared_fields


@dataclass
class Moments:
    """
    The ``initial`` moments of a jet on a block, and the coefficients of the ``recurrences`` that give all
    others.
    """

    place: int
    jet: Jet
    initial: dict[Exponent, Any]
    recurrences: list[Any]

    @cached_property
    def supports(self) -> list[list[RationalSupport]]:
        """The exponents of the initial moments, and those of the recurrences."""
        return [list(map(RationalSupport, side)) for side in (self.initial.values(), self.recurrences)]

    def bound(self, weight: Exponent) -> SupportBound:
        """Return a bound for all the moments."""
        initial, recurrences = (union(support.bound(weight) for support in side) for side in self.supports)
        return initial + recurrences.powers()

    def label(self, style: Style, equation: KernelEquation, blocks: Sequence[Block]) -> str:
        """Return the name of the term."""
        block = blocks[self.place]
        conditions = block.render_conditions(style)
        name = self.jet.render(style, equation.domain.variables, block.render_point(style))
        return name + (style.words(" for ") + conditions if conditions else "")


def _moments(equation: KernelEquation, form: LinearForm) -> Iterator[Moments]:
    """
    Yield the moments of all terms but F(x, y) and G: F on the other blocks, and any section that is left.
    """
    domain = equation.domain
    terms = [(place, Jet(equation.unknown), equation.scale, 1) for place in form.support() if place]
    for section in surviving_sections(equation, form):
        terms += [
            (p, section, equation.sections[section], equation.scale / equation.left) for p in form.support()
        ]
    for place, jet, coefficient, factor in terms:
        block, (u, v) = form.blocks[place], domain.uv
        coefficient = domain.at(coefficient, domain.uv)
        powers = product(*(range(1 if jet.at_zero[axis] else block.degree(axis)) for axis in AXES))
        initial = {(i, j): factor * form.on_block(place, coefficient * u**i * v**j) for i, j in powers}
        sides = [
            coefficients_in(block.polynomials[axis], domain.uv[axis])
            for axis in AXES
            if not jet.at_zero[axis]
        ]
        recurrences = [c / side[-1] for side in sides for c in side[:-1] if c]
        yield Moments(place, jet, {key: moment for key, moment in initial.items() if moment}, recurrences)


def _lies_on_level_set(equation: KernelEquation, block: Block) -> bool:
    """Return whether the block's relations imply its minimal polynomials and K(U, V) = K(x, y)."""
    domain, algebra = equation.domain, block.algebra
    return (
        algebra.generators == domain.uv
        and algebra.is_triangular()
        and all(p.degree(domain.t) == 0 for p in (*block.polynomials, *algebra.relations))
        and all(block.degree(a) > 0 and block.polynomials[a].degree(domain.uv[1 - a]) == 0 for a in AXES)
        and all(algebra.is_zero(p) for p in (*block.polynomials, level_polynomial(equation)))
    )


@dataclass(frozen=True, repr=False, eq=False)
class TraceCertificate(Certificate):
    """A certificate whose combination is the linear form ``coefficients / denominator`` on ``blocks``."""

    blocks: tuple[Block, ...]
    coefficients: dict[Column, Any]
    denominator: Any

    _kind = "trace certificate"

    def _form(self) -> LinearForm:
        return LinearForm(self.blocks, self.coefficients, self.denominator)

    def _holds(self) -> bool:
        # Substituting (U, V) is a ring homomorphism into each block's algebra, whether that is a field or
        # not.
        equation, form, domain = self.equation, self._form(), self.equation.domain
        first = self.blocks[0]
        if not (
            all(_lies_on_level_set(equation, block) for block in self.blocks)
            and first.size() == 1
            and all(first.algebra.is_zero(domain.uv[axis] - domain.xy[axis]) for axis in AXES)
            and all(0 <= place < len(self.blocks) for place in form.support())
            and all(
                first.algebra.is_rational(value) for value in (*self.coefficients.values(), self.denominator)
            )
            and form.on_block(0, equation.scale) == 1
            and orbit_sum(equation, form) == self.formula
        ):
            return False
        bounds = tuple(moments.bound(self.weight) for moments in _moments(equation, form))
        return (
            bounds == self.bounds
            and all(bound.misses_quadrant() for bound in bounds)
            and not RationalSupport(self.formula).has_tie(self.weight)
        )

    def _labels(self, style: Style) -> list[str]:
        return [m.label(style, self.equation, self.blocks) for m in _moments(self.equation, self._form())]

    def _render_orbit(self, style: Style) -> list[str]:
        return [self.blocks[place].render(style) for place in self._form().support()]

    def _render_terms(self, style: Style) -> list[str]:
        return [
            render_block_term(style, self.equation, self._form(), place) for place in self._form().support()
        ]

    def _render_evidence(self, style: Style) -> list[list[str]]:
        return [
            [f"m_{{{i},{j}}} = {style.factored(moment)}" for (i, j), moment in moments.initial.items()]
            for moments in _moments(self.equation, self._form())
        ]

    def _data(self) -> dict[str, Any]:
        return {
            **super()._data(),
            "formula": data.fraction_data(self.formula),
            "blocks": [
                [data.polynomial_data(p) for p in (*b.polynomials, b.algebra.relations[1])]
                for b in self.blocks
            ],
            "coefficients": [
                [place, list(e), data.polynomial_data(c)] for (place, e), c in self.coefficients.items()
            ],
            "denominator": data.polynomial_data(self.denominator),
        }

    @classmethod
    def _from_data(cls, stored: dict[str, Any]) -> TraceCertificate:
        equation, weight, bounds = shared_fields(stored)
        domain = equation.domain
        triples = [[data.polynomial_from(domain.ring, p) for p in block] for block in stored["blocks"]]
        return cls(
            equation,
            weight,
            data.fraction_from(domain.field.ring(), stored["formula"]),
            bounds,
            tuple(make_block(domain, (f, g), partner) for f, g, partner in triples),
            {
                (place, tuple(e)): data.polynomial_from(domain.ring, c)
                for place, e, c in stored["coefficients"]
            },
            data.polynomial_from(domain.ring, stored["denominator"]),
        )


def certify_by_traces(equation: KernelEquation, form: LinearForm) -> TraceCertificate:
    """Return a certificate for the equation that ``form`` gives, trying every way to expand its moments."""
    formula, terms = orbit_sum(equation, form), list(_moments(equation, form))
    supports = [RationalSupport(formula)] + [
        s for moments in terms for side in moments.supports for s in side
    ]
    walls = {wall for support in supports for wall in plane.edge_normals(support.leaders)}
    failures = []
    for weight in plane.sector_weights(walls):
        bounds: list[SupportBound] = []
        for moments in terms:
            bounds.append(moments.bound(weight))
            if not bounds[-1].misses_quadrant():
                failures.append((len(bounds), weight, moments, bounds[-1]))
                break
        else:
            blocks = tuple(form.blocks)
            return TraceCertificate(
                equation, weight, formula, tuple(bounds), blocks, form.values, form.denominator
            )
    _, weight, moments, bound = max(failures, key=lambda failure: failure[0])
    obstruction = describe_obstruction(moments.label(TEXT, equation, form.blocks), bound)
    raise NotCertifiedError(f"no order certifies it; for the weight {weight}, {obstruction}")
