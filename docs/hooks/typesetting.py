"""Colour code and turn LaTeX into MathML as the site is built, so that a page fetches nothing."""

import html
import logging
import re

from latex2mathml.converter import convert
from mkdocs.structure.files import File
from pygments.formatters import HtmlFormatter

log = logging.getLogger("mkdocs.hooks")

FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
"""What pymdownx.arithmatex makes of $…$ and $$…$$."""


def on_files(files, config):
    colours = HtmlFormatter(style="default").get_style_defs(".highlight")
    files.append(File.generated(config, "colours.css", content=colours))


def on_page_markdown(markdown, **_):
    return markdown.replace("```python\n>>> ", "```pycon\n>>> ")


def on_page_content(content, page, **_):
    def mathml(match):
        latex = html.unescape(match[2])
        formula = convert(latex, display="block" if match[1] == "div" else "inline")
        if "\\" in formula:  # an unknown command is passed through
            log.warning(f"{page.file.src_uri}: cannot typeset {latex}")
        return formula

    return FORMULA.sub(mathml, content)
