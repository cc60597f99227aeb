import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import reliefroute as rr
from reliefcore.generated import uniform
from reliefroute.gaps.gap import Gap
from reliefroute.gaps.latex_text import latex_text
from reliefroute.gaps.table import GapTable
from reliefroute.solving.merging import best_of

NAMES = [
    *("Kahramanmaraş", "Łódź-Đà Nẵng", "Київ", "Αθήνα", "東北地方", "حلب", "काठमाडौं", "🚚 [1]*", "A-n32-k5"),
    *(r"=a_b & 50% | <i>$x$</i> \input{y} ~^#", "W" * 60, "runs/" * 12 + "plan.sol", "two\nlines --"),
]


def table_of(names, scale=1.0, runs=1):
    instance = rr.Instance.from_matrix(uniform(4, rounding="exact").times * scale)
    gaps = []
    for row, name in enumerate(names):
        problem = rr.Problem(instance, ["minsum", "cost"][row % 2], 1 + row % 3)
        value = rr.check(problem, [[1, 2, 3, 4]]).value
        result = best_of(problem, [[[1, 2, 3, 4]]], value * (0.9 if row % 3 else 1))
        gap = Gap(name, problem, [[1, 2, 3, 4]], value, result, seconds=12.5)
        gaps += [replace(gap, value=value * (1 + run / 7)) for run in range(runs)]
    return GapTable([*gaps, Gap("broken", fault=f"{'/a/long/path' * 12}: no road reaches 仙台")])


def test_the_means_are_a_row_of_the_table_and_nothing_is_a_comment():
    text = table_of(["a", "b", "c"]).render("latex")
    assert re.findall(r"[\d.]+\\%", "".join(re.findall("\nMean &.*", text))) == [r"0.00\%", r"11.11\%"]
    assert not re.search(r"(?<!\\)%", text)


def test_a_name_in_another_script_is_kept_beside_one_that_any_latex_can_print():
    assert latex_text("Afşin Київ") == r"\rrtext{1111}{Afşin Київ}{Af\c{s}in Kiiv}"


@pytest.mark.parametrize(
    ("engine", "size", "preamble"),
    [("pdflatex", 10, ""), ("pdflatex", 12, ""), ("xelatex", 11, r"\usepackage{fontspec}")],
)
def test_the_tables_compile_and_fit_the_page_of_article(engine, size, preamble, tmp_path):
    if shutil.which(engine) is None:
        pytest.skip(f"{engine} is not installed")
    tables = [
        *(table_of(NAMES), table_of(NAMES, scale=1e9, runs=3), table_of([f"X-n{n}-k25" for n in range(120)])),
        *(table_of(NAMES[:4]), table_of([]), GapTable([])),
    ]
    for number, table in enumerate(tables):
        table.save(tmp_path / f"{number}.tex")
    body = "\n\n".join(rf"\input{{{number}}}" for number in range(len(tables)))
    body += r"\begin{table}\caption{In a float}\input{3}\end{table}"
    document = rf"\documentclass[{size}pt]{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(document)
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", timeout=120)
    assert ran.returncode == 0, ran.stdout[-2000:]
    assert re.findall(r"Overfull.*|Float too large.*", ran.stdout) == []
