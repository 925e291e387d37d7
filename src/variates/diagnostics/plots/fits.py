"""Fitted distributions beside their data: a histogram, a Q-Q plot and the cdfs."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

import numpy as np

from variates.basics.array_types import Floats
from variates.diagnostics.plots.layers import SAMPLE_COLOUR, Layer, Style, checked_style
from variates.diagnostics.plots.qq import draw_quantiles, thinned
from variates.diagnostics.plots.view import MOST_LABELS, View, finite
from variates.distributions.core.distribution import Distribution
from variates.fitting.data.empirical import Empirical, empirical_of
from variates.fitting.data.observations import Observations
from variates.fitting.likelihood import as_recorded
from variates.inputs.axes import get_axes
from variates.inputs.numbers import describe, whole_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FENCE = 10  # Interquartile ranges: values farther out would squeeze the rest.
_DASHES = "-", "--", "-.", ":"  # Good fits lie on top of each other.
_MARKERS = "o", "x", "+", "1"


def plot_fits(
    fits: Sequence[Distribution],
    data: Observations,
    top: int,
    axes: "Iterable[Axes] | None",
    label: str | None,
    style: Style,
) -> "Figure":
    """The body of `Ranking.plot`."""
    fits, style = fits[: whole_number("top", top, 1)], checked_style(style)
    density, qq, cdf = _panels(axes)
    empirical, view = empirical_of(data), _view(data)
    kept = [(ax, ax.get_xlim(), ax.get_ylim()) for ax in (density, cdf) if ax.has_data()]
    estimate = "Kaplan–Meier" if data.only_right_censored else "Turnbull"
    name = (label or "data") + f" ({estimate})" * data.censored
    tallest = _draw_histogram(density, data, empirical, view, name)
    _draw_empirical(cdf, data, empirical, name)
    levels, values = _quantiles(data, empirical)
    for rank, fit in enumerate(fits):
        d, colour = as_recorded(fit, data), f"C{rank}"
        curve = {"color": colour, "linestyle": _DASHES[rank % 4], **style}
        x = np.unique(np.floor(view.spaced(800))) if data.discrete else view.grid(d)
        heights = finite(d._function("pmf" if data.discrete else "pdf", x))
        dots = {"marker": "o", "markersize": 4} if len(x) <= MOST_LABELS else {}
        Layer(density, fit, None, curve).draw("", x, heights, **dots)
        tallest = max(tallest, min(np.nanmax(heights), 1.5 * tallest))
        layer = Layer(cdf, fit, None, curve)
        line = layer.draw("", x, d.cdf(x), drawstyle="steps-post" if dots else "default")
        line.set_label(layer.name)
        points = {"color": curve["color"], "marker": _MARKERS[rank % 4], "fillstyle": "none"}
        draw_quantiles(Layer(qq, d, None, points), d._function("ppf", levels), values)
    for ax in density, cdf:
        ax.set(xlabel="x", xscale="log" if view.logarithmic else "linear", xlim=_limits(view, data))
    if view.logarithmic:
        bars = [bar.get_height() for bar in density.containers[-1] if bar.get_height() > 0]
        density.set(yscale="log", ylim=(min(bars) / 5, 3 * tallest))
    else:
        density.set_ylim(0, 1.08 * tallest)
    density.set(title="Histogram", ylabel="probability" if data.discrete else "density")
    qq.set(title="Q-Q plot", xlabel="quantile of the fit", ylabel="quantile of the data")
    cdf.set(title="Cumulative distribution", ylabel="P(X ≤ x)", ylim=(-0.03, 1.03))
    for ax, (left, right), (bottom, highest) in kept:
        ax.set_xlim(min(left, ax.get_xlim()[0]), max(right, ax.get_xlim()[1]))
        ax.set_ylim(min(bottom, ax.get_ylim()[0]), max(highest, ax.get_ylim()[1]))
    figure = cast("Figure", cdf.get_figure(root=True))
    if axes is None:
        figure.legend(*cdf.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    else:
        cdf.legend(fontsize="x-small")
    return figure


def _panels(axes: "Iterable[Axes] | None") -> "list[Axes]":
    if axes is None:
        first = get_axes()
        figure = cast("Figure", first.figure)
        first.remove()
        figure.set_size_inches(12, 4.6)
        return [figure.add_subplot(1, 3, place) for place in (1, 2, 3)]
    panels = list(axes) if isinstance(axes, Iterable) else [axes]
    if len(panels) != 3:
        raise ValueError(f"axes must be three, as from plt.subplots(1, 3), got {describe(axes)}")
    return [get_axes(ax) for ax in panels]


def _view(data: Observations) -> View:
    """All of the data, on a log scale if they need one; else less any that are very far out."""
    points, marks = data.typical, data.marks
    low, high = float(marks[0]), float(marks[-1])
    below, above = points.quantile(0.25) - _FENCE * points.spread, points.quantile(0.75)
    above += _FENCE * points.spread
    if low > 0 and high > max(3 * above, 30 * low) and not data.discrete:
        return View(max(low, 1e-100), min(high, 1e100), True, np.empty(0))
    low, high = max(low, below), min(high, above)
    room = (low == high) * max(abs(low) / 10, 1)
    return View(low - room, high + room, False, np.empty(0))


def _limits(view: View, data: Observations) -> tuple[float, float]:
    if view.logarithmic:
        return view.low / 1.1, view.high * 1.1
    margin = max(0.03 * (view.high - view.low), 0.6 * data.discrete)
    return view.low - margin, view.high + margin


def _known(empirical: Empirical) -> tuple[Floats, Floats]:
    """Where the empirical cdf is known. Between these points it is drawn straight."""
    x = np.column_stack([empirical.lows, empirical.highs]).ravel()
    y = np.repeat(empirical.levels, 2)[1:-1]
    return x[np.isfinite(x)], y[np.isfinite(x)]


def _draw_histogram(
    ax: "Axes", data: Observations, empirical: Empirical, view: View, name: str
) -> float:
    """Bars from the empirical cdf, which censored values have a share in; and the tallest."""
    x, y = _known(empirical)
    count = int(np.clip(2 * min(len(empirical.lows), data.size) ** (1 / 3) + 2, 5, 60))
    edges = np.unique(view.spaced(count + 1))
    if data.discrete:
        step = math.ceil((view.high - view.low + 1) / MOST_LABELS)
        edges = np.arange(math.floor(view.low) - 1, view.high + step, step, dtype=np.float64)
    elif not data.exact.total and 1 < len(bins := np.unique(view.within(x))) <= MOST_LABELS:
        edges = bins
    levels = np.interp(edges, x, y)
    levels[0] = y[0] if edges[0] <= x[0] else levels[0]
    heights = np.diff(levels) / np.diff(edges)
    left = edges[:-1] + 0.5 * data.discrete
    ax.bar(
        left,
        heights,
        np.diff(edges),
        align="edge",
        color=SAMPLE_COLOUR,
        ec="white",
        lw=0.5,
        label=name,
    )
    return float(heights.max()) or 1 / (view.high - view.low)


def _draw_empirical(ax: "Axes", data: Observations, empirical: Empirical, name: str) -> None:
    x, y = _known(empirical._replace(lows=empirical.lows + data.discrete))
    shown = thinned(len(x))
    ax.plot(x[shown], y[shown], color=SAMPLE_COLOUR, linewidth=4, label=name)
    bounds = np.append(data.left_censored.values, data.right_censored.values + data.discrete)
    if (bounds := np.sort(bounds[np.isfinite(bounds)])).size:
        bounds = bounds[:: len(bounds) // 200 + 1]
        ax.plot(bounds, np.interp(bounds, x, y), "|", color="0.3", label="censored")


def _quantiles(data: Observations, empirical: Empirical) -> tuple[Floats, Floats]:
    """Levels, and the data's quantiles there: the middle of each step, or the end of each bin."""
    lows, highs, levels = empirical
    exact = highs - lows <= data.discrete
    levels = np.where(exact, (levels[:-1] + levels[1:]) / 2, levels[1:])
    known = np.isfinite(highs) & (np.diff(empirical.levels) > 1e-12) & (levels < 1)
    shown = thinned(int(known.sum()))
    return levels[known][shown], highs[known][shown]
