"""The equations that users get: they hold coefficients, initial values and evidence, and print them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries

from ..algebra.domain import fresh_name
from ..algebra.printing import TEXT, Printable, Style
from ..errors import InputError
from .effort import QUIET, Effort
from .errors import NoProofError
from .evidence import Guessed, KernelCertificate
from .guessing import ALGEBRAIC, DIFFERENTIAL, RECURRENCE, fits, substitute
from .operators import (
    Operator,
    apply_operator,
    free_terms,
    operator_follows,
    recurrence_follows,
    recurrence_of,
    residuals,
    unroll,
)
from .target import Target

#: A proved equation is also compared with so many terms, which would show a fault in any earlier stage.
_CHECKED_TERMS = 20


def _symbolic(name: str) -> tuple[Any, Any]:
    """Return the symbolic ring and a symbolic function. Symbolics load slowly, and a Sage may lack them."""
    function = import_module("sage.symbolic.function_factory").function
    return import_module("sage.symbolic.ring").SR, function(name)


def _power_series(series: Any) -> Any:
    if not isinstance(series, PowerSeries):
        raise InputError(f"an equation applies to a power series in one variable, not to {series!r}")
    return series


class Equation(Printable):
    """An equation for F at a point. ``evidence`` is a :class:`Guessed` or a certificate."""

    kind = ""

    def __init__(self, target: Target, coefficients: Operator, evidence: Any) -> None:
        self._target, self._coefficients, self._evidence = target, list(coefficients), evidence
        self._scalars = target.scalars
        self._initial = self._first_terms(self._needed())

    def _first_terms(self, n: int) -> list[Any]:
        return self._target.terms(n)

    def _needed(self) -> int:
        """Return the number of initial values that single out the series."""
        raise NotImplementedError

    def _follows(self) -> bool:
        """Return whether the certificate, if it holds, proves this equation."""
        raise NotImplementedError

    def _lines(self, style: Style) -> list[str]:
        raise NotImplementedError

    def _symbolic_(self, ring: Any) -> Any:
        raise NotImplementedError

    def coefficients(self) -> list[Any]:
        r"""
        Return the coefficients, lowest first: of F, F', ..., of a(n), a(n + 1), ..., or of 1, F, F^2, ...

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").differential_equation().coefficients()
            [64*t + 12, 224*t^2 + 28*t - 6, 128*t^3 + 8*t^2 - 6*t, 16*t^4 - t^2]
        """
        return list(self._coefficients)

    def order(self) -> int:
        r"""
        Return the order; for an algebraic equation, the degree in F.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").recurrence().order()
            2
        """
        return len(self._coefficients) - 1

    def coefficient_degree(self) -> int:
        r"""
        Return the largest degree of a coefficient.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").differential_equation().coefficient_degree()
            4
        """
        return max(int(p.degree()) for p in self._coefficients)

    def initial_values(self) -> list[Any]:
        r"""
        Return the first coefficients of the series. No other power series solution begins with them.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").recurrence().initial_values()
            [1, 2]
        """
        return list(self._initial)

    def is_proved(self) -> bool:
        r"""
        Return whether the equation is proved. If not, it is a guess.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").differential_equation(0, 0).is_proved()
            False
        """
        return not isinstance(self._evidence, Guessed)

    def certificate(self) -> Any:
        r"""
        Return the proof. A guess has none.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").recurrence(proof=False).certificate()
            Traceback (most recent call last):
            ...
            sage_orbitsum.dfinite.errors.NoProofError: the recurrence is guessed: no proof was asked for
        """
        if not self.is_proved():
            raise NoProofError(f"the {self.kind} is guessed: {self._evidence.reason}")
        return self._evidence

    def verify(self) -> bool:
        r"""
        Return whether what the result says of itself holds, checked exactly and from the start.

        For a proved equation that is the whole proof. For a guess it is only that it fits the terms named.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").differential_equation(1, 0).verify()
            True
        """
        evidence, target = self._evidence, self._target
        if not self._coefficients or not self._coefficients[-1]:
            return False
        length = _CHECKED_TERMS if self.is_proved() else evidence.used + evidence.confirmed
        terms = Target(target.system, target.unknown, target.point).terms(length + self.order())
        if not fits(
            self._scalars, self.kind, self._coefficients, terms[: None if self.is_proved() else length]
        ):
            return False
        if self.is_proved():
            same = all(
                getattr(evidence.target, a) == getattr(target, a) for a in ("system", "unknown", "point")
            )
            if not (same and evidence.verify() and self._follows()):
                return False
        return self._initial == self._first_terms(self._needed())

    def symbolic(self) -> Any:
        r"""
        Return the equation in Sage's symbolic ring, as ``SR(self)`` does.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").recurrence(0, 0).symbolic()
            (n + 4)*a(n + 2) - 4*(n + 1)*a(n) == 0
        """
        return self._symbolic_(_symbolic(self._target.unknown)[0])

    def _symbolic_sum(self, ring: Any, values: Sequence[Any]) -> Any:
        variable = ring.var(self.coefficients()[0].variable_name())
        polynomials = (sum(ring(c) * variable**k for k, c in enumerate(p.list())) for p in self._coefficients)
        return ring(sum(p * value for p, value in zip(polynomials, values))) == 0

    def _sum(self, style: Style, values: Sequence[str]) -> str:
        terms = [style.product([style.of(p), value]) for p, value in zip(self.coefficients(), values) if p]
        return style.sum(reversed(terms))

    def _operator(self, generator: str) -> str:
        return self._sum(TEXT, [TEXT.power(generator, k) if k else "1" for k in range(self.order() + 1)])

    def _beginning(self, style: Style) -> str:
        return style.of(self._scalars.series(self._initial, len(self._initial)))

    def _render(self, style: Style) -> str:
        evidence = self._evidence
        if self.is_proved():
            status = f"proved by {evidence.method}"
        else:
            status = f"guessed from {evidence.used} terms and confirmed on {evidence.confirmed} more"
            status += f" ({evidence.reason})"
        return style.lines([*self._lines(style), style.words(status)])


class DifferentialEquation(Equation):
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
        return free_terms(self._scalars, recurrence_of(self._coefficients))

    def _follows(self) -> bool:
        return operator_follows(
            self._scalars, self._evidence.operator(), self._coefficients, self._target.terms
        )

    def terms(self, n: int, effort: Effort = QUIET) -> list[Any]:
        """Return the first ``n`` coefficients of the solution with the initial values."""
        return unroll(recurrence_of(self._coefficients), self._initial, n, effort)

    def operator_text(self) -> str:
        r"""
        Return the operator as ore_algebra reads it.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N E").differential_equation().operator_text()
            '(2*t - 1)*Dt + 2'
        """
        return self._operator(f"D{self._scalars.public.variable_name()}")

    def __call__(self, series: Any) -> Any:
        return apply_operator(self._coefficients, _power_series(series))

    def _symbolic_(self, ring: Any) -> Any:
        t = ring.var(self._scalars.public.variable_name())
        function = _symbolic(self._target.unknown)[1](t)
        return self._symbolic_sum(ring, [function.diff(t, k) for k in range(self.order() + 1)])

    def _lines(self, style: Style) -> list[str]:
        name = style.name(self._target.unknown)
        series = f"{name} = {self._target.render(style)} = {self._beginning(style)}"
        if not style.is_latex:
            return [f"L({name}) = 0 for {series}, where", f"L = {self.operator_text()}"]
        values = [name + "'" * k if k < 4 else f"{name}^{{({k})}}" for k in range(self.order() + 1)]
        return [f"{self._sum(style, values)} = 0", series]


class Recurrence(Equation):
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

    def terms(self, n: int, effort: Effort = QUIET) -> list[Any]:
        """Return the first ``n`` terms of the solution with the initial values."""
        return unroll(self._coefficients, self._initial, n, effort)

    def operator_text(self) -> str:
        r"""
        Return the operator as ore_algebra reads it.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N E").recurrence().operator_text()
            'Sn - 2'
        """
        return self._operator(f"S{self._index}")

    def __call__(self, terms: Any) -> Any:
        if isinstance(terms, (list, tuple)):
            return residuals(self._coefficients, terms)
        if _power_series(terms).prec() == float("inf"):
            raise InputError("a recurrence applies to a power series of finite precision")
        values = residuals(self._coefficients, terms.padded_list(terms.prec()))
        return terms.parent()(values, len(values))

    def _symbolic_(self, ring: Any) -> Any:
        n, function = ring.var(self._index), _symbolic(self._sequence)[1]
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
        return substitute(self._coefficients, _power_series(series))

    def _symbolic_(self, ring: Any) -> Any:
        function = _symbolic(self._target.unknown)[1](ring.var(self._scalars.public.variable_name()))
        return self._symbolic_sum(ring, [function**k for k in range(self.order() + 1)])

    def _lines(self, style: Style) -> list[str]:
        name = style.name(self._target.unknown)
        values = [style.power(name, k) if k else "1" for k in range(self.order() + 1)]
        series = f"{name} = {self._target.render(style)} = {self._beginning(style)}"
        return [f"{self._sum(style, values)} = 0", style.words("for ") + series]
