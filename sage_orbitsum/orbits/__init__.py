"""The orbit of a kernel, or a proof that it is infinite."""

from .. import startup  # noqa: F401
