"""Places from GeoJSON, KML and GPX."""

import io
import json
import math
import zipfile

import numpy as np
import pytest

import reliefroute as rr
from reliefroute.formats import limits, read
from tests.reliefroute.formats.samples import LOADS, NAMES, POINTS, only

SITES = list(zip(NAMES, POINTS, LOADS, strict=True))


def geojson(geometry=lambda point: {"type": "Point", "coordinates": point}, more=(), **members):
    features = [
        {
            "type": "Feature",
            "properties": {"Name": name, "demand": load, "lat": 0},
            "geometry": geometry(point),
        }
        for name, point, load in SITES
    ]
    return json.dumps({"features": [*features, *more], "type": "FeatureCollection"} | members, indent=1)


def crs(code):
    return {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}


def mercator(point):
    east, north = np.radians(point)
    return {
        "type": "Point",
        "coordinates": [6378137 * east, 6378137 * math.log(math.tan(math.pi / 4 + north / 2))],
    }


def kml(data='<Data name="demand"><value>{}</value></Data>', more=""):
    marks = "".join(
        f"<Placemark><name><![CDATA[{name}]]></name><ExtendedData>{data.format(load)}</ExtendedData>\n"
        f"<LookAt><longitude>1</longitude></LookAt>"
        f"<Point><coordinates>\n {lon},{lat},0\n</coordinates></Point></Placemark>\n"
        for name, (lon, lat), load in SITES
    )
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return (
        f"{head}<Document><name>Map</name><Folder><name>Sites</name>\n{marks}{more}</Folder></Document></kml>"
    )


def gpx(tag="wpt", around="{}"):
    points = "".join(
        f'<{tag} lat="{lat}" lon="{lon}"><ele>12</ele><time>2024-03-10T09:00:00Z</time><name>{name}</name>'
        f"<extensions><ogr:demand>{load}</ogr:demand></extensions></{tag}>\n"
        for name, (lon, lat), load in SITES
    )
    return f'<gpx version="1.1"><metadata><name>Trip</name></metadata>\n{around.format(points)}</gpx>'


def zipped(name, content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


MAPS = {
    "GeoJSON": geojson(),
    "GeoJSON from QGIS": geojson(
        lambda point: {"type": "MultiPoint", "coordinates": [[*point, 5]]}, crs=crs(4326)
    ),
    "GeoJSON in Web Mercator": geojson(mercator, crs=crs(3857)),
    "GeoJSON in UTF-16": geojson().encode("utf-16"),
    "KML": kml(),
    "KML from QGIS": kml('<SchemaData><SimpleData name="demand">{}</SimpleData></SchemaData>'),
    "KML with prefixes": kml().replace("<Pl", "<k:Pl").replace("</Pl", "</k:Pl"),
    "KML from Notepad": ("\n" + kml()).replace("\n", "\r\n").encode("utf-8-sig"),
    "KML in its stated code page": kml().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "KML in UTF-16": kml().encode("utf-16"),
    "KMZ": zipped("doc.kml", kml()),
    "GPX": gpx(),
    "GPX route": gpx("rtept", "<rte><name>Round</name>{}</rte>"),
}


@pytest.mark.parametrize("form", MAPS)
def test_a_map_gives_its_points_and_their_fields(saved, form):
    instance = read(saved(MAPS[form]))
    assert (instance.names, instance.demands.tolist(), instance.warnings) == (NAMES, LOADS, ())
    assert (instance.geographic, instance.coordinates) == (True, pytest.approx(np.array(POINTS)))


def test_projected_geojson_lies_on_a_plane(saved):
    path = saved(
        geojson(lambda p: {"type": "Point", "coordinates": [1e4 * p[0], 1e5 * p[1]]}, crs=crs(32636))
    )
    assert read(path, speed=60, units={"coordinates": "m"}).times[0, 1] == pytest.approx(math.hypot(0.2, 31))


@pytest.mark.parametrize(
    "content",
    [
        geojson(more=[{"type": "Feature", "properties": {"name": "Camp"}, "geometry": {"type": "Polygon"}}]),
        kml(more="<Placemark><name>Camp</name><Polygon/></Placemark>"),
        kml(more="<NetworkLink><name>Camp</name><Link><href>more.kml</href></Link></NetworkLink>"),
        gpx(around="{}<trk><name>Camp</name><trkseg><trkpt lat='1' lon='2'/></trkseg></trk>"),
    ],
    ids=range(4),
)
def test_what_is_no_point_is_left_out_with_a_warning(saved, content):
    instance = read(saved(content))
    assert (instance.names, "Camp" in only(instance.warnings)) == (NAMES, True)


def test_a_placemark_that_is_switched_off_is_a_hidden_row(saved):
    mark = "<Placemark><name>Old</name><Point><coordinates>36.1, 49.1</coordinates></Point></Placemark>"
    path = saved(kml("", f"<Folder><visibility>0</visibility>{mark}</Folder>"))
    assert "hidden" in only(read(path).warnings)
    assert read(path, hidden_rows="skip").names == NAMES


def test_a_saved_plan_opens_as_its_places(saved, tmp_path):
    result = rr.solve(rr.Problem(read(saved(geojson()), depot="Birch")), "dp")
    rr.save(result, tmp_path / "plan.geojson")
    again = read(tmp_path / "plan.geojson")
    assert (again.names[0], sorted(again.names)) == ("Birch", sorted(NAMES))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (geojson(lambda point: None), 4, "the latitude of 'Hub' is empty"),
        (geojson(lambda point: {"type": "Point", "coordinates": [5e5, 5e6]}), 4, "from -90 to 90"),
        (geojson(lambda point: {"type": "LineString"}), None, "has no points"),
        (kml().replace("36.02,49.31,0", "36.02"), 8, "longitude,latitude"),
        (
            kml(more="<Placemark><name>Camp</name><address>Main St</address></Placemark>"),
            27,
            "of 'Camp' is empty",
        ),
        (kml()[:-3], 27, "not valid XML"),
        (gpx().replace('lat="49.31" ', ""), 3, "the latitude of 'Aster' is empty"),
        ("<?xml version='1.0'?>\n<Workbook/>", 2, "only KML and GPX"),
        ("<kml>" + "<Folder>" * 100_000, 1, f"limit of {limits.MAX_XML_DEPTH} levels"),
        (zipped("doc.kml", " " * (limits.MAX_LIST_FILE + 1)), None, "limit of 20 MB"),
    ],
    ids=range(10),
)
def test_a_fault_is_named_with_its_line(saved, refusal, content, line, cause):
    error = refusal(saved(content))
    assert cause in error.cause
    assert error.line == line


def test_xml_may_have_only_so_many_elements(saved, refusal, monkeypatch):
    monkeypatch.setattr("reliefroute.formats.points.xml_text.MAX_XML_ELEMENTS", 20)
    assert "limit of 20 elements" in refusal(saved(kml())).cause


@pytest.mark.parametrize(
    "declaration", ['[<!ENTITY camp "Camp">]', '[<!ENTITY camp SYSTEM "{}">]', 'SYSTEM "{}"']
)
def test_xml_expands_no_entity_and_opens_no_other_file(saved, refusal, declaration):
    other = saved('<!ENTITY camp "Camp">', "other.dtd")
    content = f"<!DOCTYPE gpx {declaration.format(other)}>" + gpx().replace("Aster", "&camp;")
    assert "neither is read" in refusal(saved(content)).cause
