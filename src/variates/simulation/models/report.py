"""A simulation as a table and as a figure."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, cast

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.tables import Cells, figure
from variates.inputs.axes import get_axes
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.models.sensitivity import RankCorrelation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BINS, _MOST_BARS, _LONGEST_LABEL = 80, 20, 24
_PERCENTILE_LINES = {5: ":", 50: "-", 95: "--"}
_GLANCE = 2**16  # Values that are enough to see whether they lie on a lattice.


def cells_of(rows: Mapping[str, Estimate]) -> Cells:
    """Each figure's name, value and interval."""
    heading = "figure", "estimate", "95% interval: low", "high"
    return [heading, *((name, *estimate._digits()) for name, estimate in rows.items())]


def axes_for(ax: "Axes | Iterable[Axes] | None") -> "list[Axes]":
    """The one or two axes that were given, or the two of a new figure."""
    if ax is None:
        canvas = cast("Figure", get_axes().figure)
        canvas.clear()
        canvas.set_size_inches(10, 4)
        return list(canvas.subplots(1, 2, width_ratios=(3, 2)))
    axes = list(map(get_axes, ax if isinstance(ax, Iterable) else [ax]))
    if len(axes) not in (1, 2):
        raise ValueError(f"ax must be one Matplotlib axes or a pair, got {len(axes)} of them")
    return axes


def draw_histogram(
    ax: "Axes",
    values: Floats,
    quantile: Callable[[float], float],
    label: str | None,
    style: Mapping[str, object],
) -> None:
    """The density of the values, with a line at each of three percentiles."""
    edges = _edges(values, quantile)
    shares = np.histogram(values, edges)[0] / len(values)
    name = None if label is None else _plain(label)
    bars = ax.stairs(shares / np.diff(edges), edges, fill=True, alpha=0.4, label=name)
    bars.update(dict(style))
    for percent, dashes in _PERCENTILE_LINES.items():
        x, colour = quantile(percent / 100), (bars.get_facecolor(), 1.0)
        ax.axvline(x, color=colour, linestyle=dashes, label=f"{percent}%: {figure(x, 4)}")
    hidden = 1 - shares.sum()
    beyond = f" ({hidden:.1%} of the values are out of view)" if hidden >= 0.002 else ""
    ax.set(title="Output and its percentiles", xlabel=f"output{beyond}", ylabel="density")
    ax.legend()


def draw_tornado(ax: "Axes", sensitivity: Mapping[str, RankCorrelation]) -> None:
    """A bar for each of the strongest inputs, with its 95% interval."""
    names = sorted(sensitivity, key=lambda name: -abs(sensitivity[name]))[:_MOST_BARS]
    rhos = [sensitivity[name] for name in names]
    errors = np.abs(np.array([rho.interval() for rho in rhos]).T - rhos)
    colours = ["C0" if rho >= 0 else "C1" for rho in rhos]
    ax.bar_label(
        ax.barh(range(len(names)), rhos, 0.7, xerr=errors, color=colours), fmt="%.2f", padding=3
    )
    labels = (n if len(n) <= _LONGEST_LABEL else n[: _LONGEST_LABEL - 3] + "..." for n in names)
    ax.set_yticks(range(len(names)), list(map(_plain, labels)))
    ax.axvline(0, color="0.3", linewidth=0.8)
    reach = 1.35 * max(float((np.abs(rhos) + errors.max(axis=0)).max()), 0.1)
    spare = max(4 - len(names), 0) / 2  # A bar or two would otherwise fill the axes.
    shown = f": the {len(names)} largest of {len(sensitivity):,}" * (len(names) < len(sensitivity))
    ax.set(xlim=(-reach, reach), ylim=(len(names) - 0.4 + spare, -0.6 - spare))
    ax.set(title=f"Sensitivity{shown}", xlabel="rank correlation with the output")
    ax.set_xticks([tick for tick in ax.get_xticks() if abs(tick) <= min(reach, 1)])


def _edges(values: Floats, quantile: Callable[[float], float]) -> Floats:
    """Bins over the bulk and any end near it. On a lattice, each holds as many of its points."""
    low, high, near = quantile(0.005), quantile(0.995), quantile(0.95) - quantile(0.05)
    if near:
        low, high = max(low, quantile(0.05) - 1.5 * near), min(high, quantile(0.95) + 1.5 * near)
    near = (high - low) / 4 or math.inf
    low = next(x for x in (quantile(0), quantile(0.0005), low) if low - x <= near)
    high = next(x for x in (quantile(1), quantile(0.9995), high) if x - high <= near)
    if low == high:
        half = max(0.5, abs(low) / 200)
        return np.array([low - half, low + half])
    bins = min(max(math.isqrt(len(values)), 5), _MOST_BINS)
    seen = np.unique(np.append(values[:_GLANCE].clip(low, high), (low, high)))
    steps = (seen - low) / (gap := np.diff(seen).min())
    if steps[-1] < 1e5 and np.abs(steps - steps.round()).max() < 1e-6:
        width, first = float(gap) * math.ceil(steps[-1] / bins), float(low - gap / 2)
        count = int((high - first) / width) + 1
        return np.linspace(first, first + count * width, count + 1)
    return np.linspace(low, high, bins + 1)


def _plain(text: object) -> str:
    """Text that Matplotlib will not read as a formula."""
    return str(text).replace("$", r"\$")
