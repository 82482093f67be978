"""The solution of a system as a power series, from the system's own recurrence."""

from __future__ import annotations

from typing import Any

from ..algebra.domain import AXES
from .system import Jet, System


def _apply(jet: Jet, polynomial: Any) -> Any:
    if not any(jet.orders) and not any(jet.at_zero):
        return polynomial
    terms = {}
    for exponent, coefficient in polynomial.dict().items():
        shifted = tuple(exponent[axis] - jet.orders[axis] for axis in AXES)
        if all(k == 0 if at_zero else k >= 0 for k, at_zero in zip(shifted, jet.at_zero)):
            terms[shifted] = coefficient
    return polynomial.parent()(terms)


def iterate(system: System, precision: int) -> dict[str, list[Any]]:
    r"""
    Return the first ``precision`` coefficients of each unknown, as polynomials in x and y.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.equations.iteration import iterate
        sage: from sage_orbitsum.equations.system import walk_system
        sage: iterate(walk_system(Domain(), {(1, 0): 1, (-1, 0): 1}), 4)
        {'F': [1, x, x^2 + 1, x^3 + 2*x]}
    """
    ring = system.domain.series_ring.base_ring()
    solution: dict[str, list[Any]] = {unknown: [] for unknown in system.unknowns}
    # The coefficients of each product of jets that occurs, and of its leading parts.
    needed = {jets[:k] for jets, _ in system.monomials() for k in range(1, len(jets) + 1)}
    needed |= {(jet,) for jet in system.jets()}
    products: dict[tuple[Jet, ...], list[Any]] = {jets: [] for jets in sorted(needed, key=len)}
    for n in range(precision):
        for unknown, side in system.right_sides.items():
            total = ring.zero()
            for (jets, (*exponent, delay)), coefficient in side.items():
                if n >= delay if jets else n == delay:
                    total += ring({tuple(exponent): coefficient}) * (products[jets][n - delay] if jets else 1)
            solution[unknown].append(total)
        for jets, known in products.items():
            if len(jets) == 1:
                known.append(_apply(jets[0], solution[jets[0].unknown][n]))
            else:
                left, right = products[jets[:-1]], products[jets[-1:]]
                known.append(sum((left[k] * right[n - k] for k in range(n + 1)), ring.zero()))
    return solution


def power_series(system: System, unknown: str, precision: int) -> Any:
    """Return one unknown as an element of ``domain.series_ring``."""
    return system.domain.series_ring(iterate(system, precision)[unknown], precision)
