"""Remake shop.svg: `python docs/images/shop.py`. It needs the draw extra."""

import doctest
from pathlib import Path

HERE = Path(__file__).parent

# The picture is the one that the tutorial's own examples draw, so the two cannot differ.
names = {}
for example in doctest.DocTestParser().get_examples(
    (HERE.parent / "algebra.md").read_text("utf-8")
):
    exec(example.source, names)
(HERE / "shop.svg").write_text(names["picture"], "utf-8")
