"""The formulations side by side on one problem."""

from reliefroute.ladder.comparison import compare_formulations
from reliefroute.ladder.rung import Rung
from reliefroute.ladder.table import Ladder

__all__ = ["Ladder", "Rung", "compare_formulations"]
