"""An algebraic formula G: a fraction in x, y, t and some series roots."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.domain import (
    Domain,
    Exponent,
    coefficients_in,
    extended_ring,
    fresh_name,
    parts,
    polynomial_ring,
    rename,
)
from ..algebra.linear import content
from ..algebra.printing import Printable, Style
from ..arguments import natural
from ..equations.kernel import KernelEquation
from ..fields.tower import coordinates
from ..series.branches import Branch, branches
from ..series.embedding import FRUGAL_PATIENCE, Embedding
from ..series.orders import TotalOrder
from ..series.puiseux import PuiseuxSeries
from ..series.truncation import TruncatedRing
from .nonnegative import nonnegative_terms

#: Up to this degree of the field, G prints with its own minimal polynomial too.
_READABLE_DEGREE = 4


class Root(NamedTuple):
    """The series root of ``polynomial``, in the domain's U, at ``place`` in the list of its branches."""

    name: str
    polynomial: Any
    place: int


def series_names(domain: Domain) -> tuple[str, ...]:
    """Return the variables of the series. Parameters are among them, with no weight."""
    return domain.variables[:2] + domain.parameters


def series_order(domain: Domain, weight: Exponent) -> TotalOrder:
    """Return the order on the exponents of :func:`series_names`."""
    return TotalOrder((*map(int, weight), *(0 for _ in domain.parameters)))


@lru_cache(maxsize=256)
def series_roots(domain: Domain, weight: Exponent, polynomial: Any) -> list[Branch]:
    """Return the roots of an irreducible polynomial in U."""
    ring = polynomial_ring(domain.constants, (*series_names(domain), str(domain.uv[0])))
    return branches(rename(polynomial, ring), series_order(domain, weight), FRUGAL_PATIENCE)


def root_ring(domain: Domain, roots: tuple[Root, ...]) -> Any:
    """Return the domain's ring with a variable for each root."""
    return extended_ring(domain.ring, (root.name for root in roots))


def embed_roots(domain: Domain, weight: Exponent, roots: tuple[Root, ...]) -> Embedding:
    """Return the field that ``roots`` generate, with its elements in :func:`root_ring`."""
    ring = root_ring(domain, roots)
    series = [series_roots(domain, tuple(weight), root.polynomial)[root.place] for root in roots]
    symbols = dict(zip(ring.gens()[domain.ring.ngens() :], series))
    return Embedding(
        ring,
        series_names(domain),
        rename(domain.uv[0], ring),
        series_order(domain, weight),
        symbols,
        frugal=True,
    )


def render_roots(style: Style, embedding: Embedding, expression: Any = None) -> list[str]:
    """Return a line for each root, or each that occurs in ``expression``: its polynomial and its branch."""
    lines = []
    for symbol, branch in embedding.roots.items():
        if expression is None or any(part.degree(symbol) > 0 for part in parts(expression)):
            polynomial = style.relation(rename(branch.polynomial, embedding.ring), embedding.unknown)
            series = PuiseuxSeries(branch, embedding.order, 2)._render(style)
            lines.append(f"{style.of(symbol)} = {series}{style.words(', a root of ')}{polynomial}")
    return lines


