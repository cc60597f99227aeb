import pytest

import reliefroute as rr
from reliefroute import examples
from reliefroute.plots import plot_places


@pytest.fixture
def files(cases):
    return cases / "files"


def test_it_prints_the_account_and_the_places_and_solves_nothing(cli, files):
    ran = cli("inspect", files / "hidden-rows.xlsx", "--vehicles 2")
    assert (ran.status, ran.err) == (0, "")
    for part in ("6 sites, 2 vehicles", "sheet used: Sites", "lines 2 to 8", "Old camp", "warning: 1 row(s)"):
        assert part in ran.out
    assert "optimal" not in ran.out


def test_json_gives_the_columns_and_every_place(cli, files):
    saved = cli("inspect", files / "merged-header.xlsx", "--depot Elm --json").json
    assert saved["columns"] == {
        "name": "Site",
        "latitude": "Latitude",
        "longitude": "Longitude",
        "demand": "Demand",
    }
    assert (saved["depot"], len(saved["places"]), saved["places"][2]["demand"]) == ("Elm", 6, 1200)


def test_the_problem_decides_which_doubts_are_warnings(cli):
    towns = examples.path("gulf-coast")
    assert cli("inspect", towns).out.endswith("no warnings\n")
    doubt, obstacle = cli("inspect", towns, "--capacity 5 --json").json["warnings"]
    assert ("--column demand=" in doubt, "no plan exists" in obstacle) == (True, True)
    assert cli("inspect", towns, "--capacity 1e7 --column demand=population --json").json["warnings"] == []


def test_a_solve_shows_such_a_warning_once(cli, files):
    for command in ("solve", "compare"):
        ran = cli(command, files / "points.geojson", "--capacity 3600 --method dp")
        assert ran.err.count("the capacity counts sites") == 1


def test_each_option_reaches_the_reader(cli, files):
    def first_leg(*parts):
        return cli("inspect", *parts, "--json").json["places"][1]["from_depot"]

    sheets = [files / "matrix-sheets.csv", "--matrix", files / "matrix-sheets.times.xlsx"]
    assert first_leg(*sheets, "--matrix-sheet 'Distance (km)'") == 44.9
    assert first_leg(files / "metres.csv", "--unit coordinates=km --speed 60") == pytest.approx(
        34442.7, abs=0.1
    )
    assert (
        first_leg(files / "matrix-by-id.csv", "--matrix", files / "matrix-by-id.times.csv", "--match order")
        == 76
    )
    assert cli("inspect", files / "hidden-rows.xlsx", "--hidden-rows skip --json").json["sites"] == 5
    assert cli("inspect", files / "metres.csv", "--separator tab").status == 2
    assert cli("inspect", files / "metres.csv", "--header-line 2").status == 2


@pytest.mark.parametrize("option", ["--column demand", "--unit legs=s --unit legs=h"])
def test_a_malformed_option_is_bad_input(cli, files, option):
    ran = cli("inspect", files / "metres.csv", option)
    assert (ran.status, option.split()[0] in ran.err) == (2, True)


def test_the_map_is_drawn_on_request(cli, files, tmp_path):
    assert cli("inspect", files / "od-list.csv", "--plot", tmp_path / "map.svg").status == 0
    assert "<svg" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_the_map_shows_the_coordinates_as_read_and_names_a_stray_place(files):
    from matplotlib.figure import Figure

    instance = rr.read(files / "null-island.csv")
    ax = plot_places(instance, Figure().subplots())
    assert ax.collections[0].get_offsets().tolist() == instance.coordinates[1:].tolist()
    assert "Cedar" in [label.get_text() for label in ax.texts]


def test_an_instance_that_no_file_gave_can_be_inspected():
    inspection = rr.inspect(rr.Instance.from_matrix([[0, 2], [3, 0]]))
    assert "legs from 2 to 3; 1 of 1 pairs differ by direction" in str(inspection)
    with pytest.raises(rr.InputError, match="Problem"):
        rr.inspect("towns.csv")
