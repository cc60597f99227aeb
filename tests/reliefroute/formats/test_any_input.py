"""Any text gives an Instance or an InputError, and what is written is read back."""

import csv
import io
import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliefcore.errors import InputError
from reliefcore.instance import Instance
from reliefcore.problem import Problem
from reliefroute import examples
from reliefroute.formats import read
from reliefroute.formats.inspection import inspect
from reliefroute.formats.json_text import json_text
from reliefroute.formats.plans import read_plan
from reliefroute.formats.tables import numbers
from reliefroute.gaps.judging import judge
from tests.reliefroute.formats.samples import CORDEAU, MIXED_FLEET

CASES = Path(__file__).parents[2] / "cases"
INSTANCES = [
    *((CASES / name).read_text() for name in ("depot-last.vrp", "extra-header.vrp")),
    'Title\nname;lat;lon;demand\nA;1,5;2;0\n"B;b";3;4°30\'E;1.200\nTotal;;;1.200\n',
    "name x y service\nA a 0 0 0\nB 3 4 1.5\n",
    (CASES / "files" / "solomon.txt").read_text(),
    (CASES / "time-windows.vrp").read_text(),
    *(MIXED_FLEET, CORDEAU),
    "name,x,y,type,opens,window\nA,0,0,depot,5,\nB,3,4,depot,,10-20\nC,1,1,site,2 h,by 3 h\n",
]
MATRICES = [
    ",A,B,C\nA,0,1.5,2\nB,1,0,2\nC,3,4,0\n",
    "0 1 2\n1 0 2\n3 4 0\n",
    '{"code":"Ok","durations":[[0,1,2],[1,0,2],[3,4,0]],"sources":[{"location":[1,2]}]}',
]
PLANNERS = [
    *(
        path.read_text(encoding="utf-8")
        for path in sorted((CASES / "files").iterdir())
        if path.suffix not in (".xlsx", ".txt", ".tour") and path.name != "expected.csv"
    ),
    '[{"originIndex":1,"duration":"5s","status":{}},{"destinationIndex":1,"duration":"6s"}]',
    '{"sources_to_targets":{"distances":[[0,1],[2,0]]},"units":"miles"}',
    '<gpx><wpt lat="1.5" lon="2"><name>A</name></wpt><wpt lat="1" lon="2.5"><type>depot</type></wpt></gpx>',
    "Site,Position,,Demand\n,WKT,Service,(kg)\nA,POINT (1 2),0,0\nB,POINT (2 2),1 h 5 min,5 kg\n",
    "Name,OriginID,DestinationID,Total_Time\nA - A,1,1,0\nA - B,1,2,1:30\nB - A,2,1,80 min\n",
    ",A,B,C\nB,1,,\nC,2,3,\nD,4,5,6\n",
    "A\n1,B\n2,3,C\n",
]
OPTIONS = [{}, {}, {"speed": 50}, {"match": "order"}, {"ignore_unsupported": True, "depot": "Elm"}]
PLANS = [
    "a, Cost: 0_3\nThe tours traveled by the 1 salesmen are:\n1 3 2 1 (#2)  Cost: 3\n",
    "Route #1: 1 2\nCost 3.5\n",
    "COMMENT: Length = 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n",
    '{"format":1,"objective":"cost","value":3,"routes":[[1,2]],"names":["a"]}',
]
NASTY = [
    *'\n\t ,;:"[]{}#-.|\0²ı',
    "",
    "0",
    "-1",
    "1e999",
    "1e-400",
    "nan",
    "null",
    "9" * 400,
    "EOF",
    "[]",
    "x",
    "name",
    "#N/A",
    "Total",
    "true",
    "{}",
]


@st.composite
def damaged(draw, originals):
    """A good file with a few of its words dropped, replaced or moved, and perhaps cut short."""
    words = re.findall(r"[\w.]+|\W", draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(words) - 1))
        words[at : at + draw(st.integers(0, 3))] = [draw(st.sampled_from(NASTY + words))]
    text = "".join(words[: draw(st.none() | st.integers(0, len(words)))])
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1254"])), errors="replace")


def anything(originals):
    return damaged(originals) | damaged(originals) | st.binary() | st.text().map(str.encode)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any")
    (folder / "places.csv").write_text("name\nA\nB\nC\n")
    return folder


@settings(max_examples=200)
@given(anything(INSTANCES + MATRICES), st.sampled_from(["file", "file.vrp", "file.json"]))
def test_any_file_gives_an_instance_or_an_error_that_names_it(folder, content, name):
    (folder / name).write_bytes(content)
    try:
        assert read(folder / name).sites >= 1
    except InputError as error:
        assert error.file == folder / name


