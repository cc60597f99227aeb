import runpy
import shutil
import sys
from pathlib import Path

from reliefroute.studies.tables import run_tables, table_instances

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "replication.py"


def test_the_page_sets_our_averages_beside_the_published_and_lists_those_far_off(data, tmp_path, monkeypatch):
    shutil.copy(next(data.rglob("A-n32-k5.vrp")), tmp_path)
    study = run_tables(table_instances(tmp_path), "paper", 60, tmp_path, workers=1)
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path), "--data", str(tmp_path), "--docs", str(tmp_path)])
    runpy.run_path(str(SCRIPT), run_name="__main__")
    tables, _, far_off = (tmp_path / "replication-tables.md").read_text().partition("## Averages more than")
    for level, published in ((1, 1.390), (2, 2.796), (3, 4.347)):
        latest = {row.objective: row.minmax for row in study.rows if row.fleet == (10, level)}
        ours, label = latest["cost"] / latest["minmax"], f"la(VRP)/la(MM) | k=10, C={level} | {published:.3f}"
        assert any(label in line and f"| {ours:.3f} (" in line for line in tables.splitlines())
        assert (label in far_off) == (abs(ours / published - 1) > 0.1)
    assert "la(VRP)/la(MM)" in far_off and "la(TSP)/la(MM)" not in far_off
