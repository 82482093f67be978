"""What all equations share: coefficients, initial values and evidence, and how those are checked."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from sage.rings.power_series_ring_element import PowerSeries

from ..algebra.printing import TEXT, Printable, Style
from ..arguments import natural
from ..errors import InputError
from .effort import QUIET, Effort
from .errors import NoProofError
from .evidence import Guessed
from .guessing import fits
from .operators import (
    Operator,
    unroll,
)
from .target import Target

#: A proved equation is also compared with so many terms, which would show a fault in any earlier stage.
_CHECKED_TERMS = 20


def symbolic_function(name: str) -> Any:
    """Return a symbolic function. The import waits until now, as symbolics load slowly and may be missing."""
    return import_module("sage.symbolic.function_factory").function(name)


def checked_series(series: Any) -> Any:
    """Return ``series``, if it is a power series."""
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
        return self._symbolic_(import_module("sage.symbolic.ring").SR)

    def _symbolic_sum(self, ring: Any, values: Sequence[Any]) -> Any:
        variable = ring.var(self.coefficients()[0].variable_name())
        polynomials = (sum(ring(c) * variable**k for k, c in enumerate(p.list())) for p in self._coefficients)
        return ring(sum(p * value for p, value in zip(polynomials, values))) == 0

    def _sum(self, style: Style, values: Sequence[str]) -> str:
        terms = [style.product([style.of(p), value]) for p, value in zip(self.coefficients(), values) if p]
        return style.sum(reversed(terms))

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


class LinearEquation(Equation):
    """An equation that is given by a linear operator."""

    def _recurrence(self) -> Operator:
        raise NotImplementedError

    def _generator(self) -> str:
        raise NotImplementedError

    def terms(self, n: int, effort: Effort = QUIET) -> list[Any]:
        r"""
        Return the first ``n`` coefficients of the solution. If the equation is guessed, so are they.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").recurrence().terms(8)
            [1, 1, 2, 4, 9, 21, 51, 127]
        """
        return unroll(self._recurrence(), self._initial, natural(n, "n"), effort)

    def operator_text(self) -> str:
        r"""
        Return the operator as ore_algebra reads it.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: problem = OrbitSumProblem.from_steps("N E")
            sage: problem.differential_equation().operator_text(), problem.recurrence().operator_text()
            ('(2*t - 1)*Dt + 2', 'Sn - 2')
        """
        powers = [TEXT.power(self._generator(), k) if k else "1" for k in range(self.order() + 1)]
        return self._sum(TEXT, powers)
