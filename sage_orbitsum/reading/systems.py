"""Read equations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.structure.element import Expression as Symbolic

from ..equations.system import Expression, System
from ..errors import InputError
from .evaluation import Evaluator, evaluated
from .names import Names
from .normal_form import normal_form
from .objects import tokens_of
from .places import ParseError, located
from .setting import Setting, read_setting
from .statements import Statement, statements
from .syntax import Node, parse


def _statements(equations: Any, setting: Setting) -> list[Statement]:
    found: list[Statement] = []
    count = 0
    for item in equations if isinstance(equations, (list, tuple, Iterator)) else [equations]:
        if isinstance(item, bool):
            raise InputError(f"Sage has turned the equation into {item}; use symbolic variables, or text")
        if not isinstance(item, (str, Symbolic)):
            raise InputError(
                f"an equation is a text or a symbolic equation, and a system is a list of them; "
                f"got {type(item).__name__}"
            )
        for statement in statements(tokens_of(item, setting)):
            found.append(statement)
            count += statement.relation.kind == "="
            with located(statement.place):
                setting.limits.check("unknowns", count)
    return found


def _abbreviation(left: Node) -> str | None:
    """Return the name that ``left := ...`` defines, or ``None`` for a variable with a bar."""
    head = left.children[0] if left.kind == "at" and not left.value else left
    if head.kind == "abbreviation":
        return str(head.value)
    if left.kind != "inverse":
        raise ParseError("the left side of := must be a new name, as in S or S(x, y)", left.place)
    return None


def read_system(
    equations: Any, *, parameters: Any = (), variables: Any = None, base_ring: Any = None, limits: Any = None
) -> System:
    r"""
    Return the system that a text, a symbolic equation, or a list of those stands for.

    INPUT:

    - ``equations`` -- one equation for each unknown, and any abbreviations ``S := ...``
    - ``parameters`` -- the names of symbolic coefficients
    - ``variables`` -- three names in the place of x, y and t
    - ``base_ring`` -- a number field, whose generator the text may name
    - ``limits`` -- a :class:`Limits` object

    EXAMPLES::

        sage: from sage_orbitsum.reading import read_system
        sage: read_system(r"F_0 &= 1 + t F_1 \\ F_1 &= t(x + y)F_0 + a t \Delta_x F_0", parameters="a")
        F0 = 1 + t*F1
        F1 = t*(x + y)*F0 + a*t*Dx(F0)
        sage: read_system("xy(1 - tS)F = xy - txF(x,0) - tyF(0,y), S := x + y + 1/x + 1/y")
        F = 1 + t*(x + y)*F + t*Dy(F) + t*Dx(F)
    """
    setting = read_setting(parameters, variables, base_ring, limits)
    names = Names(setting)
    definitions, pairs = (
        [(parse(names.resolve(s.left), setting), parse(names.resolve(s.right), setting)) for s in found]
        for found in names.declare(_statements(equations, setting))
    )
    if not pairs:
        hint = ": := defines an abbreviation, and an equation takes =" if definitions else ""
        raise InputError(f"the input holds no equation{hint}")
    abbreviations = {name: right for left, right in definitions if (name := _abbreviation(left))}

    def build(evaluate: Evaluator) -> System:
        for left, right in definitions:
            if evaluate(left) != evaluate(right):
                raise ParseError("a bar always stands for the reciprocal", left.place.to(right.place))
        sides: dict[str, Expression] = {}
        for left, right in pairs:
            with located(left.place.to(right.place)):
                unknown, side = normal_form(evaluate, left, right)
                if unknown in sides:
                    raise InputError(f"this is a second equation for {unknown}")
            sides[unknown] = side
        return System(evaluate.domain, sides)

    return evaluated(names, abbreviations, build)
