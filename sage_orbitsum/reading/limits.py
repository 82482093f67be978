"""How much input the readers take before they refuse it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from numbers import Integral

from ..errors import InputError

_SUBJECTS = {
    "length": "the number of characters",
    "nesting": "the depth of nesting",
    "exponent": "an exponent",
    "step": "the size of a step, or the order of a derivative,",
    "unknowns": "the number of equations",
    "parameters": "the number of parameters",
    "digits": "the number of digits in a coefficient",
    "field_degree": "the degree of the number field",
    "work": "the work of multiplying out",
}


@dataclass(frozen=True)
class Limits:
    r"""
    Bounds on the input, far above real use. They turn a slip of the hand into a quick refusal.

    INPUT:

    - ``length`` -- characters in one text
    - ``nesting`` -- brackets and operators inside one another
    - ``exponent`` -- any exponent, as written or after multiplying out, and the coordinates of a start
    - ``step`` -- the coordinates of a step, and the order of a discrete derivative in one variable
    - ``unknowns`` -- equations in a system
    - ``parameters`` -- declared parameters
    - ``digits`` -- decimal digits of a numerator or a denominator
    - ``field_degree`` -- the degree that the roots in the input can give to the field of coefficients
    - ``work`` -- products of two terms, while multiplying out

    EXAMPLES::

        sage: from sage_orbitsum.reading import Limits, read_system
        sage: read_system("F = x^2000 + t*F", limits=Limits(exponent=2000))
        F = x^2000 + t*F
    """

    length: int = 100_000
    nesting: int = 64
    exponent: int = 1000
    step: int = 100
    unknowns: int = 100
    parameters: int = 100
    digits: int = 1000
    field_degree: int = 16
    work: int = 300_000

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Integral) or value < 1:
                raise InputError(f"the limit {field.name!r} must be a positive integer, not {value!r}")
            object.__setattr__(self, field.name, int(value))

    def check(self, name: str, value: int) -> None:
        r"""
        Refuse a ``value`` that is above the limit ``name``.

        EXAMPLES::

            sage: from sage_orbitsum.reading import Limits
            sage: Limits().check("exponent", 1001)
            Traceback (most recent call last):
            ...
            sage_orbitsum.errors.InputError: an exponent is above the limit of 1000; raise it with Limits(exponent=...)
        """  # noqa: E501
        if value > getattr(self, name):
            raise InputError(
                f"{_SUBJECTS[name]} is above the limit of {getattr(self, name)}; "
                f"raise it with Limits({name}=...)"
            )


def read_limits(changes: Iterable[str]) -> Limits:
    r"""
    Return the default limits with ``changes``, each written as ``name=number``.

    EXAMPLES::

        sage: from sage_orbitsum.reading.limits import read_limits
        sage: read_limits(["step=200"]).step
        200
    """
    values = {}
    for change in changes:
        match = re.fullmatch(r"(\w+) *= *([0-9]{1,15})", change)
        if match is None or match[1] not in _SUBJECTS:
            raise InputError(f"a limit is set as in step=200, and the limits are {', '.join(_SUBJECTS)}")
        values[match[1]] = int(match[2])
    return Limits(**values)
