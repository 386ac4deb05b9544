"""The notebooks in examples/ run, use public names only, and have checked solutions."""

import os
import re
from pathlib import Path

import pytest

import fiwa

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

NOTEBOOKS = sorted(Path(__file__).parents[1].joinpath("examples").glob("*.ipynb"))


@pytest.fixture(params=NOTEBOOKS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def notebook(path):
    return nbformat.read(path, as_version=4)


def solutions_of(path):
    return (path.parent / "solutions" / f"{path.stem}.py").read_text("utf-8")


def test_there_are_six():
    assert len(NOTEBOOKS) == 6


def test_it_is_stored_bare_and_uses_public_names(path, notebook):
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    code = "\n".join(cell.source for cell in cells) + solutions_of(path)
    assert set(re.findall(r"\bfiwa\.(\w+)", code)) <= set(fiwa.__all__)
    assert not re.search(
        r"\._[a-z]|from fiwa|(from|import) (semiring|series|automata|mining)", code
    )


def test_it_ends_with_exercises_whose_checked_solutions_are_elsewhere(path, notebook):
    exercises = notebook.cells[-1].source.partition("## Exercises")[2]
    solutions = re.split(r"^# \d\.", solutions_of(path), flags=re.MULTILINE)[1:]
    assert len(re.findall(r"^\d\. ", exercises, re.MULTILINE)) == len(solutions) > 1
    assert all("\nassert " in solution for solution in solutions)
    assert f"`%load solutions/{path.stem}.py`" in exercises


def test_it_runs_and_so_do_its_solutions(path, notebook, tmp_path):
    notebook.cells.append(nbformat.v4.new_code_cell(solutions_of(path)))
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    if folder := os.environ.get("EXECUTED_NOTEBOOKS"):  # for docs/hooks/notebooks.py
        notebook.cells.pop()
        nbformat.write(notebook, Path(folder, path.name))
