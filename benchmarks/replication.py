"""Write the tables page and the figures of docs/replication.md from two finished studies.

    python benchmarks/replication.py out/tables-paper out/tables-auto --data DIR

Each folder is the `--out` of `reliefroute tables`, with the methods paper and auto. Nothing is solved.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefroute.formats.atomic import write_atomically
from reliefroute.plots.images import render
from reliefroute.studies import golden
from reliefroute.studies.datasets import find_files, golden_coordinates, table_instances
from reliefroute.studies.saving import markdown_table
from reliefroute.studies.tables import Study, layout, run_tables
from reliefroute.studies.tables.directions import arrivals_in_all_directions, semideviations
from reliefroute.studies.tables.ratios import TABLES, Cell, Table, cells
from reliefroute.studies.tables.solves import Row
from reliefroute.studies.tables.study import FIGURES
from reliefroute.studies.tables.tradeoff import plot_tradeoff

#: An average that is further than this share from the paper's is listed.
NOTABLE = 0.10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paper", type=Path, help="the results of --method paper")
    parser.add_argument("auto", type=Path, nargs="?", help="the results of --method auto")
    parser.add_argument("--data", type=Path, default=os.environ.get("RELIEFROUTE_DATA"))
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[1] / "docs")
    given = parser.parse_args()
    if given.data is None:
        parser.error("name the CVRPLIB files with --data or RELIEFROUTE_DATA")
    instances = table_instances(given.data)
    studies = {
        method: run_tables(instances, method, folder=folder, solve=False)
        for method, folder in (("paper", given.paper), ("auto", given.auto))
        if folder is not None
    }
    notable = differences(studies, {instance.name: instance for instance in instances})
    (images := given.docs / "images").mkdir(parents=True, exist_ok=True)
    write_atomically(given.docs / "replication-tables.md", "\n".join(page(studies, notable)))
    for method, study in studies.items():
        for name, objective in FIGURES.items():
            figure = plot_tradeoff(study.rows, objective, study.caption)
            write_atomically(images / f"{name}-{method}.png", render(figure, "png", dpi=90))
    if thinned := [instance for instance in instances if instance.name in golden.RULES]:
        write_atomically(images / "golden.png", render(plot_thinning(thinned, given.data), "png", dpi=80))
    print(notable)


def page(studies: dict[str, Study], notable: str) -> Iterator[str]:
    yield "# Our tables beside the paper's\n"
    yield "`benchmarks/replication.py` writes this page, and [replication.md](replication.md) discusses it.\n"
    for method, study in studies.items():
        proven = f"{sum(row.proven for row in study.rows)} of {len(study.rows)} problems are proven."
        missing = f" {study.missing} have no plan and are left out." if study.missing else ""
        yield f"- `{method}`: {study.caption} {proven}{missing}"
    yield "\nEach entry is an average over a set, then the least and the greatest ratio in brackets."
    yield f"{layout.NOTATION} {layout.MISPRINT}\n"
    for table in TABLES:
        yield f"## Table {table.number}. {table.title}\n"
        yield side_by_side(table, studies)
    yield "## Figures 11 and 12\n"
    figures = [[f"![{name}, {method}](images/{name}-{method}.png)" for method in studies] for name in FIGURES]
    yield markdown_table([f"`{method}`" for method in studies], figures, labels=len(studies))
    yield f"## Averages more than {NOTABLE:.0%} from the paper's\n"
    yield (
        "A ratio that two tables share is listed under the first. The last column measures what our rule for "
        "directions contributes: it is the first method's average if each route of the cheapest plan is "
        "instead turned by the toss of a coin.\n"
    )
    yield notable


def side_by_side(table: Table, studies: dict[str, Study]) -> str:
    lines = []
    for group in aligned(table, studies):
        entries = [spread(layout.papers, group[0]), *(spread(layout.ours, cell) for cell in group)]
        lines.append([*labels(group[0]), *entries, layout.proven(group[-1])])
    return markdown_table(["Set", "Ratio", "Fleet", *headings(studies), "Proven"], lines, labels=3)


def differences(studies: dict[str, Study], instances: dict[str, Instance]) -> str:
    lines: dict[tuple, list] = {}
    tossed = [tossed_directions(row, instances[row.instance]) for row in next(iter(studies.values())).rows]
    for table in TABLES:
        for group, by_chance in zip(aligned(table, studies), cells(table, tossed), strict=True):
            if any(abs(deviation(cell)) > NOTABLE for cell in group):
                ours = [f"{layout.ours(c, 'avg')} ({deviation(c):+.0%})" for c in (*group, by_chance)]
                line = [table.number, *labels(group[0]), layout.papers(group[0], "avg"), *ours]
                lines.setdefault((group[0].set, group[0].ratio), line)
    header = ["Table", "Set", "Ratio", "Fleet", *headings(studies), "Random directions"]
    return markdown_table(header, lines.values(), labels=4)


def deviation(cell: Cell) -> float:
    return cell.ours["avg"] / cell.paper["avg"] - 1 if cell.ours else 0


def tossed_directions(row: Row, instance: Instance) -> Row:
    """A cheapest plan's row, with each arrival measure as its mean over all directions of travel."""
    if row.objective != "cost" or row.value is None:
        return row
    routes = [[int(site) for site in route.split()] for route in row.routes.split("/")]
    times = arrivals_in_all_directions(instance, routes)
    return replace(
        row,
        minsum=times.sum(axis=1).mean(),
        minmax=times.max(axis=1).mean(),
        upper_semideviation=semideviations(times).mean(),
    )


def aligned(table: Table, studies: dict[str, Study]) -> Iterator[tuple[Cell, ...]]:
    """Each cell of the table, as each study has it."""
    return zip(*(cells(table, study.rows) for study in studies.values()), strict=True)


def headings(studies: dict[str, Study]) -> list[str]:
    return ["Published", *(f"`{method}`" for method in studies)]


def labels(cell: Cell) -> list[str]:
    return [cell.set, cell.ratio.name, str(cell.ratio.fleet)]


def spread(figure: Callable[[Cell, str], str], cell: Cell) -> str:
    return f"{figure(cell, 'avg')} ({figure(cell, 'min')} to {figure(cell, 'max')})"


def plot_thinning(instances: list[Instance], data: Path) -> Figure:
    figure, files = Figure(figsize=(11, 8.6), layout="constrained"), find_files(data)
    for place, instance in enumerate(instances, 1):
        axes, whole = figure.add_subplot(3, 4, place), golden_coordinates(files[instance.name])
        axes.plot(*whole[1:].T, ".", color="0.75", markersize=3, label="left out")
        axes.plot(*instance.coordinates[1:].T, "o", color="#0072b2", markersize=4, label="kept")
        axes.plot(*whole[0], "s", color="#d55e00", label="depot")
        axes.set(
            title=f"{instance.name}: {instance.sites} of {len(whole) - 1}", aspect=1, xticks=[], yticks=[]
        )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc=(0.82, 0.12), frameon=False, fontsize=12)
    return figure


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"error: {error}")
