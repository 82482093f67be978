"""What an equation rests on: terms that it fits, or a certificate."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..algebra.printing import Printable, Style
from .connection import Connection
from .effort import QUIET, Effort
from .errors import NoProofError
from .integrand import integrand, may_substitute
from .kernel_method import is_ordinary_linear, minimal_polynomial
from .operators import Operator
from .roots import annihilator_of_roots
from .target import Target
from .telescoping import telescope

#: From an algebraic equation of a higher degree, a differential equation takes too long to compute.
_HIGHEST_DEGREE = 15


class Guessed(NamedTuple):
    """A guess from ``used`` terms that fits ``confirmed`` more, and the ``reason`` why there is no proof."""

    used: int
    confirmed: int
    reason: str


class TelescopingCertificate(Printable):
    r"""
    The proof that the operator ``telescoper`` annihilates F at a point.

    ``solution`` proves that F is the non-negative part of G. So F(a, b) is the constant term of
    :meth:`integrand`, and ``connection`` shows that the operator takes that to a sum of derivatives.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: certificate = OrbitSumProblem.from_steps("N S E W").differential_equation().certificate()
        sage: certificate
        Creative telescoping for F(1, 1): an operator of order 3, from 5 identities of polynomials
        sage: certificate.verify()
        True
    """

    method = "creative telescoping"

    def __init__(self, target: Target, solution: Any, effort: Effort = QUIET) -> None:
        if solution.status != "solved":
            raise NoProofError(f'the orbit-sum method ends with "{solution.status}"')
        if not solution.is_rational():
            raise NoProofError("G is algebraic, and creative telescoping needs a rational G")
        self.target, self.solution = target, solution
        if not self._may_substitute():
            raise NoProofError("the point cannot be substituted in the order in which G is expanded")
        self.connection: Connection = telescope(target.scalars, self.integrand(), effort)
        self.telescoper = self.connection.telescoper(effort)

    def _may_substitute(self) -> bool:
        return may_substitute(self.solution.formula(), self.solution.certificate().weight, self.target.point)

    def integrand(self) -> Any:
        r"""
        Return `H = G / ((1 - a/x)(1 - b/y))`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: problem = OrbitSumProblem.from_steps("N S E W")
            sage: problem.differential_equation(0, 0).certificate().integrand() == problem.solve().formula()
            True
        """
        return integrand(self.solution.formula(), self.target.point)

    def identity(self) -> tuple[Operator, Any, Any]:
        r"""
        Return the telescoper L, and U and V with `L(H) = x \partial_x U + y \partial_y V`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: certificate = OrbitSumProblem.from_steps("N S E W").differential_equation().certificate()
            sage: L, U, V = certificate.identity()
            sage: H = certificate.integrand()
            sage: x, y, t = H.parent().gens()
            sage: left = sum(c(t)*H.derivative(t, k) for k, c in enumerate(L))
            sage: left == x*U.derivative(x) + y*V.derivative(y)
            True
        """
        along_x, along_y = self.connection.primitives(self.telescoper)
        return list(self.telescoper), along_x, along_y

    def verify(self) -> bool:
        r"""
        Return whether every step holds exactly: the formula for F, the substitution, and the identities.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: certificate = OrbitSumProblem.from_steps("N SE W").differential_equation().certificate()
            sage: certificate.connection.relations[0].primitives[1] += 1
            sage: certificate.verify()
            False
        """
        proof = self.solution.certificate()
        return bool(
            (proof.equation.system, proof.equation.unknown) == (self.target.system, self.target.unknown)
            and self.solution.is_rational()
            and proof.verify()
            and self._may_substitute()
            and self.connection.function == self.integrand()
            and self.connection.holds()
            and self.connection.telescoper() == self.telescoper
        )

    def operator(self, effort: Effort = QUIET) -> Operator:
        """Return the differential operator that the certificate is for."""
        return self.telescoper

    def _render(self, style: Style) -> str:
        order, identities = len(self.telescoper) - 1, len(self.connection.relations)
        return (
            style.words("Creative telescoping for ")
            + self.target.render(style)
            + style.words(f": an operator of order {order}, from {identities} identities of polynomials")
        )


class KernelCertificate(Printable):
    r"""
    The proof that F at a point is a root of ``polynomial``, for an ordinary linear system.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("E W").algebraic_equation(0, 0).certificate()
        The kernel method for F(0, 0): a polynomial of degree 2
    """

    method = "the kernel method"

    def __init__(self, target: Target, effort: Effort = QUIET) -> None:
        if not is_ordinary_linear(target.system):
            raise NoProofError("the kernel method needs a linear equation with one catalytic variable")
        self.target, self.polynomial = target, minimal_polynomial(target, effort)

    def verify(self) -> bool:
        r"""
        Return whether the elimination, done again, gives the polynomial.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").algebraic_equation().certificate().verify()
            True
        """
        return is_ordinary_linear(self.target.system) and minimal_polynomial(self.target) == self.polynomial

    def operator(self, effort: Effort = QUIET) -> Operator:
        """Return a differential operator that annihilates the roots of the polynomial."""
        if len(self.polynomial) - 1 > _HIGHEST_DEGREE:
            raise NoProofError(
                f"the algebraic equation has a degree above {_HIGHEST_DEGREE}, too high to convert"
            )
        return annihilator_of_roots(self.target.scalars, self.polynomial, effort)

    def _render(self, style: Style) -> str:
        return (
            style.words("The kernel method for ")
            + self.target.render(style)
            + style.words(f": a polynomial of degree {len(self.polynomial) - 1}")
        )
