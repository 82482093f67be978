"""What every stage shares: coefficients, linear algebra, reduction modulo a prime, printing."""

from .. import startup  # noqa: F401
