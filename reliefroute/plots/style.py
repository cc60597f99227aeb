"""What the pictures share."""

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MultipleLocator

from reliefcore.display import duration, rounded
from reliefcore.readable import Readable
from reliefcore.text import printable

#: Okabe and Ito's colours, which the colour-blind can tell apart, and three more.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b", "#7f7f7f")
INK = "#222222"
CLOSED = "#c00000"

#: Round steps of time, in seconds.
_STEPS = [unit * step for unit in (1, 60) for step in (1, 2, 5, 10, 15, 30)]
_STEPS += [3600 * step for step in (1, 2, 3, 6, 12, 24, 48, 120, 240)]


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def axes_or_new(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only here: files are drawn without it, so they need no screen

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def as_chart(ax: Axes, xlabel: str, ylabel: str) -> None:
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e6e6e6", linewidth=0.6)
    ax.set_axisbelow(True)


def in_units(axis: Axis, readable: Readable, most_ticks: int = 6) -> None:
    """Tick an axis of the legs' unit in hours and minutes, or else name the unit. Call it after plotting."""
    low, high = axis.get_view_interval()
    seconds, unit = readable.seconds, readable.problem.instance.unit
    if seconds is not None and 2 <= (extent := (high - low) * seconds) <= most_ticks * _STEPS[-1]:
        step = next(step for step in _STEPS if extent <= most_ticks * step)
        axis.set_major_locator(MultipleLocator(step / seconds))

        def time(value: float, _: int) -> str:
            text = duration(value * seconds, fine=step < 60) if value >= 0 else ""
            return text.removesuffix(" 00 min") if step >= 3600 else text

        axis.set_major_formatter(FuncFormatter(time))
    else:
        axis.set_major_formatter(FuncFormatter(lambda value, _: rounded(round(value, 12), 7)))
        if unit:
            axis.set_label_text(f"{axis.get_label_text()} ({printable(unit)})")
