"""A distribution's pmf, pdf or cdf, over a sample's."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.diagnostics.observations import (
    has_density,
    has_labels,
    labels_of,
    observed_labels,
    observed_numbers,
    single_distribution,
)
from variates.diagnostics.plots.layers import SAMPLE_COLOUR, Layer
from variates.diagnostics.plots.view import (
    MOST_LABELS,
    MOST_STEMS,
    View,
    finite,
    limit_height,
    name_ticks,
    shared_view,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import unknown_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_KINDS = ("density", "cdf")
_SIDESTEP = 4 / 72  # Inches between the stems of one plot and the next.


def plot_distribution(
    d: Distribution,
    values: object,
    *,
    kind: str,
    ax: "Axes | None",
    label: str | None = None,
    **style: object,
) -> "Axes":
    """The body of `Distribution.plot`."""
    d = single_distribution(d)
    if kind not in _KINDS:
        raise unknown_name("kind", kind, _KINDS)
    if has_labels(d) and kind == "density":
        labels = None if values is None else observed_labels(values, d)
        layer = Layer(ax, d, label, style)
        _draw_labels(layer, d, labels)
    else:
        d.support()  # Labels have no cdf, and this says so.
        sample = None if values is None else np.sort(observed_numbers(values, d)).astype(float)
        layer = Layer(ax, d, label, style)
        d = _drawable(d)
        view = shared_view(layer, d, sample)
        draw = _draw_cdf if kind == "cdf" else _draw_density if has_density(d) else _draw_masses
        draw(layer, d, view, sample)
        view.frame(layer, d)
    if layer.twin:
        return layer.finish({"loc": "upper right", "ncols": 2})
    return layer.finish({"loc": "lower right" if layer.role == "cdf" else "best"})


def _drawable(d: Distribution) -> Distribution:
    """A stand-in for a sum whose atoms are too many to list, and slow to search."""
    if (points := d._weighted_points) is None or points.sketch is None:
        return d
    with np.errstate(all="ignore"):
        values, masses = points.sketch()
    return Categorical(masses[masses > 0], values[masses > 0].astype(d._dtype))


def _draw_cdf(layer: Layer, d: Distribution, view: View, sample: Floats | None) -> None:
    x = view.grid(d)
    if not view.logarithmic:  # Past the axis's margins, so that the first and last steps show.
        margin = max(view.high - view.low, d._on_integers)
        outside = np.linspace(0, margin, 400)[1:]
        x = np.concatenate([view.low - outside[::-1], [np.nextafter(view.low, -np.inf)], x])
        x = np.concatenate([x, view.high + outside])
    if sample is not None:
        steps = np.union1d(x, view.within(sample[:: len(sample) // 2000 + 1]))
        shares = sample.searchsorted(steps, "right") / len(sample)
        (line,) = layer.ax.step(steps, shares, where="post", color=SAMPLE_COLOUR, linewidth=4)
        layer.add(line, "sample")
    layer.draw("cdf", x, d.cdf(x), drawstyle="default" if has_density(d) else "steps-post")
    layer.name_heights("P(X ≤ x)")
    if layer.ax.get_yscale() == "linear":
        layer.show("y", -0.03, 1.03)


def _draw_density(layer: Layer, d: Distribution, view: View, sample: Floats | None) -> None:
    atoms, tallest = view.atoms(d), 0.0
    if sample is not None:
        rest = sample[d._function("pmf", sample) == 0]
        edges = np.unique(view.spaced(_bin_count(sample) + 1))
        heights = np.histogram(rest, edges)[0] / len(sample) / np.diff(edges)
        tallest = _draw_histogram(layer, edges, heights)
    x = view.grid(d)
    curve = view.density(d, x)
    layer.draw("pdf", x, finite(curve))
    layer.name_heights("density")
    limit_height(layer, view, d, curve, tallest)
    if atoms.size:
        _draw_atoms(layer, atoms, d._function("pmf", atoms), sample)


def _draw_atoms(layer: Layer, atoms: Floats, masses: Floats, sample: Floats | None) -> None:
    """Masses and densities have different units, so the atoms get their own scale."""
    ax, colour = layer.ax, layer.line.get_color()
    twin = layer.twin = layer.twin or ax.twinx()
    (dots,) = twin.plot(atoms, masses, "o", markersize=_dot_size(atoms), color=colour)
    layer.add(ax.plot([], [], "o", color=colour)[0], "pmf (right axis)")
    if len(atoms) <= MOST_STEMS:
        _draw_stems(layer, twin, dots)
        if sample is not None:
            twin.plot(atoms, _shares_at(atoms, sample), "_", color="0.4", ms=14, mew=2)
            layer.add(ax.plot([], [], "_", color="0.4", ms=14, mew=2)[0], "sample at atoms")
    # The legend cannot see the stems, so it gets a clear band above them.
    twin.set(ylabel="probability of an atom", ylim=(0, 1.6 * twin.dataLim.y1))
    if ax.get_yscale() == "linear":
        ax.set_ylim(0, 1.2 * ax.get_ylim()[1])


def _draw_masses(layer: Layer, d: Distribution, view: View, sample: Floats | None) -> None:
    atoms = view.atoms(d)
    if len(atoms) > MOST_STEMS:
        return _draw_crowded_masses(layer, d, view, sample, atoms)
    shares = np.zeros(1)
    if sample is not None:
        seen = np.unique(view.within(sample))
        places = np.union1d(atoms, seen) if len(seen) <= 2 * MOST_STEMS else atoms
        span, shares = view.high - view.low, _shares_at(places, sample)
        width = max(0.8 * np.diff(places).min(initial=min(span, max(span / 10, 1))), span / 200)
        layer.add(layer.ax.bar(places, shares, width, color=SAMPLE_COLOUR), "sample")
    return _draw_pmf(layer, atoms, d._function("pmf", atoms), shares.max(initial=0))


def _draw_crowded_masses(
    layer: Layer, d: Distribution, view: View, sample: Floats | None, atoms: Floats
) -> None:
    """Too many values for a stem each: a curve if the pmf is smooth on the integers, else bins."""
    edges, tallest = view.spaced(61 if sample is None else _bin_count(sample) + 1), 0.0
    average = np.diff(d.cdf(edges)).max() / (edges[1] - edges[0])
    smooth = d._on_integers and d._function("pmf", atoms).max() < 1.9 * average
    if smooth:
        edges = np.unique(np.append(np.floor(edges[:-1]) - 0.5, view.high + 0.5))
        x = np.unique(np.floor(view.grid(d)))
        y = d._function("pmf", x)
    else:
        edges[0] = np.nextafter(edges[0], -np.inf)
        x, y = np.repeat(edges, 2)[1:-1], np.repeat(np.diff(d.cdf(edges)), 2)
    if sample is not None:
        shares = np.diff(sample.searchsorted(edges, "right")) / len(sample)
        tallest = _draw_histogram(layer, edges, shares / np.diff(edges) if smooth else shares)
    layer.draw("pmf", x, y)
    layer.name_heights("probability" if smooth else "probability of a bin")
    layer.show("y", 0, 1.08 * max(y.max(), tallest))


def _draw_labels(layer: Layer, d: Distribution, sample: Sequence[object] | None) -> None:
    known, masses = labels_of(d)
    seen = Counter(sample)
    mass_of: dict[object, float] = dict(zip(known, masses.tolist(), strict=True))
    own = every = list({**mass_of, **seen})
    if len(every) > MOST_LABELS:
        own = sorted(every, key=lambda label: -mass_of.get(label, 0))[:MOST_LABELS]
    placed = [label for old in layer.earlier for label in old.categories]
    labels = layer.categories = list(dict.fromkeys(placed + own))
    places, shares = np.arange(len(labels)), [0.0]
    if sample is not None:
        shares = [seen[label] / len(sample) for label in labels]
        layer.add(layer.ax.bar(places, shares, color=SAMPLE_COLOUR), "sample")
    _draw_pmf(layer, places, np.array([mass_of.get(label, 0) for label in labels]), max(shares))
    name_ticks(layer.ax, labels)
    part = f"  (the {len(own)} likeliest of {len(every):,})" if own is not every else ""
    layer.ax.set_xlabel(f"value{part}")
    layer.show("x", -0.6, len(labels) - 0.4)


def _draw_pmf(layer: Layer, x: Array, masses: Floats, tallest: float) -> None:
    dots = layer.draw("pmf", x, masses, linestyle="none", marker="o", markersize=_dot_size(x))
    _draw_stems(layer, layer.ax, dots)
    layer.name_heights("probability")
    layer.show("y", 0, 1.08 * masses.max(initial=tallest))


def _draw_stems(layer: Layer, ax: "Axes", dots: "Line2D") -> None:
    """The style's line arguments go to the stems, which step aside from any that they meet."""
    from matplotlib.transforms import ScaledTranslation

    x, masses = np.transpose(dots.get_xydata())
    stems = ax.vlines(x, 0, masses, color=dots.get_color(), linewidth=_dot_size(x) / 4)
    wanted = layer.style.keys() & {"linestyle", "linewidth", "alpha", "zorder"}
    stems.update({name: layer.style[name] for name in wanted})
    dots.set_linestyle("none")
    layer.stems = x
    if before := sum(bool(np.isin(x, old.stems).any()) for old in layer.earlier):
        sidestep = _SIDESTEP * ((before + 1) // 2) * (1 if before % 2 else -1)
        beside = ax.transData + ScaledTranslation(sidestep, 0, ax.figure.dpi_scale_trans)
        dots.set_transform(beside)
        stems.set_transform(beside)


def _dot_size(x: Array) -> int:
    return 6 if len(x) <= MOST_LABELS else 3


def _draw_histogram(layer: Layer, edges: Floats, heights: Floats) -> float:
    """Bars, and the tallest one's height."""
    bars = layer.ax.bar(edges[:-1], heights, np.diff(edges), align="edge", color=SAMPLE_COLOUR)
    layer.add(bars, "sample")
    return float(heights.max())


def _shares_at(points: Floats, ordered: Floats) -> Floats:
    counts = ordered.searchsorted(points, "right") - ordered.searchsorted(points, "left")
    return counts / len(ordered)


def _bin_count(sample: Floats) -> int:
    return int(np.clip(3 * len(sample) ** (1 / 3), 8, 80))
