"""The measured comparison of docs/formulations.md: prints its Markdown tables and saves its picture.

python benchmarks/ladder.py [--time-limit S] [--plot IMAGE]
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

import reliefroute as rr
from reliefcore.display import problem_in_words
from reliefcore.generated import uniform
from reliefroute.ladder.plot import SIZE
from reliefroute.plots.images import require_drawable, save_figure

PROBLEMS = [
    rr.Problem(uniform(15), "minsum", vehicles=2),
    rr.Problem(uniform(15), "minmax", vehicles=1),
    rr.Problem(uniform(20), "cost", vehicles=3, capacity=8),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=15, help="seconds for each model")
    parser.add_argument("--plot", type=Path, default=Path(__file__).parents[1] / "docs/images/ladder.png")
    arguments = parser.parse_args()
    require_drawable(arguments.plot)

    figure = Figure(figsize=(SIZE[0], SIZE[1] * len(PROBLEMS)), layout="constrained")
    for problem, panel in zip(PROBLEMS, figure.subfigures(len(PROBLEMS)), strict=True):
        ladder = rr.compare_formulations(problem, time_limit=arguments.time_limit)
        print(f"{problem.objective}, {problem_in_words(problem)}:\n\n{ladder.markdown()}\n", flush=True)
        if ladder.interrupted:
            raise SystemExit(130)
        ladder.plot(panel)
    save_figure(figure, arguments.plot)


if __name__ == "__main__":
    main()
