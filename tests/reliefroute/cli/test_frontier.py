import json
import re
from dataclasses import replace

import openpyxl
import pytest

import reliefroute as rr
import reliefroute.tradeoffs.frontier
from reliefroute import examples

TOWNS = "gulf-coast --first 6 --vehicles 2 --speed 50 --objective minmax --threads 1"


@pytest.fixture(scope="module")
def front():
    towns = rr.read(examples.path("gulf-coast"), speed=50).first(6)
    return rr.frontier(rr.Problem(towns, "minmax", 2), threads=1)


@pytest.fixture
def traces(monkeypatch):
    """Stands in for the tracing, and notes the objective and the seconds that each call asks for."""

    def answer(front):
        calls = []

        def trace(problem, seconds, *_, **__):
            calls.append((problem.objective, seconds))
            return (
                front
                if problem.objective == front.objective
                else replace(front, problem=problem, results=[], settled=[False])
            )

        monkeypatch.setattr(reliefroute.tradeoffs.frontier, "frontier", trace)
        return calls

    return answer


@pytest.fixture
def saved(front, tmp_path):
    (path := tmp_path / "front.json").write_text(json.dumps(front.to_dict()))
    return path


def test_the_command_prints_saves_and_draws_the_frontier(cli, front, tmp_path):
    files = {name: tmp_path / f"front.{name}" for name in ("json", "png", "html")}
    ran = cli(
        "frontier", TOWNS, "--json --out", files["json"], "--plot", files["png"], "--report", files["html"]
    )
    assert (ran.status, ran.json["format"], ran.json["complete"]) == (0, 1, True)
    assert ran.json == json.loads(files["json"].read_text())
    assert [each["value"] for each in ran.json["results"]] == pytest.approx([r.value for r in front.results])
    assert files["png"].read_bytes().startswith(b"\x89PNG")
    page, anchors = (
        files["html"].read_text(encoding="utf-8"),
        [f"plan-{at + 1}" for at in range(len(front.results))],
    )
    assert len(anchors) > 3
    assert re.findall('<a href="#([^"]*)"', page.partition("<svg")[2].partition("</svg>")[0]) == anchors
    assert sorted(re.findall('class="plan" id="([^"]*)"', page)) == sorted(anchors)
    assert page.count('<section class="sheet') == sum(len(result.routes) for result in front.results)


def test_any_plan_of_a_saved_frontier_is_printed_and_saved_without_solving(
    cli, front, saved, traces, tmp_path
):
    calls = traces(front)
    ran = cli("frontier", TOWNS, "--plan 2 --from", saved, "--plan-out", tmp_path / "plan.xlsx")
    assert (ran.status, calls) == (0, [])
    assert re.search(r"[\d.]+% more driving reaches the last site .* sooner", ran.out)
    assert "Proven complete" in ran.out and "Vehicle 1" in ran.out.partition("Plan 2\n")[2]
    places = [cell.value for cell in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Vehicle 1"]["B"]]
    stops = [front.results[1].names[site] for site in front.results[1].routes[0]]
    assert places[5 : 5 + len(stops)] == stops


def test_a_saved_frontier_serves_only_its_own_problem(cli, saved):
    ran = cli("frontier", TOWNS, "--vehicles 3 --from", saved)
    assert (ran.status, "another problem" in ran.err) == (2, True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda saved: saved["results"].reverse(),
        lambda saved: saved["results"][1]["routes"][0].pop(),
        lambda saved: saved["results"][1]["metrics"].update(minmax=1),
        lambda saved: saved["results"][0].update(metrics=[1]),
        lambda saved: saved.update(results=7),
        lambda saved: saved.update(settled=["no"] * len(saved["settled"])),
        lambda saved: saved.pop("settled"),
    ],
)
def test_a_damaged_frontier_is_refused(cli, saved, damage):
    damage(content := json.loads(saved.read_text()))
    saved.write_text(json.dumps(content))
    ran = cli("frontier", TOWNS, "--from", saved)
    assert (ran.status, ran.out, f"error: {saved}" in ran.err) == (2, "", True)


def test_ctrl_c_gives_what_is_known_and_says_what_is_not(cli, front, traces, tmp_path):
    traces(replace(front, results=front.results[::2][:2], settled=[True, False, False], interrupted=True))
    ran = cli("frontier", TOWNS, "--plan 9 --out", tmp_path / "front.json")
    assert (ran.status, "the frontier has 2 plans" in ran.err) == (2, True)
    assert len(json.loads((tmp_path / "front.json").read_text())["results"]) == 2
    ran = cli("frontier", TOWNS)
    assert ran.status == 130
    assert "other plans may lie between plans 1 and 2; after plan 2." in ran.out


def test_a_problem_without_a_plan_has_a_complete_frontier_with_none(cli, tmp_path):
    ran = cli("frontier", TOWNS, "--max-stops 2 --report", tmp_path / "page.html")
    assert (ran.status, "no plan exists: " in ran.out, "0 plans, complete" in ran.out) == (1, True, True)
    assert "It is proven that no plan exists." in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "option", ["--out a.sol", "--plan 0", "--plan-out a.csv", "--plan 1 --plan-out a.doc"]
)
def test_an_unusable_option_is_refused_before_tracing(cli, front, traces, option):
    calls = traces(front)
    assert (cli("frontier", TOWNS, option).status, calls) == (2, [])


@pytest.mark.parametrize(
    ("command", "asked"),
    [
        ("solve --time-limit 600", [("minmax", 20)]),
        ("solve --method dp", []),
        ("compare --method dp --curve-limit 3", [("minsum", 3), ("minmax", 3)]),
    ],
)
def test_a_report_traces_curves_in_the_time_that_is_left(cli, front, traces, tmp_path, command, asked):
    calls = traces(front)
    assert (cli(command, TOWNS, "--report", tmp_path / "page.html").status, calls) == (0, asked)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert ("Proven complete" in page) == ("reaches the last site" in page) == bool(asked)
