"""One file that holds the lesson as JSON, in both notations, with its scripts and style.

Items reach the page only through the JSON, and the scripts set them only as text.
"""

from __future__ import annotations

import json
from importlib.resources import files

from fiwa.teaching.lesson import Lesson
from fiwa.teaching.notation import NOTATIONS
from fiwa.teaching.page.content import OWN, content

SCRIPTS = (
    "elements", "trees", "lattice", "frames", "sketches", "story",
    "loop", "runs", "apriori", "fpgrowth", "result", "semirings", "controls",
)  # fmt: skip
"""They share one scope, and each uses only those before it."""


def page(lesson: Lesson, notation: str) -> str:
    """The page. It opens at the semiring or the algorithm that was chosen, or else at the loop."""
    view = OWN if callable(lesson.algorithm) else lesson.algorithm or "loop"
    lessons = {name: content(lesson, lesson.notation(name)) for name in NOTATIONS}
    opening = {
        "view": "semirings" if lesson.semiring else view,
        "notation": notation,
        "semiring": lesson.semiring or "counting",
    }
    whole = {"opening": opening, "lessons": lessons}
    return _asset("page.html").format(
        content=json.dumps(whole, separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("page.css") + _asset("pictures.css"),
        script="\n".join(_asset(f"{name}.js") for name in SCRIPTS),
    )


def _asset(name: str) -> str:
    return files("fiwa.teaching.page").joinpath(name).read_text(encoding="utf-8")
