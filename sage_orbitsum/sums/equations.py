"""Orbit equations and section-free equations as users see them, in the paper's form."""

from __future__ import annotations

from typing import Any

from ..algebra.domain import AXES, coefficients_in
from ..algebra.printing import Printable, Style
from ..equations.kernel import KernelEquation
from ..equations.system import Jet
from ..fields.native import SplittingField
from ..orbits.orbit import Orbit, Point
from .forms import LinearForm, orbit_sum


def _field_with_t(orbit: Orbit) -> SplittingField:
    return SplittingField(orbit._splitting, orbit._univariate(with_t=True))


class OrbitEquation(Printable):
    r"""
    The kernel equation with a point of the orbit in the place of (x, y).

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").orbit_equations()[1]
        (1 - t*(x + y + 1/y + 1/x))*F(x, 1/y) = 1 - t*y*F(x, 0) - t/x*F(0, 1/y)
    """

    def __init__(self, orbit: Orbit, point: Point) -> None:
        self._orbit, self._point = orbit, point

    def _generic(self, polynomial: Any) -> Any:
        """Return a part of the kernel equation at (U, V)."""
        domain = self._orbit.domain
        return domain.at(polynomial, domain.uv) / domain.at(self._orbit.equation.scale, domain.uv)

    def _native(self, polynomial: Any) -> Any:
        return _field_with_t(self._orbit)._element(
            self._orbit._at(self._generic(polynomial), self._point.coordinates)
        )

    def point(self) -> tuple[Any, ...]:
        r"""
        Return the point, as a pair in the splitting field.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").orbit_equations()[1].point()
            (x, 1/y)
        """
        return tuple(map(self._orbit.splitting_field()._element, self._point.coordinates))

    def free_term(self) -> Any:
        r"""
        Return the part of the right side without unknowns.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W", start=(0, 2)).orbit_equations()[1].free_term()
            1/y^2
        """
        return self._native(self._orbit.equation.free)

    def sections(self) -> dict[str, Any]:
        r"""
        Return the coefficient of each section, under the name that it has in the kernel equation.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").orbit_equations()[1].sections()["F(x, 0)"]
            -y*t
        """
        names = self._orbit.domain.variables
        return {
            jet.render(Style(), names): self._native(c) for jet, c in self._orbit.equation.sections.items()
        }

    def _render(self, style: Style) -> str:
        orbit, equation = self._orbit, self._orbit.equation
        block, names = orbit.blocks[self._point.place], orbit.domain.variables
        if orbit._is_readable():
            point = tuple(orbit._render_element(style, c) for c in self._point.coordinates)
            notes = orbit._render_alpha(style) if block.degree(0) * block.degree(1) > 1 else []
        else:
            point = tuple(style.factored(c) for c in self._point.coordinates)
            notes = [orbit.splitting_field()._render(style)] if block.degree(0) * block.degree(1) > 1 else []

        def coefficient(polynomial: Any) -> str:
            value = orbit._at(self._generic(polynomial), self._point.coordinates)
            return orbit._render_element(style, value) if orbit._is_readable() else style.factored(value)

        left = style.product(
            [equation.render_kernel(style), Jet(equation.unknown).render(style, names, point)]
        )
        right = [
            style.product([coefficient(c), jet.render(style, names, point)])
            for jet, c in equation.sections.items()
        ]
        return style.lines([f"{left} = {style.sum([coefficient(equation.free), *right])}", *notes])


def _cofactors(polynomial: Any, variable: Any) -> list[Any]:
    """Return the coefficients in Z of (p(Z) - p(variable)) / (Z - variable), lowest first."""
    coefficients = coefficients_in(polynomial, variable)
    return [
        sum(c * variable**k for k, c in enumerate(coefficients[i + 1 :]))
        for i in range(len(coefficients) - 1)
    ]


def point_coefficient(equation: KernelEquation, form: LinearForm, place: int) -> Any:
    """
    Return the coefficient of F(U, V) at the points of a block: the form's value on a point's idempotent.
    """
    domain, algebra = equation.domain, form.blocks[place].algebra
    (u, v), scale = domain.uv, domain.at(equation.scale, domain.uv)
    first, second = (_cofactors(algebra.relations[axis], domain.uv[axis]) for axis in AXES)
    total = sum(
        a * b * form.on_block(place, scale * u**i * v**j)
        for i, a in enumerate(first)
        for j, b in enumerate(second)
    )
    return algebra.normal(total / (algebra.relations[0].derivative(u) * algebra.relations[1].derivative(v)))


