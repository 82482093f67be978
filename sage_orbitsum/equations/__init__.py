"""Discrete differential equations, their series and their kernel equation."""

from .. import startup  # noqa: F401
