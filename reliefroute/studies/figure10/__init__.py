"""The paper's Figure 10, its heuristic against its MIP, with the proven optimum beside each point."""

from reliefroute.studies.datasets import figure10_instances
from reliefroute.studies.figure10.point import Point
from reliefroute.studies.figure10.study import Figure10, figure10

__all__ = ["Figure10", "Point", "figure10", "figure10_instances"]
