"""Finite extensions of a rational function field."""

from .. import startup  # noqa: F401
