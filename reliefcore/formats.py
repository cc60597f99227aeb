"""A released import path. The readers are in `reliefroute.formats`."""

from reliefroute.formats import read

__all__ = ["read"]
