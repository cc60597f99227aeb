"""Users' files in, and plans out."""

from reliefcore.formats.reading import read

__all__ = ["read"]
