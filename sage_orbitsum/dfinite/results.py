"""The three kinds of equation that users get."""

from __future__ import annotations

from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.domain import fresh_name
from ..algebra.printing import Style
from ..errors import InputError
from .equation import Equation, LinearEquation, checked_series, symbolic_function
from .evidence import KernelCertificate
from .guessing import ALGEBRAIC, DIFFERENTIAL, RECURRENCE, substitute
from .operators import (
    Operator,
    apply_operator,
    free_terms,
    operator_follows,
    recurrence_follows,
    recurrence_of,
    residuals,
)
from .target import Target


class DifferentialEquation(LinearEquation):
    r"""
    A linear differential equation in t with polynomial coefficients.

    Calling it on a power series gives the left side.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: problem = OrbitSumProblem.from_steps("N S E W")
        sage: equation = problem.differential_equation(); equation
        L(F) = 0 for F = F(1, 1) = 1 + O(t), where
        L = (16*t^4 - t^2)*Dt^3 + (128*t^3 + 8*t^2 - 6*t)*Dt^2 + (224*t^2 + 28*t - 6)*Dt + 64*t + 12
        proved by creative telescoping
        sage: equation(QQ[["t"]](problem.counts(10), 10))
        O(t^9)
    """

    kind = DIFFERENTIAL

    def _needed(self) -> int:
        return free_terms(self._scalars, self._recurrence())

    def _follows(self) -> bool:
        return operator_follows(
            self._scalars, self._evidence.operator(), self._coefficients, self._target.terms
        )

    def _recurrence(self) -> Operator:
        return recurrence_of(self._coefficients)

    def _generator(self) -> str:
        return f"D{self._scalars.public.variable_name()}"

    def __call__(self, series: Any) -> Any:
        return apply_operator(self._coefficients, checked_series(series))

    def _symbolic_(self, ring: Any) -> Any:
        t = ring.var(self._scalars.public.variable_name())
        function = symbolic_function(self._target.unknown)(t)
        return self._symbolic_sum(ring, [function.diff(t, k) for k in range(self.order() + 1)])

    def _lines(self, style: Style) -> list[str]:
        name = style.name(self._target.unknown)
        series = f"{name} = {self._target.render(style)} = {self._beginning(style)}"
        if not style.is_latex:
            return [f"L({name}) = 0 for {series}, where", f"L = {self.operator_text()}"]
        values = [name + "'" * k if k < 4 else f"{name}^{{({k})}}" for k in range(self.order() + 1)]
        return [f"{self._sum(style, values)} = 0", series]


