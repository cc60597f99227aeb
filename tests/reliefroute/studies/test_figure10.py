import csv

import pytest

from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.studies.figure10 import Figure10, Point, figure10
from verify.dp import optimum

COLUMNS = "instance,sites,objective,vehicles,heuristic,mip,mip_bound,mip_status,optimum,optimum_status"


def point(heuristic, mip, best, status="optimal"):
    return Point("town", 5, "minsum", 1, heuristic, mip, None, "unknown", best, status, 0, 0, 0, "cold")


def test_the_figure_holds_true_optima_and_says_what_was_run(tmp_path):
    instance = uniform(5)
    figure = figure10([instance], time_limit=30, out=tmp_path, workers=1)
    with (tmp_path / "figure10.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert ",".join(rows[0]).startswith(COLUMNS) and len(rows) == 4
    for row in rows:
        best, _ = optimum(Problem(instance, row["objective"], int(row["vehicles"])))
        assert (int(row["optimum"]), row["optimum_status"]) == (best, "optimal")
        assert int(row["mip_bound"]) <= best <= int(row["mip"]) <= int(row["heuristic"])
    assert (tmp_path / "figure10.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "figure10.pdf").read_bytes().startswith(b"%PDF")
    assert "generated" in figure.caption and "30 s" in figure.caption and "heuristic's plan" in figure.caption

    cold = figure10([instance], time_limit=0, cold=True, out=tmp_path, workers=1)
    assert [(p.mip, p.mip_status, p.mip_start) for p in cold.points] == [(None, "unknown", "cold")] * 4
    assert [p.optimum_seconds for p in cold.points] == [p.optimum_seconds for p in figure.points]
    assert "started cold" in cold.caption


def test_gaps_count_only_proven_optima():
    figure = Figure10([point(110, 105, 100), point(200, None, 200), point(900, 900, 300, "feasible")], "")
    assert figure.gap_rows()[-1] == ["all", "2/3", "1/2", "5.00%", "10.00%", "5.00%", "0/3"]


def test_an_unproven_value_is_not_drawn_as_an_optimum():
    axes = Figure10([point(110, 105, 100), point(900, None, 300, "feasible")], "").plot().axes[4]
    drawn = {line.get_label(): list(line.get_ydata()) for line in axes.lines}
    assert drawn["proven optimum"] == pytest.approx([100, float("nan")], nan_ok=True)
    assert axes.texts[0].get_text() == "no MIP plan: 1 of 2\nno proof: 1 of 2"
