"""Pictures of results. Each function draws on the Matplotlib axes given, or on new ones, and returns them."""

from reliefroute.plots.frontier import plot_frontier
from reliefroute.plots.places import plot_places
from reliefroute.plots.progress import plot_progress
from reliefroute.plots.reach import plot_reach
from reliefroute.plots.routes import plot_routes

__all__ = ["plot_frontier", "plot_places", "plot_progress", "plot_reach", "plot_routes"]
