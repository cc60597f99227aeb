"""Coordinates: how they are headed and written, in what unit, and which are not to be believed."""

import numpy as np
import pytest

from reliefroute.formats import read
from reliefroute.formats.tables.angles import parse_angle
from tests.reliefroute.formats.samples import NAMES, POINTS, matrix, only, places, text

BODY = places()[1:]


def sexagesimal(angle, form):
    seconds = round(angle * 3600)
    return form.format(seconds // 3600, seconds // 60 % 60, seconds % 60)


def one_cell(form, heading="Coordinates"):
    return [["name", heading], *([name, form(lat, lon)] for name, lat, lon in BODY)]


TABLES = {
    "KoBo": [["Site name", "_gps_latitude", "_gps_longitude"], *BODY],
    "KoBo with its geopoint": [
        ["start", "end", "Enumerator name", "Name of the camp", "GPS", "_GPS_latitude", "_GPS_longitude"],
        *(
            [
                f"2024-03-10T09:0{i}:00",
                f"2024-03-10T10:0{i}:00",
                f"e{i}",
                name,
                f"{lat} {lon} 120.0 4.5",
                lat,
                lon,
            ]
            for i, (name, lat, lon) in enumerate(BODY)
        ),
    ],
    "ODK": [["site-name", "site-point-Latitude", "site-point-Longitude"], *BODY],
    "a question": [["1.2 Site Name", "Record the point (latitude)", "Record the point (longitude)"], *BODY],
    "short words": [["Facility", "Site Lat", "Site Long"], *BODY],
    "HXL below": [["Site", "Lat", "Lon"], ["", "#geo+lat", "#geo+lon"], *BODY],
    "HXL beside a remark": [["Site", "Lat", "Lon", "Notes"], ["#loc", "#geo+lat", "#geo+lon", "tags"], *BODY],
    "HXL alone": [["#loc+name", "#geo+lat", "#geo+lon"], *BODY],
    "HXL under unknown words": [["الموقع", "عرض", "طول"], ["#loc +name", "#geo +lat", "#geo +lon"], *BODY],
    "HXL beside a code": [
        ["#adm1+name", "#loc+code", "#loc+name+i_en", "#geo+lon", "#geo+lat"],
        *(["North", f"X{i}", name, lon, lat] for i, (name, lat, lon) in enumerate(BODY)),
    ],
    "units below": [["Site", "Latitude", "Longitude"], ["", "(deg)", "(deg)"], *BODY],
    "X and Y in degrees": [["name", "Y (deg)", "X (deg)"], *BODY],
    "one cell": one_cell(lambda lat, lon: f"{lat}, {lon}"),
    "no space": one_cell(lambda lat, lon: f"{lat},{lon}", "Location"),
    "brackets": one_cell(lambda lat, lon: f"({lat}, {lon})", "Where"),
    "geopoint": one_cell(lambda lat, lon: f"{lat} {lon} 0 5.0", "GPS"),
    "decimal commas": one_cell(lambda lat, lon: f"{lat}; {lon}".replace(".", ",")),
    "decimal commas and a comma": one_cell(lambda lat, lon: f"{lat}, {lon}".replace(".", ",")),
    "longitude first": one_cell(lambda lat, lon: f"{lon}, {lat}", "Lon/Lat"),
    "hemispheres": one_cell(lambda lat, lon: f"{lon}°E {lat}°N"),
    "Google Maps": one_cell(
        lambda lat, lon: sexagesimal(lat, "{}°{}'{}.0\"N ") + sexagesimal(lon, "{}°{}'{}.0\"E")
    ),
    "plain degrees and minutes": one_cell(
        lambda lat, lon: sexagesimal(lat, "N {} {} {} ") + sexagesimal(lon, "E {} {} {}")
    ),
    "WKT": one_cell(lambda lat, lon: f"POINT ({lon} {lat})", "WKT"),
    "WKT of PostGIS": one_cell(lambda lat, lon: f"SRID=4326;Point Z({lon} {lat} 12)", "the_geom"),
}


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("form", TABLES)
def test_positions_are_found_under_any_heading_and_in_any_notation(saved, form, separator):
    instance = read(saved(text(TABLES[form], separator)))
    assert (instance.names, instance.geographic, instance.warnings) == (NAMES, True, ())
    assert instance.coordinates == pytest.approx(np.array(POINTS))


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "49 18 36 S",
            "S 49 18 36",
            "-49 18 36",
            "49:18:36S",
            "49-18-36 S",
            "49d18m36s S",
            "491836S",
            "49.18.36 S",
        ),
        *("49 18.6 S", "49° 18,6' S", "49°18'36 S", "49º18´36´´S", "49°18'36\"s", "49 18 36.0 s", "49.31S"),
    ],
)
def test_degrees_minutes_and_seconds_need_no_signs(cell):
    assert parse_angle(cell, "NS") == pytest.approx(-49.31)


@pytest.mark.parametrize("cell", ["49 61 0 N", "49 18 36 E", "49.31 36.02", "-49 18 36 N", "2024-03-10 N"])
def test_what_only_resembles_a_latitude_is_none(cell):
    assert not abs(parse_angle(cell, "NS") or 91) <= 90


def test_the_order_within_a_cell_follows_the_numbers_or_the_user(saved):
    manila = saved('name,GPS\nA,"120.98, 14.6"\nB,"121.05, 14.55"\n')
    assert read(manila).coordinates.tolist() == [[120.98, 14.6], [121.05, 14.55]]
    swapped = saved(text(one_cell(lambda lat, lon: f"{lon}, {lat}")))
    assert read(swapped, columns={"lonlat": "Coordinates"}).coordinates.tolist() == POINTS


