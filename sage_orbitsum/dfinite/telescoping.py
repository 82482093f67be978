r"""
Creative telescoping by linear algebra: the search for a :class:`Connection`.

The numerators live in a polygon that grows until it is large enough. One echelon form modulo a prime, at a
random value of t, tells that, and picks the basis and the derivatives that are needed. Only that part of the
system is solved exactly.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy
from sage.geometry.polyhedron.constructor import Polyhedron

from ..algebra.domain import AXES, Exponent
from ..algebra.modular import Reduction, reductions
from .connection import Connection, Relation
from .effort import QUIET, Effort
from .errors import NoProofError
from .integrand import TIME, Forms
from .lifting import PRIME_BITS, modular_matrix, residues
from .scalars import Scalars
from .solving import solve

#: The most monomials in a numerator; the dense matrices for more would fill the memory.
_MOST_MONOMIALS = 2500
#: A variable's place and an exponent. For x and y it stands for a derivative, for t for a basis element.
Column = tuple[int, Exponent]


def _support(laurent: Any) -> list[Exponent]:
    return [tuple(map(int, exponent)) for exponent in laurent.dict()]


def _attempts(scalars: Scalars, function: Any) -> Iterator[tuple[int, Forms, Any]]:
    """Yield ever larger denominators and polygons. Most integrands need no extra power of the denominator."""
    for level in count():
        for extra in range(level // 2 + 1):
            forms = Forms(scalars, function, extra)
            polygon = _newton_polygon(forms).convex_hull(Polyhedron(_support(forms.numerator)))
            moving = _support(forms.radicals[TIME])
            centre = [round(sum(e[axis] for e in moving) / len(moving)) for axis in AXES]
            unit = [[sign * (axis == k) for k in AXES] for axis in AXES for sign in (1, -1)]
            growth = Polyhedron([[k - c for k, c in zip(e, centre)] for e in moving] + unit)
            yield extra, forms, polygon + (level - 2 * extra) * growth


def _newton_polygon(forms: Forms) -> Any:
    polygon = Polyhedron([[0 for _ in AXES]])
    for factor, power in forms.factors:
        polygon += power * Polyhedron(_support(factor))
    return polygon


def _lattice_points(polygon: Any) -> list[Exponent]:
    return sorted(tuple(map(int, point)) for point in polygon.integral_points())


def _columns(forms: Forms, points: list[Exponent]) -> list[Column]:
    """Return the derivatives, then the candidates for the basis, that fit in ``points``; central first."""
    inside, centre, columns = set(points), _newton_polygon(forms).center(), []
    for place, radical in enumerate(forms.radicals):
        support = numpy.array(_support(radical * forms.seed(place, [0 for _ in AXES])))
        offset = numpy.array([float(c) for c in centre]) - (support.min(axis=0) + support.max(axis=0)) / 2
        for shift in numpy.array(points) - support[0]:
            if inside.issuperset(map(tuple, (support + shift).tolist())):
                distance = round(float(((shift - offset) ** 2).sum()), 6)
                columns.append((place == TIME, distance, place, tuple(shift.tolist())))
    return [(place, shift) for _, _, place, shift in sorted(columns)]


def _numerator(forms: Forms, column: Column) -> Any:
    place, seed = column[0], forms.seed(*column)
    return seed * forms.radicals[TIME] if place == TIME else forms.derivative(seed, place)


def _image(forms: Forms, numerators: list[Any], points: list[Exponent], reduction: Reduction) -> Any:
    rows = {point: row for row, point in enumerate(points)}
    array = numpy.zeros((len(points), len(numerators)), numpy.int64)
    images: dict[Any, int] = {}
    for column, numerator in enumerate(numerators):
        for exponent, coefficient in numerator.dict().items():
            if coefficient not in images:
                images[coefficient] = forms.scalars.image(coefficient, reduction)
            array[rows[tuple(exponent)], column] = images[coefficient]
    return array


def _select(
    forms: Forms, points: list[Exponent], reduction: Reduction
) -> tuple[list[Column], list[Exponent]] | None:
    """Return the columns that the reduction needs and as many independent rows, if the polygon suffices."""
    columns = _columns(forms, points)
    numerators = [_numerator(forms, column) for column in columns]
    array = _image(forms, numerators, points, reduction)
    pivots = list(modular_matrix(array, reduction.prime).pivots())
    basis = [k for k, pivot in enumerate(pivots) if columns[pivot][0] == TIME]
    targets = [forms.derivative(forms.seed(*columns[pivots[k]]), TIME) for k in basis] + [forms.numerator]
    right = _image(forms, targets, points, reduction)
    rows = list(modular_matrix(array[:, pivots].T, reduction.prime).pivots())
    left, right = (modular_matrix(part, reduction.prime) for part in (array[:, pivots], right))
    solution = left.matrix_from_rows(rows).inverse() * right.matrix_from_rows(rows)
    reduced, missed = residues(solution), residues(left * solution - right)
    waiting = [len(basis)]
    needed: set[int] = set()
    while waiting:
        target = waiting.pop()
        if missed[:, target].any():
            return None
        used = set(numpy.flatnonzero(reduced[:, target]).tolist()) - needed
        needed |= used
        waiting += [j for j, k in enumerate(basis) if k in used]
    chosen = [pivots[k] for k in sorted(needed)]
    rows = list(modular_matrix(array[:, chosen].T, reduction.prime).pivots())
    return [columns[k] for k in chosen], [points[k] for k in rows]


def _relations(
    forms: Forms, columns: list[Column], points: list[Exponent], effort: Effort
) -> tuple[Any, list[Relation]]:
    """Return the common denominator and the relations that hold at the monomials ``points``."""
    numerators = [_numerator(forms, column) for column in columns] + [forms.numerator]
    numerators += [
        forms.derivative(forms.seed(place, shift), TIME) for place, shift in columns if place == TIME
    ]
    rows: dict[Exponent, dict[int, Any]] = {point: {} for point in points}
    for j, numerator in enumerate(numerators):
        for exponent, coefficient in numerator.dict().items():
            rows.get(tuple(exponent), {})[j] = coefficient
    vectors, common = solve(forms.scalars, list(rows.values()), len(numerators), effort)
    relations = []
    for vector in vectors:
        terms: list[dict[Exponent, Any]] = [{} for _ in forms.radicals]
        for (place, shift), entry in zip(columns, vector):
            terms[place][shift] = entry
        primitives = [forms.ring({e: c for e, c in terms[axis].items() if c}) for axis in AXES]
        relations.append(Relation(list(terms[TIME].values()), primitives))
    return common, relations


def telescope(scalars: Scalars, function: Any, effort: Effort = QUIET) -> Connection:
    r"""
    Return a connection, checked exactly, for a rational function of x, y and t.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.telescoping import Scalars, telescope
        sage: x, y, t = Domain().field.gens()
        sage: telescope(Scalars(Domain()), 1/(1 - t*(x + y + 1/(x*y)))).telescoper()
        [54*t^2, 108*t^3 - 1, 27*t^4 - t]
    """
    attempts = effort.steps(_attempts(scalars, function), "telescoping")
    for (extra, forms, polygon), reduction in zip(attempts, reductions(scalars.work, PRIME_BITS)):
        points = _lattice_points(polygon) if polygon.volume() <= _MOST_MONOMIALS else []
        if not 0 < len(points) <= _MOST_MONOMIALS:
            break
        try:
            selection = _select(forms, points, reduction)
        except ZeroDivisionError:
            continue
        if selection is None:
            continue
        basis = [shift for place, shift in selection[0] if place == TIME]
        connection = Connection(scalars, function, extra, basis, *_relations(forms, *selection, effort))
        if connection.holds(effort):
            return connection
    raise NoProofError(f"creative telescoping needs numerators of more than {_MOST_MONOMIALS} monomials")
