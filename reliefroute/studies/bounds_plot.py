"""The paper's worst cases as pictures."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from verify.propositions.worst_cases import FAMILIES, Family


def plot_families(families: Sequence[Family] = FAMILIES) -> Figure:
    """Each ratio on its way to its limit. The stars meet theirs at every size, and are left out."""
    rising = [family for family in families if family.formula(family.sizes[0]) < family.limit]
    columns = min(4, len(rising))
    rows = math.ceil(len(rising) / columns)
    figure = Figure(figsize=(2.8 * columns, 2.5 * rows + 0.4), layout="constrained")
    for index, family in enumerate(rising, 1):
        axes, steps = figure.add_subplot(rows, columns, index), family.steps()
        solved = [step for step in steps if step.solved]
        axes.axhline(family.limit, color="black", linewidth=0.7, linestyle="--", label="limit")
        axes.plot(
            family.sizes, [family.formula(size) for size in family.sizes], color="#0072b2", label="formula"
        )
        axes.plot(
            [s.size for s in solved], [s.ratio for s in solved], "o", color="#d55e00", label="exact optima"
        )
        axes.set(xscale="log", xlabel=family.parameter, ylabel=family.ratio, ylim=(1, 1.08 * family.limit))
        axes.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
        axes.set_title(family.name, fontsize=10)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure
