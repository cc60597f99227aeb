import json
import tracemalloc
import zipfile

import numpy as np
import pytest

from reliefcore.errors import InputError
from reliefcore.generated import uniform
from reliefcore.limits import MAX_PLACES
from reliefroute.formats import limits, read
from reliefroute.formats.plans import read_plan


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def points(count, separator):
    return "".join(separator.join(map(str, (i, i % 80, i % 79))) + "\n" for i in range(1, count + 1))


TOO_MANY = {
    "TSPLIB": lambda: "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n1\n",
    "table": lambda: "name,x,y\n" + points(MAX_PLACES + 1, ","),
    "OSRM": lambda: json.dumps({"durations": [[0]] * (MAX_PLACES + 1)}),
    "matrix": lambda: ("0," * (MAX_PLACES + 2) + "\n") * 3,
}


@pytest.mark.parametrize("kind", TOO_MANY)
def test_too_many_places_are_refused_before_their_matrix_is_made(saved, kind):
    path = saved(TOO_MANY[kind]())

    def refused():
        with pytest.raises(InputError, match=f"limit of {MAX_PLACES:,}"):
            read(path)

    assert peak_memory(refused) < 20e6


def test_too_large_a_file_is_refused_unread(tmp_path, refusal):
    with (path := tmp_path / "huge.vrp").open("wb") as file:
        file.truncate(limits.MAX_MATRIX_FILE + 1)
    assert "limit of 400 MB" in refusal(path).cause
    assert peak_memory(lambda: refusal(path)) < 1e6


def test_a_list_of_places_has_a_lower_limit_than_a_matrix(saved, refusal):
    assert "limit of 20 MB" in refusal(saved("x,y\n0,0\n1,1\n" + "\n" * limits.MAX_LIST_FILE)).cause


def test_a_workbook_that_unpacks_too_large_is_refused_packed(tmp_path, refusal):
    with zipfile.ZipFile(path := tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("[Content_Types].xml", "")
        with book.open("xl/sharedStrings.xml", "w") as member:
            for _ in range(limits.MAX_UNPACKED_WORKBOOK // limits.MEGABYTE + 1):
                member.write(bytes(limits.MEGABYTE))
    assert "limit of 100 MB" in refusal(path).cause
    assert peak_memory(lambda: refusal(path)) < 5e6


@pytest.mark.parametrize(
    "text", ["[" * 100_000, '{"durations":' + "[" * 100_000, '{"a":' * 100_000], ids=range(3)
)
def test_deeply_nested_json_is_refused(saved, refusal, text):
    assert f"limit of {limits.MAX_JSON_DEPTH} levels" in refusal(saved(text)).cause
    with pytest.raises(InputError, match="levels"):
        read_plan(saved(text), uniform(2))


@pytest.mark.parametrize(
    "text",
    [
        "DIMENSION: 1000\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n" + points(1000, " "),
        "name,lat,lon\n" + points(1000, ","),
    ],
    ids=["TSPLIB", "table"],
)
def test_reading_holds_the_matrix_only_once_even_when_the_depot_moves(saved, text):
    path = saved(text)
    assert peak_memory(lambda: read(path, depot="900")) < 1.3 * 8 * 1000**2


def test_a_matrix_longer_than_one_batch_of_numbers_arrives_whole(saved):
    times = np.random.default_rng(0).integers(10**5, 10**6, (450, 450)) * (1 - np.eye(450, dtype=int))
    head = "DIMENSION: 450\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    assert (read(saved(head + " ".join(map(str, times.flat)))).times == times).all()
