"""An unknown at a point: the series in t that an equation is about."""

from __future__ import annotations

from typing import Any

from ..algebra.printing import Style
from ..equations.system import System
from .counting import values_at
from .effort import QUIET, Effort
from .scalars import Scalars


class Target:
    r"""
    The solution ``unknown`` of ``system`` with ``point`` in the place of (x, y).

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.target import Target
        sage: from sage_orbitsum.equations.system import walk_system
        sage: Target(walk_system(Domain(), {(1, 0): 1, (-1, 0): 1}), "F", (0, 0)).terms(7)
        [1, 0, 1, 0, 2, 0, 5]
    """

    def __init__(self, system: System, unknown: str, point: tuple[Any, ...]) -> None:
        self.system, self.unknown, self.point = system, unknown, point
        self.scalars = Scalars(system.domain)
        self._terms: list[Any] = []

    def terms(self, n: int, effort: Effort = QUIET) -> list[Any]:
        """Return the first ``n`` coefficients. They come from the system, never from an equation found."""
        if n > len(self._terms):
            self._terms = values_at(self.system, self.unknown, self.point, n, effort)
        return self._terms[:n]

    def render(self, style: Style) -> str:
        """Return the name of the series, such as F(1, 1)."""
        return style.name(self.unknown) + style.point(self.point)
