"""What every certificate has: an order, a formula, and a support bound for each term that must drop out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..algebra.domain import AXES, Exponent, fresh_name, parts, rename
from ..algebra.printing import Printable, Style, irreducible_factors
from ..equations.kernel import KernelEquation
from ..equations.system import System
from ..series.bounds import RationalSupport, SupportBound, lowest_in_t
from ..series.orders import TotalOrder
from ..stored import Stored
from .nonnegative import rational_part


@dataclass(frozen=True, repr=False, eq=False)
class Certificate(Stored, Printable):
    r"""
    A proof that `F = [x^\geq y^\geq] G`.

    It holds a combination of orbit equations with G on the right, the integer
    ``weight`` of the order in which everything is expanded, and ``bounds`` on the supports of the terms other
    than F(x, y).

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").certificate()
        Certificate by trace bounds, in the order of the weight (1, 1).
        The other terms have no exponent (i, j) with i >= 0 and j >= 0:
        F(x, 1/y): support in (0, -2) + cone{(1, 0), (0, -1)}, where j < 0
        F(1/x, y): support in (-2, 0) + cone{(0, 1), (-1, 0)}, where i < 0
        F(1/x, 1/y): support in (-2, -2) + cone{(-1, 0), (0, -1)}, where i < 0
    """

    equation: KernelEquation
    weight: Exponent
    formula: Any
    bounds: tuple[SupportBound, ...]

    def _holds(self) -> bool:
        raise NotImplementedError

    def _labels(self, style: Style) -> list[str]:
        """Return the name of the term that each bound is for."""
        raise NotImplementedError

    def _series(self, count: int) -> Any:
        """Return the non-negative part of the formula."""
        return rational_part(self.equation.system, self.formula, self.weight, count)

    def _leading_coefficients(self) -> list[Any]:
        """Return the polynomials in the parameters that the expansion of the formula divides by."""
        denominator = parts(self.formula)[1]
        lead = RationalSupport(self.formula).leader(self.weight)
        return [lowest_in_t(denominator).coefficient(dict(zip(denominator.parent().gens(), lead)))]

    def _depends_on_order(self) -> bool:
        """Return whether G has more than one expansion."""
        return len(RationalSupport(self.formula).leaders) > 1

    def _letter(self) -> str:
        """Return the name of the formula: G, unless the equation uses that name."""
        return fresh_name("G", self.equation.system.unknowns + self.equation.domain.names).replace("_", "'")

    def _render_formula(self, style: Style) -> list[str]:
        """Return G, and any lines that explain its symbols."""
        return [self.equation.render_over_kernel(style, self.formula)]

    def _render_symbols(self, style: Style) -> list[str]:
        """Return the lines that explain the symbols in the terms."""
        return []

    def _render_orbit(self, style: Style) -> list[str]:
        """Return the points that the combination uses, for a written proof."""
        raise NotImplementedError

    def _render_terms(self, style: Style) -> list[str]:
        """Return the terms on the left of the combination, for a written proof."""
        raise NotImplementedError

    def _render_evidence(self, style: Style) -> list[list[str]]:
        """Return for each bound the formulas that it is read from, for a written proof."""
        raise NotImplementedError

    def method(self) -> str:
        r"""
        Return how the supports are bounded:
        ``"trace bounds"``, ``"Algorithm 2"`` or ``"Algorithm 2 and traces"``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).certificate().method()
            'Algorithm 2'
        """
        return "trace bounds"

    def verify(self) -> bool:
        r"""
        Check the whole proof again from the certificate's data, exactly and with no search.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: certificate = OrbitSumProblem.from_steps("NE S NW").certificate()
            sage: certificate.verify()
            True
            sage: certificate.replace(formula=2*certificate.formula).verify()
            False
            sage: certificate.replace(weight=(-1, 1)).verify()
            False
        """
        try:
            is_weight = (
                len(self.weight) == len(AXES) and any(self.weight) and all(a == int(a) for a in self.weight)
            )
            return bool(is_weight and self._holds())
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return False  # data of the wrong shape proves nothing

    def replace(self, **changes: Any) -> Certificate:
        r"""
        Return a copy with other data, to see what :meth:`verify` makes of it.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").certificate().replace(bounds=()).verify()
            False
        """
        return replace(self, **changes)

    def order(self) -> TotalOrder:
        r"""
        Return the total order on the exponents of x and y. Series are expanded in t first, then in this
        order.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").certificate().order()
            Total order of the weight (1, 1), ties broken lexicographically
        """
        return TotalOrder(self.weight)

    def supports(self) -> list[tuple[str, SupportBound]]:
        r"""
        Return the terms that drop out, each with the bound on its support.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").certificate().supports()
            [('F(1/x, y)', (-2, 0) + cone{(0, 1), (-1, 0)})]
        """
        return list(zip(self._labels(Style()), self.bounds))

    def assumptions(self) -> list[Any]:
        r"""
        Return the irreducible polynomials in the parameters that the formula assumes are not 0.

        The equation and the expansion of G divide by nothing else, so the formula holds at all other values.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: problem = OrbitSumProblem("F = 1 + a*t*x*F + t*Dx(F)/(b + 1)", parameters="a, b")
            sage: problem.certificate().assumptions()
            [a, b + 1]
        """
        domain = self.equation.domain
        if not domain.parameters:
            return []
        ring = domain.coefficients.ring()
        divisors = [parts(c)[1] for side in self.equation.system.right_sides.values() for c in side.values()]
        divisors += [rename(c, ring) for c in self._leading_coefficients()]
        return sorted({f for divisor in divisors for f, _ in irreducible_factors(divisor)}, key=str)

    def plot(self, **options: Any) -> Any:
        r"""
        Draw each support bound beside the quadrant that it misses.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").certificate().plot()
            Graphics Array of size 1 x 3
        """
        from ..pictures import plot_supports

        return plot_supports([(label, bound.polyhedra()) for label, bound in self.supports()], **options)

    def _render_bound(self, style: Style, bound: SupportBound) -> str:
        forms = [piece.separating_form() for piece in bound.pieces]
        if None in forms:
            reason = style.words("and its coefficients in the quadrant are 0")
        else:
            sides = [
                style.sum(style.product([str(a), n]) for a, n in zip(form or (), "ij") if a) for form in forms
            ]
            reason = style.words("where ") + style.words(" or ").join(
                f"{side} < 0" for side in dict.fromkeys(sides)
            )
        return f"{style.words('support in ')}{bound._render(style)}{style.words(', ')}{reason}"

    def _render(self, style: Style) -> str:
        lines = [
            style.words(f"Certificate by {self.method()}, in the order of the weight {tuple(self.weight)}.")
        ]
        if not self.bounds:
            return style.lines([*lines, style.words("No other term has to drop out.")])
        lines.append(style.words("The other terms have no exponent (i, j) with i >= 0 and j >= 0:"))
        for label, bound in zip(self._labels(style), self.bounds):
            lines.append(f"{label}{style.words(': ')}{self._render_bound(style, bound)}")
        return style.lines(lines + self._render_symbols(style))

    def _data(self) -> dict[str, Any]:
        return {
            "system": self.equation.system.to_data(),
            "unknown": self.equation.unknown,
            "pruned": self.equation.is_pruned,
            "weight": [int(a) for a in self.weight],
            "bounds": [bound.to_data() for bound in self.bounds],
        }


def shared_fields(stored: dict[str, Any]) -> tuple[KernelEquation, Exponent, tuple[SupportBound, ...]]:
    """Return the equation, the weight and the bounds of a stored certificate."""
    equation = KernelEquation(System.from_data(stored["system"]), stored["unknown"], stored["pruned"])
    return equation, tuple(stored["weight"]), tuple(map(SupportBound.from_data, stored["bounds"]))


def describe_obstruction(label: str, bound: SupportBound) -> str:
    """Return which term meets the quadrant, and where."""
    vertex, ray = bound.obstruction() or ((), None)
    where = f"along the ray from {tuple(vertex)} in direction {ray}" if ray else f"near {tuple(vertex)}"
    return f"the bound on the support of the term with {label} meets the quadrant {where}"
