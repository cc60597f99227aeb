import csv

import pytest

from reliefcore.generated import uniform
from reliefcore.problem import Problem
from reliefroute.studies.figure10 import Figure10, Point, figure10
from verify.dp import optimum

COLUMNS = "instance,sites,objective,vehicles,heuristic,mip,mip_bound,mip_status,optimum,optimum_status"


def point(heuristic, warm, cold, best, status="optimal"):
    timings = (0, 0, 0, "heuristic")
    return Point("town", 5, "minsum", 1, heuristic, warm, 20, "feasible", best, status, *timings, cold, 30)


def test_the_figure_holds_true_optima_and_says_what_was_run(tmp_path):
    instance = uniform(4)
    figure = figure10([instance], time_limit=30, out=tmp_path, workers=1)
    with (tmp_path / "figure10.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert ",".join(rows[0]).startswith(COLUMNS) and len(rows) == 4
    for row in rows:
        best, _ = optimum(Problem(instance, row["objective"], int(row["vehicles"])))
        assert (int(row["optimum"]), row["optimum_status"]) == (best, "optimal")
        assert int(row["mip_bound"]) <= best <= int(row["mip"]) <= int(row["heuristic"])
        assert (int(row["cold_mip"]), row["cold_mip_status"]) == (best, "optimal")
    assert (tmp_path / "figure10.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "figure10.pdf").read_bytes().startswith(b"%PDF")
    assert "generated" in figure.caption and "30 s" in figure.caption and "heuristic's plan" in figure.caption

    assert (tmp_path / "figure10-slide.png").is_file()

    cold = figure10([instance], time_limit=0, cold=True, out=tmp_path, workers=1)
    expected = [(p.cold_mip, p.cold_mip, None, "cold") for p in figure.points]
    assert [(p.mip, p.cold_mip, p.warm_mip, p.mip_start) for p in cold.points] == expected
    assert [p.optimum_seconds for p in cold.points] == [p.optimum_seconds for p in figure.points]
    assert "started cold" in cold.caption


POINTS = [point(110, 105, 150, 100), point(200, 200, None, 200), point(900, 900, 900, 300, "feasible")]


def test_gaps_count_only_proven_optima():
    row = ["all", "2/3", "1/2", "5.00%", "10.00%", "2.50%", "50.00% (1)", "-77.50%", "0/3"]
    assert Figure10(POINTS, "").gap_rows()[-1] == row


@pytest.mark.parametrize(("landscape", "grid"), [(False, (2, 2)), (True, (1, 4))])
def test_each_distance_from_a_proven_optimum_is_drawn_and_what_is_missing_is_counted(landscape, grid):
    axes = Figure10(POINTS, "").plot(landscape).axes[2]
    assert axes.get_gridspec().get_geometry() == grid
    drawn = [list(line.get_ydata()) for line in axes.lines[:4]]
    assert drawn == [pytest.approx(gaps) for gaps in ([10, 0], [5, 0], [50], [-70, -85])]
    notes = {"+5.0%", "+2.5%", "+50%", "no plan: 1", "not drawn, for lack of a proof: 1 of 3"}
    assert notes < {text.get_text() for text in axes.texts}
