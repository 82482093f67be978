"""
Section-free equations without a splitting field.

A Galois-invariant combination of orbit equations is a linear form on the ring of functions on the orbit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..algebra.domain import AXES, Exponent, parts
from ..algebra.linear import cleared, nullspace, primitive
from ..equations.kernel import KernelEquation
from ..equations.system import Jet
from ..fields.tower import coordinates
from ..orbits.blocks import Block

#: The place of a block, and the exponents of U and V in one of its basis elements.
Column = tuple[int, Exponent]
BASE: Column = (0, (0, 0))


class LinearForm(NamedTuple):
    """
    The form that takes ``values[column] / denominator`` on the basis, and 0 on the columns left out.

    It is applied to the kernel equation without denominators, and scaled to leave K F(x, y) from the first
    block.
    """

    blocks: Sequence[Block]
    values: dict[Column, Any]
    denominator: Any

    def on_block(self, place: int, polynomial: Any) -> Any:
        """Return the value on the function that is ``polynomial`` on one block and 0 on the others."""
        row, denominator = _row(self.blocks, place, polynomial)
        total = sum(
            (entry * self.values[key] for key, entry in row.items() if key in self.values), 0 * denominator
        )
        return total / (denominator * self.denominator)

    def support(self) -> list[int]:
        """Return the places of the blocks on which the form is not 0."""
        return sorted({place for place, _ in self.values})


def _row(blocks: Sequence[Block], place: int, polynomial: Any) -> tuple[dict[Column, Any], Any]:
    """Return the coordinates of a function on one block, and their denominator."""
    algebra = blocks[place].algebra
    numerator, denominator = algebra.reduce(polynomial)
    return {(place, e): c for e, c in coordinates(numerator, algebra.generators).items()}, denominator


def section_conditions(
    equation: KernelEquation, blocks: Sequence[Block], section: Jet
) -> Iterator[dict[Column, Any]]:
    """Yield the rows that a form annihilates if and only if it cancels ``section``."""
    domain = equation.domain
    coefficient = domain.at(equation.sections[section], domain.uv)
    # A row or column is an arbitrary series in its free coordinate, whose powers below the degree span all
    # others.
    lines: dict[Any, list[int]] = {}
    free = next((axis for axis in AXES if not section.at_zero[axis]), None)
    for place, block in enumerate(blocks):
        lines.setdefault(None if free is None else block.polynomials[free], []).append(place)
    for places in lines.values():
        powers = (
            [1] if free is None else [domain.uv[free] ** k for k in range(blocks[places[0]].degree(free))]
        )
        for power in powers:
            rows = [_row(blocks, place, coefficient * power) for place in places]
            yield cleared(
                {key: (entry, denominator) for row, denominator in rows for key, entry in row.items()}
            )


def _annihilates(values: dict[Column, Any], rows: Iterable[dict[Column, Any]]) -> bool:
    return not any(sum(entry * values[key] for key, entry in row.items() if key in values) for row in rows)


def surviving_sections(equation: KernelEquation, form: LinearForm) -> list[Jet]:
    """Return the sections that ``form`` does not cancel."""
    return [
        s
        for s in equation.sections
        if not _annihilates(form.values, section_conditions(equation, form.blocks, s))
    ]


def section_free_forms(
    equation: KernelEquation, blocks: Sequence[Block], sections: Iterable[Jet]
) -> list[LinearForm]:
    """Return a basis of the forms that cancel ``sections``, each of which keeps F(x, y)."""
    columns = [(place, exponent) for place, block in enumerate(blocks) for exponent in block.algebra.basis()]
    rows = [row for section in sections for row in section_conditions(equation, blocks, section)]
    basis = nullspace(rows, columns, equation.domain.ring)
    pivot = next((vector for vector in basis if BASE in vector), None)
    if pivot is None:
        return []
    forms = []
    for vector in basis:
        if BASE not in vector:
            vector = primitive({key: vector.get(key, 0) + pivot.get(key, 0) for key in columns})
        forms.append(LinearForm(blocks, vector, vector[BASE] * equation.scale))
    return forms


def orbit_sum(equation: KernelEquation, form: LinearForm) -> Any:
    """Return the right side G of the equation that ``form`` gives, as an element of ``domain.field``."""
    domain = equation.domain
    free = domain.at(equation.free, domain.uv)
    total = sum(form.on_block(place, free) for place in form.support())
    numerator, denominator = parts(total * equation.scale / equation.left)
    return domain.public(numerator / denominator)
