"""Puiseux series in several variables, cut off by a weight. The arithmetic is Singular's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from sage.rings.rational_field import QQ

from ..algebra.domain import Exponent, polynomial_ring
from . import plane


class TruncatedRing:
    r"""
    Series over ``field`` whose exponents are multiples of ``1/ramification``.

    The *level* of an exponent e is ``-ramification * weight . e``, for an integer ``weight``: small terms
    have high levels, and a series has finitely many terms below each level.

    EXAMPLES::

        sage: from sage_orbitsum.series.truncation import TruncatedRing
        sage: ring = TruncatedRing(QQ, (2, 1))
        sage: sorted(ring({(1, 0): 1, (0, 1): -1}).inverse(3).terms().items())
        [((-3, 2), 1), ((-2, 1), 1), ((-1, 0), 1)]
    """

    def __init__(self, field: Any, weight: Sequence[int], ramification: int = 1) -> None:
        self.field, self.weight, self.ramification = field, tuple(map(int, weight)), int(ramification)
        # The first variable counts the level. The last stands for the generator of a number field,
        # since Singular multiplies far faster over the rationals.
        self.flat = field is not QQ and hasattr(field, "absolute_polynomial")
        names = tuple(f"s{k}" for k in range(len(weight) + 2))
        self.ring = polynomial_ring(QQ if self.flat else field, names)
        self.modulus = [field.defining_polynomial()(self.ring.gens()[-1])] if self.flat else []

    def level(self, exponent: Exponent) -> Any:
        """Return the level of an exponent."""
        return -self.ramification * plane.dot(self.weight, exponent)

    def __call__(self, terms: Mapping[Exponent, Any]) -> Truncation:
        """Return the finite series with these coefficients."""
        keyed = {(int(self.level(e)), *(int(a * self.ramification) for a in e)): c for e, c in terms.items()}
        shift = tuple(map(min, zip(*keyed))) if keyed else (0,) * (len(self.weight) + 1)
        flat = {
            (*plane.subtract(key, shift), k): part
            for key, c in keyed.items()
            for k, part in enumerate(self.field(c).list() if self.flat else [self.field(c)])
            if part
        }
        return Truncation(self, self.ring(flat), shift, inf)

    def constant(self, value: Any) -> Truncation:
        """Return a constant series."""
        return self({(0,) * len(self.weight): value})


class Truncation:
    """``polynomial`` times the monomial ``shift``, plus unknown terms of level ``precision`` or more."""

    def __init__(self, parent: TruncatedRing, polynomial: Any, shift: Exponent, precision: Any) -> None:
        ring = parent.ring
        if polynomial and precision - shift[0] <= polynomial.degree(ring.gen(0)):
            room = int(max(precision - shift[0], 0))
            if ring.base_ring() is QQ:
                polynomial = polynomial.reduce([ring.gen(0) ** room])
            else:
                polynomial = ring({e: c for e, c in polynomial.dict().items() if e[0] < room})
        if parent.modulus:
            polynomial = polynomial.reduce(parent.modulus)
        if polynomial:
            polynomial, common = _without_monomial(polynomial)
            shift = plane.add(shift, common)
        self.parent, self.polynomial, self.shift, self.precision = parent, polynomial, shift, precision

    def valuation(self) -> Any:
        """Return the level of the first term that is not known to be 0."""
        return self.shift[0] if self.polynomial else self.precision

    def __bool__(self) -> bool:
        """Return whether the series is known not to be 0."""
        return bool(self.polynomial)

    def cut(self, precision: Any) -> Truncation:
        """Forget the terms from level ``precision`` on."""
        if precision >= self.precision:
            return self
        return Truncation(self.parent, self.polynomial, self.shift, precision)

    def declare(self, precision: Any) -> Truncation:
        """Return the known terms as a series with another precision."""
        return Truncation(self.parent, self.polynomial, self.shift, precision)

    def __neg__(self) -> Truncation:
        return Truncation(self.parent, -self.polynomial, self.shift, self.precision)

    def __add__(self, other: Truncation) -> Truncation:
        precision = min(self.precision, other.precision)
        if not (self and other):
            return (self or other).cut(precision)
        shift = tuple(map(min, self.shift, other.shift))
        total = sum(
            part.polynomial * self.parent.ring({(*plane.subtract(part.shift, shift), 0): 1})
            for part in (self, other)
        )
        return Truncation(self.parent, total, shift, precision)

    def __sub__(self, other: Truncation) -> Truncation:
        return self + -other

    def __mul__(self, other: Truncation) -> Truncation:
        precision = min(self.precision + other.valuation(), other.precision + self.valuation())
        if not (self and other):
            return Truncation(self.parent, self.parent.ring.zero(), self.shift, precision)
        a, b = self.cut(precision - other.valuation()), other.cut(precision - self.valuation())
        return Truncation(self.parent, a.polynomial * b.polynomial, plane.add(a.shift, b.shift), precision)

    def inverse(self, depth: int) -> Truncation:
        """Return the inverse, ``depth`` levels deep at most. The lowest level must hold a single term."""
        ((exponent, coefficient),) = self.cut(self.valuation() + 1).terms().items()
        result = self.parent({plane.scale(-1, exponent): ~coefficient})
        if self.precision == inf and self.polynomial.degree(self.parent.ring.gen(0)) == 0:
            return result
        depth, known = min(depth, self.precision - self.valuation()), 1
        while known < depth:
            known = min(2 * known, depth)
            error = self.parent.constant(1) - self.cut(self.valuation() + known) * result
            result = (result + result * error).declare(inf)
        return result.declare(depth - self.valuation())

    def terms(self) -> dict[Exponent, Any]:
        """Return the known non-zero coefficients, by exponent."""
        parent = self.parent
        powers = parent.field.power_basis() if parent.flat else [parent.field.one()]
        unit = QQ((1, parent.ramification)) if parent.ramification > 1 else 1
        terms: dict[Exponent, Any] = {}
        for key, coefficient in self.polynomial.dict().items():
            exponent = tuple((key[k] + self.shift[k]) * unit for k in range(1, len(self.shift)))
            terms[exponent] = terms.get(exponent, 0) + coefficient * powers[key[len(self.shift)]]
        return terms


def _without_monomial(polynomial: Any) -> tuple[Any, Exponent]:
    """Divide by the largest monomial in all variables but the last, and return its exponent as well."""
    ring = polynomial.parent()
    if ring.base_ring() is QQ:
        monomial = polynomial.gcd(ring({(*tuple(polynomial.lm().degrees())[:-1], 0): 1})).lm()
        return polynomial // monomial, tuple(monomial.degrees())[:-1]
    terms = {tuple(e): c for e, c in polynomial.dict().items()}
    common = tuple(map(min, zip(*terms)))
    return ring({plane.subtract(e, common): c for e, c in terms.items()}), common[:-1]


def taylor_shift(coefficients: Sequence[Truncation], value: Truncation) -> list[Truncation]:
    """Return the coefficients of the polynomial with ``value`` added to its variable."""
    shifted = list(coefficients)
    for low in range(len(shifted) - 1 if value else 0):
        for k in reversed(range(low, len(shifted) - 1)):
            shifted[k] += value * shifted[k + 1]
    return shifted


def derivative(coefficients: Sequence[Truncation]) -> list[Truncation]:
    """Return the coefficients of the derivative of a polynomial."""
    return [c.parent.constant(k) * c for k, c in enumerate(coefficients)][1:]


def horner(coefficients: Sequence[Truncation], value: Truncation) -> Truncation:
    """Evaluate the polynomial with these coefficients, lowest first."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * value + coefficient
    return total
