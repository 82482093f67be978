"""The exceptions of a census."""

from __future__ import annotations

from ..errors import InputError


class StoreError(InputError):
    """The file cannot serve as a store: it is of another kind, newer, damaged or out of reach."""


class CensusError(RuntimeError):
    """Workers do not start, or the executor fails. The store keeps its records."""
