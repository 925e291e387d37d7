"""Run the tutorial and the examples as the site is built, and show what each block gives."""

import contextlib
import io
import itertools
import posixpath
import re

import matplotlib.pyplot as plt
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

_PAGES = ("tutorial.md", "examples/")
_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_STYLE = {"figure.figsize": (7, 3), "figure.constrained_layout.use": True}


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    path = page.file.src_uri
    if not path.startswith(_PAGES):
        return markdown
    names: dict[str, object] = {"__name__": "example"}
    numbers = itertools.count(1)

    def with_output(block: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(block[1], path, "exec"), names)
        parts = [block[0]]
        if text := printed.getvalue():
            parts.append(f"```{{ .text .output .no-copy }}\n{text}```")
        for figure in map(plt.figure, plt.get_fignums()):
            image, target = io.BytesIO(), f"{path.removesuffix('.md')}-{next(numbers)}.png"
            figure.savefig(image, dpi=130)
            files.append(File.generated(config, target, content=image.getvalue()))
            titles = "; ".join(filter(None, (ax.get_title() for ax in figure.axes)))
            parts.append(f"![{titles}]({posixpath.basename(target)})")
        plt.close("all")
        return "\n\n".join(parts)

    plt.switch_backend("agg")
    with plt.rc_context(_STYLE):
        return _BLOCK.sub(with_output, markdown)
