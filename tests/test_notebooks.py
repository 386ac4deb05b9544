"""The notebooks in examples/ run, use public names only, and check their own solutions."""

import re
from pathlib import Path

import pytest

import fiwa

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

NOTEBOOKS = sorted(Path(__file__).parents[1].joinpath("examples").glob("*.ipynb"))


@pytest.fixture(params=NOTEBOOKS, ids=lambda path: path.stem)
def notebook(request):
    return nbformat.read(request.param, as_version=4)


def test_there_are_six():
    assert len(NOTEBOOKS) == 6


def test_it_is_stored_bare_and_uses_public_names(notebook):
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    code = "\n".join(cell.source for cell in cells)
    assert set(re.findall(r"\bfiwa\.(\w+)", code)) <= set(fiwa.__all__)
    assert not re.search(
        r"\._[a-z]|from fiwa|(from|import) (semiring|series|automata|mining)", code
    )


def test_it_ends_with_checked_solutions(notebook):
    start = next(n for n, cell in enumerate(notebook.cells) if "## Exercises" in cell.source)
    exercises, *solutions = notebook.cells[start:]
    assert len(re.findall(r"^\d\. ", exercises.source, re.MULTILINE)) == len(solutions) > 1
    assert all("\nassert " in cell.source for cell in solutions)


def test_it_runs(notebook, tmp_path):
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
