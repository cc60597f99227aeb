from dataclasses import replace

import pytest
from typer.testing import CliRunner

from reliefroute.cli.app import build_app
from verify.propositions import worst_cases


def command(*arguments):
    return CliRunner().invoke(build_app(), list(map(str, arguments)), env={"RELIEFROUTE_DATA": None})


def test_bounds_shows_the_propositions_the_worst_cases_and_the_counterexamples(tmp_path):
    shown = command("bounds", "--count", 10, "--plot", tmp_path / "worst.png")
    assert shown.exit_code == 0
    assert all(text in shown.stdout for text in ("Proposition 12", "10/10", "limit 1.5", "1.9995", "11 > 10"))
    assert (tmp_path / "worst.png").read_bytes().startswith(b"\x89PNG")


def test_bounds_fails_if_the_optima_contradict_a_formula(monkeypatch):
    monkeypatch.setattr(worst_cases, "FAMILIES", [replace(worst_cases.FAMILIES[0], formula=lambda m: 2)])
    shown = command("bounds", "--count", 1)
    assert shown.exit_code == 1 and "NOT the formula's" in shown.stdout


def test_tables_says_that_its_instances_are_generated_and_fails_while_solves_are_missing(tmp_path):
    options = ["--method", "paper", "--only", "uniform-21-0", "--jobs", 1, "--out", tmp_path]
    shown = command("tables", *options)
    assert shown.exit_code == 0 and "generated" in shown.stdout and "Table 7" in shown.stdout
    assert "21 solved now" in shown.stderr
    min((tmp_path / "solves").iterdir()).unlink()
    partial = command("tables", *options, "--no-solving")
    assert partial.exit_code == 1 and "1 problem(s) have no plan yet" in partial.stderr


@pytest.mark.parametrize(
    "line",
    [
        "figure10 --data absent",
        "figure10 --time-limit -1",
        "figure10 --jobs 0",
        "tables --only X",
        "bounds --plot x.doc",
    ],
)
def test_bad_input_gets_status_2_and_one_message(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = command(*line.split())
    assert shown.exit_code == 2 and shown.stderr.count("error:") == 1
