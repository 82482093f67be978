r"""F at a point as a constant term, and the rational functions over one fixed denominator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from ..algebra.domain import AXES, parts
from ..algebra.printing import irreducible_factors
from .scalars import Scalars

#: The place of t among the variables; those before it are ``AXES``.
TIME = len(AXES)


def integrand(formula: Any, point: Sequence[Any]) -> Any:
    r"""
    Return `G / ((1 - a/x)(1 - b/y))`, whose constant term is the non-negative part of G at `(a, b)`.

    That holds if :func:`may_substitute` does.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.integrand import integrand
        sage: x, y, t = QQ["x, y, t"].fraction_field().gens()
        sage: integrand(t/x, (2, 0))
        t/(x - 2)
    """
    for variable, value in zip(formula.parent().gens(), point):
        formula = formula / (1 - value / variable)
    return formula


def may_substitute(formula: Any, weight: Sequence[Any], point: Sequence[Any]) -> bool:
    r"""
    Return whether one order expands ``formula`` as ``weight`` does, and `1/(1 - a/x)` in powers of `a/x`.

    Likewise for y. The expansion is first in t, and then the monomial of the largest weight leads.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.integrand import may_substitute
        sage: x, y, t = QQ["x, y, t"].fraction_field().gens()
        sage: [may_substitute(1/(1 - x - t), (-1, 1), point) for point in [(0, 1), (1, 1)]]
        [True, False]
        sage: may_substitute(1/(x - t), (-1, 1), (1, 1))
        True
    """
    exponents = parts(formula)[1].exponents()
    lowest = min(e[TIME] for e in exponents)
    support = {tuple(e[axis] for axis in AXES) for e in exponents if e[TIME] == lowest}
    heights = {e: sum(w * k for w, k in zip(weight, e)) for e in support}
    leading, *ties = (e for e in support if heights[e] == max(heights.values()))
    # The series depends on the order only through the leading monomial of the denominator.
    larger = [[a - b for a, b in zip(leading, e)] for e in support if e != leading]
    larger += [[int(axis == k) for k in AXES] for axis in AXES if point[axis]]
    return not ties and not (larger and Polyhedron(ieqs=[[-1, *row] for row in larger]).is_empty())


class Forms:
    r"""
    The fractions over one denominator Q, written by their numerators: Laurent polynomials in x and y.

    Q is the denominator of ``function``, with one more power of each factor that involves t, and ``extra``
    more of every factor. ``function`` is ``numerator / (scalar * Q)``, where ``scalar`` is free of x and y.
    With `d_v` the product of the factors of Q that involve the variable v, every derivative of `u d_v / Q`
    by v is again a fraction over Q.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.integrand import Forms, Scalars
        sage: x, y, t = Domain().field.gens()
        sage: forms = Forms(Scalars(Domain()), 1/(x*t - 1), 0)
        sage: forms.fraction(forms.derivative(forms.ring.one(), 0)) == x*(1/(x*t - 1)).derivative(x)
        True
    """

    def __init__(self, scalars: Scalars, function: Any, extra: int) -> None:
        self.scalars = scalars
        self.ring = LaurentPolynomialRing(scalars.work, scalars.domain.variables[:TIME])
        above, below = parts(function)
        variables = below.parent().gens()
        monomial, factors = below.parent().one(), []
        for factor, power in irreducible_factors(below):
            if factor in variables[:TIME]:
                monomial *= factor**power
            elif any(factor.degree(variable) for variable in variables[:TIME]):
                more = extra + (factor.degree(variables[TIME]) > 0)
                factors.append((factor, power + more))
                above, below = above * factor**more, below // factor**power
        self.numerator = self._laurent(above) * self.monomial([-monomial.degree(v) for v in variables[:TIME]])
        (self.scalar,) = self._laurent(below // monomial).coefficients()
        self.factors = [(self._laurent(factor), power) for factor, power in factors]
        # Where two curves meet, a pole is lowered only by derivatives with higher poles than the basis has.
        self.core = self.ring.prod(factor ** ((extra + 1) // 2) for factor, _ in self.factors)
        #: For each v: the polynomial d_v, and the numerator of the derivative of d_v / Q.
        self.radicals, self.slopes = [], []
        for place, variable in enumerate(variables[: TIME + 1]):
            radical, slope = self.ring.one(), self.ring.zero()
            for (factor, _), (laurent, power) in zip(factors, self.factors):
                if factor.degree(variable):
                    slope = slope * laurent + (1 - power) * self._derive(laurent, place) * radical
                    radical *= laurent
            self.radicals.append(radical)
            self.slopes.append(slope)

    def _laurent(self, polynomial: Any) -> Any:
        return self.ring(self.scalars.split(polynomial, TIME))

    def _derive(self, laurent: Any, place: int) -> Any:
        t = self.scalars.work.gen(0)
        terms = {e: c.derivative(t) if place == TIME else e[place] * c for e, c in laurent.dict().items()}
        return self.ring({e: c for e, c in terms.items() if c})

    def monomial(self, exponent: Sequence[int]) -> Any:
        """Return a Laurent monomial."""
        return self.ring({tuple(exponent): self.scalars.work.one()})

    def seed(self, place: int, exponent: Sequence[int]) -> Any:
        """Return a monomial; for the ``place`` of t, times ``core``, as in a basis element."""
        return self.monomial(exponent) * (self.core if place == TIME else 1)

    def derivative(self, laurent: Any, place: int) -> Any:
        """Return the numerator of x d/dx, y d/dy or d/dt, by ``place``, of ``laurent`` * d_v / Q."""
        return self._derive(laurent, place) * self.radicals[place] + laurent * self.slopes[place]

    def fraction(self, laurent: Any) -> Any:
        """Return ``laurent`` / Q in the field of the domain."""
        value = self.value(laurent)
        for factor, power in self.factors:
            value /= self.value(factor) ** power
        return value

    def value(self, laurent: Any) -> Any:
        """Return a Laurent polynomial, or one of its coefficients, in the field of the domain."""
        ring, terms = self.scalars.domain.field.ring(), self.ring(laurent).dict()
        shift = [max([0] + [-e[axis] for e in terms]) for axis in AXES]
        rest = ring.gens()[TIME:]
        above = ring.sum(
            c(*rest) * ring.monomial(*(k + s for k, s in zip(e, shift)), *(0 for _ in rest))
            for e, c in terms.items()
        )
        return above / ring.monomial(*shift, *(0 for _ in rest))
