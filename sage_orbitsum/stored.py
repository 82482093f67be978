"""
The stored form of problems, solutions and certificates: versioned JSON.

A file written by Sage's ``save`` holds that text and the name of :func:`restore`, and nothing else of the
package. That function must therefore keep its name and its module.
"""

from __future__ import annotations

import json
from importlib import import_module
from typing import Any

from .errors import InputError

VERSION = 1
_CLASSES = {
    "problem": ("problem", "OrbitSumProblem"),
    "solution": ("solution", "Solution"),
    "trace certificate": ("extraction.traces", "TraceCertificate"),
    "puiseux certificate": ("extraction.termwise", "PuiseuxCertificate"),
}


class Stored:
    """An object with a stored form. Subclasses name their ``_kind`` and give ``_data`` and ``_from_data``."""

    _kind = ""

    def _data(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_data(self) -> dict[str, Any]:
        r"""
        Return the object as dictionaries, lists, strings and integers, ready for ``json.dump``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: data = OrbitSumProblem.from_steps("N S E W").solve().to_data()
            sage: data["format"], data["version"], data["status"]
            ('sage_orbitsum solution', 1, 'solved')
        """
        return {"format": f"sage_orbitsum {self._kind}", "version": VERSION, **self._data()}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Any:
        r"""
        Invert :meth:`to_data`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_data(OrbitSumProblem.from_steps("E W").to_data())
            F = 1 + t*x*F + t*Dx(F)
        """
        result = from_data(data)
        if not isinstance(result, cls):
            raise InputError(f"the data holds a {result._kind}, not a {cls.__name__}")
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (json.dumps(self.to_data()),)


def from_data(data: dict[str, Any]) -> Any:
    r"""
    Return the problem, solution or certificate whose ``to_data()`` is ``data``.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem, from_data
        sage: from_data(OrbitSumProblem.from_steps("N S E W").solve().to_data()).status
        'solved'
    """
    name = data.get("format") if isinstance(data, dict) else None
    kind = next((kind for kind in _CLASSES if name == f"sage_orbitsum {kind}"), None)
    if kind is None:
        raise InputError("the data is no problem, solution or certificate of sage_orbitsum")
    if data.get("version") != VERSION:
        raise InputError(
            f"the {kind} is stored in format version {data.get('version')!r}, and this release reads "
            f"version {VERSION}: upgrade sage_orbitsum"
        )
    module, class_name = _CLASSES[kind]
    try:
        return getattr(import_module(f"{__package__}.{module}"), class_name)._from_data(data)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
        raise InputError(f"the stored {kind} is damaged: {error!r}") from error


def restore(text: str) -> Any:
    """Return the object that ``text`` holds. Sage's ``load`` calls this."""
    return from_data(json.loads(text))
