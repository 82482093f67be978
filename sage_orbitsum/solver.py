"""The stages of the method in order, each run once. A stage that cannot go on raises its own error."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

from .algebra.domain import AXES
from .equations.kernel import KernelEquation
from .equations.system import Jet, System
from .errors import (
    InfiniteOrbitError,
    NoSectionFreeEquationError,
    NotCertifiedError,
    OrbitSumError,
    ZeroOrbitSumError,
)
from .extraction.certificate import Certificate
from .extraction.choice import certify_termwise
from .extraction.traces import certify_by_traces
from .infinity import prove_infinite
from .orbits.orbit import Orbit
from .orbits.search import bound_error, exceeds
from .sums.forms import LinearForm, orbit_sum, section_free_forms

ALGORITHMS = (None, "descent", "puiseux")
DEFAULT_BOUND = 200
#: Most finite orbits are this small, and are found sooner than a proof of infinity fails.
_SMALL_ORBIT = 20


def _backward_axes(equation: KernelEquation) -> tuple[int, ...]:
    """Return the axes along which no step goes forward. The extraction alone may remove their sections."""
    xy = equation.domain.xy
    return tuple(axis for axis in AXES if equation.left.degree(xy[axis]) == equation.scale.degree(xy[axis]))


def _certify(
    orbit: Orbit, sections: list[Jet], forms: list[LinearForm], algorithm: str | None
) -> Certificate:
    failure = NotCertifiedError("no equation cancels the sections")
    if algorithm != "puiseux":
        for form in forms:
            try:
                return certify_by_traces(orbit.equation, form)
            except NotCertifiedError as error:
                failure = error
    if algorithm == "descent" or not forms:
        raise failure
    try:
        return certify_termwise(orbit, sections)
    except NotCertifiedError as error:
        # With a single equation, the trace bounds speak of the very equation that the user can print.
        raise (failure if algorithm is None and len(forms) == 1 else error) from None


class Solver:
    """The results of the stages for one unknown of a system. Only finished results are kept."""

    def __init__(self, system: System, unknown: str) -> None:
        self.system, self.unknown = system, unknown
        self._orbit: Orbit | None = None
        self._forms: list[LinearForm] | None = None

    @cached_property
    def equation(self) -> KernelEquation:
        """The kernel equation."""
        return KernelEquation(self.system, self.unknown)

    @cached_property
    def _witness(self) -> Any:
        return prove_infinite(self.equation)

    def orbit(self, bound: int) -> Orbit:
        """Return the orbit, if it has at most ``bound`` points."""
        if self._orbit is None:
            axes = self.equation.moving_axes()
            if exceeds(self.equation, axes, min(bound, _SMALL_ORBIT)):
                if self._witness is not None:
                    raise InfiniteOrbitError("the orbit is proved infinite", self._witness)
                if exceeds(self.equation, axes, bound):
                    raise bound_error(bound)
            self._orbit = Orbit(self.equation, axes, bound)
        if len(self._orbit) > bound:
            raise bound_error(bound)
        return self._orbit

    def forms(self, bound: int) -> list[LinearForm]:
        """Return a basis of the section-free equations."""
        orbit = self.orbit(bound)
        if self._forms is None:
            self._forms = section_free_forms(self.equation, orbit.blocks, self.equation.sections)
        return self._forms

    def _certify_without_forward_steps(self, algorithm: str | None, bound: int) -> Certificate:
        """Return a certificate where some sections cannot cancel because no step goes forward, or raise."""
        equation = KernelEquation(
            self.system, self.unknown, is_pruned=self.system.pruned() is not self.system
        )
        backward = _backward_axes(equation)
        axes = tuple(axis for axis in equation.moving_axes() if axis not in backward)
        if len(axes) == len(AXES):
            raise NotCertifiedError("steps go forward along both axes")
        orbit = Orbit(equation, axes, bound)
        sections = [s for s in equation.sections if not any(s.at_zero[axis] for axis in backward)]
        return _certify(orbit, sections, section_free_forms(equation, orbit.blocks, sections), algorithm)

    def certificate(self, algorithm: str | None, bound: int) -> Certificate:
        """Return a certificate for one of the section-free equations."""
        equation, forms = self.equation, self.forms(bound)
        if not forms:
            with suppress(OrbitSumError):
                return self._certify_without_forward_steps(algorithm, bound)
            raise NoSectionFreeEquationError(
                f"no combination of the orbit equations cancels the sections and keeps {self.unknown}"
            )
        useful = [form for form in forms if orbit_sum(equation, form)]
        if not useful:
            raise ZeroOrbitSumError("every section-free equation has 0 on the right")
        return _certify(self.orbit(bound), list(equation.sections), useful, algorithm)
