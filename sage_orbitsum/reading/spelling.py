"""The spellings of one letter, sign or name in ASCII, Unicode and LaTeX."""

from __future__ import annotations

import re
from unicodedata import lookup, normalize

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Theta Lambda Xi Phi Psi Omega"
)
# The name of each Greek letter, by its character and by its LaTeX command.
_GREEK = {
    spelling: name
    for name in _GREEK_NAMES.split()
    for spelling in (
        "\\" + name,
        lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('ambda', 'amda')}"),
    )
}
_GREEK.update({"\\var" + name: "var" + name for name in ("epsilon", "theta", "phi", "rho")})

_SIGNS = {
    "-": "−–‐‑",
    "*": "·⋅×∗∙",
    "/": "÷∕⁄",
    "Δ": "∆",
    " ": "\ufeff\u200b\u2061\u2062",
    "\u0304": "\u0305",
}
_PLAIN = {character: sign for sign, characters in _SIGNS.items() for character in characters}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉,", "0123456789_", "{} ")
#: The pattern of one Greek letter.
GREEK_LETTER = "|".join(re.escape(letter) + "(?![A-Za-z])" * (letter[0] == "\\") for letter in _GREEK)


def plain_characters(text: str) -> str:
    """Return ``text``, of the same length, with one character for each sign and upright letters."""

    def plain(character: str) -> str:
        # The italic letters that equation editors use; other styles, such as bold, tell names apart.
        if "\U0001d434" <= character <= "\U0001d467" or "\U0001d6e2" <= character <= "\U0001d714":
            return normalize("NFKC", character)
        return _PLAIN.get(character, character)

    return text if text.isascii() else "".join(map(plain, text))


def plain_name(name: str) -> str:
    r"""
    Return the spelling of ``name`` under which a system knows it.

    EXAMPLES::

        sage: from sage_orbitsum.reading import plain_name
        sage: [plain_name(name) for name in ("F_0", "F_{0}", "F₀", "F_{even}", r"\alpha_1")]
        ['F0', 'F0', 'F0', 'F_even', 'alpha1']
    """
    if name.isascii() and name.isalnum():
        return name
    name = re.sub(GREEK_LETTER, lambda match: _GREEK[match.group()], name).translate(_SUBSCRIPTS)
    return re.sub(r"(?<=[A-Za-z])_(?=[0-9])", "", name)
