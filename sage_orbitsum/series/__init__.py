"""Total orders, cones, expansions of rational functions and Puiseux series."""

from .. import startup  # noqa: F401
