"""A plot as a file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from fiwa_runtime.destination import check_writable, open_output
from fiwa_runtime.errors import FiwaError, import_extra
from mining.display.figures import image

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Raises now what would keep it from being drawn."""
    if (suffix := Path(path).suffix.lower().removeprefix(".")) not in FORMATS:
        raise FiwaError(f"a plot is saved as .png, .svg or .pdf, not as {os.fspath(path)!r}")
    import_extra("matplotlib", "draw")
    check_writable(path)
    return suffix


def saved(figure: Figure, path: str | os.PathLike[str] | None) -> Figure:
    """A figure, saved if there is a path."""
    if path is not None:
        content = image(figure, format_of(path))
        with open_output(path) as file:
            file.write(content)
    return figure
