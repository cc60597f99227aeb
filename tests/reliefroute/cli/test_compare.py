import json


def test_each_plan_comes_with_its_measures_and_its_proof(cli, cases, tmp_path):
    ran = cli("compare", cases / "figure-1a.tsp", "--json --out", tmp_path / "plans.json")
    found = {name: (result["status"], result["value"]) for name, result in ran.json["results"].items()}
    assert found == {"cost": ("optimal", 10), "minsum": ("optimal", 11), "minmax": ("optimal", 7)}
    assert json.loads((tmp_path / "plans.json").read_text()) == ran.json


def test_the_text_says_what_fairness_costs(cli, cases):
    out = cli("compare", cases / "figure-1a.tsp").out
    assert "cuts the latest arrival by 22.22% for 10.00% more travel" in out


def test_a_problem_without_a_plan_fails_and_its_page_says_why(cli, cases, tmp_path):
    assert cli("compare", cases / "no-packing.vrp", "--report", tmp_path / "page.html").status == 1
    assert "no plan exists" in (tmp_path / "page.html").read_text(encoding="utf-8")
