"""The map of an instance's places, on which a misread position stands out."""

import numpy as np
from matplotlib.axes import Axes

from reliefcore.display import count
from reliefcore.instance import Instance
from reliefcore.text import printable
from reliefroute.plots.labels import Marks
from reliefroute.plots.layout import Ground
from reliefroute.plots.style import as_chart, axes_or_new, colour

_MOST_LABELS = 60


def plot_places(instance: Instance, ax: Axes | None = None) -> Axes:
    """A square for each depot and a dot for each site, on axes that show the coordinates as read."""
    ax, ground, aspect = axes_or_new(ax, (6.5, 5.5)), Ground(instance), 1.0
    points, sites = ground.points, instance.site_numbers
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
    outermost = sites[np.argsort(-np.hypot(*(points[sites] - np.median(points, axis=0)).T), kind="stable")]
    Marks(ax, ground, points, [*instance.depots, *outermost[:_MOST_LABELS]], [colour(0)] * instance.places)
    depots = "the depot" if len(instance.depots) == 1 else count(len(instance.depots), "depot")
    title = f"{instance.name or 'instance'}: {depots} and {count(instance.sites, 'site')}"
    ax.set_title(printable(title), fontsize=10, parse_math=False)
    if instance.coordinates is not None:
        ax.ticklabel_format(style="plain", useOffset=False)
    ax.margins(0.1)
    ax.set_aspect(aspect, adjustable="datalim")
    return ax
