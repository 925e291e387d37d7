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
from variates.diagnostics.plots.style import (
    MOST_STEMS,
    View,
    entitle,
    limit_height,
    name_ticks,
    view_of,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.inputs.axes import get_axes
from variates.inputs.numbers import whole_number
from variates.inputs.sizes import require_memory
from variates.samplers.core.sampler import Envelope
from variates.sources.resolve import SourceLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BYTES_A_POINT = 200
_GOLDEN = (5**0.5 - 1) / 2


def rejection_plot(
    d: Distribution,
    method: str | Method = "rejection",
    *,
    size: int | float = 2000,
    source: SourceLike = None,
    ax: "Axes | None" = None,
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
    ax = get_axes(ax)
    x = envelope.propose(uniforms, size)
    y = uniforms.random(size) * envelope.height(x)
    accepted = y < d._function("pdf" if has_density(d) else "pmf", x)
    draw = _draw_labels if has_labels(d) else _draw_densities if has_density(d) else _draw_masses
    places = draw(ax, d, envelope, x)
    for chosen, name, marker, colour in [
        (accepted, "accepted", "o", "C0"),
        (~accepted, "rejected", "x", "C1"),
    ]:
        label = f"{name} ({chosen.mean():.0%})"
        ax.scatter(places[chosen], y[chosen], 7, colour, marker=marker, linewidths=0.6, label=label)
    ax.set_ylabel("density" if has_density(d) else "probability")
    if ax.get_yscale() == "linear":
        ax.set_ylim(0, 1.15 * ax.get_ylim()[1])  # Room for the legend.
    entitle(ax, d)
    ax.legend(loc="upper center", ncols=2, fontsize="small")
    return ax


def _view(d: Distribution, proposed: Array) -> View:
    """The target, and the proposals up to twice its width away: their tails may be heavy."""
    own = view_of(d)
    reach = 2 * (own.high - own.low)
    return view_of(d, np.clip(proposed, own.low - reach, own.high + reach), 0.005)


def _draw_densities(ax: "Axes", d: Distribution, envelope: Envelope, x: Array) -> Array:
    view = _view(d, x)
    grid = view.grid(d)
    density, top = d._function("pdf", grid), envelope.height(grid)
    _draw_curves(ax, grid, density, top, "pdf")
    # A pole in the envelope is cut off too.
    tallest = np.quantile(envelope.height(view.spaced(200)), 0.99, method="lower")
    limit_height(ax, view, d, density, tallest if np.isfinite(tallest) else 0)
    view.frame(ax, d)
    return x


def _draw_masses(ax: "Axes", d: Distribution, envelope: Envelope, x: Array) -> Array:
    view = _view(d, x)
    values = np.union1d(view.atoms(d), view.within(x))
    width = 0.8 * np.diff(values).min(initial=view.high - view.low)
    _draw_columns(ax, values, width, d._function("pmf", values), envelope.height(values))
    view.frame(ax, d)
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, view.low - width), max(right, view.high + width))
    return _spread(x, width)


def _draw_labels(ax: "Axes", d: Distribution, envelope: Envelope, x: Array) -> Array:
    labels, masses = labels_of(d)
    place_of = {label: place for place, label in enumerate(labels)}
    tops = envelope.height(np.fromiter(labels, object, len(labels)))
    _draw_columns(ax, np.arange(len(labels)), 0.8, masses, tops)
    if len(labels) <= MOST_STEMS // 3:
        name_ticks(ax, labels)
    ax.set_xlabel("value" if len(labels) <= MOST_STEMS // 3 else "place among the labels")
    return _spread(np.array([place_of.get(label, np.nan) for label in x.tolist()]), 0.8)


def _draw_columns(ax: "Axes", x: Array, width: float, masses: Floats, tops: Floats) -> None:
    if len(x) > MOST_STEMS:
        _draw_curves(ax, x, masses, tops, "pmf")
    else:
        sides = np.column_stack([x - width / 2, x + width / 2, np.full(len(x), np.nan)]).ravel()
        _draw_curves(ax, sides, np.repeat(masses, 3), np.repeat(tops, 3), "pmf")
    ax.set_ylim(0, 1.08 * tops.max())


def _draw_curves(ax: "Axes", x: Array, target: Floats, top: Floats, name: str) -> None:
    for curve, style, label in [(target, "-", name), (top, "--", "envelope")]:
        ax.plot(x, np.where(np.isfinite(curve), curve, np.nan), style, color="k", label=label)


def _spread(x: Array, width: float) -> Floats:
    """Points moved evenly across their columns, so that they do not hide each other."""
    spread: Floats = x + width * (np.arange(len(x)) * _GOLDEN % 1 - 0.5)
    return spread
