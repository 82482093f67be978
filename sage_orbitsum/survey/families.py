"""The families of step sets that a census runs over."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product

from ..arguments import natural
from ..errors import InputError

Steps = tuple[tuple[int, int], ...]


def _leaves_axis(steps: Steps) -> bool:
    """
    Return whether a quadrant walk can move along the x-axis and then raise y.

    The first step can be repeated, so x gets as large as any number of rising steps needs. Such walks
    go far from both axes, where every step is allowed.
    """
    return any(i > 0 and j >= 0 for i, j in steps) and any(j > 0 for _, j in steps)


def _x_is_implied(steps: Steps) -> bool:
    """Return whether, for some a >= 0, every step (i, j) has i >= a j."""
    # Steps that go down bound a from below and the others from above, so try the least a that is left.
    a = max([Fraction(0)] + [Fraction(i, j) for i, j in steps if j < 0 and i < 0])
    return all(i * a.denominator >= a.numerator * j for i, j in steps)


def _is_model(steps: Steps) -> bool:
    mirror = tuple(sorted((j, i) for i, j in steps))
    # If neither constraint is implied, some step goes left and some step goes down. Then every step
    # occurs exactly when walks can leave both axes, and the first step of a walk moves along one of them.
    return (
        steps <= mirror
        and (_leaves_axis(steps) or _leaves_axis(mirror))
        and not (_x_is_implied(steps) or _x_is_implied(mirror))
    )


def quadrant_models(low: int, high: int, max_steps: int | None = None) -> Iterator[Steps]:
    r"""
    Return an iterator over the quadrant models whose steps have both coordinates in ``low..high``.

    A model is a set of non-zero steps in which each step occurs in some quadrant walk from the origin,
    and neither of the constraints `x \geq 0` and `y \geq 0` implies the other. Of two sets that differ by
    exchanging x and y only one is listed. Each is a sorted tuple of pairs. Smaller sets come first, up
    to ``max_steps`` steps.

    EXAMPLES::

        sage: from sage_orbitsum.survey.families import quadrant_models
        sage: sum(1 for _ in quadrant_models(-1, 1))
        79
        sage: next(quadrant_models(-1, 1))
        ((-1, -1), (-1, 1), (1, 0))
        sage: sum(1 for _ in quadrant_models(-1, 1, max_steps=3))
        7
        sage: quadrant_models(1, -1)
        Traceback (most recent call last):
        ...
        sage_orbitsum.errors.InputError: high must be an integer that is at least 1, not -1
    """
    try:
        low = operator.index(low)
    except TypeError:
        raise InputError(f"low must be an integer, not {low!r}") from None
    high = natural(high, "high", low)
    most = (high - low + 1) ** 2 if max_steps is None else natural(max_steps, "max_steps")
    if not low < 0 < high:
        return iter(())
    steps = [(i, j) for i, j in product(range(low, high + 1), repeat=2) if i or j]
    sizes = range(1, min(most, len(steps)) + 1)
    return (subset for size in sizes for subset in combinations(steps, size) if _is_model(subset))
