"""Proofs that the non-negative part leaves F alone, and the part itself."""

from .. import startup  # noqa: F401
