"""The metadata is in pyproject.toml. Building the package needs no Sage."""

from setuptools import setup

setup()
