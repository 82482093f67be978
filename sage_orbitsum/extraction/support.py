"""What is known of the support of F before it is computed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from ..algebra.domain import AXES, Exponent
from ..equations.iteration import iterate
from ..equations.system import System
from ..series.bounds import Piece, SupportBound


def quadrant() -> Any:
    """Return the exponents of x, y and t that the non-negative part keeps."""
    return Polyhedron(ieqs=[(0, 1, 0, 0), (0, 0, 1, 0)], base_ring=QQ)


class Support:
    """
    A union of ``polyhedra`` in the quadrant that holds the exponents of x, y and t in F.

    ``layer(n)`` gives the terms of `[t^n] F`, or is ``None`` if they are not at hand.
    """

    def __init__(self, polyhedra: Sequence[Any], layer: Callable[[int], dict[Exponent, Any]] | None) -> None:
        self.layer = layer
        self.pieces = [
            Piece(tuple(map(tuple, part.vertices_list())), tuple(map(tuple, part.rays_list())))
            for part in (polyhedron & quadrant() for polyhedron in polyhedra)
            if not part.is_empty()
        ]

    @cached_property
    def plane(self) -> SupportBound:
        """The bound on the exponents of x and y alone."""
        return SupportBound(self.pieces)


def system_support(system: System, unknown: str) -> Support:
    """
    Return the support of the free terms plus the cone of the steps. It holds for every unknown of a linear
    system.
    """
    starts = {exponent for jets, exponent in system.monomials() if not jets}
    steps = {(*(e[a] - jets[0].orders[a] for a in AXES), e[2]) for jets, e in system.monomials() if jets}

    def layer(n: int) -> dict[Exponent, Any]:
        return {tuple(e): c for e, c in iterate(system, n + 1)[unknown][n].dict().items()}

    polyhedra = [Polyhedron(vertices=[start], rays=sorted(steps), base_ring=QQ) for start in sorted(starts)]
    return Support(polyhedra, None if system.domain.parameters else layer)
