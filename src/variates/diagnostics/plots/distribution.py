"""A distribution's pmf, pdf or cdf, over a sample's."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.diagnostics.observations import (
    has_atoms,
    has_density,
    has_labels,
    labels_of,
    observed_labels,
    observed_numbers,
    single_distribution,
)
from variates.diagnostics.plots.style import (
    MOST_LABELS,
    MOST_STEMS,
    SAMPLE_COLOUR,
    View,
    entitle,
    limit_height,
    name_ticks,
    view_of,
)
from variates.distributions.core.distribution import Distribution
from variates.inputs.axes import get_axes
from variates.inputs.numbers import unknown_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = ("density", "cdf")


def plot_distribution(d: Distribution, values: object, *, kind: str, ax: "Axes | None") -> "Axes":
    """The body of `Distribution.plot`."""
    d = single_distribution(d)
    if kind not in _KINDS:
        raise unknown_name("kind", kind, _KINDS)
    if has_labels(d) and kind == "density":
        labels = None if values is None else observed_labels(values)
        ax = get_axes(ax)
        _draw_labels(ax, d, labels)
    else:
        d.support()  # Labels have no cdf, and this says so.
        sample = None if values is None else np.sort(observed_numbers(values, d)).astype(float)
        view = view_of(d, sample)
        ax = get_axes(ax)
        draw = _draw_cdf if kind == "cdf" else _draw_density if has_density(d) else _draw_masses
        draw(ax, d, view, sample)
        view.frame(ax, d)
    entitle(ax, d)
    mixed = has_atoms(d) and has_density(d) and kind == "density"
    ax.legend(loc="upper right" if mixed else "best", ncols=1 + mixed)
    return ax


def _draw_cdf(ax: "Axes", d: Distribution, view: View, sample: Floats | None) -> None:
    x = view.grid(d)
    if not view.logarithmic:  # Past the axis's margins, so that the first and last steps show.
        margin = max(view.high - view.low, d._on_integers)
        outside = np.linspace(0, margin, 400)[1:]
        x = np.concatenate([view.low - outside[::-1], [np.nextafter(view.low, -np.inf)], x])
        x = np.concatenate([x, view.high + outside])
    if sample is not None:
        steps = np.union1d(x, view.within(sample[:: len(sample) // 2000 + 1]))
        shares = sample.searchsorted(steps, "right") / len(sample)
        ax.step(steps, shares, where="post", color=SAMPLE_COLOUR, linewidth=4, label="sample")
    ax.plot(x, d.cdf(x), drawstyle="default" if has_density(d) else "steps-post", label="cdf")
    ax.set(ylabel="P(X ≤ x)", ylim=(-0.03, 1.03))


def _draw_density(ax: "Axes", d: Distribution, view: View, sample: Floats | None) -> None:
    atoms, tallest = view.atoms(d), 0.0
    if sample is not None:
        rest = sample[d._function("pmf", sample) == 0]
        edges = np.unique(view.spaced(_bin_count(sample) + 1))
        heights = np.histogram(rest, edges)[0] / len(sample) / np.diff(edges)
        tallest = heights.max()
        _draw_histogram(ax, edges, heights)
    x = view.grid(d)
    curve = d._function("pdf", x)
    ax.plot(x, np.where(np.isfinite(curve), curve, np.nan), label="pdf")
    ax.set_ylabel("density")
    limit_height(ax, view, d, curve, tallest)
    if atoms.size:
        _draw_atoms(ax, atoms, d._function("pmf", atoms), sample)


def _draw_atoms(ax: "Axes", atoms: Floats, masses: Floats, sample: Floats | None) -> None:
    """Masses and densities have different units, so the atoms get their own scale."""
    twin = ax.twinx()
    if len(atoms) > MOST_STEMS:
        twin.plot(atoms, masses, ".", markersize=3, color="C1")
    else:
        _draw_stems(twin, atoms, masses, "C1")
    ax.plot([], [], "o", color="C1", label="pmf (right axis)")
    if sample is not None and len(atoms) <= MOST_STEMS:
        twin.plot(atoms, _shares_at(atoms, sample), "_", color="0.4", ms=14, mew=2)
        ax.plot([], [], "_", color="0.4", ms=14, mew=2, label="sample at atoms")
    # The legend cannot see the stems, so it gets a clear band above them.
    twin.set(ylabel="probability of an atom", ylim=(0, 1.6 * twin.dataLim.y1))
    if ax.get_yscale() == "linear":
        ax.set_ylim(0, 1.2 * ax.get_ylim()[1])


def _draw_masses(ax: "Axes", d: Distribution, view: View, sample: Floats | None) -> None:
    atoms = view.atoms(d)
    if len(atoms) > MOST_STEMS:
        _draw_crowded_masses(ax, d, view, sample, atoms)
    else:
        if sample is not None:
            seen = np.unique(view.within(sample))
            places = np.union1d(atoms, seen) if len(seen) <= 2 * MOST_STEMS else atoms
            span = view.high - view.low
            width = max(0.8 * np.diff(places).min(initial=min(span, max(span / 10, 1))), span / 200)
            ax.bar(places, _shares_at(places, sample), width, color=SAMPLE_COLOUR, label="sample")
        _draw_stems(ax, atoms, d._function("pmf", atoms))
        ax.set_ylabel("probability")
    ax.set_ylim(0, 1.08 * ax.dataLim.y1)


def _draw_crowded_masses(
    ax: "Axes", d: Distribution, view: View, sample: Floats | None, atoms: Floats
) -> None:
    """Too many values for a stem each: a curve if the pmf is smooth on the integers, else bins."""
    edges = view.spaced(61 if sample is None else _bin_count(sample) + 1)
    average = np.diff(d.cdf(edges)).max() / (edges[1] - edges[0])
    smooth = d._on_integers and d._function("pmf", atoms).max() < 1.9 * average
    if smooth:
        edges = np.unique(np.append(np.floor(edges[:-1]) - 0.5, view.high + 0.5))
    else:
        edges[0] = np.nextafter(edges[0], -np.inf)
    if sample is not None:
        shares = np.diff(sample.searchsorted(edges, "right")) / len(sample)
        _draw_histogram(ax, edges, shares / np.diff(edges) if smooth else shares)
    if smooth:
        x = np.unique(np.floor(view.grid(d)))
        ax.plot(x, d._function("pmf", x), label="pmf")
    else:
        ax.plot(np.repeat(edges, 2)[1:-1], np.repeat(np.diff(d.cdf(edges)), 2), label="pmf")
    ax.set_ylabel("probability" if smooth else "probability of a bin")


def _draw_labels(ax: "Axes", d: Distribution, sample: Sequence[object] | None) -> None:
    known, masses = labels_of(d)
    seen = Counter(sample)
    mass_of = dict(zip(known, masses.tolist(), strict=True))
    labels = every = list({**mass_of, **seen})
    if len(every) > MOST_LABELS:
        labels = sorted(every, key=lambda label: -mass_of.get(label, 0))[:MOST_LABELS]
    places = np.arange(len(labels))
    if sample is not None:
        shares = [seen[label] / len(sample) for label in labels]
        ax.bar(places, shares, color=SAMPLE_COLOUR, label="sample")
    _draw_stems(ax, places, np.array([mass_of.get(label, 0) for label in labels]))
    name_ticks(ax, labels)
    part = f"  (the {len(labels)} likeliest of {len(every):,})" if labels is not every else ""
    ax.set(xlabel=f"value{part}", ylabel="probability", xlim=(-0.6, len(labels) - 0.4))
    ax.set_ylim(0, 1.08 * ax.dataLim.y1)


def _draw_stems(ax: "Axes", x: Array, masses: Floats, colour: str | None = None) -> None:
    size = 6 if len(x) <= MOST_LABELS else 3
    (dots,) = ax.plot(x, masses, "o", markersize=size, color=colour, label="pmf")
    ax.vlines(x, 0, masses, color=dots.get_color(), linewidth=size / 4)


def _draw_histogram(ax: "Axes", edges: Floats, heights: Floats) -> None:
    ax.bar(edges[:-1], heights, np.diff(edges), align="edge", color=SAMPLE_COLOUR, label="sample")


def _shares_at(points: Floats, ordered: Floats) -> Floats:
    counts = ordered.searchsorted(points, "right") - ordered.searchsorted(points, "left")
    return counts / len(ordered)


def _bin_count(sample: Floats) -> int:
    return int(np.clip(3 * len(sample) ** (1 / 3), 8, 80))
