"""The coefficients and variables of one problem, and the rings built on them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

Exponent = tuple[Any, ...]
AXES = (0, 1)


def fresh_name(name: str, taken: Iterable[str]) -> str:
    """Return ``name``, with as many underscores as make it differ from all of ``taken``."""
    names = set(taken)
    while name in names:
        name += "_"
    return name


@lru_cache(maxsize=256)
def polynomial_ring(field: Any, names: tuple[str, ...]) -> Any:
    """Return Singular's polynomial ring in ``names``, also when there is only one."""
    return PolynomialRing(field, len(names), names)


@dataclass(frozen=True)
class Domain:
    r"""
    The field of ``constants`` (`\QQ` or an absolute number field), the names of the ``parameters``, and
    the names of the ``variables`` that play the parts of x, y and t.

    Parameters are variables of the polynomial rings, not part of their base field, which keeps gcds and
    factorisations inside Singular's fast code.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: Domain(QQ, ("a", "U")).ring
        Multivariate Polynomial Ring in x, y, t, a, U, U_, V over Rational Field
    """

    constants: Any = QQ
    parameters: tuple[str, ...] = ()
    variables: tuple[str, ...] = ("x", "y", "t")

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables, then the parameters."""
        return self.variables + self.parameters

    @cached_property
    def coefficients(self) -> Any:
        """The field that the coefficients of equations and series lie in."""
        if not self.parameters:
            return self.constants
        return polynomial_ring(self.constants, self.parameters).fraction_field()

    @cached_property
    def ring(self) -> Any:
        """The polynomials in x, y, t, the parameters, and the coordinates U, V of an orbit point."""
        return extended_ring(self.field.ring(), "UV")

    @cached_property
    def field(self) -> Any:
        """The rational functions in x, y, t and the parameters, where users get their results."""
        return polynomial_ring(self.constants, self.names).fraction_field()

    @cached_property
    def series_ring(self) -> Any:
        """The power series in t over the polynomials in x and y."""
        return PowerSeriesRing(polynomial_ring(self.coefficients, self.variables[:2]), self.variables[2])

    @cached_property
    def xy(self) -> tuple[Any, ...]:
        """x and y in ``ring``."""
        return tuple(self.ring.gens()[:2])

    @cached_property
    def t(self) -> Any:
        """t in ``ring``."""
        return self.ring.gen(2)

    @cached_property
    def uv(self) -> tuple[Any, ...]:
        """U and V in ``ring``."""
        return tuple(self.ring.gens()[-2:])

    def at(self, polynomial: Any, point: Iterable[Any]) -> Any:
        """Return an element of ``ring`` with ``point`` in the place of (x, y)."""
        return polynomial(*point, *self.ring.gens()[2:])

    def public(self, function: Any) -> Any:
        """Return a polynomial or fraction of ``ring`` that is free of U and V as an element of ``field``."""
        return convert(function, self.field)


def extended_ring(ring: Any, names: Iterable[str]) -> Any:
    """Return ``ring`` with more variables, whose ``names`` get underscores where they are taken."""
    taken = ring.variable_names() + ring.base_ring().variable_names()
    return polynomial_ring(
        ring.base_ring(), ring.variable_names() + tuple(fresh_name(n, taken) for n in names)
    )


def rename(polynomial: Any, ring: Any) -> Any:
    """
    Return ``polynomial`` in ``ring``, matching variables by name. Those that ``ring`` lacks must not occur.
    """
    source = polynomial.parent().variable_names()
    places = [source.index(name) if name in source else None for name in ring.variable_names()]
    lost = [i for i in range(len(source)) if i not in places]
    terms = {}
    for key, coefficient in polynomial.dict().items():
        exponent = (key,) if isinstance(key, int) else tuple(key)
        if any(exponent[i] for i in lost):
            raise ValueError(f"{polynomial} is not an element of {ring}")
        terms[tuple(0 if i is None else exponent[i] for i in places)] = coefficient
    return ring(terms)


def parts(function: Any) -> tuple[Any, Any]:
    """Return the numerator and the monic denominator of a polynomial or a fraction of polynomials."""
    parent = function.parent()
    if not parent.is_field():
        return function, parent.one()
    numerator, denominator = function.numerator(), function.denominator()
    scale = ~denominator.lc()
    return numerator * scale, denominator * scale


def number_of_terms(function: Any) -> int:
    """Return the number of terms above and below the bar of a polynomial or fraction."""
    return sum(part.number_of_terms() for part in parts(function))


def convert(function: Any, field: Any) -> Any:
    """Return a polynomial or fraction as an element of the fraction field ``field``, matching by name."""
    numerator, denominator = parts(function)
    return field(rename(numerator, field.ring()) / rename(denominator, field.ring()))


def coefficients_in(polynomial: Any, variable: Any) -> list[Any]:
    """Return the coefficients of ``polynomial`` in ``variable``, lowest first, in the same ring."""
    return [polynomial.coefficient({variable: k}) for k in range(polynomial.degree(variable) + 1)]