def test_a_missing_position_in_one_cell_is_refused_by_name(saved, refusal):
    rows = one_cell(lambda lat, lon: "" if lat == 49.02 else f"{lat}, {lon}")
    assert "line 4: the position of 'Birch' is empty" in str(refusal(saved(text(rows))))


def test_a_second_pair_of_coordinates_is_mentioned_and_can_be_chosen(saved):
    header = ["name", "_home_latitude", "_home_longitude", "_site_latitude", "_site_longitude"]
    path = saved(text([header, *([name, lat + 1, lon, lat, lon] for name, lat, lon in BODY)]))
    assert "not from '_site_latitude'" in only(read(path).warnings)
    chosen = read(path, columns={"latitude": "_site_latitude", "longitude": "_site_longitude"})
    assert (chosen.coordinates.tolist(), chosen.warnings) == (POINTS, ())


@pytest.mark.parametrize("header", [["X", "Y"], ["POINT_X", "POINT_Y"], ["xcoord", "ycoord"]])
@pytest.mark.parametrize("shift", [(0, 0), (-108.33881, -30.45651), (-3.51234, -48.71234), (104, -11)])
def test_x_and_y_that_are_degrees_are_read_as_degrees(saved, header, shift):
    points = (np.array(POINTS) + shift).round(5)
    path = saved(text([header, *points]))
    true = read(saved(text([["lon", "lat"], *points]), "true.csv"))
    assert (read(path).times == true.times).all()
    assert "--unit coordinates=" in only(read(path).warnings)
    assert read(path, units={"coordinates": "degrees"}).warnings == ()
    assert read(path, units={"coordinates": "km"}).times[0, 1] == pytest.approx(np.hypot(0.02, 0.31))


def test_beside_a_matrix_coordinates_that_were_a_guess_raise_no_doubt(saved):
    legs = saved(text(matrix()), "matrix")
    assert read(saved(text([["name", "Y", "X"], *BODY])), matrix=legs).warnings == ()
    gappy = one_cell(lambda lat, lon: "" if lat == 49.02 else f"{lat}, {lon}")
    assert read(saved(text(gappy)), matrix=legs).coordinates is None


@pytest.mark.parametrize("side", [1, 10, 50, 100, 1000])
@pytest.mark.parametrize("decimals", [0, 1, 2, 6])
def test_points_drawn_on_a_square_stay_on_it_without_a_warning(saved, side, decimals):
    for seed in range(10):
        points = np.random.default_rng(seed).uniform(0, side, (12, 2)).round(decimals)
        instance = read(saved(text([["x", "y"], *points])))
        assert (instance.geographic, instance.warnings) == (False, ())


@pytest.mark.parametrize(
    ("header", "options", "warned"),
    [
        ("Easting (m),Northing (m)", {}, False),
        ("x_m,y_m", {}, False),
        ("UTM X [metres],UTM Y [metres]", {}, False),
        ("x,y", {}, True),
        ("x,y", {"units": {"coordinates": "metres"}}, False),
    ],
)
def test_a_speed_applies_to_metres_as_metres(saved, header, options, warned):
    instance = read(saved(f"{header}\n500000,5400000\n503000,5404000\n"), speed=50, **options)
    assert (instance.times[0, 1], bool(instance.warnings)) == (pytest.approx(6), warned)


def test_without_a_speed_metres_stay_metres(saved):
    instance = read(saved("x (m),y (m)\n0,0\n3000,4000\n"))
    assert (instance.times[0, 1], instance.unit) == (5000, "m")
    assert "--unit legs=m" in only(read(saved("x,y\n0,0\n3000,4000\n"), speed=50).warnings)


@pytest.mark.parametrize(
    ("row", "position", "cause"),
    [
        (4, [0, 0], "'Old Cedar' is 0, 0"),
        (1, [0, 0], "'Hub' is 0, 0"),
        (4, [36.15, 48.74], "far from all other places: 'Old Cedar'"),
        (4, [-48.74, 36.15], "far from all other places: 'Old Cedar'"),
        (4, [43.74, 36.15], "far from all other places: 'Old Cedar'"),
        (1, [49.0, -36.0], "far from all other places: 'Hub'"),
    ],
)
def test_a_place_that_cannot_be_where_it_is_said_to_be_is_named(saved, row, position, cause):
    rows = places()
    rows[row][1:] = position
    assert cause in only(read(saved(text(rows))).warnings)


def test_a_depot_some_hours_away_and_a_region_on_the_date_line_are_believed(saved):
    rows = places()
    rows[1][1] = 46.0
    assert read(saved(text(rows))).warnings == ()
    fiji = [["lat", "lon"], [-16.8, 179.9], [-16.7, -179.9], [-16.9, 179.8], [-16.6, -179.8], [-16.5, 179.7]]
    assert read(saved(text(fiji))).warnings == ()


@pytest.mark.parametrize(
    ("points", "warned"), [("49.31 36.75", True), ("49.3112 36.0254", True), ("49.31 36.59", False)]
)
def test_decimal_degrees_under_geo_earn_a_warning(saved, points, warned):
    path = saved(
        f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 48.1{'23' * warned} 36.2\n2 {points}\n"
    )
    assert any("decimal degrees" in warning for warning in read(path).warnings) == warned
