"""Smaller equations from a known one: guessed from its terms, and kept only if they are proved to follow."""

from __future__ import annotations

from functools import partial

from .effort import QUIET, Effort
from .guessing import DIFFERENTIAL, RECURRENCE, Fitter
from .operators import (
    Operator,
    Terms,
    free_terms,
    operator_follows,
    recurrence_follows,
    recurrence_of,
    right_gcd,
    unroll,
)
from .scalars import Scalars

_MOST_TERMS = 1500


def shorter_operator(scalars: Scalars, operator: Operator, terms: Terms, effort: Effort = QUIET) -> Operator:
    r"""
    Return a right factor of ``operator`` that, like it, annihilates the series of ``terms``.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.shortening import Scalars, shorter_operator
        sage: R.<t> = QQ[]
        sage: shorter_operator(Scalars(Domain()), [R(-1), R(0), R(1)], lambda n: [QQ(1), QQ(1)][:n])
        [-1, 1]
    """
    recurrence = recurrence_of(operator)
    initial = terms(free_terms(scalars, recurrence))
    if not any(initial):
        return [scalars.public.one()]
    more = partial(unroll, recurrence, initial, effort=effort)
    while scalars.is_plain and len(operator) > 2:
        order, degree = len(operator) - 1, max(p.degree() for p in operator)
        length = min(len(initial) + order * (degree + 12) * 9 // 8 + 20, _MOST_TERMS)
        found = Fitter(scalars, DIFFERENTIAL, more(length), effort).below(order)
        factor = found and right_gcd(scalars, operator, found.coefficients)
        if not factor or not operator_follows(scalars, operator, factor, more):
            break
        operator = factor
    return operator


def shorter_recurrence(
    scalars: Scalars, operator: Operator, terms: Terms, length: int, effort: Effort = QUIET
) -> Operator:
    r"""
    Return a recurrence for the ``terms`` of a solution of ``operator``: the shortest that ``length`` show.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.shortening import Scalars, shorter_recurrence
        sage: R.<t> = QQ[]
        sage: powers = lambda n: [QQ(2)^k for k in range(n)]
        sage: shorter_recurrence(Scalars(Domain()), [R(2), 2*t - 1], powers, 30)
        [-2, 1]
    """
    known = recurrence_of(operator)
    candidates = [scalars.normal(known)]
    if scalars.is_plain:
        found = Fitter(scalars, RECURRENCE, terms(length), effort).first(min(len(known) - 1, length // 8))
        candidates = [found.coefficients, *candidates] if found else candidates
    following = (
        candidate for candidate in candidates if recurrence_follows(scalars, known, candidate, terms)
    )
    return next(following, scalars.scaled(scalars.to_work(known)))
