"""The page, as a browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import reliefroute as rr
from reliefroute import examples
from reliefroute.report import report_html
from reliefroute.solving.merging import best_of

HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "</svg>{{ 7*7 }} $a$", "Unbroken" * 12]

#: Shows the page in a frame as wide as a small phone, and writes down what it finds there.
PROBE = """<!doctype html><meta charset="utf-8"><pre></pre>
<iframe src="page.html" style="width: 320px; height: 600px; border: 0" onload="
  const page = this.contentDocument, all = (selector) => [...page.querySelectorAll(selector)];
  document.querySelector('pre').textContent = JSON.stringify({
    rightmost: Math.max(...all('h1, p, svg, td, th').map((each) => each.getBoundingClientRect().right)),
    pictures: all('svg').map((each) => each.getBoundingClientRect().width),
    foreign: all('script, img, iframe').length,
    fetched: this.contentWindow.performance.getEntriesByType('resource').length,
    places: all('.trips td.text').map((each) => each.textContent),
  })"></iframe>"""


@pytest.fixture(scope="module")
def comparison():
    towns = rr.read(examples.path("southeast-turkiye"), weight_column="population", speed=50).first(8)
    names = [*towns.names[:5], *HOSTILE]
    instance = rr.Instance.from_matrix(
        towns.times, weights=towns.weights, names=names, coordinates=towns.coordinates, name=HOSTILE[0]
    )
    plans = {
        "cost": [range(1, 9)],
        "minsum": [[1, 4, 7], [6, 3, 2, 5, 8]],
        "minmax": [[8, 5, 7, 4, 1], [3, 6, 2]],
    }
    return rr.compare(
        rr.Problem(instance, vehicles=2), lambda each: best_of(each, [plans[each.objective]], 1)
    )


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


def test_on_a_phone_everything_fits_and_names_stay_text(folder, comparison):
    dom = chromium(folder, "--dump-dom", (folder / "probe.html").as_uri())
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1]))
    assert seen["rightmost"] <= 320
    assert len(seen["pictures"]) == 4 and min(seen["pictures"]) > 240
    assert (seen["foreign"], seen["fetched"]) == (0, 0)
    assert seen["places"] == [
        name
        for result in comparison.results.values()
        for route in result.routes
        for name in [*(result.names[site] for site in route), "back at Gaziantep"]
    ]


def test_in_print_the_page_takes_a_few_sheets(folder):
    chromium(folder, f"--print-to-pdf={folder / 'page.pdf'}", (folder / "page.html").as_uri())
    assert 2 <= len(re.findall(rb"/Type\s*/Page\b", (folder / "page.pdf").read_bytes())) <= 4
