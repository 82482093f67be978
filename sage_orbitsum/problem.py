"""A problem: an equation or a system, one of its unknowns, and a method for each stage."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .algebra.domain import AXES
from .algebra.printing import Printable, Style
from .arguments import natural
from .equations.iteration import power_series
from .equations.kernel import KernelEquation
from .equations.system import System
from .errors import InputError, NotCertifiedError, OrbitSumError, ZeroOrbitSumError
from .extraction.certificate import Certificate
from .fields.native import SplittingField
from .orbits.orbit import Orbit
from .reading import Limits, plain_name, read_file, read_steps, read_system
from .solution import Solution
from .solver import ALGORITHMS, DEFAULT_BOUND, Solver
from .stored import Stored
from .sums.equations import OrbitEquation, SectionFreeEquation


class OrbitSumProblem(Stored, Printable):
    r"""
    A discrete differential equation `F = P + t Q`, or a system of them.

    INPUT:

    - ``equations`` -- text, LaTeX or a symbolic equation, or a list of them; ``Dx`` and ``Dy`` are the
      discrete derivatives
    - ``unknown`` -- the unknown to solve for; by default the first
    - ``parameters`` -- the names that may occur in the coefficients, such as ``"a, b"``
    - ``variables`` -- other names for x, y and t
    - ``base_ring`` -- a number field whose generator occurs in the text
    - ``limits`` -- other :class:`Limits` on the size of the input

    Methods with an argument ``bound`` give up on an orbit with more points than that.

    EXAMPLES::

        sage: from sage_orbitsum import OrbitSumProblem
        sage: problem = OrbitSumProblem(["F0 = 1 + t*F1 + t*Dx(Dy(F1))",
        ....:                            "F1 = t*(1 + x + y)*F0 + t*y*Dx(F0)"])
        sage: problem.solve().status
        'solved'
    """

    _kind = "problem"

    def __init__(
        self,
        equations: Any,
        unknown: Any = None,
        parameters: Any = (),
        variables: Any = None,
        base_ring: Any = None,
        limits: Limits | None = None,
    ) -> None:
        if not isinstance(equations, System):
            equations = read_system(
                equations, parameters=parameters, variables=variables, base_ring=base_ring, limits=limits
            )
        name = equations.unknowns[0] if unknown is None else str(unknown)
        name = name if name in equations.unknowns else plain_name(name)
        if name not in equations.unknowns:
            raise InputError(f"{unknown!r} has no equation; the unknowns are {', '.join(equations.unknowns)}")
        self._system, self._unknown = equations, name
        self._solver = Solver(equations, name)
        self._solutions: dict[tuple[str | None, int], Solution] = {}

    @classmethod
    def from_steps(cls, steps: Any, start: Any = (0, 0), **options: Any) -> OrbitSumProblem:
        r"""
        Return the problem of the walks in the quadrant that begin at ``start``.

        The ``steps`` are pairs, a dictionary of weights by pair, a Laurent polynomial or compass letters. The
        ``options`` are ``parameters``, ``variables``, ``base_ring`` and ``limits``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps({(1, 0): 2, (-1, 1): 3, (0, -1): 5}, start=(1, 0))
            F = x + 2*t*x*F + 5*t*Dy(F) + 3*t*y*Dx(F)
        """
        return cls(read_steps(steps, start, **options))

    @classmethod
    def from_file(cls, path: Any, unknown: Any = None, **options: Any) -> OrbitSumProblem:
        r"""
        Return the problem whose equations stand in a text file. The ``options`` are those of the class.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: from pathlib import Path
            sage: path = Path(tmp_filename(ext=".txt"))
            sage: _ = path.write_text("# Dyck paths\nF = 1 + t*x*F + t*Dx(F)\n")
            sage: OrbitSumProblem.from_file(path)
            F = 1 + t*x*F + t*Dx(F)
        """
        return cls(read_file(path, options.get("limits")), unknown, **options)

    def system(self) -> System:
        r"""
        Return the equations as they were read.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*(F - F(0,y))/x").system()
            F = 1 + t*Dx(F)
        """
        return self._system

    def unknown(self) -> str:
        r"""
        Return the name of the unknown that the methods are about.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem(["A = 1 + t*B", "B = t*Dx(A)"]).unknown()
            'A'
        """
        return self._unknown

    def series(self, n: int) -> Any:
        r"""
        Return `F + O(t^n)`, from the recurrence that the equation itself gives.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*x*F^2").series(4)
            1 + x*t + 2*x^2*t^2 + 5*x^3*t^3 + O(t^4)
        """
        return power_series(self._system, self._unknown, natural(n, "the number of terms"))

    def order(self) -> int:
        r"""
        Return the largest `k + l` among the `\Delta_x^k \Delta_y^l F` that occur.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*Dx(Dy(F))").order()
            2
        """
        return self._system.order()

    def degree(self) -> int:
        r"""
        Return the total degree of the equations in the unknowns and their discrete derivatives.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*F*Dx(F)").degree()
            2
        """
        return self._system.degree()

    def is_linear(self) -> bool:
        r"""
        Return whether the degree is at most 1.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem("F = 1 + t*F*Dx(F)").is_linear()
            False
        """
        return self.degree() <= 1

    def is_partial(self) -> bool:
        r"""
        Return whether there are discrete derivatives in both x and y. `F(0,y) = F - x \Delta_x F` counts as
        one.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N E W").is_partial()
            False
        """
        return self._system.catalytic_axes() == AXES

    def kernel(self) -> Any:
        r"""
        Return the kernel, scaled to be 1 at t = 0. For a system it is the determinant, less any factor that
        cancels.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").kernel()
            (-x^2*t + x - t)/x
        """
        return self.kernel_equation().kernel()

    def kernel_equation(self) -> KernelEquation:
        r"""
        Return the equation with the unknown on the left and only sections on the right.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").kernel_equation()
            (1 - t*(x + 1/x))*F(x, y) = 1 - t/x*F(0, y)
        """
        return self._solver.equation

    def orbit(self, bound: int = DEFAULT_BOUND) -> Orbit:
        r"""
        Return the orbit. A variable with no section, or that the kernel is free of, stays fixed.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: len(OrbitSumProblem.from_steps([(1, 0), (-1, 0), (0, -1), (-2, 1)]).orbit())
            12
        """
        return self._solver.orbit(natural(bound, "the bound", 1))

    def splitting_field(self, bound: int = DEFAULT_BOUND) -> SplittingField:
        r"""
        Return the field that the coordinates of the orbit generate.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps([(1, 0), (-1, 0), (0, -1), (-2, 1)]).splitting_field().degree()
            2
        """
        return self.orbit(bound).splitting_field()

    def orbit_equations(self, bound: int = DEFAULT_BOUND) -> list[OrbitEquation]:
        r"""
        Return the kernel equation at each point of the orbit.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("E W").orbit_equations()
            [(1 - t*(x + 1/x))*F(x, y) = 1 - t/x*F(0, y),
             (1 - t*(x + 1/x))*F(1/x, y) = 1 - t*x*F(0, y)]
        """
        orbit = self.orbit(bound)
        return [OrbitEquation(orbit, point) for point in orbit._points]

    def section_free_equations(self, bound: int = DEFAULT_BOUND) -> list[SectionFreeEquation]:
        r"""
        Return a basis of the combinations of orbit equations in which all sections cancel. It may be empty.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: len(OrbitSumProblem.from_steps([(2, 0), (-1, 0), (0, 1), (0, -1)]).section_free_equations())
            2
        """
        orbit = self.orbit(bound)
        return [SectionFreeEquation(orbit, form) for form in self._solver.forms(bound)]

    def orbit_sum(self, bound: int = DEFAULT_BOUND) -> Any:
        r"""
        Return the right side of the section-free equation that :meth:`solve` certifies, or else tries first.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").orbit_sum()
            0
        """
        try:
            return self.solve(bound=bound).formula()
        except (NotCertifiedError, ZeroOrbitSumError):
            sides = [equation.right_side() for equation in self.section_free_equations(bound)]
            return next((side for side in sides if side), sides[0])

    def certificate(self, algorithm: str | None = None, bound: int = DEFAULT_BOUND) -> Certificate:
        r"""
        Return the proof that the non-negative part leaves F alone on the left.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").certificate().verify()
            True
        """
        return self.solve(algorithm, bound).certificate()

    def solve(self, algorithm: str | None = None, bound: int = DEFAULT_BOUND) -> Solution:
        r"""
        Run the method, and return a :class:`Solution` whose ``status`` says how far it got.

        ``algorithm="descent"`` takes the rational route, ``"puiseux"`` takes the paper's, and the default
        tries them in this order.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: problem = OrbitSumProblem.from_steps([(2, 0), (-1, 0)])
            sage: problem.solve("descent").status, problem.solve().status
            ('not certified', 'solved')
        """
        if algorithm not in ALGORITHMS:
            raise InputError(f"the algorithm is None, 'descent' or 'puiseux', not {algorithm!r}")
        key = (algorithm, natural(bound, "the bound", 1))
        if key not in self._solutions:
            size = None
            outcome: Certificate | OrbitSumError
            try:
                size = len(self.orbit(bound))
                outcome = self._solver.certificate(*key)
            except OrbitSumError as error:
                outcome = error.with_traceback(None)
            self._solutions[key] = Solution(self._system, self._unknown, outcome, size)
        return self._solutions[key]

    @cached_property
    def _analysis(self) -> Any:
        from .dfinite.analysis import Analysis

        return Analysis(self._system, self._unknown, self.solve)

    def counts(self, n: int, x: Any = 1, y: Any = 1, **options: Any) -> list[Any]:
        r"""
        Return the first ``n`` coefficients of F at a point.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").counts(7, 0, 0)
            [1, 0, 2, 0, 10, 0, 70]
        """
        return self._analysis.counts(n, x, y, **options)

    def coefficient(self, i: int, j: int, n: int, **options: Any) -> Any:
        r"""
        Return `[x^i y^j t^n] F`.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").coefficient(1, 1, 4)
            16
        """
        return self._analysis.coefficient(i, j, n, **options)

    def endpoint_series(self, i: int, j: int, n: int, **options: Any) -> Any:
        r"""
        Return `[x^i y^j] F + O(t^n)`: the series of the walks that end at (i, j).

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").endpoint_series(1, 1, 5)
            2*t^2 + 16*t^4 + O(t^5)
        """
        return self._analysis.endpoint_series(i, j, n, **options)

    def differential_equation(self, x: Any = 1, y: Any = 1, proof: bool = True, **options: Any) -> Any:
        r"""
        Return a linear differential equation in t for F at a point, proved if it can be and else labelled a
        guess.

        The manual's page on differential equations lists the ``options``.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: equation = OrbitSumProblem.from_steps("N S E W").differential_equation()
            sage: equation.order(), equation.is_proved()
            (3, True)
        """
        return self._analysis.differential_equation(x, y, proof, **options)

    def recurrence(self, x: Any = 1, y: Any = 1, proof: bool = True, **options: Any) -> Any:
        r"""
        Return a linear recurrence for the coefficients of F at a point, as :meth:`differential_equation`
        does.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N S E W").recurrence(0, 0).is_proved()
            True
        """
        return self._analysis.recurrence(x, y, proof, **options)

    def algebraic_equation(self, x: Any = 1, y: Any = 1, **options: Any) -> Any:
        r"""
        Return a polynomial equation for F at a point: proved for an ordinary linear equation, else a guess.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("NE W S").algebraic_equation(0, 0).is_proved()
            False
        """
        return self._analysis.algebraic_equation(x, y, **options)

    def plot(self, **options: Any) -> Any:
        r"""
        Draw the steps of a linear equation: for each pair of unknowns, the shifts that lead from one to the
        other.

        EXAMPLES::

            sage: from sage_orbitsum import OrbitSumProblem
            sage: OrbitSumProblem.from_steps("N SE W").plot()
            Graphics object consisting of ... graphics primitives
        """
        from .pictures import plot_steps

        return plot_steps(self._system, **options)

    def _render(self, style: Style) -> str:
        note = (
            [style.words("for the unknown ") + style.name(self._unknown)]
            if len(self._system.unknowns) > 1
            else []
        )
        return style.lines(
            [*self._system.render_lines(style), *style.constants(self._system.domain.constants), *note]
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OrbitSumProblem) and (self._system, self._unknown) == (
            other._system,
            other._unknown,
        )

    def __hash__(self) -> int:
        return hash((self._system, self._unknown))

    def _data(self) -> dict[str, Any]:
        return {"system": self._system.to_data(), "unknown": self._unknown}

    @classmethod
    def _from_data(cls, stored: dict[str, Any]) -> OrbitSumProblem:
        return cls(System.from_data(stored["system"]), stored["unknown"])
