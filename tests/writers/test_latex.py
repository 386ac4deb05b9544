"""LaTeX output compiles, or its first line names the engine that it needs."""

import shutil
import subprocess

import pytest

import fiwa
from automata.pwa.paper import subsequence_automaton
from series.text.escaping import in_math, in_text, naming_engine

ITEMS = ["age≥65", "α", "a--b", "[x]", "crème"]
PACKAGES = r"\usepackage{amsmath,tikz,booktabs,tabularx}\usetikzlibrary{arrows,automata}"


def sources(items):
    study = fiwa.compare_semirings([items], {"n": {"semiring": fiwa.COUNTING}}, repeats=1, shown=40)
    automaton = subsequence_automaton([([item], 1) for item in items], fiwa.COUNTING)
    return [study.to_latex(), automaton.to_tikz()]


def test_symbols_are_spelt_out_and_hyphens_stay_apart():
    for source in sources(ITEMS):
        assert all(part in source for part in (r"age$\geq$65", r"$\alpha$", "a-{}-b", "crème"))
        assert "lualatex" not in source
    assert in_math("α--β") == r"{\alpha }\text{-}\text{-}{\beta }"


def test_other_scripts_name_their_engine():
    for source in sources(["茶", "ą"]):
        first = source.partition("\n")[0]
        assert first.startswith("% needs lualatex or xelatex")
        assert {"茶", "ą"} <= set(first)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_sets_whatever_names_no_other_engine(tmp_path):
    if subprocess.run(["kpsewhich", "tikz.sty", "booktabs.sty"], check=False).returncode:
        pytest.skip("needs TikZ and booktabs")
    signs = [*filter(str.isprintable, map(chr, range(33, 0x2800)))]
    lines = [f"{in_text(sign)} ${in_math(sign)}$" for sign in signs]
    body = "\n".join([line for line in lines if naming_engine(line) == line] + sources(ITEMS))
    document = rf"\documentclass{{article}}{PACKAGES}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "a.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert run.returncode == 0, run.stdout.decode(errors="replace")
