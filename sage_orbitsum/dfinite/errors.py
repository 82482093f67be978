"""The exceptions of the search for equations."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import OrbitSumError


class NoEquationFoundError(OrbitSumError):
    """
    No equation of the sizes tried fits the terms. A larger one may exist.

    For each pair (order, degree) in ``ruled_out`` it is proved that there is no equation of at most that
    order and at most that degree. The order of an algebraic equation is its degree in the unknown.
    """

    def __init__(self, message: str, ruled_out: Sequence[tuple[int, int]] = ()) -> None:
        super().__init__(message)
        self.ruled_out = list(ruled_out)


class NoProofError(OrbitSumError):
    """No proof is at hand. The message is the reason that the guess then gives."""
