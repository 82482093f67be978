r"""
Equations from terms: one echelon form modulo a prime for each order, then a lift that is checked exactly.

If the matrix has full rank modulo the prime it has full rank, so a shape without a solution is ruled out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile
from math import isqrt
from typing import Any, NamedTuple

import numpy
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.power_series_ring import PowerSeriesRing

from ..algebra.linear import nullspace
from ..algebra.modular import reductions
from .effort import QUIET, Effort
from .errors import NoEquationFoundError
from .lifting import PRIME_BITS, lifts, modular_matrix, residues
from .operators import Operator, Terms, apply_operator, residuals
from .scalars import Scalars

DIFFERENTIAL, RECURRENCE, ALGEBRAIC = "differential equation", "recurrence", "algebraic equation"
#: The fewest terms that a search takes.
FEWEST_TERMS = 20
_FIRST_ROUND = 50
_MOST_CANDIDATES = 3


class Guess(NamedTuple):
    """The ``coefficients`` were found from the first ``used`` terms, and fit the ``confirmed`` next ones."""

    coefficients: Operator
    used: int
    confirmed: int


def substitute(polynomial: Operator, series: Any) -> Any:
    r"""
    Return the polynomial with these coefficients at a power series.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.guessing import substitute
        sage: R.<t> = QQ[]
        sage: substitute([R(1), R(-1), t], QQ[["t"]]([1, 1, 2, 6], 4))
        -t^3 + O(t^4)
    """
    total = series.parent().zero()
    for coefficient in reversed(polynomial):
        total = total * series + series.parent()(coefficient.list())
    return total


def fits(scalars: Scalars, kind: str, coefficients: Operator, terms: Sequence[Any]) -> bool:
    r"""
    Return whether an equation holds exactly, as far as ``terms`` show.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.guessing import ALGEBRAIC, Scalars, fits
        sage: R.<t> = QQ[]
        sage: fits(Scalars(Domain()), ALGEBRAIC, [R(1), R(-1), t], [1, 1, 2, 5])
        True
    """
    if kind == RECURRENCE:
        return not any(residuals(coefficients, terms))
    apply = apply_operator if kind == DIFFERENTIAL else substitute
    return not apply(coefficients, scalars.series(list(terms), len(terms)))


def _conditions(kind: str, length: int, order: int) -> int:
    return length if kind == ALGEBRAIC else length - order


def _matrix(kind: str, series: Any, order: int, columns: int, prime: int | None) -> Any:
    """Return the conditions on the first ``columns`` unknowns, sorted by degree and then by order."""
    height, dtype = _conditions(kind, series.prec(), order), numpy.int64 if prime else object
    block, current = (
        numpy.zeros((height, order + 1), dtype),
        series.parent().one() if kind == ALGEBRAIC else series,
    )
    for k in range(order + 1):
        values = current.padded_list(height)
        block[:, k] = [int(value) for value in values] if prime else values
        if kind == ALGEBRAIC:
            current = current * series
        else:
            current = current.derivative() if kind == DIFFERENTIAL else current >> 1
    blocks = [block]
    while len(blocks) * (order + 1) < columns:
        if kind == RECURRENCE:
            block = block * numpy.arange(height).astype(dtype)[:, None]
        else:
            block = numpy.vstack([numpy.zeros_like(block[:1]), block[:-1]])
        blocks.append(block := block % prime if prime else block)
    return numpy.hstack(blocks)[:, :columns]


def _images(scalars: Scalars, terms: Sequence[Any]) -> Iterator[tuple[int, Any]]:
    """Yield primes and the series modulo them."""
    for reduction in reductions(scalars.work, PRIME_BITS):
        try:
            values = [scalars.constant_image(term, reduction) for term in terms]
        except ZeroDivisionError:
            continue
        yield reduction.prime, PowerSeriesRing(GF(reduction.prime), "t")(values, len(values))


def _independent(array: Any, prime: int) -> int:
    """Return the number of leading columns that are linearly independent."""
    pivots = modular_matrix(array, prime).pivots()
    return next((k for k, pivot in enumerate(pivots) if k != pivot), len(pivots))


def _kernels(
    scalars: Scalars, kind: str, terms: Sequence[Any], order: int, last: int, effort: Effort
) -> Iterator[Any]:
    """Yield candidates for the relation between column ``last`` and the independent ones before it."""

    def images() -> Iterator[tuple[int, Any, None]]:
        for prime, series in effort.steps(_images(scalars, terms), "guessing modulo primes"):
            echelon = modular_matrix(_matrix(kind, series, order, last + 1, prime), prime).echelon_form()
            if echelon.rank() > last:
                return
            if echelon.pivots() == tuple(range(last)):
                yield prime, numpy.append(-residues(echelon[:last, last]) % prime, 1), None

    if scalars.is_plain:
        yield from (lifted.tolist() for _, lifted in zip(range(_MOST_CANDIDATES), lifts(images())))
        return
    array = _matrix(kind, scalars.series(list(terms), len(terms)), order, last + 1, None)
    prime, series = next(_images(scalars, terms))
    chosen = modular_matrix(_matrix(kind, series, order, last + 1, prime).T, prime).pivots()
    rows = [dict(enumerate(scalars.to_work([scalars.public(c) for c in array[k]]))) for k in chosen]
    for vector in nullspace(rows, range(last + 1), scalars.work):
        yield [scalars.to_public(vector[j])[0] if j in vector else 0 for j in range(last + 1)]


class Fitter:
    r"""
    Equations of one ``kind`` for ``terms``, of which the last tenth or so serves only to confirm them.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.guessing import RECURRENCE, Fitter, Scalars
        sage: fitter = Fitter(Scalars(Domain()), RECURRENCE, [QQ(fibonacci(n)) for n in range(30)])
        sage: fitter.fit(1) is None, fitter.ruled_out
        (True, [(1, 7)])
        sage: fitter.fit(2)
        Guess(coefficients=[-1, -1, 1], used=19, confirmed=11)
    """

    def __init__(self, scalars: Scalars, kind: str, terms: Sequence[Any], effort: Effort = QUIET) -> None:
        self.scalars, self.kind, self.terms, self.effort = scalars, kind, terms, effort
        self.used = len(terms) - 8 - len(terms) // 10
        self.prime, self.series = next(_images(scalars, terms))
        self.ruled_out: list[tuple[int, int]] = []

    def _last_column(self, order: int) -> int | None:
        """Return the first column that depends on the others modulo the prime, if the terms used fix how."""
        height = _conditions(self.kind, self.used, order)
        degree = (height - 1) // (order + 1) - 1
        if degree < 0:
            return None
        array = _matrix(self.kind, self.series, order, (order + 1) * (degree + 1), self.prime)
        last = _independent(array, self.prime)
        if last > order:
            self.ruled_out.append((order, last // (order + 1) - 1))
        if last == array.shape[1] or _independent(array[:height, :last], self.prime) < last:
            return None
        return last

    def fit(self, order: int) -> Guess | None:
        """Return the equation of least degree and at most this order, if the terms reveal one."""
        last = self._last_column(order)
        if last is None:
            return None
        scalars = self.scalars
        for vector in _kernels(scalars, self.kind, self.terms[: self.used], order, last, self.effort):
            coefficients = [scalars.public(vector[k :: order + 1]) for k in range(order + 1)]
            while not coefficients[-1]:
                coefficients.pop()
            if fits(scalars, self.kind, coefficients, self.terms):
                return Guess(
                    scalars.scaled(scalars.to_work(coefficients)), self.used, len(self.terms) - self.used
                )
        return None

    def first(self, highest: int) -> Guess | None:
        """Return the equation of the least order up to ``highest`` that the terms reveal."""
        orders = self.effort.steps(range(1, highest + 1), f"guessing from {len(self.terms)} terms")
        return next(filter(None, map(self.fit, orders)), None)

    def below(self, order: int) -> Guess | None:
        """Return an equation of a lower order, searching downwards, which is quick if there is none."""
        # Only the lowest is lifted: its multiples have far larger coefficients.
        orders = self.effort.steps(range(order - 1, 0, -1), "lowering the order")
        possible = list(takewhile(lambda k: self._last_column(k) is not None, orders))
        return self.fit(possible[-1]) if possible else None


def _staircase(shapes: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Return the shapes that no other one contains."""
    return [a for a in shapes if not any(a != b and a[0] <= b[0] and a[1] <= b[1] for b in shapes)]


