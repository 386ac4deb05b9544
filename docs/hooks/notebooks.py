"""Put each notebook on the site with its output, and all their solutions on one page.

The notebooks are run here, unless the tests have left them in the folder EXECUTED_NOTEBOOKS.
"""

import html
import os
import tempfile
from pathlib import Path
from urllib.parse import quote

import nbclient
import nbformat
from mkdocs.structure.files import File


def on_files(files, config):
    def add(name, text):
        files.append(File.generated(config, f"notebooks/{name}", content=text))

    examples = Path(config.config_file_path).with_name("examples")
    solutions = ["# Solutions", "Each uses the names that its notebook defines."]
    for path in sorted(examples.glob("*.ipynb")):
        cells = executed(path).cells
        links = f"[The solutions](solutions.md#{path.stem}) · [Download the notebook]({path.name})"
        parts = [part for cell in cells for part in as_markdown(cell)]
        add(f"{path.stem}.md", "\n\n".join([*parts, links]))
        add(path.name, path.read_bytes())
        title = cells[0].source.partition("\n")[0]
        code = (examples / "solutions" / f"{path.stem}.py").read_text("utf-8")
        solutions += [f"#{title} {{#{path.stem}}}", fenced(code)]
    add("solutions.md", "\n\n".join(solutions))


def executed(path):
    if folder := os.environ.get("EXECUTED_NOTEBOOKS"):
        return nbformat.read(Path(folder, path.name), as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.read(path, as_version=4)
        return nbclient.NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()


def as_markdown(cell):
    if cell.cell_type == "markdown":
        return [cell.source]
    printed = "".join(each.text for each in cell.outputs if each.get("name") == "stdout")
    shown = [richest(each.data) for each in cell.outputs if "data" in each]
    return [fenced(cell.source), *([plain(printed)] if printed else []), *shown]


def richest(data):
    """An output in the form that Jupyter would choose."""
    if "image/svg+xml" in data:
        return picture(f"image/svg+xml,{quote(data['image/svg+xml'])}")
    if "image/png" in data:
        return picture(f"image/png;base64,{data['image/png'].strip()}")
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    if "text/latex" in data:
        return data["text/latex"] + "\n{.output}"
    return plain(data["text/plain"])


def picture(data):
    return f'<div class="output"><img alt="The output of the code above" src="data:{data}"></div>'


def plain(text):
    return f'<pre class="output">{html.escape(text.rstrip())}</pre>'


def fenced(code):
    return f"```python\n{code.rstrip()}\n```"
