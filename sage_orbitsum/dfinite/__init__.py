"""From the formula to the answer: counts, and the equations that F satisfies at a point."""

from .. import startup  # noqa: F401