class AlgebraicFunction(Printable):
    r"""
    A formula that is a fraction in x, y, t and some series roots of the orbit's minimal polynomials.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().formula()
        (x - x1)/(x*(1 - t*(x^2 + 1/x)))
        x1 = 1/x^2 - 1/x^5 + ..., a root of x*U^2 + x^2*U - 1
        minimal polynomial of the product with the kernel: x^3*U^2 - 3*x^3*U + 2*x^3 - 1
    """

    def __init__(
        self, equation: KernelEquation, weight: Exponent, roots: tuple[Root, ...], expression: Any
    ) -> None:
        self._equation, self._domain = equation, equation.domain
        self._weight, self._roots, self._expression = weight, roots, expression

    @cached_property
    def _embedding(self) -> Embedding:
        return embed_roots(self._domain, self._weight, self._roots)

    def expression(self) -> Any:
        r"""
        Return G as a fraction in x, y, t, the parameters and the names of the :meth:`branches`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().formula().expression()
            (-x + x1)/(x^3*t - x + t)
        """
        ring = polynomial_ring(self._domain.constants, self._domain.names + tuple(self.branches()))
        numerator, denominator = (rename(part, ring) for part in parts(self._expression))
        return ring.fraction_field()(numerator / denominator)

    def branches(self) -> dict[str, PuiseuxSeries]:
        r"""
        Return the series that each name in the :meth:`expression` stands for.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().formula().branches()
            {'x1': 1/x^2 - 1/x^5 + 2/x^8 + ...}
        """
        return {
            str(z): PuiseuxSeries(root, self._embedding.order, 3) for z, root in self._embedding.roots.items()
        }

    @cached_property
    def _kernel(self) -> Any:
        return rename(self._equation.left, self._embedding.ring) / rename(
            self._equation.scale, self._embedding.ring
        )

    @cached_property
    def _times_kernel(self) -> Any:
        """The minimal polynomial of G times the kernel, which as a rule is free of t."""
        return self._embedding.tower.minimal_polynomial(
            self._expression * self._kernel, self._embedding.unknown
        )

    def minimal_polynomial(self) -> Any:
        r"""
        Return the monic minimal polynomial of G over the rational functions in x, y and t.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: G = OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().formula()
            sage: G.minimal_polynomial().degree()
            2
        """
        domain, coefficients = self._domain, coefficients_in(self._times_kernel, self._embedding.unknown)
        ring = PolynomialRing(domain.field, fresh_name("X", domain.names))
        return ring(
            [
                domain.public(c / coefficients[-1] / self._kernel**k)
                for k, c in enumerate(reversed(coefficients))
            ][::-1]
        )

    def series(self, n: int) -> Any:
        r"""
        Return the non-negative part `[x^\geq y^\geq] G + O(t^n)`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(2, 0), (-1, 0)]).solve().formula().series(4)
            1 + x^2*t + (x^4 + x)*t^2 + (x^6 + 2*x^3 + 1)*t^3 + O(t^4)
        """
        domain, embedding, count = self._domain, self._embedding, natural(n, "the number of terms")
        expression, unit, stretch = self._without_parameter_divisors()
        ring = TruncatedRing(
            embedding.constants.field, embedding.order.weight, embedding.truncated_ring().ramification
        )
        layers = nonnegative_terms(
            self._equation.system, expression, lambda p, depth: embedding.evaluate(p, ring, depth), count
        )
        polynomials = domain.series_ring.base_ring()
        parameters = domain.coefficients.gens() if domain.parameters else ()
        result = []
        for k, layer in enumerate(layers):
            terms: dict[Exponent, Any] = {}
            for (i, j, *powers), coefficient in layer.items():
                value = embedding.constants.to_base(coefficient)
                for parameter, power in zip(parameters, powers):
                    value *= parameter ** ZZ(power)
                key = (int(ZZ(i)), int(ZZ(j)))
                terms[key] = terms.get(key, 0) + value
            result.append(polynomials({key: c / (unit * stretch**k) for key, c in terms.items()}))
        return domain.series_ring(result, count)

    def _without_parameter_divisors(self) -> tuple[Any, Any, Any]:
        """
        Return H, u and s with G(t) = H(t/s)/u, where H does not start with a polynomial in the parameters
        below the bar.
        """
        domain, ring = self._domain, self._embedding.ring
        if not domain.parameters:
            return self._expression, 1, 1
        others, t = [z for z in ring.gens() if str(z) not in domain.parameters], ring.gen(2)
        stretch = content(coordinates(rename(self._equation.scale, ring), others).values())
        numerator, denominator = (part.subs({t: stretch * t}) for part in parts(self._expression))
        unit = content(coordinates(denominator, others).values())
        return numerator / (denominator // unit), *(
            rename(c, domain.coefficients.ring()) for c in (unit, stretch)
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AlgebraicFunction) and all(
            getattr(self, name) == getattr(other, name) for name in ("_weight", "_roots", "_expression")
        )

    def __hash__(self) -> int:
        return hash((self._weight, self._roots))

    def _lines(self, style: Style) -> list[str]:
        lines = [
            self._equation.render_over_kernel(style, self._expression),
            *render_roots(style, self._embedding, self._expression),
        ]
        if self._embedding.tower.degree() <= _READABLE_DEGREE:
            polynomial = style.relation(self._times_kernel, self._embedding.unknown)
            lines.append(style.words("minimal polynomial of the product with the kernel: ") + polynomial)
        return lines

    def _render(self, style: Style) -> str:
        return style.lines(self._lines(style))
