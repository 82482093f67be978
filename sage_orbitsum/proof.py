"""A certificate as a derivation in LaTeX, which a reader can check without the package."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .algebra.domain import AXES
from .algebra.printing import LATEX
from .equations.system import Jet
from .extraction.certificate import Certificate
from .extraction.termwise import PuiseuxCertificate
from .extraction.traces import TraceCertificate

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx}
\begin{document}"""

# A formula that is too wide for the page is scaled down to fit.
_DISPLAY = r"""\providecommand{\fitdisplay}[1]{\par\nopagebreak\smallskip\noindent\sbox0{$\displaystyle #1$}%
\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}%
\else\makebox[\linewidth]{\usebox0}\fi\par\smallskip}"""

_TRACES = r"""Write $@F = \sum f_{ij}(@t)\, @x^i @y^j$. The points of one line above add
$\sum f_{ij}(@t)\, m_{ij}$ to the left side, where $m_{ij}$ is the sum over these points $(u, v)$ of the
coefficient times $u^i v^j$. The minimal polynomials of $u$ and $v$ are linear recurrences for the $m_{ij}$
in $i$ and in $j$. So every $m_{ij}$ is a combination of the first ones, given below, whose coefficients are
polynomials in those of the monic minimal polynomials. Expanding these finitely many rational functions
bounds the support of them all."""

_TERMS = r"""Write $@F = \sum f_{ij}(@t)\, @x^i @y^j$. Its exponents $(i, j)$ lie in the quadrant, and in
the support of the free terms plus the cone of the steps. The support of $u^i v^j$ lies in $i$ times the
convex hull of that of $u$ plus $j$ times that of $v$. The supports of the roots come from the
Newton--Puiseux algorithm: each lies in its first terms plus the barrier cone of its edge. Where several
terms are bounded together, the sums $m_{ij}$ of coefficient times $u^i v^j$ satisfy linear recurrences
whose coefficients are the symmetric functions of the $u$ and of the $v$, so these and the first $m_{ij}$
bound them all. A set that meets the quadrant does so in finitely many terms, whose coefficients are $0$."""

_PRUNED = """Where a variable occurs only in the free terms, their degree in it bounds that of the solution.
Discrete derivatives of a higher order are then $0$, and we leave them out."""


def _display(formulas: Iterable[str]) -> str:
    return "\n".join(rf"\fitdisplay{{{formula}}}" for formula in formulas)


def _sections(certificate: Certificate) -> dict[str, list[str]]:
    """
    Return the paragraphs by heading. In prose, ``@F``, ``@G``, ``@x``, ``@y`` and ``@t`` stand for the user's
    names.
    """
    equation = certificate.equation
    formula, *symbols = certificate._render_formula(LATEX)
    first, *others = certificate._render_terms(LATEX)
    supports = (
        [_TRACES if isinstance(certificate, TraceCertificate) else _TERMS]
        if certificate.bounds
        else ["There is no other term."]
    )
    if isinstance(certificate, PuiseuxCertificate):
        supports.append(
            _display([rf"\operatorname{{supp}}(@F) \subseteq {certificate._render_support(LATEX)}"])
        )
    for label, evidence, bound in zip(
        certificate._labels(LATEX), certificate._render_evidence(LATEX), certificate.bounds
    ):
        reason = certificate._render_bound(LATEX, bound)
        supports += [
            r"\par\medskip\noindent For the term with",
            _display([label + ":", *evidence, reason + "."]),
        ]
    weight = ", ".join(str(certificate.weight[axis]) for axis in AXES)
    conditions = [rf"${LATEX.of(polynomial)} \neq 0$" for polynomial in certificate.assumptions()]
    return {
        "The equation": [
            r"Let $\Delta_{@x} @F = (@F - @F|_{@x = 0})/@x$, and likewise for $@y$.",
            "The power series in $@t$ with",
            _display(equation.system.render_lines(LATEX) + LATEX.constants(equation.domain.constants)),
            r"\noindent are unique, and have polynomial coefficients.",
        ],
        "The kernel equation": [
            _PRUNED if equation.is_pruned else "",
            "Expanding the discrete derivatives, and eliminating any other unknowns, gives",
            _display(equation.render_lines(LATEX)),
        ],
        "The orbit": [
            "The kernel, the factor on the left, takes the same value at each",
            "of these points as at $(@x, @y)$:",
            _display(certificate._render_orbit(LATEX)),
        ],
        "The section-free equation": [
            "Substitute these points into the kernel equation, multiply by the coefficients below,",
            "add, and divide by the kernel.",
            "The sections cancel, but for any that the next steps name, and there remains",
            _display([first, *map(LATEX.signed, others), "= @G."]),
        ],
        "The order": [
            r"Expand in powers of $@t$ first. Then order the monomials $@x^i @y^j$",
            rf"by the weight $({weight}) \cdot (i, j)$,",
            r"and by $i$ where weights are equal.",
            r"A quotient $p/q$ is the geometric series in $1 - q/\mathrm{lt}(q)$,",
            r"where $\mathrm{lt}(q)$ is the largest term of $q$.",
        ],
        "The supports": supports,
        "The formula": [
            "So $@F(@x, @y)$ is all that has non-negative exponents on the left, and",
            _display([r"@F = [@x^{\geq} @y^{\geq}] \, @G,", f"@G = {formula}", *symbols]),
            rf"\noindent This assumes {', '.join(conditions)}." if conditions else "",
        ],
    }


def write_proof(certificate: Certificate, document: bool) -> str:
    """Return the derivation. Without ``document`` it needs the packages amsmath and graphicx."""
    equation = certificate.equation
    names = dict(zip("xyt", map(LATEX.name, equation.domain.variables)))
    names.update(F=Jet(equation.unknown).render(LATEX, equation.domain.variables), G=certificate._letter())
    lines = [_DISPLAY, r"\noindent We apply the orbit-sum method (Buchacher and Kauers, arXiv:2211.08175)."]
    for heading, paragraphs in _sections(certificate).items():
        lines += ["", rf"\subsection*{{{heading}}}", *filter(None, paragraphs)]
    body = re.sub(r"@([FGxyt])", lambda match: f"{{{names[match[1]]}}}", "\n".join(lines))
    return "\n".join([_PREAMBLE, body, r"\end{document}", ""]) if document else body