def render_block_term(style: Style, equation: KernelEquation, form: LinearForm, place: int) -> str:
    """Return the terms of one block on the left side, as a sum over its points if it has several."""
    block = form.blocks[place]
    value = Jet(equation.unknown).render(style, equation.domain.variables, block.render_point(style))
    term = style.product([style.factored(point_coefficient(equation, form, place)), value])
    if block.degree(0) * block.degree(1) == 1:
        return term
    conditions = block.render_conditions(style)
    return style.pick(f"sum({term} for {conditions})", rf"\sum_{{{conditions}}} {style.brackets(term)}")


class SectionFreeEquation(Printable):
    r"""
    An equation `F(x,y) + \sum p_3(\alpha) F(p_1(\alpha), p_2(\alpha)) = p(\alpha)`, the paper's orbit sum.

    The basis is chosen invariant under conjugation, so the right side is rational. In a splitting field of
    degree above 4, conjugate terms print as a sum over the roots of their minimal polynomials.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").section_free_equations()[0]
        F(x, y)
        - 1/y^2*F(x, 1/y)
        - 1/x^2*F(1/x, y)
        + 1/(x^2*y^2)*F(1/x, 1/y)
        = (x + 1)*(x - 1)*(y + 1)*(y - 1)/(x^2*y^2*(1 - t*(x + y + 1/y + 1/x)))
    """

    def __init__(self, orbit: Orbit, form: LinearForm) -> None:
        self._orbit, self._form = orbit, form

    def _flat_terms(self) -> list[tuple[Any, ...]]:
        orbit = self._orbit
        coefficients = {
            place: point_coefficient(orbit.equation, self._form, place) for place in self._form.support()
        }
        terms = [
            (*p.coordinates, orbit._at(coefficients[p.place], p.coordinates))
            for p in orbit._points
            if p.place in coefficients
        ]
        return [term for term in terms if not orbit._splitting.tower.is_zero(term[2])]

    def _field(self) -> SplittingField:
        has_t = any(value.degree(self._orbit.domain.t) > 0 for value in self._form.values.values())
        return _field_with_t(self._orbit) if has_t else self._orbit.splitting_field()

    def terms(self) -> list[tuple[Any, ...]]:
        r"""
        Return the triples `(p_1(\alpha), p_2(\alpha), p_3(\alpha))` in the splitting field, first (x, y, 1).

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").section_free_equations()[0].terms()
            [(x, y, 1), (1/x, y, (-1)/x^2)]
        """
        field = self._field()
        return [tuple(map(field._element, term)) for term in self._flat_terms()]

    def polynomials(self) -> list[tuple[Any, ...]]:
        r"""
        Return the triples `(p_1(X), p_2(X), p_3(X))` of all terms but F(x, y): the list `L_0` of Algorithm 2.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: equation = OrbitSumProblem.from_steps([(1, 0), (-2, 0)]).section_free_equations()[0]
            sage: [[p.degree() for p in term] for term in equation.polynomials()]
            [[1, 0, 1], [1, 0, 1]]
        """
        field, shape = self._field(), self._orbit._splitting.shape
        return [tuple(field._in_alpha(shape.express(p)) for p in term) for term in self._flat_terms()[1:]]

    def right_side(self) -> Any:
        r"""
        Return the right side, a rational function in x, y and t.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").section_free_equations()[0].right_side()
            0
        """
        return orbit_sum(self._orbit.equation, self._form)

    def _render(self, style: Style) -> str:
        orbit, equation = self._orbit, self._orbit.equation
        terms, notes = [], []
        if orbit._is_readable():
            for term in self._flat_terms():
                u, v, coefficient = (orbit._render_element(style, p) for p in term)
                terms.append(
                    style.product(
                        [coefficient, Jet(equation.unknown).render(style, orbit.domain.variables, (u, v))]
                    )
                )
            notes = orbit._render_alpha(style)
        else:
            terms = [render_block_term(style, equation, self._form, place) for place in self._form.support()]
        right = equation.render_over_kernel(style, self.right_side())
        return style.lines([terms[0], *map(style.signed, terms[1:]), f"= {right}", *notes])
