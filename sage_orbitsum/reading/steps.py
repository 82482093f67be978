"""Read the steps of a walk."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set
from numbers import Integral
from typing import Any

from sage.rings.rational import Rational
from sage.structure.element import Element, Matrix, Vector
from sage.structure.element import Expression as Symbolic

from ..algebra.domain import Domain, Exponent
from ..equations.system import System, walk_system
from ..errors import InputError
from .arithmetic import ONE
from .evaluation import Evaluator, evaluated
from .names import Names
from .objects import tokens_of
from .places import ParseError, located
from .setting import Setting, read_setting
from .statements import BRACKETS, pieces, without_lines
from .syntax import Node, parse
from .tokens import Token, tokenize

_COMPASS = {
    "N": (0, 1),
    "NE": (1, 1),
    "E": (1, 0),
    "SE": (1, -1),
    "S": (0, -1),
    "SW": (-1, -1),
    "W": (-1, 0),
    "NW": (-1, 1),
}
_FORMS = 'pairs such as [(1, 0), (-1, 1)], compass letters such as "N SE W", or a Laurent polynomial'
_KINDS = {"number": "0", "word": "w", "line": " ", "stop": " ", ",": ",", ";": ",", "+": "-", "-": "-"}
_PAIR = re.compile(r"[(\[]-?0,-?0[)\]]")


def _integer(value: Any) -> int | None:
    if type(value) is int or isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, Symbolic) and value.is_numeric():
        return _integer(value.pyobject())
    return int(value) if isinstance(value, Rational) and value.denominator() == 1 else None


def _shown(value: Any) -> str:
    try:
        return repr(value)[:60]
    except (ValueError, RecursionError):
        return "this"


def _is_sequence(value: Any) -> bool:
    return not isinstance(value, (str, bytes, Set, Mapping)) and (
        isinstance(value, (tuple, list, Vector)) or getattr(value, "shape", ()) == (2,)
    )


def _pair(value: Any, what: str) -> Exponent:
    pair = tuple(map(_integer, value)) if _is_sequence(value) and len(value) == 2 else (None,)
    if None in pair:
        raise InputError(f"{what} must be a pair of integers, not {_shown(value)}")
    return pair


def _compass(word: str) -> Exponent:
    if word.upper() not in _COMPASS:
        raise InputError(
            f"{word[:60]!r} is none of the directions {' '.join(_COMPASS)}; separate them by spaces"
        )
    return _COMPASS[word.upper()]


def _shape(tokens: list[Token]) -> str:
    """Return one character for each token, for regular expressions to match."""
    return "".join(
        _KINDS.get(token.kind, token.kind if token.kind in ("(", ")", "[", "]") else "?") for token in tokens
    )


def _written_pair(tokens: list[Token]) -> Exponent:
    signed = [
        -b.value if a.kind == "-" else b.value for a, b in zip(tokens, tokens[1:]) if b.kind == "number"
    ]
    with located(tokens[0].place.to(tokens[-1].place)):
        return _pair(signed, "a step")


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Return ``tokens`` without the brackets around a whole list."""
    depth = 0
    for k, token in enumerate(tokens):
        depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
        if not depth:
            whole = 0 < k == len(tokens) - 1 and not _PAIR.fullmatch(_shape(tokens))
            return tokens[1:-1] if whole else tokens
    return tokens


