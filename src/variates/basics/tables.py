"""Tables of results, for a terminal and for a notebook."""

import html
import math
from collections.abc import Sequence
from typing import TypeAlias

Cells: TypeAlias = Sequence[Sequence[str]]  # The heading, then the rows.


def text_table(title: str, cells: Cells, names: int = 1) -> str:
    """Aligned columns: the first `names` of them to the left, and figures to the right."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if place < names else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in (cells[0], ["-" * width for width in widths], *cells[1:])
    ]
    return "\n".join([title, *lines])


def html_table(title: str, cells: Cells, names: int = 1) -> str:
    """The same table, for `_repr_html_`."""

    def line(tag: str, row: Sequence[str]) -> str:
        sides = ["left" if place < names else "right" for place in range(len(row))]
        pairs = zip(sides, map(html.escape, row), strict=True)
        return "".join(f'<{tag} style="text-align: {side}">{text}</{tag}>' for side, text in pairs)

    rows = "\n".join(f"<tr>{line('td', row)}</tr>" for row in cells[1:])
    return (
        f"<table>\n<caption>{html.escape(title)}</caption>\n"
        f"<thead><tr>{line('th', cells[0])}</tr></thead>\n<tbody>\n{rows}\n</tbody>\n</table>"
    )


def figure(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, with no exponent at everyday sizes."""
    large = math.isfinite(value) and 10**digits <= abs(value) < 1e15
    return f"{value:,.0f}" if large else f"{value + 0.0:,.{digits}g}"