class Recurrence(LinearEquation):
    r"""
    A linear recurrence with polynomial coefficients for the coefficients a(n), which holds for all n >= 0.

    Calling it on a list or a power series gives the left sides, in the same form. If ``source`` is given, it
    is the differential equation that the recurrence follows from.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: recurrence = OrbitSumProblem.from_steps("N S E W").recurrence(); recurrence
        L(a) = 0 for n >= 0 and a(n) = [t^n] F(1, 1), where F(1, 1) = 1 + 2*t + O(t^2) and
        L = (n^2 + 7*n + 12)*Sn^2 + (-8*n - 20)*Sn - 16*n^2 - 48*n - 32
        proved by creative telescoping
        sage: recurrence([1, 2, 6, 18, 61])
        [0, 0, 30]
    """

    kind = RECURRENCE

    def __init__(
        self,
        target: Target,
        coefficients: Operator,
        evidence: Any,
        source: DifferentialEquation | None = None,
    ) -> None:
        self._source = source
        domain = target.system.domain
        taken = (*domain.names, *domain.constants.variable_names())
        self._index, self._sequence = fresh_name("n", taken), fresh_name("a", taken)
        super().__init__(target, coefficients, evidence)

    def _first_terms(self, n: int) -> list[Any]:
        return self._source.terms(n) if self._source else self._target.terms(n)

    def _needed(self) -> int:
        return max(self.order(), free_terms(self._scalars, self._coefficients))

    def _follows(self) -> bool:
        source = self._source
        if source is None or not source.is_proved() or not source.verify():
            return False
        known = recurrence_of(source.coefficients())
        return recurrence_follows(self._scalars, known, self._coefficients, source.terms)

    def coefficients(self) -> list[Any]:
        r"""
        Return the coefficients of a(n), a(n + 1), ...: polynomials in n.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").recurrence(0, 0).coefficients()
            [-4*n - 4, 0, n + 4]
        """
        ring = PolynomialRing(self._scalars.field, self._index)
        return [ring(p.list()) for p in self._coefficients]

    def _recurrence(self) -> Operator:
        return self._coefficients

    def _generator(self) -> str:
        return f"S{self._index}"

    def __call__(self, terms: Any) -> Any:
        if isinstance(terms, (list, tuple)):
            return residuals(self._coefficients, terms)
        if checked_series(terms).prec() == float("inf"):
            raise InputError("a recurrence applies to a power series of finite precision")
        values = residuals(self._coefficients, terms.padded_list(terms.prec()))
        return terms.parent()(values, len(values))

    def _symbolic_(self, ring: Any) -> Any:
        n, function = ring.var(self._index), symbolic_function(self._sequence)
        return self._symbolic_sum(ring, [function(n + k) for k in range(self.order() + 1)])

    def _lines(self, style: Style) -> list[str]:
        n, a, t = map(style.name, (self._index, self._sequence, self._scalars.public.variable_name()))
        name = self._target.render(style)
        series = f"{name} = {self._beginning(style)}"
        if not style.is_latex:
            first = f"L({a}) = 0 for {n} >= 0 and {a}({n}) = [{t}^{n}] {name}, where {series} and"
            return [first, f"L = {self.operator_text()}"]
        values = [f"{a}({n} + {k})" if k else f"{a}({n})" for k in range(self.order() + 1)]
        return [
            rf"{self._sum(style, values)} = 0 \quad ({n} \ge 0)",
            rf"{a}({n}) = [{t}^{{{n}}}] {name}, \quad {series}",
        ]


class AlgebraicEquation(Equation):
    r"""
    A polynomial equation for the series, with coefficients that are polynomials in t.

    Calling it on a power series gives the left side.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: equation = OrbitSumProblem.from_steps("E W").algebraic_equation(0, 0); equation
        t^2*F^2 - F + 1 = 0
        for F = F(0, 0) = 1 + O(t)
        proved by the kernel method
        sage: equation(QQ[["t"]]([1, 0, 1, 0, 2], 5))
        O(t^5)
    """

    kind = ALGEBRAIC

    def _needed(self) -> int:
        # Two roots that agree beyond the valuation of dP/dF at one of them are equal.
        slope, precision = [k * p for k, p in enumerate(self._coefficients) if k], 4
        while not (
            value := substitute(slope, self._scalars.series(self._target.terms(precision), precision))
        ):
            precision *= 2
        return int(value.valuation()) + 1

    def _follows(self) -> bool:
        return (
            isinstance(self._evidence, KernelCertificate) and self._evidence.polynomial == self._coefficients
        )

    def degree(self) -> int:
        r"""
        Return the degree in F.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").algebraic_equation(0, 0).degree()
            3
        """
        return self.order()

    def polynomial(self) -> Any:
        r"""
        Return the left side, as a polynomial in the unknown over the polynomials in t.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").algebraic_equation().polynomial()
            (2*t^2 - t)*F^2 + (2*t - 1)*F + 1
        """
        return PolynomialRing(self._scalars.public, self._target.unknown)(self._coefficients)

    def __call__(self, series: Any) -> Any:
        return substitute(self._coefficients, checked_series(series))

    def _symbolic_(self, ring: Any) -> Any:
        function = symbolic_function(self._target.unknown)(ring.var(self._scalars.public.variable_name()))
        return self._symbolic_sum(ring, [function**k for k in range(self.order() + 1)])

    def _lines(self, style: Style) -> list[str]:
        name = style.name(self._target.unknown)
        values = [style.power(name, k) if k else "1" for k in range(self.order() + 1)]
        series = f"{name} = {self._target.render(style)} = {self._beginning(style)}"
        return [f"{self._sum(style, values)} = 0", style.words("for ") + series]
