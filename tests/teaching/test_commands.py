"""`fiwa explain`, `fiwa draw` and `fiwa verify`."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import fiwa
from fiwa.cli import main
from fiwa.teaching.figures import FIGURES
from fiwa.verification import constructions
from tests.oracles import EXAMPLE

AWKWARD = ["<b>&amp;", r"\input{x}", "50%_#$", "~^{", r"a\N"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, words in {"paper": EXAMPLE, "two": "ab ac ac ad e", "three": "abc ab"}.items():
        Path(f"{name}.dat").write_text("".join(" ".join(word) + "\n" for word in words.split()))
    Path("awkward.json").write_text(json.dumps([AWKWARD[:3], AWKWARD[2:]]))
    Path("long.dat").write_text(" ".join(map(str, range(60))))


def run(line, status=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result.stderr if status else result.stdout


def drawn(arguments):
    """The text in each part of an SVG figure, by the kind of part."""
    pytest.importorskip("pygraphviz")
    parts = {"state": [], "transition": [], "weight": []}
    for group in ElementTree.fromstring(run(f"draw {arguments}").encode()).iterfind(".//{*}g"):
        if (kind := group.get("id", "").partition("-")[0]) in parts:
            parts[kind].append("".join(text.text for text in group.iterfind(".//{*}text")))
    return parts


def test_explain_prints_what_the_library_does():
    wanted = fiwa.explain(fiwa.read("paper.dat"), min_count=3, algorithm="eclat")
    assert run("explain paper.dat --min-support 50% --algorithm eclat") == f"{wanted}\n"


@pytest.mark.parametrize(
    "flags", ["--html page.html", "--html -o page.html", "-o page.html", "--html"]
)
def test_explain_writes_the_page(flags):
    printed = run(f"explain paper.dat --min-count 3 {flags}")
    page = printed or Path("page.html").read_text(encoding="utf-8")
    assert page == fiwa.explain(fiwa.read("paper.dat"), min_count=3).to_html()


@pytest.mark.parametrize(
    ("flags", "order"),
    [
        ("--order frequency", "frequency"),
        ("--order 30,4", [30, 4, 1, 2]),
        ("--order eclat=2,1 --order given", [2, 1, 4, 30]),
        ("--order apriori=2,1", "sorted"),
    ],
)
def test_explain_takes_a_list_or_an_order_for_each_algorithm(flags, order):
    Path("numbers.dat").write_text("1 2 30\n4 30 2\n30\n")
    wanted = fiwa.explain("numbers.dat", min_count=1, algorithm="eclat", order=order)
    assert run(f"explain numbers.dat --min-count 1 --algorithm eclat {flags}") == f"{wanted}\n"


def test_explain_takes_a_semiring():
    wanted = fiwa.explain(fiwa.read("paper.dat"), semiring=fiwa.TROPICAL)
    assert run("explain paper.dat --semiring Tropical") == f"{wanted}\n"


def test_explain_reads_sequences():
    Path("s.txt").write_text("1 -1 2 3 -1 -2\n1 -1 2 3 -1 1 -1 -2\n")
    assert re.search(
        r"⟨1 \(2 3\)⟩ +2 ≥ 2 +frequent +suffixes", run("explain s.txt --sequences --min-count 2")
    )
    assert "id-list 1:1 2:1,3" in run("explain s.txt --algorithm spade --min-count 2")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("explain paper.dat", 1, "--min-count"),
        ("explain paper.dat --semiring powerset", 1, "--min-count"),
        ("explain paper.dat --semiring boolean --algorithm eclat", 1, "use wafi, apriori"),
        ("explain long.dat --min-count 1", 1, "--max-steps 2,000"),
        ("explain long.dat --min-count 2 --html kept.svg", 1, "too large to draw"),
        ("explain paper.dat --min-count 2 --html a.html -o b.html", 2, "name the page once"),
        ("explain paper.dat --min-count 2 --sequences --keep-blank", 2, "--keep-blank does not go"),
        ("explain paper.dat --min-count 2 --order b,z", 2, "'z' is not an item"),
        ("explain paper.dat --min-count 2 --order eclat=b,b", 2, "'b' is listed twice"),
        ("explain paper.dat --min-count 2 --order eclat=", 2, "'' is not an item"),
        ("draw long.dat -o kept.svg", 1, "61 states and 60 transitions. Keep fewer"),
        ("draw long.dat --figure extended --max-states 2", 1, "the PWA has over 40 states"),
        ("draw long.dat --figure minimal --max-states 2", 1, "for each of 60 items"),
        ("draw long.dat --figure minimal --max-states 61", 1, "1,830 transitions"),
        ("draw paper.dat --figure deterministic --max-states 15", 1, "over 15 states"),
        ("draw paper.dat --figure merge --split 6", 1, "--split must leave a transaction"),
        ("draw paper.dat --split 2", 2, "--split is for"),
        ("draw paper.dat --min-count 2", 2, "a threshold is for"),
        ("draw paper.dat -o figure.jpg", 2, ".jpg is not one of"),
        ("verify missing.dat", 1, "missing.dat"),
    ],
)
def test_refusals_say_why_and_keep_the_old_file(line, status, message):
    Path("kept.svg").write_text("old")
    assert message in run(line, status)
    assert Path("kept.svg").read_text() == "old"


def test_figure_1():
    parts = drawn("paper.dat")
    weights = dict(zip(map(int, parts["state"]), map(int, parts["weight"]), strict=True))
    assert [weights[state] for state in range(13)] == [6, 4, 4, 2, 1, 1, 1, 2, 2, 2, 2, 1, 1]


def test_figure_2():
    states = drawn("two.dat --figure merge")["state"]
    merged = {"{p0,q0}", "{p1,q1}", "{p2}", "{p3,q2}", "{q3}", "{q4}"}
    assert (len(states), {state for state in states if "{" in state}) == (4 + 5 + 6, merged)


@pytest.mark.parametrize(
    ("arguments", "states"),
    [
        ("three.dat --figure extended", 7),
        ("paper.dat --figure deterministic", 16),
        ("paper.dat --figure deterministic --min-count 3", 11),
        ("paper.dat --figure minimal --min-support 0.5", 9),
        ("paper.dat --figure minimal --min-count 7", 0),
        ("paper.dat --order frequency", 10),
    ],
)
def test_the_other_figures(arguments, states):
    assert len(drawn(arguments)["state"]) == states


@pytest.mark.parametrize("figure", FIGURES)
def test_item_names_stay_text_in_svg(figure):
    labels = drawn(f"awkward.json --figure {figure}")["transition"]
    assert {label.removesuffix("/1") for label in labels} - {"ε"} == set(AWKWARD)


def test_the_suffix_chooses_the_format():
    pytest.importorskip("pygraphviz")
    for name, start in {"a.png": b"\x89PNG", "a.tex": b"% needs", "a.dot": b"digraph"}.items():
        run(f"draw two.dat --figure merge -o {name}")
        assert Path(name).read_bytes().startswith(start)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex on PATH")
def test_latex_sets_every_figure():
    figures = [run(f"draw awkward.json --figure {name} --output-format tikz") for name in FIGURES]
    preamble = r"\documentclass{article}\usepackage{tikz}\usetikzlibrary{arrows,automata}"
    source = "\n".join([preamble, r"\begin{document}", *figures, r"\end{document}"])
    Path("all.tex").write_text(source, encoding="utf-8")
    latex = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], capture_output=True)
    assert latex.returncode == 0, latex.stdout.decode(errors="replace")[-2000:]


def test_verify_reports_and_sets_the_status(monkeypatch):
    assert "checked on all 5 transactions" in run("verify two.dat")
    monkeypatch.setattr(constructions, "occurrences", len)
    run("verify -o report.txt", status=1)
    report = Path("report.txt").read_text(encoding="utf-8")
    assert "FAILS  Corollary 4.7." in report
    assert "counterexample: 12 > 6" in report
