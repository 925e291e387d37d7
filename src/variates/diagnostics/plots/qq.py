"""A sample's quantiles against a distribution's."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.diagnostics.observations import observed_numbers, single_distribution
from variates.diagnostics.plots.layers import Layer
from variates.distributions.core.distribution import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 2000
_DIAGONAL = "perfect fit"
# Matplotlib's logarithmic ticks overflow well before float64 does.
_NEAREST, _FARTHEST = 1e-50, 1e200


def qq_plot(
    values: Iterable[object],
    d: Distribution,
    *,
    ax: "Axes | None" = None,
    label: str | None = None,
    **style: object,
) -> "Axes":
    """Plot the sorted values against the distribution's quantiles; a good fit follows the diagonal.

    A large sample is thinned to 2,000 points, its extremes among them. Heavy tails get
    logarithmic axes. It needs the `plot` extra.

    Args:
        values: Numbers in any shape.
        d: A distribution of numbers. Its parameters must not be arrays.
        ax: The Matplotlib axes to draw on, or None for a new figure.
        label: The points' name in the legend.
        **style: Matplotlib's arguments for the points, such as `color` or `marker`.

    Examples:
        >>> distribution = vt.Gamma(2)
        >>> vt.qq_plot(distribution.sample(500, source=1), distribution).get_ylabel()
        'sample quantile'
    """
    d = single_distribution(d)
    d.support()  # Labels have no quantiles, and this says so.
    ordered = np.sort(observed_numbers(values, d))
    ranks = thinned(len(ordered))
    x, y = d.ppf((ranks + 0.5) / len(ordered)), ordered[ranks].astype(np.float64)
    layer = Layer(ax, d, label, style)
    draw_quantiles(layer, x, y)
    return layer.finish({"loc": "upper left"})


def draw_quantiles(layer: Layer, x: Floats, y: Floats) -> None:
    """Points, with a diagonal and a scale that serve all those on the axes."""
    ax, drawable = layer.ax, (np.abs(x) < _FARTHEST) & (np.abs(y) < _FARTHEST)
    hidden = "" if drawable.all() else f" ({np.mean(~drawable):.0%} too large to draw)"
    earlier = [np.ravel(old.line.get_xydata()) for old in layer.earlier]
    both = np.concatenate([x[drawable], y[drawable], *earlier, [] if drawable.any() else [0]])
    if any(each.distribution and np.isinf(each.distribution._ends).any() for each in layer.layers):
        _choose_scale(ax, both)
    layer.draw(
        f"sample{hidden}", x[drawable], y[drawable], linestyle="none", marker="o", markersize=4
    )
    for line in ax.lines[:]:
        if line.get_label() == _DIAGONAL:
            line.remove()
    ends = [both.min(), both.max()]
    ax.plot(ends, ends, color="0.3", linewidth=1, label=_DIAGONAL)
    ax.set(xlabel="quantile of the distribution", ylabel="sample quantile")


def thinned(size: int) -> Ints:
    """Ranks from 0 to `size` − 1, dense at the ends, and few enough to draw."""
    if size <= _MOST_POINTS:
        return np.arange(size)
    tail = np.geomspace(1, size / 10, _MOST_POINTS // 4) - 1
    body = np.linspace(0, size - 1, _MOST_POINTS // 2)
    return np.unique(np.concatenate([tail, body, size - 1 - tail]).round().astype(np.int64))


def _choose_scale(ax: "Axes", points: Floats) -> None:
    """Logarithmic axes where linear ones would squeeze most points into a corner."""
    distinct = np.unique(points)
    lower, upper = np.quantile(distinct, [0.25, 0.75]).tolist()
    if distinct[-1] - distinct[0] <= 30 * (upper - lower) and ax.get_xscale() == "linear":
        return
    if distinct[0] > _NEAREST:
        ax.set(xscale="log", yscale="log")
        return
    typical = np.clip(np.median(np.abs(distinct)), 1e-20, 1e20)
    for set_scale in (ax.set_xscale, ax.set_yscale):
        set_scale("symlog", linthresh=10 ** np.floor(np.log10(typical)))
    ax.locator_params(numticks=8)
