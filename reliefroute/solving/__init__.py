"""One solve: the table of methods, the start, the supervision and the conclusion. Begin at pipeline.py."""

from reliefroute.solving.pipeline import solve

__all__ = ["solve"]
