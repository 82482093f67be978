"""The module from which Sage's Jupyter kernel takes its global names. A partial passagemath lacks it."""

from doctest_environment import *  # noqa: F403
