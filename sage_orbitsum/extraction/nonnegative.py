"""The non-negative part of a formula G, from G and its order of expansion alone."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

from ..algebra.domain import AXES, Exponent, coefficients_in, parts, rename
from ..algebra.linear import content
from ..algebra.printing import irreducible_factors
from ..equations.system import System
from ..series.truncation import TruncatedRing, Truncation

#: Expands a polynomial without t, so many levels deep.
Evaluate = Callable[[Any, int], Truncation]


def _last_level(system: System, ring: TruncatedRing, n: int) -> int:
    """
    Return the highest level that a non-negative term of `[t^n] G` can have.

    It is 0 if x and y are large. A small variable needs a bound on its degree, which the sizes of the steps
    give.
    """
    level = 0
    for axis in AXES:
        start = max((e[axis] for jets, e in system.monomials() if not jets), default=0)
        step = max((e[axis] for jets, e in system.monomials() if jets), default=0)
        level += max(-ring.weight[axis], 0) * (start + n * step)
    return level * ring.ramification


def _inverse(polynomial: Any, evaluate: Evaluate, depth: int) -> Truncation:
    while not (value := evaluate(polynomial, depth)):
        depth *= 2
    return value.inverse(depth)


def _expand(function: Any, evaluate: Evaluate, count: int, depth: int) -> list[tuple[Truncation, Truncation]]:
    """Return the first ``count`` coefficients in t, each as two factors."""
    ring = parts(function)[0].parent()
    above, below = (coefficients_in(part, ring.gen(2)) for part in parts(function))
    delay = next(k for k, c in enumerate(below) if c)
    # What all coefficients share is expanded once; the rest is a Laurent polynomial as a rule.
    common = []
    for side in (above, below):
        factors = irreducible_factors(content(side))
        for factor, power in factors:
            side[:] = [c // factor**power for c in side]
        common.append(factors)
    shared = evaluate(ring.one(), depth)
    for factors, is_below in zip(common, (False, True)):
        for factor, power in factors:
            value = _inverse(factor, evaluate, depth) if is_below else evaluate(factor, depth)
            for _ in range(power):
                shared *= value
    first = _inverse(below[delay], evaluate, depth)
    later = [evaluate(c, depth) for c in below[delay + 1 :]]
    quotients: list[Truncation] = []
    for n in range(count + delay):
        total = evaluate(above[n] if n < len(above) else ring.zero(), depth)
        for coefficient, earlier in zip(later, reversed(quotients)):
            total -= coefficient * earlier
        quotients.append(total * first)
    return [(shared, quotient) for quotient in quotients[delay:]]


def nonnegative_terms(
    system: System, function: Any, evaluate: Evaluate, count: int
) -> list[dict[Exponent, Any]]:
    """
    Return the terms without a negative power of x or y in the first ``count`` coefficients of ``function``.
    """
    depth = 4
    while True:
        pairs = _expand(function, evaluate, count, depth)
        needed = [_last_level(system, a.parent, n) + 1 for n, (a, _) in enumerate(pairs)]
        reached = [min(a.precision + b.valuation(), b.precision + a.valuation()) for a, b in pairs]
        missing = max((need - have for need, have in zip(needed, reached)), default=-inf)
        if missing <= 0:
            break
        depth += int(missing)
    products = [a.cut(need - b.valuation()) * b for (a, b), need in zip(pairs, needed)]
    return [
        {e: c for e, c in p.cut(need).terms().items() if min(e[:2]) >= 0} for p, need in zip(products, needed)
    ]


def rational_part(system: System, formula: Any, weight: Exponent, count: int) -> Any:
    r"""
    Return `[x^\geq y^\geq]` ``formula`` `+ O(t^{count})`, expanded in the order of ``weight``.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: from sage_orbitsum.extraction.nonnegative import rational_part
        sage: system = OrbitSumProblem.from_steps("N S E W").system()
        sage: x, y, t = system.domain.field.gens()
        sage: rational_part(system, x^2/(x - 1), (1, 1), 1)
        x + 1 + O(t)
    """
    domain = system.domain
    ring = TruncatedRing(domain.coefficients, weight)

    def evaluate(polynomial: Any, depth: int) -> Truncation:
        terms: dict[Exponent, Any] = {}
        for e, c in polynomial.dict().items():
            if domain.parameters:
                c = rename(polynomial.parent()({(0, 0, 0, *tuple(e)[3:]): c}), domain.coefficients.ring())
            terms[e[0], e[1]] = terms.get((e[0], e[1]), 0) + c
        return ring(terms)

    layers = nonnegative_terms(system, formula, evaluate, count)
    return domain.series_ring([domain.series_ring.base_ring()(layer) for layer in layers], count)
