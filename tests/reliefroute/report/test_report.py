"""The page, as a browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import reliefroute as rr
from reliefroute.report import report_html
from reliefroute.solving.merging import best_of
from reliefroute.tradeoffs.comparison import Comparison
from tests.reliefroute.ruled_plan import ruled_plan

TOWNS = Path(__file__).parents[3] / "benchmarks/towns/haiti.csv"
HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "</svg>{{ 7*7 }} $a$", "Unbroken" * 12]

#: Shows the page in a frame as wide as a small phone and in one as wide as a desk's, and notes what it finds.
PROBE = """<!doctype html><meta charset="utf-8"><pre></pre>
<iframe src="page.html" style="width: 320px; height: 600px; border: 0"></iframe>
<iframe src="page.html" style="width: 1000px; height: 600px; border: 0"></iframe>
<script>
function look(frame) {
  const page = frame.contentDocument, box = (each) => each.getBoundingClientRect();
  const all = (selector, within = page) => [...within.querySelectorAll(selector)];
  const map = page.querySelector('.map'), shown = all('text', map).filter((each) => box(each).width);
  const apart = (a, b) =>
    a.right < b.left + 1 || b.right < a.left + 1 || a.bottom < b.top + 2 || b.bottom < a.top + 2;
  const broken = all('bdi, td, th').flatMap((each) => [...each.childNodes]).filter((node) => node.data)
    .flatMap((node) => [...node.data.matchAll(/[^\\s-]+/g)].filter((word) => {
      const range = page.createRange();
      range.setStart(node, word.index), range.setEnd(node, word.index + word[0].length);
      return new Set([...range.getClientRects()].map((line) => line.top)).size > 1;
    }).map((word) => word[0]));
  return {
    rightmost: Math.max(...all('h1, p, svg, td, th').map((each) => box(each).right)),
    maps: all('.map').map((each) => box(each).width / page.querySelector('main').clientWidth),
    texts: shown.map((each) => each.textContent),
    smallest: Math.min(...shown.map((each) => box(each).height)),
    overlaps: shown.filter((a) => shown.some((b) => a !== b && !apart(box(a), box(b)))).length,
    broken: [...new Set(broken)],
    foreign: all('script, img, iframe').length,
    fetched: frame.contentWindow.performance.getEntriesByType('resource').length,
    places: all('.featured .sheet bdi').map((each) => each.textContent),
  };
}
onload = () => document.querySelector('pre').textContent =
  JSON.stringify([...document.querySelectorAll('iframe')].map(look));
</script>"""


@pytest.fixture(scope="module")
def comparison():
    """36 towns and 3 vehicles. The cheapest plan is one long route, which is the hardest to fit on a page."""
    towns = rr.read(TOWNS, weight_column="population", speed=50).first(36)
    names = [*towns.names[:33], *HOSTILE]
    instance = replace(towns, names=names, name=HOSTILE[0], demands=towns.weights // 50, start_time=360)
    west_to_east = sorted(range(1, 37), key=lambda site: towns.coordinates[site, 0])
    nearest_first = sorted(range(1, 37), key=lambda site: towns.times[0, site])
    plans = {
        "cost": [west_to_east],
        "minsum": [nearest_first[vehicle::3] for vehicle in range(3)],
        "minmax": [west_to_east[11::-1], west_to_east[12:24], west_to_east[24:]],
    }
    problems = {name: rr.Problem(instance, name, vehicles=3) for name in plans}
    return Comparison(problems["cost"], {name: best_of(problems[name], [plans[name]], 1) for name in plans})


@pytest.fixture(scope="module")
def folder(comparison, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "page.html").write_text(report_html(comparison), encoding="utf-8")
    (folder / "probe.html").write_text(PROBE, encoding="utf-8")
    return folder


def chromium(folder, *arguments):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("put chromium on the PATH to test the page in a browser")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    flags += "--disable-component-update --disable-sync --allow-file-access-from-files"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"  # it will not start as root otherwise
    command = [browser, *flags.split(), f"--user-data-dir={folder / 'profile'}", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout


def test_the_page_refers_to_nothing_outside_itself(folder):
    page = (folder / "page.html").read_text(encoding="utf-8")
    assert not re.search(r"https?:|<script|<img|@import", page)
    assert all(target.startswith(("#", "data:")) for target in re.findall(r'href="([^"]*)', page))


def test_the_page_gives_waits_in_hours_and_minutes_and_no_long_number(folder, comparison):
    page = (folder / "page.html").read_text(encoding="utf-8")
    minutes = round(comparison.measure("cost", "minsum") / comparison.problem.instance.weights.sum())
    assert f"average wait per person {minutes // 60} h {minutes % 60:02} min" in page
    assert not re.search(r"\d{6}", re.sub("<style>.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL))


def test_a_drivers_sheet_shows_the_rules():
    page = report_html(ruled_plan())
    for cell in [
        '"Wait">15 min',
        '"Arrive">22:45',
        '"Due by">23:10',
        '"On board">1,500',
        '"Latitude">18.10000',
    ]:
        assert cell in page
    for words in [
        "Vehicle 2 (pickup)",
        "To Clinic: by way of Ford.",
        "Closed: Port – Elm.",
        'class="closed"',
    ]:
        assert words in page


@pytest.fixture(scope="module")
def seen(folder):
    dom = chromium(folder, "--dump-dom", (folder / "probe.html").as_uri())
    return dict(
        zip([320, 1000], json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1])), strict=True)
    )


@pytest.mark.parametrize("width", [320, 1000])
def test_everything_fits_and_names_stay_whole_and_text(seen, width, comparison):
    assert seen[width]["rightmost"] <= width
    assert (seen[width]["foreign"], seen[width]["fetched"]) == (0, 0)
    assert seen[width]["broken"] == [HOSTILE[-1]]  # it alone is longer than a line
    assert seen[width]["places"] == [
        result.names[place]
        for result in comparison.results.values()
        for route in result.routes
        for place in [0, *route, 0]
    ]


@pytest.mark.parametrize("width", [320, 1000])
def test_each_map_is_as_wide_as_the_page_with_legible_numbers_and_a_scale(seen, width):
    assert len(seen[width]["maps"]) >= 3 and min(seen[width]["maps"]) > 0.99
    assert seen[width]["texts"][:36] == [str(stop) for stop in range(1, 37)]
    assert seen[width]["texts"][-1] == "50 km"
    assert (seen[width]["overlaps"], seen[width]["smallest"] >= 7) == (0, True)


def test_a_wide_map_names_every_place(seen, comparison):
    names = comparison.problem.instance.names
    assert set(seen[1000]["texts"]) >= set(names[:-1]) and len(seen[1000]["texts"]) == 36 + 37 + 1


def test_in_print_each_map_and_each_vehicle_has_one_page(folder):
    chromium(folder, f"--print-to-pdf={folder / 'page.pdf'}", (folder / "page.html").as_uri())
    summary, maps, sheets, lists = 2, 3, 1 + 3 + 3, 1
    assert (
        len(re.findall(rb"/Type\s*/Page\b", (folder / "page.pdf").read_bytes()))
        == summary + maps + sheets + lists
    )
