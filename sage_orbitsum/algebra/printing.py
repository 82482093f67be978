"""Formulas as text and as LaTeX. A result writes itself once, in terms of a ``Style``."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from sage.misc.latex import latex, latex_variable_name
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .domain import coefficients_in, parts


def irreducible_factors(polynomial: Any) -> list[tuple[Any, int]]:
    """Return the factors and their powers, normalised and sorted alike in every version of Sage."""
    factors = []
    for factor, power in polynomial.factor() if not polynomial.is_constant() else ():
        factor = factor / factor.lc()
        if factor.base_ring() is QQ:
            factor *= factor.denominator()
        factors.append((factor, int(power)))
    return sorted(factors, key=lambda pair: (pair[0].degree(), pair[0].number_of_terms(), str(pair[0])))


def _is_sum(text: str) -> bool:
    depth = 0
    for place, character in enumerate(text):
        depth += (character in "({") - (character in ")}")
        if depth == 0 and text[place : place + 3] in (" + ", " - "):
            return True
    return False


class Style:
    r"""
    Plain text that Sage can read again.

    EXAMPLES::

        sage: from sage_orbitsum.algebra.printing import TEXT
        sage: R.<x, y> = QQ[]
        sage: TEXT.factored((2 - 2*x^2)/(3*x*y^2))
        '-2*(x + 1)*(x - 1)/(3*x*y^2)'
    """

    is_latex = False
    times = "*"

    def pick(self, text: str, tex: str) -> str:
        """Return the one of two spellings that belongs to this style."""
        return tex if self.is_latex else text

    def of(self, value: Any) -> str:
        """Return a Sage object as it prints."""
        return str(value)

    def name(self, name: str) -> str:
        """Return the name of an unknown or a variable."""
        return name

    def words(self, text: str) -> str:
        """Return prose, for use among formulas."""
        return text

    def brackets(self, text: str) -> str:
        """Return ``text`` in brackets."""
        return f"({text})"

    def group(self, text: str) -> str:
        """Return ``text``, in brackets if it is a sum."""
        return self.brackets(text) if _is_sum(text) else text

    def power(self, base: str, exponent: Any) -> str:
        """Return a power of ``base``, which is already grouped."""
        if exponent == 1:
            return base
        return f"{base}^{exponent}" if QQ(exponent).denominator() == 1 else f"{base}^({exponent})"

    def product(self, factors: Iterable[str]) -> str:
        """Return a product, without factors 1 and with its sign in front."""
        sign, kept = 1, []
        factors = [factor for factor in factors if factor != "1"]
        if len(factors) == 1:
            return factors[0]
        for factor in map(self.group, factors):
            if factor.startswith("-"):
                sign, factor = -sign, factor[1:].lstrip()
            if factor != "1":
                kept.append(factor)
        return ("-" if sign < 0 else "") + (self.times.join(kept) or "1")

    def fraction(self, above: Sequence[str], below: Sequence[str]) -> str:
        """Return the product of ``above`` over that of ``below``."""
        below = [factor for factor in below if factor != "1"]
        if not below:
            return self.product(above)
        bottom = self.group(below[0]) if len(below) == 1 else self.brackets(self.product(below))
        return f"{self.group(self.product(above))}/{bottom}"

    def signed(self, term: str) -> str:
        """Return a term as it follows another in a sum."""
        return f"- {term[1:].lstrip()}" if term.startswith("-") else f"+ {term}"

    def sum(self, terms: Iterable[str]) -> str:
        """Return a sum, without terms 0."""
        first, *rest = [term for term in terms if term != "0"] or ["0"]
        return " ".join([first, *map(self.signed, rest)])

    def lines(self, lines: Iterable[str]) -> str:
        """Return lines, one below the other."""
        return "\n".join(lines)

    def point(self, coordinates: Iterable[Any]) -> str:
        """Return a tuple of numbers or of formulas."""
        return self.brackets(", ".join(c if isinstance(c, str) else self.of(c) for c in coordinates))

    def term(self, coefficient: Any, names: Sequence[str], exponent: Sequence[Any]) -> str:
        """Return a coefficient times a monomial, with negative powers below the bar."""
        powers = [(self.name(name), k) for name, k in zip(names, exponent) if k]
        above = [self.power(name, k) for name, k in powers if k > 0]
        below = [self.power(name, -k) for name, k in powers if k < 0]
        if below and coefficient.parent() is QQ:
            coefficient, below = coefficient.numerator(), [str(coefficient.denominator()), *below]
        return self.fraction([self.of(coefficient), *above], below)

    def factor_lists(self, function: Any) -> tuple[list[str], list[str]]:
        """Return the factors above and below the bar of a non-zero polynomial or fraction."""
        unit = parts(function)[0].lc()
        sides = []
        for polynomial, sign in zip(parts(function), (1, -1)):
            factors = irreducible_factors(polynomial)
            for factor, power in factors:
                unit /= factor.lc() ** (sign * power)
            sides.append([self.power(self.group(self.of(f)), k) if k > 1 else self.of(f) for f, k in factors])
        if unit in QQ:
            return [str(QQ(unit).numerator()), *sides[0]], [str(QQ(unit).denominator()), *sides[1]]
        return [self.of(unit), *sides[0]], sides[1]

    def factored(self, function: Any) -> str:
        """Return a polynomial or a fraction, factored."""
        return self.fraction(*self.factor_lists(function)) if function else "0"

    def polynomial(self, function: Any, variable: Any) -> str:
        """
        Return a fraction whose denominator is free of ``variable`` by falling powers, with factored
        coefficients.
        """
        numerator, denominator = parts(function)
        return self.sum(
            self.product([self.factored(c / denominator), self.power(self.of(variable), k) if k else "1"])
            for k, c in reversed(list(enumerate(coefficients_in(numerator, variable))))
            if c
        )

    def relation(self, polynomial: Any, variable: Any) -> str:
        """
        Return a polynomial that matters only for its roots in ``variable``, without a minus sign in front.
        """
        text = self.polynomial(polynomial, variable)
        return self.polynomial(-polynomial, variable) if text.startswith("-") else text

    def constants(self, field: Any) -> list[str]:
        """Return a line that defines the generator of a number field, unless its name says what it is."""
        if field is QQ or re.fullmatch(r"I|sqrtm?\d+", field.variable_name()):
            return []
        name = field.variable_name()
        value = "" if field.coerce_embedding() is None else f" = {QQbar(field.gen())}"
        polynomial = self.of(field.defining_polynomial().change_variable_name(name))
        return [self.words("where ") + self.name(name) + self.words(f"{value} is a root of ") + polynomial]


class _Latex(Style):
    is_latex = True
    times = r" \, "
    # These leave text mode, where LaTeX and MathJax disagree about escapes.
    _ESCAPES = {
        **{character: "\\" + character for character in "_%&#${}"},
        "\\": r"\backslash{}",
        "^": r"\hat{\ }",
        "~": r"{\sim}",
        "<": r"{<}",
        ">": r"{>}",
    }

    def of(self, value: Any) -> str:
        return str(latex(value))

    def name(self, name: str) -> str:
        return str(latex_variable_name(name))

    def words(self, text: str) -> str:
        pieces = re.split(f"([{re.escape(''.join(self._ESCAPES))}])", text)
        return "".join(self._ESCAPES.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)"

    def power(self, base: str, exponent: Any) -> str:
        return base if exponent == 1 else f"{base}^{{{exponent}}}"

    def fraction(self, above: Sequence[str], below: Sequence[str]) -> str:
        top, bottom = self.product(above), self.product(below)
        if bottom == "1":
            return top
        if top.startswith("-") and not _is_sum(top):
            return rf"-\frac{{{top[1:]}}}{{{bottom}}}"
        return rf"\frac{{{top}}}{{{bottom}}}"

    def lines(self, lines: Iterable[str]) -> str:
        # The empty group keeps a line that starts with "[" from being read as an argument of "\\".
        return (
            r"\begin{array}{l} "
            + r" \\ {} ".join(rf"\displaystyle {line}" for line in lines)
            + r" \end{array}"
        )


TEXT, LATEX = Style(), _Latex()


class Printable(SageObject):
    """A result that prints in the shell and typesets in Jupyter, both from ``_render``."""

    def _render(self, style: Style) -> str:
        raise NotImplementedError

    def _repr_(self) -> str:
        return self._render(TEXT)

    def _latex_(self) -> str:
        return self._render(LATEX)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        # Sage's own kernel ignores ``_repr_latex_``. Only a notebook takes HTML, and ``%display plain`` is
        # obeyed.
        types = display_manager.types
        if (
            types.OutputHtml in display_manager.supported_output()
            and display_manager.preferences.text is None
        ):
            return types.OutputLatex(self._repr_latex_())
        return None
