"""`python -m wartable`."""

from .cli import run

run()
