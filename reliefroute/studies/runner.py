"""A released import path. The runner is in `reliefroute.batch`."""

from reliefroute.batch import *  # noqa: F403
from reliefroute.batch import __all__ as __all__
