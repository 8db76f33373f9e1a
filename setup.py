"""Gives the Python package the version in the manifest, so that it stands in one place."""

import tomllib
from pathlib import Path

from setuptools import setup

manifest = Path(__file__).with_name("blender_manifest.toml")
setup(version=tomllib.loads(manifest.read_text(encoding="utf-8"))["version"])
