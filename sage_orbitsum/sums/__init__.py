"""Orbit equations and their section-free combinations."""

from .. import startup  # noqa: F401
