r"""
The proof that an orbit is infinite, and its check.

Let T be a round of moves that returns to its start modulo an odd prime p. In the coordinates z of the
points c + p z, it is a power series with p-adic integers as coefficients, which tend to 0. Let g = T^n
be the identity modulo p, so g(z) = z + p h(z), and let d = g(P) - P be divisible by p^k exactly.
Then g^j(P) - P = j d modulo p^(k+1), and g^p(P) - P = p d modulo p^(k+2). As g^p is a map of the same
kind, no iterate of g fixes P. So the iterates of T are different power series, and each of them is a
point of the orbit.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..algebra import data
from ..algebra.domain import AXES
from ..algebra.modular import Reduction
from ..algebra.printing import Printable, Style
from ..equations.kernel import KernelEquation, render_in_t
from ..equations.system import System
from ..errors import InputError, NonLinearError
from .level import Level, determines_kernel
from .moves import Cycle, Moves, Point, horner

_VERSION = 1
_POINTS_PER_LINE = 7


class Argument(NamedTuple):
    """
    Modulo ``prime`` to the power ``precision``, ``power`` rounds of ``cycle`` take ``point`` to ``image``.

    There the generator of the number field is ``root``, and the parameters are ``values``.
    """

    prime: int
    precision: int
    root: int
    values: tuple[int, ...]
    cycle: Cycle
    power: int
    point: Point
    image: Point


def defining_polynomial(constants: Any, prime: int, modulus: int) -> list[int]:
    """Return the monic polynomial of a number field, highest term first, or nothing if it has no image."""
    polynomial = constants.defining_polynomial().monic()
    if polynomial.denominator() % prime == 0:
        return []
    return [int(c % modulus) for c in reversed(polynomial.list())]


def _nested(value: Any, container: type) -> Any:
    """Return integers in nested sequences as Python integers in nested ``container`` objects."""
    if isinstance(value, (list, tuple)):
        return container(_nested(entry, container) for entry in value)
    return value.__index__()


def _sentence(style: Style, text: str, *formulas: str) -> str:
    """Return ``text`` with ``formulas`` in the places of its dollar signs."""
    pieces = [style.words(piece) if piece else "" for piece in text.split("$")]
    return "".join(piece + formula for piece, formula in zip(pieces, (*formulas, "")))


class Witness(Printable):
    r"""
    A proof that the orbit of a kernel equation is infinite. It prints as the argument.

    With parameters, the claim is for their generic values: special ones may give a finite orbit.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: from sage_orbitsum.infinity import prove_infinite
        sage: prove_infinite(OrbitSumProblem.from_steps("N E W SW").kernel_equation())
        The orbit is infinite. Its moves keep H = x + y + 1/x + 1/(x*y).
        Modulo 7, (2, 5) is a critical point of H with H_xx*H_yy != 0.
        By Hensel's lemma, a round of moves is an analytic map T of the 7-adic points above (2, 5).
        T^8 is the identity modulo 7^2, but takes (44, 26) to (44, 222) modulo 7^3.
        Such a map has infinite order, and its iterates are points of the orbit.
    """

    def __init__(self, equation: KernelEquation, level: Level, argument: Argument) -> None:
        self._equation, self._level, self._argument = equation, level, argument

    def kind(self) -> str:
        r"""
        Return ``"critical point"`` or ``"cycle"``: what the argument starts from.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: from sage_orbitsum.infinity import prove_infinite
            sage: prove_infinite(OrbitSumProblem.from_steps("NW N SE").kernel_equation()).kind()
            'cycle'
        """
        return "critical point" if len(set(self._argument.cycle)) == 1 else "cycle"

    def _is_well_formed(self) -> bool:
        prime, precision, _, values, cycle, power, point, image = self._argument
        if not (prime > 2 and Integer(prime).is_prime(proof=True) and precision > 2 and power > 0):
            return False
        if len(values) != len(self._equation.domain.parameters) or not cycle or len(cycle) % 2:
            return False
        if any(len(pair) != 2 or min(pair) < 0 for pair in (*cycle, point, image, self._level.shift)):
            return False
        ends = zip(cycle, cycle[1:] + cycle[:1])
        return (
            all(0 < c < prime for pair in cycle for c in pair)
            and all(start[1 - place % 2] == end[1 - place % 2] for place, (start, end) in enumerate(ends))
            and tuple(c % prime for c in point) == cycle[0]
            and tuple(c % prime**precision for c in point) != image
        )

    def _embeds_constants(self) -> bool:
        """Return whether the generator of the number field has a p-adic image that starts with ``root``."""
        constants, (prime, precision, root, *_) = self._equation.domain.constants, self._argument
        if constants is QQ:
            return root == 0
        value, slope = horner(defining_polynomial(constants, prime, prime**precision), root, prime**precision)
        return value == 0 and slope % prime != 0

    def verify(self) -> bool:
        r"""
        Return whether every statement of the argument holds. This searches for nothing.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: from sage_orbitsum.infinity import prove_infinite, witness_from_data
            sage: witness = prove_infinite(OrbitSumProblem.from_steps("N E W SW").kernel_equation())
            sage: witness.verify()
            True
            sage: altered = witness.to_data()
            sage: altered["argument"]["image"][0] += 1
            sage: witness_from_data(altered).verify()
            False
        """
        if not (self._is_well_formed() and self._embeds_constants()):
            return False
        if self._equation.moving_axes() != AXES or not determines_kernel(self._level, self._equation):
            return False
        prime, precision, root, values, cycle, power, point, image = self._argument
        try:
            # Algebraically independent p-adic integers can start with any digits, so these values stand
            # for the parameters themselves.
            terms = self._level.reduced(Reduction(prime**precision, root, [0, 0, 0, *values]))
            coarse, fine = Moves(terms, prime, 2), Moves(terms, prime, precision)
            is_tangent = all(coarse.around(cycle, p, power) == p for p in coarse.frame(cycle[0]))
            return is_tangent and fine.around(cycle, point, power) == image
        except (ArithmeticError, ValueError):  # p divides a denominator, or a move has no simple root
            return False

    def to_data(self) -> dict[str, Any]:
        r"""
        Return the witness and its equation as data that JSON can hold.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: from sage_orbitsum.infinity import prove_infinite
            sage: sorted(prove_infinite(OrbitSumProblem.from_steps("NW N SE").kernel_equation()).to_data())
            ['argument', 'level', 'system', 'unknown', 'version']
        """
        return {
            "version": _VERSION,
            "system": self._equation.system.to_data(),
            "unknown": self._equation.unknown,
            "level": [data.polynomial_data(self._level.numerator), list(self._level.shift)],
            "argument": {name: _nested(value, list) for name, value in self._argument._asdict().items()},
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return witness_from_data, (self.to_data(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Witness) and self.to_data() == other.to_data()

    def __hash__(self) -> int:
        return hash(self._argument)

    def _start(self, style: Style) -> list[str]:
        """Return the lines that name the cycle."""
        prime, cycle = self._argument.prime, self._argument.cycle
        x, y = (style.name(name) for name in self._equation.domain.variables[:2])
        points = [style.point(pair) for pair in (*cycle, cycle[0])]
        if self.kind() == "critical point":
            product = style.pick(f"H_{x}{x}*H_{y}{y} != 0", rf"H_{{{x}{x}}} H_{{{y}{y}}} \neq 0")
            text = f"Modulo {prime}, $ is a critical point of $ with $."
            return [_sentence(style, text, points[0], "H", product)]
        arrow, indent = style.pick(" -> ", r" \to "), style.pick("  ", r"\quad ")
        rows = [arrow.join(points[k : k + _POINTS_PER_LINE]) for k in range(0, len(points), _POINTS_PER_LINE)]
        return [
            _sentence(
                style, f"Modulo {prime}, moves of $ and $ in turn close a cycle of simple roots:", x, y
            ),
            *(indent + (arrow.lstrip() if k else "") + row for k, row in enumerate(rows)),
        ]

    def _render(self, style: Style) -> str:
        domain = self._equation.domain
        prime, precision, root, values, cycle, power, point, image = self._argument
        level = render_in_t(style, domain, self._level.numerator, self._level.denominator(domain.xy))
        square, modulus = (style.power(str(prime), k) for k in (2, precision))
        generic = f" for generic {', '.join(domain.parameters)}" if domain.parameters else ""
        lines = [_sentence(style, f"The orbit is infinite{generic}. Its moves keep $.", f"H = {level}")]
        if self._level.periods() != (1, 1):
            x, y = map(style.name, domain.variables[:2])
            a, b = self._level.periods()
            text = "From here on, $ and $ stand for $ and $."
            lines.append(_sentence(style, text, x, y, style.power(x, a), style.power(y, b)))
        images = [f"{style.name(name)} = {value}" for name, value in zip(domain.parameters, values)]
        if domain.constants is not QQ:
            images.insert(0, f"{style.of(domain.constants.gen())} = {root}")
        if images:
            text = f"Embed the coefficients in the {prime}-adic numbers, with $ modulo $."
            lines.append(_sentence(style, text, ", ".join(images), modulus))
        lifting = (
            f"By Hensel's lemma, a round of moves is an analytic map $ of the {prime}-adic points above $."
        )
        moving = "$ is the identity modulo $, but takes $ to $ modulo $."
        lines += [
            *self._start(style),
            _sentence(style, lifting, "T", style.point(cycle[0])),
            _sentence(
                style, moving, style.power("T", power), square, *map(style.point, (point, image)), modulus
            ),
            style.words("Such a map has infinite order, and its iterates are points of the orbit."),
        ]
        return style.lines(lines)


def witness_from_data(stored: dict[str, Any]) -> Witness:
    r"""
    Invert :meth:`Witness.to_data`. The result is not checked until its ``verify()`` is called.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: from sage_orbitsum.infinity import prove_infinite, witness_from_data
        sage: witness = prove_infinite(OrbitSumProblem.from_steps("NW N SE").kernel_equation())
        sage: witness_from_data(witness.to_data()) == witness
        True
        sage: witness_from_data({"version": 2})
        Traceback (most recent call last):
        ...
        sage_orbitsum.errors.InputError: the witness has format version 2, and this package reads version 1
    """
    try:
        if (version := stored["version"]) != _VERSION:
            raise InputError(
                f"the witness has format version {version}, and this package reads version {_VERSION}"
            )
        equation = KernelEquation(System.from_data(stored["system"]), stored["unknown"])
        numerator, shift = stored["level"]
        level = Level(data.polynomial_from(equation.domain.ring, numerator), _nested(shift, tuple))
        argument = Argument(**{name: _nested(value, tuple) for name, value in stored["argument"].items()})
    except InputError:
        raise
    except (AttributeError, LookupError, NonLinearError, TypeError, ValueError) as error:
        raise InputError(f"this is not the data of a witness: {error!r}") from error
    return Witness(equation, level, argument)
