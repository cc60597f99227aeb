import pytest


@pytest.fixture
def check(cli, cases, tmp_path):
    def run(plan, options="", file="extra-header.vrp"):
        (tmp_path / "plan").write_text(plan)
        return cli("check", cases / file, tmp_path / "plan", options)

    return run


@pytest.mark.parametrize("ending", [".json", ".sol"])
@pytest.mark.parametrize("file", ["depot-last.vrp", "towns-excel.csv"])
def test_what_solve_saves_passes_with_the_same_value(cli, cases, tmp_path, file, ending):
    plan = tmp_path / f"plan{ending}"
    solved = cli("solve", cases / file, "--vehicles 2 --json --out", plan)
    checked = cli("check", cases / file, plan, "--vehicles 2 --json")
    assert (checked.status, checked.json["violations"]) == (0, [])
    assert checked.json["value"] == pytest.approx(solved.json["value"])


def test_each_broken_rule_is_named(check):
    ran = check("Route #1: 1 2 4 5\nRoute #2: 5\n", "--max-stops 3")
    assert ran.status == 1
    for rule in (
        "site 3 is not visited",
        "visited 2 times",
        "fleet of 1",
        "capacity of 14",
        "stop limit of 3",
    ):
        assert rule in ran.out


def test_a_site_that_does_not_exist_is_a_failed_check(check):
    ran = check("Route #1: 1 2 9\n", "--json", "figure-1a.tsp")
    assert (ran.status, ran.json["feasible"], ran.json["value"]) == (1, False, None)


@pytest.mark.parametrize(
    ("plan", "status"),
    [
        ("Route #1: 1 2 3\nCost 10", 0),  # total travel, although the objective is minsum
        ("Route #1: 1 2 3\nCost 15", 1),
        ("Route #1: 1 2 3\nCost 10.2", 1),
        ('{"objective": "minmax", "value": 9, "routes": [[1, 2, 3]]}', 0),
        ('{"objective": "minmax", "value": 8, "routes": [[1, 2, 3]]}', 1),
        ('{"value": 15, "routes": [[1, 2, 3]]}', 0),
    ],
)
def test_a_stated_value_must_be_what_the_routes_give(check, plan, status):
    ran = check(plan, "--json", "figure-1a.tsp")
    assert (ran.status, ran.json["feasible"], ran.json["value"]) == (status, True, 15)


@pytest.mark.parametrize(("cost", "status"), [("1.30", 0), ("1.3019", 0), ("1.31", 1), ("1", 1)])
def test_a_cost_may_be_rounded_as_written(check, cost, status):
    assert check(f"Route #1: 4 1 3 2\nCost {cost}", "--rounding exact", "short-legs.tsp").status == status


def test_an_unreadable_plan_is_bad_input_and_not_a_failed_check(check):
    assert check("Route #1: one").status == 2


def test_exactly_the_three_faulty_published_solutions_fail(data):
    import reliefroute as rr
    from reliefroute.gaps.judging import judge

    failed = set()
    for path in data.rglob("*.sol"):
        rounding = "exact" if path.stem.startswith("Golden") else "file"
        instance = rr.read(path.with_suffix(".vrp"), rounding, ignore_unsupported=True)
        if judge(rr.Problem(instance, vehicles=instance.sites), rr.read_plan(path, instance)).violations:
            failed.add(path.stem)
    assert failed == {"B-n50-k8", "B-n57-k7", "E-n30-k3"}
