"""Counts and equations of one unknown: checks arguments, chooses the route, caches finished results."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any, Callable

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arguments import natural
from ..equations.system import System
from ..errors import InputError
from .arguments import coordinate, effort_from
from .counting import values_of
from .effort import Effort
from .errors import NoEquationFoundError, NoProofError
from .evidence import Guessed, KernelCertificate, TelescopingCertificate
from .guessing import ALGEBRAIC, DIFFERENTIAL, FEWEST_TERMS, RECURRENCE, Guess, guess
from .kernel_method import is_ordinary_linear
from .results import AlgebraicEquation, DifferentialEquation, Recurrence
from .shortening import shorter_operator, shorter_recurrence
from .target import Target

#: For more counts than this, a proof of a recurrence is tried first, for at most so many seconds.
_MOST_ENUMERATED, _SECONDS_FOR_COUNTS = 500, 30
_NOT_ASKED = "no proof was asked for"


class Analysis:
    r"""
    The coefficients of ``unknown`` in ``system``, and the equations that it satisfies at a point.

    ``solve`` returns the solution by the orbit-sum method. It is called only when a proof is wanted.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").counts(6)
        [1, 2, 6, 18, 60, 200]
    """

    def __init__(self, system: System, unknown: str, solve: Callable[[], Any]) -> None:
        self.system, self.unknown, self._solve = system, unknown, solve
        self._targets: dict[tuple[Any, ...], Target] = {}
        self._proved: dict[tuple[Any, ...], Any] = {}
        self._guesses: dict[tuple[Any, ...], Guess] = {}

    def _target(self, x: Any, y: Any, field: Any = QQ) -> Target:
        point = (coordinate(x, "x", field), coordinate(y, "y", field))
        return self._targets.setdefault(point, Target(self.system, self.unknown, point))

    def _most_terms(self, terms: Any) -> int:
        """Return the number of terms for a guess. By default there are fewer where they cost more."""
        if terms is not None:
            return natural(terms, "terms", FEWEST_TERMS)
        return 400 if self.system.domain.coefficients is QQ and self.system.degree() <= 1 else 80

    def counts(self, n: Any, x: Any = 1, y: Any = 1, *, progress: Any = None) -> list[Any]:
        r"""
        Return the first ``n`` coefficients of the unknown at the point (``x``, ``y``), exactly.

        They come from a proved recurrence if there is one, and never from a guess.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: problem = OrbitSumProblem.from_steps("N S E W")
            sage: problem.counts(5, 1/2, 0)
            [1, 1/2, 9/4, 21/8, 197/16]
            sage: problem.counts(2000)[-1].ndigits()
            1201
        """
        n, effort = natural(n, "n"), effort_from(None, progress)
        target = self._target(x, y, self.system.domain.coefficients)
        if n > _MOST_ENUMERATED and target.scalars.is_plain and self.system.degree() <= 1:
            with suppress(NoProofError):
                self._prove(target, Effort(_SECONDS_FOR_COUNTS, progress))
        source = self._proved.get((DIFFERENTIAL, target.point), target)
        values = source.terms(n, effort)
        if target.scalars.is_plain and all(value.denominator() == 1 for value in values):
            return [ZZ(value) for value in values]
        return values

    def endpoint_series(self, i: Any, j: Any, n: Any, *, progress: Any = None) -> Any:
        r"""
        Return the coefficient of `x^i y^j` up to `O(t^n)`: the series of the walks that end at (i, j).

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").endpoint_series(1, 1, 7)
            2*t^2 + 16*t^4 + 140*t^6 + O(t^7)
        """
        end, n = (natural(i, "i"), natural(j, "j")), natural(n, "n")
        values = values_of(self.system, self.unknown, end, n, effort_from(None, progress))
        return self._target(0, 0).scalars.series(values, n)

    def coefficient(self, i: Any, j: Any, n: Any, *, progress: Any = None) -> Any:
        r"""
        Return the coefficient of `x^i y^j t^n`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").coefficient(0, 0, 10)
            5544
        """
        n = natural(n, "n")
        value = self.endpoint_series(i, j, n + 1, progress=progress)[n]
        return ZZ(value) if value.parent() is QQ and value.denominator() == 1 else value

    def _certificate(self, target: Target, effort: Effort) -> Any:
        try:
            return TelescopingCertificate(target, self._solve(), effort)
        except NoProofError:
            if not is_ordinary_linear(self.system):
                raise
        return self._prove_algebraic(target, effort).certificate()

    def _prove(self, target: Target, effort: Effort) -> DifferentialEquation:
        key = DIFFERENTIAL, target.point
        if key not in self._proved:
            certificate = self._certificate(target, effort)
            operator = certificate.operator(effort)
            # The proof is done, so the time limit no longer applies.
            operator = shorter_operator(target.scalars, operator, target.terms, Effort(None, effort.progress))
            self._proved[key] = DifferentialEquation(target, operator, certificate)
        return self._proved[key]

    def _prove_algebraic(self, target: Target, effort: Effort) -> AlgebraicEquation:
        key = ALGEBRAIC, target.point
        if key not in self._proved:
            certificate = KernelCertificate(target, effort)
            self._proved[key] = AlgebraicEquation(target, certificate.polynomial, certificate)
        return self._proved[key]

    def _guess(self, kind: str, target: Target, most: int, reason: str, progress: Any) -> tuple[Any, Guessed]:
        key, effort = (kind, target.point, most), Effort(progress=progress)
        if key not in self._guesses:
            try:
                found = guess(target.scalars, kind, partial(target.terms, effort=effort), most, effort)
            except NoEquationFoundError as error:
                note = "" if reason == _NOT_ASKED else f". Nor could one be derived: {reason}"
                raise NoEquationFoundError(f"{error}{note}", error.ruled_out) from None
            if kind == DIFFERENTIAL:
                operator = shorter_operator(target.scalars, found.coefficients, target.terms, effort)
                found = found._replace(coefficients=operator)
            self._guesses[key] = found
        coefficients, used, confirmed = self._guesses[key]
        return coefficients, Guessed(used, confirmed, reason)

    @staticmethod
    def _attempt(prove: Callable[[Target, Effort], Any], target: Target, proof: Any, effort: Effort) -> Any:
        """Return the proved equation, or the reason why there is none."""
        if proof not in (True, False):
            raise InputError(f"proof must be True or False, not {proof!r}")
        try:
            return prove(target, effort) if proof else _NOT_ASKED
        except NoProofError as error:
            return str(error)

    def differential_equation(
        self,
        x: Any = 1,
        y: Any = 1,
        proof: bool = True,
        *,
        terms: Any = None,
        time_limit: Any = None,
        progress: Any = None,
    ) -> DifferentialEquation:
        r"""
        Return a linear differential equation in t for the unknown at a rational point.

        It is proved if ``proof`` asks for that and a proof is found within ``time_limit`` seconds. Otherwise
        it is guessed from at most ``terms`` terms, and says so.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").differential_equation(0, 0)
            L(F) = 0 for F = F(0, 0) = 1 + O(t), where
            L = ...
            guessed from 37 terms and confirmed on 13 more (the orbit-sum method ends with "zero orbit sum")
        """
        target, most = self._target(x, y), self._most_terms(terms)
        outcome = self._attempt(self._prove, target, proof, effort_from(time_limit, progress))
        if not isinstance(outcome, str):
            return outcome
        return DifferentialEquation(target, *self._guess(DIFFERENTIAL, target, most, outcome, progress))

    def recurrence(
        self,
        x: Any = 1,
        y: Any = 1,
        proof: bool = True,
        *,
        terms: Any = None,
        time_limit: Any = None,
        progress: Any = None,
    ) -> Recurrence:
        r"""
        Return a linear recurrence for the counts at a rational point, with the same options.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").recurrence().coefficients()
            [-3*n - 3, -2*n - 5, n + 4]
        """
        target, most = self._target(x, y), self._most_terms(terms)
        source = self._attempt(self._prove, target, proof, effort_from(time_limit, progress))
        if isinstance(source, str):
            try:
                operator, evidence = self._guess(DIFFERENTIAL, target, most, source, progress)
            except NoEquationFoundError:
                evidence = None
            if evidence is None:
                return Recurrence(target, *self._guess(RECURRENCE, target, most, source, progress))
            source = DifferentialEquation(target, operator, evidence)
        else:
            evidence = source.certificate()
        effort = Effort(progress=progress)
        coefficients = shorter_recurrence(target.scalars, source.coefficients(), source.terms, most, effort)
        return Recurrence(target, coefficients, evidence, source)

    def algebraic_equation(
        self,
        x: Any = 1,
        y: Any = 1,
        proof: bool = True,
        *,
        terms: Any = None,
        time_limit: Any = None,
        progress: Any = None,
    ) -> AlgebraicEquation:
        r"""
        Return a polynomial equation for the unknown at a rational point, with the same options.

        It is proved for ordinary linear equations and systems, and otherwise guessed.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").algebraic_equation(0, 0).polynomial()
            64*t^6*F^3 + 16*t^3*F^2 + (-72*t^3 + 1)*F + 54*t^3 - 1
        """
        target, most = self._target(x, y), self._most_terms(terms)
        outcome = self._attempt(self._prove_algebraic, target, proof, effort_from(time_limit, progress))
        if not isinstance(outcome, str):
            return outcome
        return AlgebraicEquation(target, *self._guess(ALGEBRAIC, target, most, outcome, progress))
