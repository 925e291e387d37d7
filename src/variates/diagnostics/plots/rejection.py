"""The points that a rejection sampler throws under its envelope."""

from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.diagnostics.observations import (
    has_density,
    has_labels,
    labels_of,
    single_distribution,
)
from variates.diagnostics.plots.layers import Layer
from variates.diagnostics.plots.view import (
    MOST_STEMS,
    View,
    finite,
    limit_height,
    name_ticks,
    shared_view,
    view_of,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import whole_number
from variates.inputs.sizes import require_memory
from variates.samplers.core.sampler import Envelope
from variates.sources.resolve import SourceLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BYTES_A_POINT = 200
_GOLDEN = (5**0.5 - 1) / 2


@explains_keywords
def rejection_plot(
    d: Distribution,
    method: str | Method = "rejection",
    *,
    size: int | float = 2000,
    source: SourceLike = None,
    ax: "Axes | None" = None,
    label: str | None = None,
    **style: object,
) -> "Axes":
    """Throw points under a rejection method's envelope, and show which of them are accepted.

    Each point is a draw from the method's proposal at a uniform height under the envelope. It is
    accepted if it is also under the pdf or pmf. It needs the `plot` extra.

    Args:
        d: The distribution. Its parameters must not be arrays.
        method: `"rejection"`, or a `Rejection` with your own proposal.
        size: The number of points, accepted and rejected together.
        source: Anything that `source=` takes. It is advanced.
        ax: The Matplotlib axes to draw on, or None for a new figure.
        label: The name of the pdf or pmf in the legend.
        **style: Matplotlib's arguments for that curve, such as `color` or `linewidth`.

    Examples:
        >>> vt.rejection_plot(vt.Triangular(0, 1, 4), source=1).get_ylabel()
        'density'
    """
    d = single_distribution(d)
    size = whole_number("size", size, 1)
    require_memory(size * _BYTES_A_POINT, f"size {size}")
    sampler = d.sampler(method)
    envelope = sampler._envelope
    if envelope is None:
        raise ValueError(
            f"method must be one that has an envelope over the pdf or pmf, got {sampler.method!r}; "
            "a discrete or continuous distribution can take Rejection(proposal)"
        )
    uniforms = sampler._admit(source)
    layer = Layer(ax, d, label, style)
    x = envelope.propose(uniforms, size)
    y = uniforms.random(size) * envelope.height(x)
    accepted = y < d._function("pdf" if has_density(d) else "pmf", x)
    draw = _draw_labels if has_labels(d) else _draw_densities if has_density(d) else _draw_masses
    places, ax = draw(layer, d, envelope, x), layer.ax
    for chosen, name, marker in (accepted, "accepted", "o"), (~accepted, "rejected", "x"):
        colour = f"C{2 * len(layer.earlier) + (marker == 'x')}"
        points = ax.scatter(places[chosen], y[chosen], 7, colour, marker=marker, linewidths=0.6)
        layer.add(points, f"{name} ({chosen.mean():.0%})")
    layer.name_heights("density" if has_density(d) else "probability")
    if ax.get_yscale() == "linear":
        ax.set_ylim(0, 1.15 * ax.get_ylim()[1])  # Room for the legend.
    return layer.finish({"loc": "upper center", "ncols": 2, "fontsize": "small"})


def _view(layer: Layer, d: Distribution, proposed: Array) -> View:
    """The target, and the proposals up to twice its width away: their tails may be heavy."""
    own = view_of(d)
    reach = 2 * (own.high - own.low)
    return shared_view(layer, d, np.clip(proposed, own.low - reach, own.high + reach), 0.005)


def _draw_densities(layer: Layer, d: Distribution, envelope: Envelope, x: Array) -> Array:
    view = _view(layer, d, x)
    grid = view.grid(d)
    density, top = d._function("pdf", grid), envelope.height(grid)
    _draw_curves(layer, grid, density, top, "pdf")
    # A pole in the envelope is cut off too.
    tallest = np.quantile(envelope.height(view.spaced(200)), 0.99, method="lower")
    limit_height(layer, view, d, density, tallest if np.isfinite(tallest) else 0)
    view.frame(layer, d)
    return x


def _draw_masses(layer: Layer, d: Distribution, envelope: Envelope, x: Array) -> Array:
    view = _view(layer, d, x)
    values = np.union1d(view.atoms(d), view.within(x))
    width = 0.8 * np.diff(values).min(initial=view.high - view.low)
    _draw_columns(layer, values, width, d._function("pmf", values), envelope.height(values))
    view.frame(layer, d)
    left, right = layer.ax.get_xlim()
    layer.ax.set_xlim(min(left, view.low - width), max(right, view.high + width))
    return _spread(x, width)


def _draw_labels(layer: Layer, d: Distribution, envelope: Envelope, x: Array) -> Array:
    labels, masses = labels_of(d)
    place_of = {label: place for place, label in enumerate(labels)}
    tops = envelope.height(np.fromiter(labels, object, len(labels)))
    _draw_columns(layer, np.arange(len(labels)), 0.8, masses, tops)
    if len(labels) <= MOST_STEMS // 3:
        name_ticks(layer.ax, labels)
    layer.ax.set_xlabel("value" if len(labels) <= MOST_STEMS // 3 else "place among the labels")
    return _spread(np.array([place_of.get(label, np.nan) for label in x.tolist()]), 0.8)


def _draw_columns(layer: Layer, x: Array, width: float, masses: Floats, tops: Floats) -> None:
    if len(x) > MOST_STEMS:
        _draw_curves(layer, x, masses, tops, "pmf")
    else:
        sides = np.column_stack([x - width / 2, x + width / 2, np.full(len(x), np.nan)]).ravel()
        _draw_curves(layer, sides, np.repeat(masses, 3), np.repeat(tops, 3), "pmf")
    layer.show("y", 0, 1.08 * tops.max())


def _draw_curves(layer: Layer, x: Array, target: Floats, top: Floats, name: str) -> None:
    colour = f"C{2 * len(layer.earlier)}" if layer.earlier else "k"
    line = layer.draw(name, x, finite(target), color=colour)
    layer.add(layer.ax.plot(x, finite(top), "--", color=line.get_color())[0], "envelope")


def _spread(x: Array, width: float) -> Floats:
    """Points moved evenly across their columns, so that they do not hide each other."""
    spread: Floats = x + width * (np.arange(len(x)) * _GOLDEN % 1 - 0.5)
    return spread
