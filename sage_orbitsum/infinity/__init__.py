"""Proofs that an orbit is infinite."""

from .. import startup  # noqa: F401
from .search import prove_infinite
from .witness import Witness, witness_from_data

__all__ = ["Witness", "prove_infinite", "witness_from_data"]