def guess(scalars: Scalars, kind: str, terms: Terms, most: int, effort: Effort = QUIET) -> Guess:
    r"""
    Return an equation that fits a sequence, from ever more of its ``terms``, and at ``most`` so many.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.guessing import ALGEBRAIC, Scalars, guess
        sage: catalan = lambda n: [binomial(2*k, k)/(k + 1) for k in srange(n)]
        sage: guess(Scalars(Domain()), ALGEBRAIC, catalan, 100)
        Guess(coefficients=[1, -1, t], used=37, confirmed=13)
    """
    length = min(_FIRST_ROUND if scalars.is_plain else FEWEST_TERMS, most)
    while True:
        fitter = Fitter(scalars, kind, terms(length), effort)
        # Zeros confirm nothing about a series that starts late or has gaps, so they wait for the last round.
        if length == most or sum(map(bool, fitter.terms[fitter.used :])) >= 3:
            found = fitter.first(isqrt(2 * length))
            if found:
                return found
        if length == most:
            break
        length = min(2 * length, most)
    shapes = _staircase(fitter.ruled_out)
    sizes = {DIFFERENTIAL: "order, degree in t", RECURRENCE: "order, degree in n"}.get(
        kind, "degree, degree in t"
    )
    listed = (
        f"there is none with ({sizes}) up to {', '.join(map(str, shapes))}" if shapes else "none is ruled out"
    )
    raise NoEquationFoundError(
        f"no {kind} found from {most} terms: {listed}. A larger one may exist; try terms={2 * most}",
        shapes,
    )
