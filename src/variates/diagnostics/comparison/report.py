"""The result of `compare`, and its tables."""

import html
import math
import textwrap
from typing import TYPE_CHECKING, NamedTuple

import attrs
import numpy as np

from variates.diagnostics.plots.layers import checked_style, plain
from variates.distributions.core.typevars import SomeValue
from variates.inputs.axes import get_axes
from variates.inputs.frames import data_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NAMES = ("method", "source")
_FIGURES = ("size", "ns/variate", "set-up ms", "uniforms", "acceptance", "p-value")
_PAGE_WIDTH = 100
_NARROWEST_NOTE = 50


class Row(NamedTuple):
    """One method on one source. If the pair cannot work, `size` is 0 and the figures are NaN.

    Attributes:
        method: The method's name or label.
        source: The source's label.
        size: The variates drawn, fewer than asked for if the method is slow.
        ns_per_variate: The best time of up to five runs, the source's share included.
        setup_seconds: The time to build the sampler and its tables.
        uniforms_per_variate: The mean number of uniforms used.
        acceptance: The share of attempts that gave a variate.
        p_value: From `goodness_of_fit`.
        note: Why the pair cannot work, or that it fits poorly; else empty.
    """

    method: str
    source: str
    size: int = 0
    ns_per_variate: float = math.nan
    setup_seconds: float = math.nan
    uniforms_per_variate: float = math.nan
    acceptance: float = math.nan
    p_value: float = math.nan
    note: str = ""


@attrs.frozen(repr=False)
class Comparison:
    """What `compare` measured. It prints as a table, and shows as one in a notebook.

    Attributes:
        title: The distribution that was sampled.
        rows: A named tuple for each method and source.
    """

    title: str
    rows: tuple[Row, ...]

    def to_pandas(self) -> SomeValue:
        """The rows as a pandas DataFrame, the same as `pandas.DataFrame(result.rows)`."""
        return data_frame(self.rows)

    def plot(
        self, *, ax: "Axes | None" = None, label: str | None = None, **style: object
    ) -> "Axes":
        """Draw a bar for the time of each row, below any that `ax` has. It needs the `plot` extra.

        `label` goes before the methods' names, and `style` is Matplotlib's arguments for the bars.
        """
        style, ax = checked_style(style, bars=True), get_axes(ax)
        earlier = [tick.get_text() for tick in ax.get_yticklabels()] if ax.containers else []
        methods = list(dict.fromkeys(row.method for row in self.rows))
        sources = list(dict.fromkeys(row.source for row in self.rows))
        groups = {str(bars.get_label()): bars for bars in ax.containers}
        thickness = 0.8 / len(sources)
        for index, source in enumerate(sources):
            rows = [row for row in self.rows if row.source == source]
            offset = len(earlier) + (index + 0.5) * thickness - 0.4
            places = [methods.index(row.method) + offset for row in rows]
            bars = ax.barh(places, [row.ns_per_variate for row in rows], thickness)
            bars.set_label(name := plain(source))
            groups.setdefault(name, bars)
            for bar, place, row in zip(bars, places, rows, strict=True):
                bar.update({"facecolor": f"C{list(groups).index(name)}", **style})
                _label_bar(ax, place, row)
        _set_time_axis(ax, any("poor fit" in text.get_text() for text in ax.texts))
        prefix = label or (self.title if earlier else "")
        names = earlier + [plain(f"{prefix}: " * bool(prefix) + method) for method in methods]
        ax.set_yticks(range(len(names)), names)
        ax.set(
            ylabel="method",
            ylim=(len(names) - 0.5, -0.5),
            title=ax.get_title() or plain(self.title),
        )
        ax.legend(
            groups.values(), groups, title="source", loc=2, bbox_to_anchor=(1, 1), fontsize="small"
        )
        return ax

    def __repr__(self) -> str:
        table = [(*_NAMES, *_FIGURES), *((*_names(row), *_figures(row)) for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]

        def aligned(cells: tuple[str, ...]) -> str:
            return "  ".join(
                cell.ljust(width) if place < len(_NAMES) else cell.rjust(width)
                for place, (cell, width) in enumerate(zip(cells, widths, strict=False))
            )

        lines = [self.title, aligned(table[0]), "  ".join("-" * width for width in widths)]
        for row, cells in zip(self.rows, table[1:], strict=True):
            names = aligned(_names(row)) + "  "
            blank = " " * len(names)
            note = textwrap.wrap(row.note, max(_PAGE_WIDTH - len(names), _NARROWEST_NOTE))
            lines.append(aligned(cells) if row.size else names + "".join(note[:1]))
            lines.extend(blank + line for line in (note if row.size else note[1:]))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        noted = any(row.size and row.note for row in self.rows)

        def cells(tag: str, texts: tuple[str, ...], align: str = "left", span: int = 1) -> str:
            start = f'<{tag} style="text-align: {align}"' + (f' colspan="{span}"' * (span > 1))
            return "".join(f"{start}>{html.escape(text)}</{tag}>" for text in texts)

        def body(row: Row) -> str:
            if not row.size:
                return cells("td", (row.note,), span=len(_FIGURES) + noted)
            return cells("td", _figures(row), "right") + cells("td", (row.note,) * noted)

        head = cells("th", _NAMES) + cells("th", _FIGURES, "right") + cells("th", ("note",) * noted)
        rows = "\n".join(f"<tr>{cells('td', _names(row))}{body(row)}</tr>" for row in self.rows)
        return (
            f"<table>\n<caption>{html.escape(self.title)}</caption>\n"
            f"<thead><tr>{head}</tr></thead>\n<tbody>\n{rows}\n</tbody>\n</table>"
        )


def _names(row: Row) -> tuple[str, ...]:
    return " ".join(row.method.split()), " ".join(row.source.split())


def _figures(row: Row) -> tuple[str, ...]:
    if not row.size:
        return ("",) * len(_FIGURES)
    return (
        f"{row.size:,}",
        f"{row.ns_per_variate:,.1f}",
        f"{1e3 * row.setup_seconds:,.3f}",
        f"{row.uniforms_per_variate:,.2f}",
        _share(row.acceptance),
        _share(row.p_value),
    )


def _share(value: float) -> str:
    return f"{value:.3f}" if value >= 0.001 else f"{value:.0e}" if value else "0"


def _set_time_axis(ax: "Axes", long_labels: bool) -> None:
    widths = [bar.get_width() for bars in ax.containers for bar in bars]
    times = np.array([width for width in widths if width > 0] or [1.0])
    room = 0.5 if long_labels else 0.2
    if (ratio := times.max() / times.min()) > 50:
        ax.set(xscale="log", xlim=(times.min() / 2, times.max() * (2 * ratio) ** room))
    else:
        ax.set_xlim(0, (1 + room) * times.max())
    ax.set_xlabel("nanoseconds a variate")


def _label_bar(ax: "Axes", place: float, row: Row) -> None:
    text = _figures(row)[1] + ", poor fit" * bool(row.note) if row.size else "cannot work"
    x, frame = (row.ns_per_variate, "data") if row.size else (0, "axes fraction")
    ax.annotate(
        text,
        (x, place),
        xytext=(3, 0),
        xycoords=(frame, "data"),
        textcoords="offset points",
        va="center",
        fontsize="small",
    )
