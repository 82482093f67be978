"""The minimal polynomials of the orbit's coordinates, by resultants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.libs.pari import pari

from ..algebra.domain import AXES, Domain
from ..algebra.modular import Reduction, reductions
from ..algebra.printing import irreducible_factors
from ..equations.kernel import KernelEquation
from ..errors import OrbitBoundError
from ..fields.tower import pseudo_divide


def level_polynomial(equation: KernelEquation) -> Any:
    """Return the numerator of K(U, V) - K(x, y). On the orbit it vanishes for every t."""
    domain = equation.domain
    left, scale = (domain.at(part, domain.uv) for part in (equation.left, equation.scale))
    difference = left * equation.scale - equation.left * scale
    return difference // difference.gcd(difference.lm()) if difference else difference


def _modular_levels(equation: KernelEquation, reduction: Reduction) -> list[list[Any]]:
    """
    Return for each axis the level polynomial at two values of t, in PARI's x for that axis and y for the
    other.
    """
    level, last = level_polynomial(equation), equation.domain.ring.ngens() - 1
    terms = reduction.partial(level, (last - 1, last, 2))
    variables, one = (pari("'x"), pari("'y")), pari.Mod(1, reduction.prime)
    # With a single power of t, one value says all.
    times = [reduction.values[2] + k for k in range(2 if level.degree(equation.domain.t) else 1)]
    return [
        [
            one
            * sum(
                c * t**n * variables[axis] ** i * variables[1 - axis] ** j for (i, j, n), c in terms.items()
            )
            for t in times
        ]
        for axis in AXES
    ]


def exceeds(equation: KernelEquation, axes: tuple[int, ...], bound: int) -> bool:
    r"""
    Return whether the orbit has more than ``bound`` points at one random point modulo a prime.

    This only rules out work: on an infinite orbit the exact search swells at once.
    """
    if len(axes) < 2:
        return False
    for reduction in reductions(equation.domain.ring):
        try:
            levels = _modular_levels(equation, reduction)
            break
        except ZeroDivisionError:
            continue
    x, y = pari("'x"), pari("'y")
    known = [(x - reduction.values[axis]) * pari.Mod(1, reduction.prime) for axis in AXES]
    waiting = list(enumerate(known))
    fibres: dict[int, int] = {}
    while waiting:
        axis, polynomial = waiting.pop(0)
        found = pari(0)
        for level in levels[axis]:
            found = found.gcd(polynomial.polresultant(level, x).subst(y, x))
        if found == 0:  # an unlucky point: leave the question to the exact search
            return False
        found /= found.gcd(found.deriv(x))
        fibres.setdefault(axis, int(found.poldegree(x)))
        found /= found.gcd(known[1 - axis])
        if found.poldegree(x) > 0:
            known[1 - axis] *= found
            waiting.append((1 - axis, found))
        if any(known[a].poldegree(x) * fibre > bound for a, fibre in fibres.items()):
            return True
    return False


def bound_error(bound: int) -> OrbitBoundError:
    """Return the error for a search that stopped at ``bound``."""
    return OrbitBoundError(f"the search for the orbit stopped at {bound} points")


def _neighbours(domain: Domain, level: Any, polynomial: Any, axis: int) -> Iterator[Any]:
    """
    Yield the minimal polynomials of the other coordinate, where that on ``axis`` is a root of ``polynomial``.
    """
    fixed, moving = domain.uv[axis], domain.uv[1 - axis]
    # Reducing first splits off what is plain to see, and leaves smaller resultants.
    for part, _ in irreducible_factors(pseudo_divide(level, polynomial, fixed)[1]):
        if part.degree(moving) > 0:
            norm = polynomial.resultant(part, fixed) if part.degree(fixed) > 0 else part
            # A factor without t vanishes at the points that all coefficients of the kernel agree on.
            for factor, _ in irreducible_factors(norm):
                if factor.degree(moving) > 0 and factor.degree(domain.t) == 0 and factor != moving:
                    yield factor


def minimal_polynomials(equation: KernelEquation, axes: tuple[int, ...], bound: int) -> list[list[Any]]:
    """Return the minimal polynomials of the first coordinates, in U, and of the second, in V."""
    domain, level = equation.domain, level_polynomial(equation)
    known = [[irreducible_factors(domain.uv[axis] - domain.xy[axis])[0][0]] for axis in AXES]
    waiting = [(axis, known[axis][0]) for axis in AXES]
    while waiting:
        axis, polynomial = waiting.pop(0)
        other = 1 - axis
        if other not in axes:
            continue
        for factor in _neighbours(domain, level, polynomial, axis):
            if factor not in known[other]:
                known[other].append(factor)
                waiting.append((other, factor))
                if sum(f.degree(domain.uv[other]) for f in known[other]) > bound:
                    raise bound_error(bound)
    return known
