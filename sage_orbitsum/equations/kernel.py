"""The kernel equation of a linear system: K F = P + the sections."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from ..algebra.domain import AXES, Domain, Exponent, coefficients_in, parts, rename
from ..algebra.linear import cleared, nullspace, primitive
from ..algebra.printing import Printable, Style
from ..errors import NonLinearError
from .system import Jet, System


def _split(jet: Jet) -> Iterator[tuple[Jet, Exponent, int]]:
    """Yield ``jet`` as terms (the unknown or one of its sections, exponent, sign)."""
    choices = []
    for order, at_zero in zip(jet.orders, jet.at_zero):
        # The k-th discrete derivative is (F less its first k columns) / x^k.
        plain = [(0, False, -order, 1)] + [(k, True, k - order, -1) for k in range(order)]
        choices.append([(order, True, 0, 1)] if at_zero else plain)
    for choice in product(*choices):
        orders, flags, exponent, signs = zip(*choice)
        yield Jet(jet.unknown, orders, flags), exponent, (-1) ** signs.count(-1)


def _row(system: System, unknown: str) -> dict[Jet | None, Any]:
    """Return ``right side - unknown`` without denominators, by jet; ``None`` holds the free term."""
    domain, side = system.domain, system.right_sides[unknown]
    shift = [max((jet.orders[axis] for jets, _ in side for jet in jets), default=0) for axis in AXES]
    padding = (0,) * (domain.ring.ngens() - 3)
    pieces: list[tuple[Jet | None, Exponent, Any]] = [(Jet(unknown), (0, 0, 0), -domain.coefficients.one())]
    for (jets, exponent), coefficient in side.items():
        if not jets:
            pieces.append((None, exponent, coefficient))
            continue
        for jet, offset, sign in _split(jets[0]):
            pieces.append((jet, (*(exponent[a] + offset[a] for a in AXES), exponent[2]), sign * coefficient))
    weights = {k: coefficient for k, (_, _, coefficient) in enumerate(pieces)}
    if domain.parameters:
        weights = {
            k: rename(c, domain.ring) for k, c in cleared({k: parts(c) for k, c in weights.items()}).items()
        }
    row: dict[Jet | None, Any] = {}
    for k, (key, exponent, _) in enumerate(pieces):
        monomial = domain.ring({(*(exponent[a] + shift[a] for a in AXES), exponent[2], *padding): 1})
        row[key] = row.get(key, 0) + weights[k] * monomial
    return row


def render_in_t(style: Style, domain: Domain, numerator: Any, scale: Any) -> str:
    """Return ``numerator / scale`` as a polynomial in t over the Laurent polynomials in x and y."""
    monomial = scale.gcd((domain.xy[0] * domain.xy[1]) ** scale.degree())
    shift, rest = monomial.exponents()[0], scale // monomial.lm()
    if not rest.is_constant():
        return style.factored(numerator / scale)
    names, terms = domain.ring.variable_names(), []
    for n, coefficient in enumerate(coefficients_in(numerator / rest.lc(), domain.t)):
        pairs = sorted(((tuple(e.esub(shift)), c) for e, c in coefficient.dict().items()), reverse=True)
        sign = -1 if pairs and n and all(str(c).startswith("-") for _, c in pairs) else 1
        laurent = style.sum(style.term(sign * c, names, e) for e, c in pairs)
        if pairs:
            power = style.power(style.name(domain.variables[2]), n) if n else "1"
            terms.append(style.product([str(sign), power, laurent]))
    return style.sum(terms)


class KernelEquation(Printable):
    r"""
    The equation ``left`` `\cdot F =` ``free`` `+ \sum` ``sections[s]`` `\cdot
    s`, in polynomials of ``domain.ring``.

    The sections are rows, columns and corner values of all the unknowns. ``scale``, the value of ``left`` at
    t = 0, is a monomial times a polynomial in the parameters, and the kernel is ``left / scale``.

    If it ``is_pruned``, it is the equation of ``system.pruned()``.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: OrbitSumProblem.from_steps("N S E W").kernel_equation()
        (1 - t*(x + y + 1/y + 1/x))*F(x, y) = 1 - t/y*F(x, 0) - t/x*F(0, y)
    """

    def __init__(self, system: System, unknown: str, is_pruned: bool = False) -> None:
        if system.degree() > 1:
            raise NonLinearError(
                f"the equation has degree {system.degree()}, and the method needs a linear one"
            )
        self.system, self.domain, self.unknown = system, system.domain, unknown
        self.is_pruned = is_pruned
        system = system.pruned() if is_pruned else system
        rows = {name: _row(system, name) for name in system.unknowns}
        # The unknown's row of the adjugate matrix, up to a factor: it eliminates the other unknowns.
        others = [Jet(name) for name in system.unknowns if name != unknown]
        conditions = [{name: row[jet] for name, row in rows.items() if jet in row} for jet in others]
        (multipliers,) = nullspace(conditions, system.unknowns, self.domain.ring)
        total: dict[Jet | None, Any] = {Jet(unknown): 0}
        for name, multiplier in multipliers.items():
            for key, entry in rows[name].items():
                total[key] = total.get(key, 0) + multiplier * entry
        total = primitive(total)
        unit = -(total[Jet(unknown)].coefficient({self.domain.t: 0}).lc())
        total = {key: entry / unit for key, entry in total.items()}
        self.left = -total.pop(Jet(unknown))
        self.scale = self.left.coefficient({self.domain.t: 0})
        self.free = total.pop(None, self.domain.ring.zero())
        jets = sorted((jet for jet in total if jet), key=lambda jet: (jet.at_zero, jet.unknown, jet.orders))
        self.sections = {jet: total[jet] for jet in jets}

    def kernel(self) -> Any:
        r"""
        Return the kernel: a Laurent polynomial that is 1 at t = 0, as a fraction.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").kernel_equation().kernel()
            (-x^2*t + x - t)/x
        """
        return self.domain.public(self.left / self.scale)

    def moving_axes(self) -> tuple[int, ...]:
        r"""
        Return the axes along which the orbit moves: the kernel depends on them, and a section is 0 on them.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N E W").kernel_equation().moving_axes()
            (0,)
        """
        xy = self.domain.xy
        return tuple(
            axis
            for axis in AXES
            if any(jet.at_zero[axis] for jet in self.sections)
            and self.left.derivative(xy[axis]) * self.scale != self.left * self.scale.derivative(xy[axis])
        )

    def render_kernel(self, style: Style) -> str:
        """Return the kernel in ``style``, by powers of t."""
        return render_in_t(style, self.domain, self.left, self.scale)

    def render_over_kernel(self, style: Style, function: Any) -> str:
        """Return a fraction in ``style``: factored, but with the kernel below the bar kept whole."""
        if not function:
            return "0"
        ring = parts(function)[0].parent()
        above, below = style.factor_lists(function * rename(self.left, ring) / rename(self.scale, ring))
        return style.fraction(above, [*below, self.render_kernel(style)])

    def _render(self, style: Style) -> str:
        return " ".join(self.render_lines(style))

    def render_lines(self, style: Style) -> list[str]:
        """Return the equation in ``style``, with a line for each section."""
        names = self.domain.variables
        point = tuple(style.name(name) for name in names[:2])
        left = style.product([self.render_kernel(style), Jet(self.unknown).render(style, names, point)])
        right = [style.factored(self.free / self.scale)] + [
            style.product([style.factored(coefficient / self.scale), jet.render(style, names)])
            for jet, coefficient in self.sections.items()
        ]
        return [f"{left} = {right[0]}", *map(style.signed, right[1:])]
