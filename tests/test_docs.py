"""The examples in the README and the manual run, and print what they show."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fiwa

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    """(language, text, line) for each block that is meant to run."""
    text = page.read_text("utf-8")
    found = re.finditer(r"^```(python|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return [(match[1], match[2], text.count("\n", 0, match.start()) + 1) for match in found]


def run_console(text):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for session in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = session.partition("\n")
        environment = os.environ | {"PATH": path}
        done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        same = doctest.OutputChecker().check_output(shown, done.stdout, FLAGS)
        assert same, f"{command} printed:\n{done.stdout}"


def run_python(text, names, page, line):
    if ">>>" in text:
        test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), line)
        assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
        names.update(test.globs)
    elif "__main__" in text:
        Path("script.py").write_text(text, "utf-8")
        subprocess.run([sys.executable, "script.py"], check=True)
    else:
        exec(compile("\n" * line + text, page, "exec"), names)


def files_written():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch, request):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "page"}
    for language, text, line in blocks(page):
        if '"MUTAG"' in text:  # The rest of the page needs public data.
            Path("MUTAG").symlink_to(request.getfixturevalue("data") / "graphs/MUTAG")
        earlier = files_written()
        if language == "console":
            run_console(text)
        else:
            run_python(text, names, page, line)
        if page.name == "tutorial.md":  # The reader must end with every file that a step made.
            now = files_written()
            assert [path for path in earlier if now.get(path) != earlier[path]] == []


def test_the_readme_links_to_files_that_exist():
    links = re.findall(r"\]\(([^)#]+)", PAGES[0].read_text("utf-8"))
    assert len(links) > 10
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_reference_has_every_public_name_once():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/*.md"))
    named = re.findall(r"^::: (?:fiwa|mining[\w.]*)\.(\w+)$", text, re.MULTILINE)
    assert sorted(named) == fiwa.__all__
