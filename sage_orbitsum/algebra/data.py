"""Numbers, polynomials and domains as plain data: lists, strings and integers that JSON can hold."""

from __future__ import annotations

from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from .domain import Domain, parts


def constant_data(number: Any) -> list[str]:
    """Return the coordinates of a rational number or an element of an absolute number field."""
    return [str(part) for part in number.list()]


def constant_from(field: Any, data: list[str]) -> Any:
    """Invert :func:`constant_data`."""
    return QQ(data[0]) if field is QQ else field([QQ(part) for part in data])


def polynomial_data(polynomial: Any) -> list[Any]:
    """Return the terms of a multivariate polynomial."""
    return sorted([[int(k) for k in e], constant_data(c)] for e, c in polynomial.dict().items())


def polynomial_from(ring: Any, data: list[Any]) -> Any:
    """Invert :func:`polynomial_data`."""
    return ring({tuple(e): constant_from(ring.base_ring(), c) for e, c in data})


def fraction_data(function: Any) -> list[Any]:
    """Return the numerator and the denominator of a multivariate polynomial or fraction."""
    return [polynomial_data(part) for part in parts(function)]


def fraction_from(ring: Any, data: list[Any]) -> Any:
    """Invert :func:`fraction_data`, for the fraction field of ``ring``."""
    return ring.fraction_field()(polynomial_from(ring, data[0]) / polynomial_from(ring, data[1]))


def number_field_data(field: Any) -> dict[str, Any] | None:
    """Return the polynomial, name and complex embedding of a number field, or ``None`` for the rationals."""
    if field is QQ:
        return None
    embedding = None
    if field.coerce_embedding() is not None:
        # Rounded well above the working precision, so that equal fields give equal data.
        embedding = [str((part * 10**30).round() / 10**30) for part in ComplexField(200)(field.gen())]
    polynomial = [str(c) for c in field.defining_polynomial().list()]
    return {"polynomial": polynomial, "name": field.variable_name(), "embedding": embedding}


def number_field_from(data: dict[str, Any] | None) -> Any:
    """Invert :func:`number_field_data`."""
    if data is None:
        return QQ
    polynomial = PolynomialRing(QQ, "x")([QQ(c) for c in data["polynomial"]])
    embedding = None
    if data["embedding"] is not None:
        near = ComplexField(200)(*map(QQ, data["embedding"]))
        roots = polynomial.roots(QQbar, multiplicities=False)
        embedding = min(roots, key=lambda root: abs(near.parent()(root) - near))
        embedding = AA(embedding) if embedding.imag() == 0 else embedding
    return NumberField(polynomial, data["name"], embedding=embedding)


def domain_data(domain: Domain) -> dict[str, Any]:
    """Return a domain as plain data."""
    return {
        "constants": number_field_data(domain.constants),
        "parameters": list(domain.parameters),
        "variables": list(domain.variables),
    }


def domain_from(data: dict[str, Any]) -> Domain:
    """Invert :func:`domain_data`."""
    return Domain(number_field_from(data["constants"]), tuple(data["parameters"]), tuple(data["variables"]))
