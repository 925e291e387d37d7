"""The stretch of a distribution that is worth showing, and axes that show it."""

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats
from variates.diagnostics.observations import has_atoms
from variates.diagnostics.plots.layers import Layer, plain
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_STEMS = 150
MOST_LABELS = 40

_LEVELS = (np.arange(1000) + 0.5) / 1000
_CENTRAL = slice(100, 900)  # These levels are in view however low the curve is.
_VISIBLE = 0.002  # Of the curve's usual height.
_GRID_POINTS = 800
_FAR, _INVISIBLE = 1e-6, 1e-3
# Matplotlib's ticks overflow well before float64 does.
_FARTHEST, _FARTHEST_ON_LOG_AXIS = 1e300, 1e100


@attrs.frozen(eq=False)
class View:
    """A range of x, with the quantiles in it, which crowd where the distribution has detail."""

    low: float
    high: float
    logarithmic: bool
    quantiles: Floats

    def spaced(self, count: int) -> Floats:
        """Points evenly spaced along the axis."""
        space = np.geomspace if self.logarithmic else np.linspace
        return space(self.low, self.high, count, dtype=np.float64)

    def within(self, points: Array) -> Array:
        """The points that are in view."""
        return points[(points >= self.low) & (points <= self.high)]

    def atoms(self, d: Distribution) -> Floats:
        """The atoms in view: all of a few, or else those heavy enough to be quantiles."""
        if not has_atoms(d):
            return np.empty(0)
        points = np.unique(self.within(self.quantiles))
        with contextlib.suppress(TooManyAtomsError):
            listed = d._atoms(self.low, self.high, MOST_STEMS)[0]
            if len(listed) <= MOST_STEMS:
                points = np.unique(listed.astype(np.float64))
        return np.extract(d._function("pmf", points) > 0, points)

    def grid(self, d: Distribution) -> Floats:
        """Points for a curve, with one on each side of every jump."""
        marks = np.concatenate([d._ends, self.atoms(d), self.within(d._breakpoints())])
        marks = marks[np.abs(marks) < _FARTHEST]
        sides = np.nextafter(marks, -np.inf), np.nextafter(marks, np.inf)
        points = np.concatenate([self.spaced(_GRID_POINTS), self.quantiles, marks, *sides])
        return self.within(np.unique(points))

    def density(self, d: Distribution, x: Floats) -> Floats:
        """The pdf, or 0 in a far tail that is too low to see."""
        low, high = self.visible(d)
        wanted, heights = (x >= low) & (x <= high), np.zeros(len(x))
        heights[wanted] = d._function("pdf", x[wanted])
        return heights

    def visible(self, d: Distribution) -> Floats:
        """The range to work out a density in, since a composite's far tails can be slow."""
        whole = np.array([-np.inf, np.inf])
        if not d._depth or d._inverts_quickly or self.logarithmic:
            return whole
        edges = np.array([d._at("ppf", _FAR), d._at("isf", _FAR)])
        faint = d._function("pdf", edges) * (self.high - self.low) < _INVISIBLE
        return np.where(faint & (d._function("pmf", edges) == 0), edges, whole)

    def frame(self, layer: Layer, d: Distribution) -> None:
        """Set the x axis, carry every curve across it, and say how much it leaves out."""
        ax, low, high = layer.ax, self.low, self.high
        if not self.logarithmic:
            margin = max(0.03 * (high - low), 0.6 * d._on_integers, 1e-13 * abs(high))
            low, high = low - margin, high + margin
            if d._on_integers and not layer.kept:
                ax.locator_params(axis="x", integer=True)
        layer.show("x", low, high)
        low, high = ax.get_xlim()
        hidden = 0.0
        for each in layer.layers:
            if (drawn := each.distribution) is None or each.categories:
                continue
            hidden = max(hidden, drawn.cdf(low) + drawn.sf(high))
            if layer.kept and each.role in ("pdf", "cdf"):
                grid = attrs.evolve(
                    view_of(drawn), low=low, high=high, logarithmic=self.logarithmic
                ).grid(drawn)
                x = np.union1d(grid, each.line.get_xdata())
                each.line.set_data(x, finite(drawn._function(each.role, x)))
        share = f"{'up to ' * bool(layer.earlier)}{hidden:.0%}"
        if ax.get_xlabel().partition("\n")[0] in ("", "x"):
            ax.set_xlabel(
                "x" + f"\n({share} of the probability is out of view)" * bool(hidden >= 0.01)
            )


def finite(curve: Floats) -> Floats:
    """A curve with gaps at its poles."""
    return np.where(np.isfinite(curve), curve, np.nan)