class _Steps:
    """The weights of the steps so far: integers or rationals, or else syntax trees."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.weights: dict[Exponent, Any] = {}
        self.polynomial: Node | None = None

    def tree(self, tokens: list[Token]) -> Node:
        runs = [run for _, run in pieces(tokens, ())]
        if not runs or not without_lines(runs[0]):
            raise InputError("a formula is empty")
        return parse(Names(self.setting).resolve(without_lines(runs[0])), self.setting)

    def add(self, step: Any, weight: Any = 1) -> None:
        step = _compass(step.strip()) if isinstance(step, str) else _pair(step, "a step")
        self.setting.limits.check("step", max(map(abs, step)))
        if step in self.weights:
            raise InputError(f"the step {step} is given twice; to count it twice, give it the weight 2")
        if not isinstance(weight, Node) and not (type(weight) is int and weight == 1):
            weight = self.tree(tokens_of(weight, self.setting))
        self.weights[step] = weight

    def add_all(self, steps: Iterable[Any]) -> None:
        for item in steps.items() if isinstance(steps, Mapping) else steps:
            weighted = isinstance(item, (tuple, list)) and len(item) == 2
            if isinstance(steps, Mapping) or weighted and (isinstance(item[0], str) or _is_sequence(item[0])):
                self.add(*item)
            else:
                self.add(item)

    def add_text(self, text: str) -> None:
        tokens = tokenize(text, self.setting)
        runs = [run for _, run in pieces(tokens, ("line",))]
        if not runs:
            return
        words = {token.value for token in tokens if token.kind == "word"}
        lettered = words and all(re.fullmatch("[NSEW]+", word.upper()) for word in words)
        if lettered and words <= set(self.setting.names) and not set(_shape(tokens)) - set("w "):
            raise InputError(
                f"is {text!r} a product of names or a list of directions? Give the steps as pairs"
            )
        listed = any(token.kind in (",", ";", ":") for token in tokens)
        if not listed and not (lettered and not words <= set(self.setting.names)):
            for before, run in zip(runs, runs[1:]):
                if not {before[-1].kind, run[0].kind} & {"+", "-", "*", "/"}:
                    raise ParseError("a sign is missing between two lines of the polynomial", run[0].place)
            if not any(token.kind in ("word", "name") for token in tokens):  # Such as (0 -1) (1 -2).
                raise InputError(f"the steps must be {_FORMS}; a pair needs its comma")
            self.polynomial = self.tree(tokens)
            return
        inner = _unwrapped(runs[0]) if len(runs) == 1 else tokens
        for _, run in pieces(inner, ("line", "stop", ",", ";")):
            self.add_run(without_lines(run))

    def add_run(self, tokens: list[Token]) -> None:
        """Add steps that stand side by side, or one ``step: weight``."""
        kinds, weight = [token.kind for token in tokens], None
        if ":" in kinds[1:-1]:
            cut = kinds.index(":", 1)
            tokens, weight = tokens[:cut], self.tree(tokens[cut + 1 :])
        shape, position = _shape(tokens), 0
        while position < len(tokens):
            pair = _PAIR.match(shape, position)
            end = pair.end() if pair else position + 1
            with located(tokens[position].place.to(tokens[end - 1].place)):
                if not pair and shape[position] != "w":
                    raise InputError("a step is a pair such as (1, -1) or a direction such as SE")
                if weight and (position or end < len(tokens)):
                    raise InputError("which steps have the weight? Separate them by commas")
                self.add(_written_pair(tokens[position:end]) if pair else tokens[position].value, weight or 1)
            position = end

    def values(self, evaluate: Evaluator) -> dict[Exponent, Any]:
        """Return the weights in the field of coefficients."""
        weights = {}
        if self.polynomial:
            with located(self.polynomial.place):
                for (_, exponent), weight in evaluate(self.polynomial).items():
                    if exponent[2]:
                        raise InputError(
                            f"the polynomial of the steps may not hold {self.setting.variables[2]}"
                        )
                    self.setting.limits.check("step", max(map(abs, exponent)))
                    weights[exponent[:2]] = weight
                if not weights:
                    raise InputError("there are no steps: the polynomial is 0")
        for step, weight in self.weights.items():
            value = evaluate(weight) if isinstance(weight, Node) else {ONE: weight}
            if set(value) - {ONE}:
                raise ParseError("a weight may hold numbers and parameters, but no variable", weight.place)
            weights[step] = value.get(ONE, 0)
        return weights


def _start(start: Any, setting: Setting) -> Exponent:
    if isinstance(start, str):
        match = re.fullmatch(r"\s*[(\[]?\s*(-?[0-9]{1,30})\s*[, ]\s*(-?[0-9]{1,30})\s*[)\]]?\s*", start[:200])
        start = tuple(map(int, match.groups())) if match and len(start) <= 200 else start
    start = _pair(start, "the start")
    if min(start) < 0:
        raise InputError("the start must lie in the quadrant: no coordinate may be negative")
    setting.limits.check("exponent", max(start))
    return start


def read_steps(
    steps: Any,
    start: Any = (0, 0),
    *,
    parameters: Any = (),
    variables: Any = None,
    base_ring: Any = None,
    limits: Any = None,
) -> System:
    r"""
    Return the equation of the walks in the quadrant that begin at ``start``.

    The ``steps`` are pairs or compass letters, a dictionary from those to weights, a Laurent polynomial, or
    any of these as text. The other arguments are those of :func:`read_system`.

    EXAMPLES::

        sage: from sage_orbitsum.reading import read_steps
        sage: read_steps("N se W")
        F = 1 + t*y*F + t*x*Dy(F) + t*Dx(F)
        sage: read_steps({(1, 0): 1/2, (-2, 1): "a"}, start=(0, 3), parameters="a")
        F = y^3 + 1/2*t*x*F + a*t*y*Dx^2(F)
        sage: read_steps("x + sqrt(2)/x")
        F = 1 + t*x*F + sqrt2*t*Dx(F)
    """
    setting = read_setting(parameters, variables, base_ring, limits)
    start, found = _start(start, setting), _Steps(setting)
    if isinstance(steps, str):
        found.add_text(steps)
    elif isinstance(steps, Element) and not isinstance(steps, (Matrix, Vector)) and _integer(steps) is None:
        found.polynomial = found.tree(tokens_of(steps, setting))
    elif isinstance(steps, Iterable) and not isinstance(steps, bytes) and _integer(steps) is None:
        found.add_all(steps)
    else:
        raise InputError(f"the steps must be {_FORMS}; got {type(steps).__name__}")
    if found.polynomial is None and not found.weights:
        raise InputError(f"there are no steps; give {_FORMS}")
    if found.polynomial is None and not any(isinstance(weight, Node) for weight in found.weights.values()):
        return walk_system(
            Domain(setting.base_ring, setting.parameters, setting.variables), found.weights, start
        )
    return evaluated(
        Names(setting), {}, lambda evaluate: walk_system(evaluate.domain, found.values(evaluate), start)
    )
