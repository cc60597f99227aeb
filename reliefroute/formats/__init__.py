"""Users' files in, and plans out."""

from reliefroute.formats.reading import read

__all__ = ["read"]
