"""JSON and JSON Lines. Rows go from JSON to JSON as text, so nothing in them or around them changes."""

from .reading import read
from .writing import write

__all__ = ["read", "write"]
