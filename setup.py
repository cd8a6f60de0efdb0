"""Installs the five top-level folders under one `attestary` namespace. The rest is in setup.cfg."""

from setuptools import find_packages, setup

LAYERS = ("api", "commands", "domain", "infra", "projections")

setup(
    packages=[f"attestary.{name}" for name in find_packages(include=[*LAYERS, *(f"{layer}.*" for layer in LAYERS)])],
    package_dir={f"attestary.{layer}": layer for layer in LAYERS},
)