def shared_view(layer: Layer, d: Distribution, sample: Array | None, share: float = 0.1) -> View:
    """`view_of` on a scale that suits what is on the axes too, which it sets."""
    ax = layer.ax
    was_logarithmic = ax.get_xscale() == "log"
    view = view_of(d, sample, share, was_logarithmic or (False if layer.kept else None))
    if view.logarithmic:
        ax.set_xscale("log")
    elif was_logarithmic:
        ax.set(xscale="linear", yscale="linear")
        drawn = [(old.distribution, old.role) for old in layer.earlier if old.distribution]
        layer.kept = {"x": (view.low, view.high), "y": (0, 0)}
        for other, role in drawn:
            own = view_of(other, logarithmic=False)
            top = (
                1.03
                if role == "cdf"
                else _height(own, other, other._function("pdf", own.grid(other)))
            )
            (low, high), (_, highest) = layer.kept.values()
            layer.kept = {
                "x": (min(low, own.low), max(high, own.high)),
                "y": (0, max(top, highest)),
            }
    return view


def view_of(
    d: Distribution,
    sample: Array | None = None,
    share: float = 0.1,
    logarithmic: bool | None = None,
) -> View:
    """Where the distribution's curve can be seen, and all of a sample but `share` at each end.

    The scale is `logarithmic` if it can be, and None leaves the choice to the distribution.
    """
    quantiles = np.clip(d.ppf(_LEVELS), -_FARTHEST, _FARTHEST)
    shown = _visible(d, quantiles)
    if sample is not None:
        middle = np.quantile(sample, [share, 1 - share], method="nearest")
        shown = np.append(shown, np.clip(middle, -_FARTHEST, _FARTHEST))
    low, high = float(shown.min()), float(shown.max())
    logarithmic = _spans_decades(quantiles) if logarithmic is None else logarithmic
    if logarithmic and min(low, d._ends[0]) >= 0 and not has_atoms(d):
        low, high = np.clip(quantiles[[5, -5]], 1 / _FARTHEST_ON_LOG_AXIS, _FARTHEST_ON_LOG_AXIS)
        if low < high:
            return View(low, high, True, quantiles)
        low, high = float(shown.min()), float(shown.max())
    if _spans_decades(quantiles) and d._ends[0] >= 0 and not has_atoms(d):
        high = max(low, float(quantiles[500]))  # Any more would squeeze the other plots.
    first, last = d._ends
    near = 0.25 * (high - low)  # An end or an outer quantile this close costs little room.
    low = min(x for x in (low, first, float(quantiles[0])) if low - x <= near)
    high = max(x for x in (high, last, float(quantiles[-1])) if x - high <= near)
    if d._on_integers and high - low < 10:  # Room for rare values.
        low, high = min(low, max(first, low - 1)), max(high, min(last, high + 1))
    if high - low < 1 / _FARTHEST_ON_LOG_AXIS**2:
        low, high = low - max(1, abs(low) / 1e9), high + max(1, abs(high) / 1e9)
    return View(low, high, False, quantiles)


def _visible(d: Distribution, quantiles: Floats) -> Floats:
    shown = np.zeros(len(quantiles), bool)
    shown[_CENTRAL] = True
    masses = d._function("pmf", quantiles)
    densities = np.where(masses > 0, 0, d._function("pdf", quantiles))
    for heights in (masses, densities):
        if (positive := heights[heights > 0]).size:
            shown |= heights >= _VISIBLE * np.quantile(positive, 0.9, method="lower")
    return quantiles[shown]


def _spans_decades(quantiles: Floats) -> bool:
    """Whether a linear axis would squeeze most of a density into its first pixel."""
    lower, median, upper = quantiles[[250, 500, 900]].tolist()
    return bool(upper > 1e3 * median or (upper >= _FARTHEST and median > 1e3 * lower))


def limit_height(layer: Layer, view: View, d: Distribution, curve: Floats, least: float) -> None:
    """Set the y axis for a density, and for anything else up to `least`."""
    ax = layer.ax
    if view.logarithmic and not layer.kept and _spans_decades(view.quantiles):
        ax.set_yscale("log")
    elif ax.get_yscale() == "linear" and (top := max(_height(view, d, curve), 1.08 * least)):
        layer.show("y", 0, top)


def _height(view: View, d: Distribution, curve: Floats) -> float:
    """Room for a density, with a pole cut off."""
    tallest = float(curve[np.isfinite(curve)].max(initial=0))
    edges, atoms = np.unique(view.spaced(51)), view.atoms(d)
    masses, atoms = np.diff(d.cdf(edges.clip(*view.visible(d)))), atoms[atoms > edges[0]]
    np.subtract.at(masses, edges.searchsorted(atoms) - 1, d._function("pmf", atoms))
    average = float((masses / np.diff(edges)).max())
    return 1.08 * (1.2 * average if 0 < 20 * average < tallest else tallest)


def name_ticks(ax: "Axes", labels: Sequence[object]) -> None:
    """Write labels along the x axis."""
    texts = [str(label) for label in labels]
    texts = [plain(text if len(text) <= 20 else text[:17] + "...") for text in texts]
    ax.set_xticks(range(len(texts)), texts, rotation=90 if sum(map(len, texts)) > 50 else 0)
