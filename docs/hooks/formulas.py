"""Turn LaTeX into MathML as the site is built, so that reading it needs no script or network."""

import html
import re

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def _mathml(match: re.Match[str]) -> str:
    display = "block" if match[1] == "div" else "inline"
    return convert(html.unescape(match[2]), display=display)


def on_page_content(content: str, **_: object) -> str:
    return _FORMULA.sub(_mathml, content)
