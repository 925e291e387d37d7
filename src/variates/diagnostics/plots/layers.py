"""One call's drawing on axes that may hold others: its style, its legend entries and its limits."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from variates.basics.titles import title_of
from variates.distributions.core.distribution import Distribution
from variates.inputs.axes import get_axes

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.container import BarContainer
    from matplotlib.lines import Line2D

Style: TypeAlias = Mapping[str, object]

SAMPLE_COLOUR = "0.75"
TITLE_WIDTH = 70

_LEGEND_WIDTH = 44
_ATTRIBUTE = "_variates_layer"


def plain(text: object) -> str:
    """Text that Matplotlib will not read as a formula."""
    return str(text).replace("$", r"\$")


def checked_style(style: Style, bars: bool = False) -> dict[str, object]:
    """Arguments for a line, or for bars, under their full names. It opens no figure."""
    try:
        from matplotlib import cbook, lines, patches
    except ImportError:
        get_axes()  # This names the extra.
        raise
    artist = patches.Rectangle((0, 0), 1, 1) if bars else lines.Line2D([], [])
    full = cbook.normalize_kwargs(dict(style), type(artist))
    for name, value in full.items():
        if not hasattr(artist, f"set_{name}"):
            raise TypeError(
                f"plot got {name!r}, which is neither one of its arguments nor one of "
                "Matplotlib's style arguments, such as color, linestyle or alpha"
            )
        artist.update({name: value})
    return full


class Layer:
    """A plot's main line and what goes with it. The line carries it, so later plots can find it.

    Alone, a layer names its subject in the title, and its parts by their roles ("pdf", "sample").
    With others, the subjects move to the legend, and each sample takes its line's colour.
    """

    line: "Line2D"
    stems: ArrayLike = ()  # Where they stand.

    def __init__(
        self, ax: "Axes | None", subject: Distribution | str, label: str | None, style: Style
    ) -> None:
        self.style, self.label = checked_style(style), label
        self.ax = ax = get_axes(ax)
        self.distribution = None if isinstance(subject, str) else subject
        self.name = plain(subject if isinstance(subject, str) else title_of(subject, TITLE_WIDTH))
        self.earlier: list[Layer] = [
            layer for line in ax.lines if (layer := getattr(line, _ATTRIBUTE, None))
        ]
        self.kept = {"x": ax.get_xlim(), "y": ax.get_ylim()} if ax.has_data() else {}
        self.role, self.categories = "", list[object]()
        self.twin: Axes | None = next((old.twin for old in self.earlier if old.twin), None)
        self._parts: list[tuple[Artist | BarContainer, str]] = []
        self._text = ""

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()  # A figure can be pickled even if its distribution cannot.

    @property
    def layers(self) -> list["Layer"]:
        """All that are on the axes."""
        return [*self.earlier, self]

    def draw(self, role: str, *coordinates: ArrayLike, **defaults: object) -> "Line2D":
        """The main line, in the user's style."""
        style = defaults | self.style
        # Only a line with no colour of its own takes the next one of the axes' cycle.
        (self.line,) = self.ax.plot(*coordinates, color="k" if "color" in style else None)
        self.line.update(style)
        self.role = role
        setattr(self.line, _ATTRIBUTE, self)
        return self.line

    def add(self, part: "Artist | BarContainer", role: str) -> None:
        """Give a legend entry to something else that was drawn."""
        self._parts.append((part, role))

    def show(self, axis: str, low: float, high: float) -> None:
        """Set the "x" or "y" limits, without losing what was in view before."""
        ends = low, high, *self.kept.get(axis, ())
        self.ax.set(**{f"{axis}lim": (min(ends), max(ends))})

    def name_heights(self, text: str) -> None:
        """Label the y axis, which may now measure two things."""
        names = self.ax.get_ylabel().split(" or ") if self.earlier else []
        self.ax.set_ylabel(" or ".join(dict.fromkeys(filter(None, [*names, text]))))

    def finish(self, legend: Style | None) -> "Axes":
        """Write the title, unless the user has, and a legend with these options, if any."""
        ax, names = self.ax, {layer.name for layer in self.layers}
        if ax.get_title() in ("", *names):
            small = {"fontsize": "medium"} if len(self.name) > 56 else {}
            ax.set_title(self.name if len(names) == 1 else "", small)
        repeats = Counter[str]()
        for layer in self.layers:
            text = layer.role if len(names) == 1 else textwrap.fill(layer.name, _LEGEND_WIDTH)
            if len(names) > 1 and any(
                o.name == layer.name and o.role != layer.role for o in self.layers
            ):
                text = f"{text}: {layer.role}"
            repeats[text] += layer.label is None
            text += f" #{repeats[text]}" * (repeats[text] > 1)
            layer._rename(text if layer.label is None else str(layer.label), bool(self.earlier))
        if legend is not None:
            crowded = {"fontsize": "small", "ncols": 1} if self.earlier else {}
            ax.legend(**{**legend, **crowded}).set_in_layout(False)
        return ax

    def _rename(self, text: str, overlaid: bool) -> None:
        if self._text and self.line.get_label() != self._text:  # The user has renamed it.
            text = str(self.line.get_label())
        else:
            self.line.set_label(text)
            self._text = text
        for part, role in self._parts:
            number = f" #{len(self.earlier) + 1}" * bool(self.earlier)
            part.set_label(f"sample, {text}" if overlaid and role == "sample" else role + number)
            if overlaid and role in ("sample", "mean"):
                alpha = 0.3 if role == "sample" else 1
                for artist in part if isinstance(part, tuple) else [part]:
                    artist.update({"color": self.line.get_color(), "alpha": alpha})
                    artist.update({"linewidth": 0} if isinstance(part, tuple) else {})