@settings(max_examples=120)
@given(anything(MATRICES))
def test_any_matrix_gives_an_instance_or_an_error(folder, content):
    (folder / "matrix").write_bytes(content)
    with suppress(InputError):
        assert read(folder / "places.csv", matrix=folder / "matrix").times.shape == (3, 3)


@settings(max_examples=250)
@given(damaged(PLANNERS), st.sampled_from(OPTIONS), st.booleans())
def test_a_planners_damaged_file_gives_an_account_or_an_error(folder, content, options, as_matrix):
    (path := folder / "damaged").write_bytes(content)
    files = {"path": CASES / "files" / "router-order.csv", "matrix": path} if as_matrix else {"path": path}
    try:
        inspection = inspect(read(**files, **options))
    except InputError as error:
        assert error.file in files.values()
    else:
        assert len(json.loads(json_text(inspection.to_dict()))["places"]) > 1
        assert "legs from" in str(inspection)


@settings(max_examples=50)
@given(st.sampled_from(["path", "fleet", "roads"]), st.data())
def test_a_damaged_file_of_rules_gives_an_account_or_an_error(folder, role, data):
    files = dict(zip(("path", "fleet", "roads"), map(examples.path, examples.STORM_RELIEF), strict=True))
    content = data.draw(damaged([files[role].read_text(encoding="utf-8")]))
    files[role] = folder / "damaged"
    files[role].write_bytes(content)
    try:
        inspection = inspect(read(**files, start_time="07:00"))
    except InputError as error:
        assert error.file in files.values()
    else:
        assert json.loads(json_text(inspection.to_dict()))["vehicle_types"]
        assert "vehicle type 0" in str(inspection)


@settings(max_examples=60)
@given(st.sampled_from(sorted((CASES / "files").glob("*.xlsx"))), st.data())
def test_a_workbook_with_a_damaged_sheet_gives_an_instance_or_an_error(folder, book, data):
    with zipfile.ZipFile(book) as source, zipfile.ZipFile(path := folder / "book.xlsx", "w") as copy:
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, data.draw(damaged([content.decode()])) if "sheet1" in name else content)
    try:
        assert read(path).sites >= 1
    except InputError as error:
        assert error.file == path


@settings(max_examples=120)
@given(anything(PLANS))
def test_any_plan_gives_a_verdict_or_an_error(folder, content):
    (folder / "plan").write_bytes(content)
    problem = Problem(Instance.from_coordinates([(0, 0), (1, 0), (0, 1)]))
    with suppress(InputError):
        plan = read_plan(folder / "plan", problem.instance)
        if not judge(problem, plan).broken_rules:
            assert plan.routes in ([[1, 2]], [[2, 1]])


NAMES = (
    st.text("abcşé東 ,;\"'|#=<1", min_size=1, max_size=8)
    .map(lambda name: " ".join(name.split()))
    .filter(bool)
)
AMOUNTS = st.integers(0, 10**9).map(lambda thousandths: thousandths / 1000)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(NAMES, AMOUNTS, AMOUNTS), min_size=2, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")]),
)
def test_a_table_in_any_locale_is_read_rightly_or_its_doubt_is_stated(folder, places, separator, marks):
    def written(amount):
        return f"{amount:,.3f}".rstrip("0").rstrip(".").translate({ord(","): marks[0], ord("."): marks[1]})

    text = io.StringIO()
    rows = [["name", "x", "y"], *([name, written(x), written(y)] for name, x, y in places)]
    csv.writer(text, delimiter=separator).writerows(rows)
    (path := folder / "table.csv").write_bytes(text.getvalue().encode())
    expected = [[x, y] for _, x, y in places]
    told = read(path, decimal=marks[1])
    assert (list(told.names), told.coordinates.tolist()) == ([place[0] for place in places], expected)
    if (separator, marks[0]) != (",", "."):  # between commas, a point is a decimal point
        try:
            untold = read(path)
            assert untold.coordinates.tolist() == expected or "--decimal" in untold.warnings[-1]
        except InputError as error:
            assert "--decimal" in error.cause


@given(st.lists(st.text("0123456789.,- e\n", max_size=7), min_size=1, max_size=4), st.sampled_from(".,"))
def test_the_fast_way_through_a_row_agrees_with_the_plain_one(cells, mark):
    fast = [None if value != value else value for value in numbers.parse_all(cells, mark).tolist()]
    assert fast == [numbers.parse(cell, mark) for cell in cells]
