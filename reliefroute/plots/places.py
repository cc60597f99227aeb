"""The map of an instance's places, on which a misread position stands out."""

import numpy as np
from matplotlib.axes import Axes

from reliefcore.display import count
from reliefcore.instance import Instance
from reliefcore.text import printable
from reliefroute.plots.labels import label_places
from reliefroute.plots.layout import positions
from reliefroute.plots.style import INK, as_chart, axes_or_new, colour

_MOST_LABELS = 60


def plot_places(instance: Instance, ax: Axes | None = None) -> Axes:
    """A square for the depot and a dot for each site, on axes that show the coordinates as they were read."""
    ax, points, aspect = axes_or_new(ax, (6.5, 5.5)), positions(instance), 1.0
    if instance.coordinates is None:
        as_chart(ax, "no coordinates: laid out by travel times", "")
        ax.set(xticks=[], yticks=[])
    elif instance.geographic:
        points = instance.coordinates[:, :2].copy()
        points[:, 0] -= 360 * np.round((points[:, 0] - points[0, 0]) / 360)  # across the date line
        aspect = 1 / max(float(np.cos(np.radians(points[:, 1].mean()))), 0.05)
        as_chart(ax, "longitude", "latitude")
    else:
        as_chart(ax, "x", "y")
    size = float(np.clip(1500 / len(points), 5, 28))
    ax.scatter(points[1:, 0], points[1:, 1], s=size, color=colour(0), edgecolors="white", linewidths=0.5)
    ax.scatter(points[:1, 0], points[:1, 1], s=60, color=INK, marker="s", edgecolors="white", linewidths=0.5)
    title = f"{instance.name or 'instance'}: the depot and {count(instance.sites, 'site')}"
    ax.set_title(printable(title), fontsize=10, parse_math=False)
    if instance.coordinates is not None:
        ax.ticklabel_format(style="plain", useOffset=False)
    ax.margins(0.1)
    ax.set_aspect(aspect, adjustable="datalim")
    outermost = 1 + np.argsort(-np.hypot(*(points[1:] - np.median(points, axis=0)).T), kind="stable")
    label_places(ax, points, instance.names, [0, *outermost[:_MOST_LABELS]])
    return ax
