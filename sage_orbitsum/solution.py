"""What ``solve()`` found."""

from __future__ import annotations

from textwrap import wrap
from typing import Any

from . import errors
from .algebra.printing import Printable, Style
from .arguments import natural
from .equations.iteration import power_series
from .equations.system import System
from .extraction.certificate import Certificate
from .infinity import witness_from_data
from .stored import Stored, from_data

SOLVED = "solved"
_ERRORS = {
    error.status: error
    for error in vars(errors).values()
    if isinstance(error, type) and issubclass(error, errors.OrbitSumError) and error.status
}
_GUESS = "differential_equation() and algebraic_equation() of the problem may still guess an equation"
_ADVICE = {
    "non-linear": "Try series(n), counts(n) or algebraic_equation() of the problem.",
    "infinite orbit": "See witness() for the proof. Try counts(n) of the problem for terms.",
    "orbit bound reached": "Nothing is claimed. Try solve(bound=...) with a larger bound.",
    "no section-free equation": f"In a system, try another unknown; {_GUESS}.",
    "zero orbit sum": f"It says nothing of the series; {_GUESS}.",
    "not certified": f"No formula is claimed. See section_free_equations(); {_GUESS}.",
}


class Solution(Stored, Printable):
    r"""
    The outcome of the method. ``status`` says how far it got, and printing says what to try next.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").solve()
        Solved: F = [x^>= y^>=] G is proved, where
        G = (x + 1)*(x - 1)*(y + 1)*(y - 1)/(x^2*y^2*(1 - t*(x + y + 1/y + 1/x)))
        sage: OrbitSumProblem.from_steps("NE W S").solve().status
        'zero orbit sum'
    """

    _kind = "solution"

    def __init__(
        self,
        system: System,
        unknown: str,
        outcome: Certificate | errors.OrbitSumError,
        orbit_size: int | None,
    ) -> None:
        self._system, self._unknown, self._outcome, self._orbit_size = system, unknown, outcome, orbit_size

    @property
    def status(self) -> str:
        r"""
        One of ``"solved"``, ``"infinite orbit"``, ``"orbit bound reached"``, ``"no section-free equation"``,
        ``"zero orbit sum"``, ``"not certified"`` and ``"non-linear"``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*F^2").solve().status
            'non-linear'
        """
        return SOLVED if isinstance(self._outcome, Certificate) else self._outcome.status

    def certificate(self) -> Certificate:
        r"""
        Return the proof of the formula. If there is none, raise the error of the stage that failed.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").solve().certificate().verify()
            True
            sage: OrbitSumProblem.from_steps("NE W S").solve().certificate()
            Traceback (most recent call last):
            ...
            sage_orbitsum.errors.ZeroOrbitSumError: every section-free equation has 0 on the right
        """
        if isinstance(self._outcome, Certificate):
            return self._outcome
        raise self._outcome.with_traceback(None)

    def formula(self) -> Any:
        r"""
        Return G: a fraction in x, y, t and the parameters, or an :class:`AlgebraicFunction`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").solve().formula()
            (-x^2 + 1)/(x^3*t - x^2 + x*t)
        """
        return self.certificate().formula

    def is_rational(self) -> bool:
        r"""
        Return whether the problem is solved with a rational G.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().is_rational()
            False
        """
        return self.status == SOLVED and self.formula().parent() is self._system.domain.field

    def series(self, n: int) -> Any:
        r"""
        Return `[x^\geq y^\geq] G + O(t^n)`, by expanding G in the order of the certificate.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").solve().series(3)
            1 + (x + y)*t + (x^2 + 2*x*y + y^2 + 2)*t^2 + O(t^3)
        """
        return self.certificate()._series(natural(n, "the number of terms"))

    def verify(self, n: int = 8) -> bool:
        r"""
        Return whether the certificate holds and the formula agrees with the equation's series to `O(t^n)`.

        For an infinite orbit, return whether the witness holds. The other statuses have no proof to check,
        and give ``False``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").solve().verify(10)
            True
        """
        n = natural(n, "the number of terms")
        if self.status != SOLVED:
            return self._is_proved()
        return self._is_proved() and self.series(n) == power_series(self._system, self._unknown, n)

    def _is_proved(self) -> bool:
        """Return whether there is a certificate or a witness that holds, and is for this very equation."""
        proof: Any = self._outcome if self.status == SOLVED else self.witness()
        if proof is None:
            return False
        equation = proof.equation if self.status == SOLVED else proof._equation
        return (equation.system, equation.unknown) == (self._system, self._unknown) and proof.verify()

    def orbit_size(self) -> int | None:
        r"""
        Return the number of points of the orbit, or ``None`` if no finite orbit was found.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W NE SW").solve().orbit_size()
            8
        """
        return self._orbit_size

    def witness(self) -> Any:
        r"""
        Return the proof that the orbit is infinite, or ``None`` for any other status.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N E S W NE").solve().witness().verify()
            True
        """
        return getattr(self._outcome, "witness", None)

    def assumptions(self) -> list[Any]:
        r"""
        Return the polynomials in the parameters that the formula assumes are not 0.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + a*t*x*F + t*Dx(F)", parameters="a").solve().assumptions()
            [a]
        """
        return self.certificate().assumptions()

    def nature(self) -> Any:
        r"""
        Return what is proved of the series (rational, algebraic, D-finite or unknown), and on what grounds.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").solve().nature().kind
            'D-finite'
        """
        from .dfinite.nature import nature

        return nature(self._system, self._unknown, self.status)

    def proof(self, document: bool = True) -> str:
        r"""
        Return the derivation of the formula in LaTeX: a whole document or, if not ``document``, its body.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: print(OrbitSumProblem.from_steps("N S E W").solve().proof())
            \documentclass...
            \end{document}
        """
        from .proof import write_proof

        return write_proof(self.certificate(), document)

    def _render_solved(self, style: Style) -> list[str]:
        certificate = self.certificate()
        x, y = map(style.name, self._system.domain.variables[:2])
        part = style.pick(f"[{x}^>= {y}^>=]", rf"[{x}^{{\geq}} {y}^{{\geq}}]")
        formula, *notes = certificate._render_formula(style)
        claim = f"{style.name(self._unknown)} = {part} {certificate._letter()}"
        lines = [
            style.words("Solved: ") + claim + style.words(" is proved, where"),
            f"{certificate._letter()} = {formula}",
        ]
        lines += notes + style.constants(self._system.domain.constants)
        if certificate._depends_on_order():
            lines.append(
                style.words(f"Expand in the order of the weight {certificate.weight}, largest terms first.")
            )
        if self._system.domain.parameters:
            conditions = [style.of(p) + style.pick(" != 0", r" \neq 0") for p in self.assumptions()]
            assumed = style.words(", ").join(conditions) or style.words("nothing of them")
            lines.append(style.words("The result is generic in the parameters, and assumes ") + assumed)
        return lines

    def _render(self, style: Style) -> str:
        if self.status == SOLVED:
            return style.lines(self._render_solved(style))
        size = f" (orbit of size {self._orbit_size})" if self._orbit_size else ""
        generic = " This is for generic values of the parameters." if self._system.domain.parameters else ""
        sentence = f"{self.status.capitalize()}{size}: {self._outcome}.{generic} {_ADVICE[self.status]}"
        return style.lines(
            map(style.words, wrap(sentence, 100, break_on_hyphens=False, break_long_words=False))
        )

    def _data(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "system": self._system.to_data(),
            "unknown": self._unknown,
            "orbit_size": self._orbit_size,
            "reason": None if self.status == SOLVED else str(self._outcome),
            "certificate": self.certificate().to_data() if self.status == SOLVED else None,
            "witness": None if self.witness() is None else self.witness().to_data(),
        }

    @classmethod
    def _from_data(cls, stored: dict[str, Any]) -> Solution:
        status = stored["status"]
        if status == SOLVED:
            outcome = from_data(stored["certificate"])
        elif status == errors.InfiniteOrbitError.status:
            outcome = errors.InfiniteOrbitError(stored["reason"], witness_from_data(stored["witness"]))
        else:
            outcome = _ERRORS[status](stored["reason"])
        solution = cls(System.from_data(stored["system"]), stored["unknown"], outcome, stored["orbit_size"])
        if status in (SOLVED, errors.InfiniteOrbitError.status) and not solution._is_proved():
            raise errors.InputError(f"the stored solution says {status!r}, but its proof does not hold")
        return solution
