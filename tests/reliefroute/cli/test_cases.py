"""Each row of cases/expected.csv, through the command line."""

import csv
from pathlib import Path

import pytest

with (Path(__file__).parents[2] / "cases" / "expected.csv").open(encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['arguments']}")
def test_each_awkward_case_gets_its_known_answer(cli, cases, row):
    ran = cli("solve", cases / row["file"], row["arguments"], "--json")
    if row["expected"] == "refused":
        assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
        assert f"{row['file']}, line " in ran.err
    elif row["expected"] == "infeasible":
        assert (ran.status, ran.json["status"], ran.json["value"]) == (1, "infeasible", None)
    else:
        assert (ran.status, ran.json["status"]) == (0, "optimal")
        assert ran.json["value"] == pytest.approx(float(row["expected"]), rel=0, abs=1e-6)
