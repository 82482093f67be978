"""Checks of the points and options that users pass."""

from __future__ import annotations

from numbers import Integral, Rational, Real
from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..errors import InputError
from .effort import Effort


def coordinate(value: Any, name: str, field: Any = QQ) -> Any:
    r"""
    Return a rational number or an element of ``field``. A floating-point number is refused.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.arguments import coordinate
        sage: coordinate(SR(1/2), "x")
        1/2
        sage: coordinate(0.5r, "x")
        Traceback (most recent call last):
        ...
        sage_orbitsum.errors.InputError: x must be an exact rational number, such as 1/2, not 0.5
    """
    if isinstance(value, Expression) and value.is_numeric():
        value = value.pyobject()
    if not isinstance(value, bool):
        if isinstance(value, Integral):
            return QQ(int(value))
        if isinstance(value, Rational):
            return QQ(str(value))
        if field.has_coerce_map_from(parent(value)):
            return field(value)
    also = "" if field is QQ else " or an element of the problem's coefficient field,"
    raise InputError(f"{name} must be an exact rational number, such as 1/2,{also} not {value!r}")


def effort_from(time_limit: Any, progress: Any) -> Effort:
    r"""
    Return the effort that these options ask for, and start its clock.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.arguments import effort_from
        sage: effort_from("soon", None)
        Traceback (most recent call last):
        ...
        sage_orbitsum.errors.InputError: time_limit must be None or a number of seconds >= 0, not 'soon'
    """
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit must be None or a number of seconds >= 0, not {time_limit!r}")
    if progress is not None and not isinstance(progress, bool):
        raise InputError(f"progress must be True, False or None, not {progress!r}")
    return Effort(None if time_limit is None else float(time_limit), progress)
