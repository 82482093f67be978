r"""The certificate of creative telescoping: a first-order system, up to derivatives by x and y."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..algebra.domain import AXES, Exponent
from .effort import QUIET, Effort
from .integrand import TIME, Forms
from .operators import Operator, derivatives, first_relation
from .scalars import Scalars


class Relation(NamedTuple):
    """A fraction is the combination ``coordinates`` of the basis, plus the derivatives of ``primitives``."""

    coordinates: list[Any]
    primitives: list[Any]


class Connection:
    r"""
    Identities that reduce ``function`` and its derivatives by t to a finite basis `b_j = m_j d_t / Q`.

    The `m_j` are the seeds of :class:`Forms` with the exponents ``basis``. With c = ``common``,
    the first of the ``relations`` is for c times the numerator of ``function`` over Q, and the others are for
    each `c\, \partial_t b_j`. They write it as
    `\sum c_j b_j + x \partial_x (u d_x / Q) + y \partial_y (v d_y / Q)`. The last two terms have no constant
    term in any field of series.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.domain import Domain
        sage: from sage_orbitsum.dfinite.telescoping import Scalars, telescope
        sage: x, y, t = Domain().field.gens()
        sage: H = 1/(1 - t*(x + 1/x))
        sage: connection = telescope(Scalars(Domain()), H)
        sage: connection.holds(), connection.telescoper()
        (True, [4*t, 4*t^2 - 1])
        sage: U, V = connection.primitives(connection.telescoper())
        sage: 4*t*H + (4*t^2 - 1)*H.derivative(t) == x*U.derivative(x) + y*V.derivative(y)
        True
    """

    def __init__(
        self,
        scalars: Scalars,
        function: Any,
        extra: int,
        basis: list[Exponent],
        common: Any,
        relations: list[Relation],
    ) -> None:
        self.scalars, self.function, self.extra = scalars, function, extra
        self.basis, self.common, self.relations = basis, common, relations

    def _forms(self) -> Forms:
        return Forms(self.scalars, self.function, self.extra)

    def holds(self, effort: Effort = QUIET) -> bool:
        """Return whether all identities hold, as exact identities of polynomials."""
        forms = self._forms()
        seeds = [forms.seed(TIME, exponent) for exponent in self.basis]
        targets = [forms.numerator] + [forms.derivative(seed, TIME) for seed in seeds]
        if not self.common or len(targets) != len(self.relations):
            return False
        for target, (coordinates, primitives) in zip(effort.steps(targets, "checking"), self.relations):
            if len(coordinates) != len(seeds):
                return False
            total = forms.ring.sum(m * c for m, c in zip(seeds, coordinates)) * forms.radicals[TIME]
            total += forms.ring.sum(forms.derivative(primitives[axis], axis) for axis in AXES)
            if any((total - target * self.common).coefficients()):
                return False
        return forms.fraction(forms.numerator) == self.function * forms.value(forms.scalar)

    def _tower(self, forms: Forms) -> Iterator[tuple[list[Any], Any]]:
        first, *rows = (relation.coordinates for relation in self.relations)
        return derivatives(first, self.common * forms.scalar, rows, self.common)

    def telescoper(self, effort: Effort = QUIET) -> Operator:
        """Return the operator of least order that takes the coordinates of ``function`` to 0."""
        return first_relation(self.scalars, self._tower(self._forms()), effort)

    def primitives(self, telescoper: Operator) -> list[Any]:
        """Return U and V such that ``telescoper`` takes ``function`` to x dU/dx + y dV/dy."""
        forms, field = self._forms(), self.scalars.domain.field
        t, common = field.gen(TIME), forms.value(self.common)
        scale = field(telescoper[-1](t)) / forms.value(self.scalars.to_work(telescoper)[-1])
        result = []
        for axis in AXES:
            first, *others = (r.primitives[axis] * forms.radicals[axis] for r in self.relations)
            current, total = forms.fraction(first) / common / forms.value(forms.scalar), field.zero()
            for coefficient, (vector, below) in zip(self.scalars.to_work(telescoper), self._tower(forms)):
                total += forms.value(coefficient) * current
                step = forms.fraction(forms.ring.sum(other * c for other, c in zip(others, vector)))
                current = current.derivative(t) + step / common / forms.value(below)
            result.append(total * scale)
        return result
