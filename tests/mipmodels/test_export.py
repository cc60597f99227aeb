import pulp
import pyomo.environ as pyo
import pytest

import reliefroute as rr
from mipmodels.highs import new_highs
from reliefcore.generated import clustered
from verify.dp import optimum

MODELS = [
    ("bard", "minsum"),
    ("bard-tight", "minmax"),
    ("flow", "minmax"),
    ("layered", "minsum"),
    ("cuts", "cost"),
]


def problem_for(objective):
    return rr.Problem(clustered(5, rounding="exact"), objective, 2, capacity=3, count_return=True)


def read_by_highs(path):
    highs = new_highs()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("ending", [".lp", ".mps"])
@pytest.mark.parametrize(("name", "objective"), MODELS)
def test_highs_reads_the_file_back_to_the_optimum(tmp_path, name, objective, ending):
    problem, path = problem_for(objective), tmp_path / f"model{ending}"
    rr.export(rr.build_model(problem, name), path)
    assert read_by_highs(path) == pytest.approx(optimum(problem)[0])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("name", "objective"), MODELS)
def test_pulp_reads_the_mps_file_back_to_the_optimum(tmp_path, name, objective):
    problem, path = problem_for(objective), tmp_path / "model.mps"
    rr.export(rr.build_model(problem, name), path)
    _, program = pulp.LpProblem.fromMPS(str(path))
    program.solve(pulp.PULP_CBC_CMD(msg=False))
    assert program.objective.value() == pytest.approx(optimum(problem)[0])


def test_the_file_has_the_names_of_the_source_and_the_users_own_row(tmp_path):
    model = rr.build_model(problem_for("minsum"), "bard")
    model.by_noon = pyo.Constraint(expr=model.a[2] <= 720)
    rr.export(model, tmp_path / "model.lp")
    text = (tmp_path / "model.lp").read_text()
    assert all(name in text for name in ("x(0_1)", "a(2)", "visit_once(3)", "next_arrival(1_2)", "by_noon"))


def test_exporting_cuts_leaves_the_users_model_as_it_was(tmp_path):
    model = rr.build_model(problem_for("cost"), "cuts")
    size = model.nvariables(), model.nconstraints()
    rr.export(model, tmp_path / "model.lp")
    assert (model.nvariables(), model.nconstraints()) == size


@pytest.mark.parametrize(
    ("file", "cause"), [("model.txt", "end in .lp or .mps"), ("no/model.lp", "no folder")]
)
def test_an_unusable_destination_is_refused(tmp_path, file, cause):
    with pytest.raises(rr.InputError, match=cause):
        rr.export(rr.build_model(problem_for("cost")), tmp_path / file)
