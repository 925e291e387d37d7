"""What the plots share: colours, text, and the stretch of a distribution that is worth showing."""

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats
from variates.diagnostics.observations import has_atoms, title_of
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAMPLE_COLOUR = "0.75"
MOST_STEMS = 150
MOST_LABELS = 40

_LEVELS = (np.arange(1000) + 0.5) / 1000
_CENTRAL = slice(100, 900)  # These levels are in view however low the curve is.
_VISIBLE = 0.002  # Of the curve's usual height.
_GRID_POINTS = 800
# Matplotlib's ticks overflow well before float64 does.
_FARTHEST, _FARTHEST_ON_LOG_AXIS = 1e300, 1e100


def plain(text: object) -> str:
    """Text that Matplotlib will not read as a formula."""
    return str(text).replace("$", r"\$")


def entitle(ax: "Axes", d: Distribution) -> None:
    """Name the distribution above its plot."""
    ax.set_title(plain(title_of(d, 56)))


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
        points = self.within(self.quantiles)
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

    def frame(self, ax: "Axes", d: Distribution) -> None:
        """Set the x axis, and say how much of the distribution it leaves out."""
        low, high = self.low, self.high
        if self.logarithmic:
            ax.set_xscale("log")
        else:
            margin = max(0.03 * (high - low), 0.6 * d._on_integers, 1e-13 * abs(high))
            low, high = low - margin, high + margin
            if d._on_integers:
                ax.locator_params(axis="x", integer=True)
        hidden = d.cdf(low) + d.sf(high)
        beyond = f"\n({hidden:.0%} of the probability is out of view)" if hidden >= 0.01 else ""
        ax.set(xlim=(low, high), xlabel=f"x{beyond}")


def view_of(d: Distribution, sample: Array | None = None, share: float = 0.1) -> View:
    """Where the distribution's curve can be seen, and all of a sample but `share` at each end."""
    quantiles = np.clip(d.ppf(_LEVELS), -_FARTHEST, _FARTHEST)
    shown = _visible(d, quantiles)
    if sample is not None:
        middle = np.quantile(sample, [share, 1 - share], method="nearest")
        shown = np.append(shown, np.clip(middle, -_FARTHEST, _FARTHEST))
    low, high = float(shown.min()), float(shown.max())
    if _spans_decades(d, quantiles) and low >= 0:
        low, high = np.clip(quantiles[[5, -5]], 1 / _FARTHEST_ON_LOG_AXIS, _FARTHEST_ON_LOG_AXIS)
        if low < high:
            return View(low, high, True, np.unique(quantiles))
        low, high = float(shown.min()), float(shown.max())
    first, last = d._ends
    near = 0.25 * (high - low)  # An end or an outer quantile this close costs little room.
    low = min(x for x in (low, first, float(quantiles[0])) if low - x <= near)
    high = max(x for x in (high, last, float(quantiles[-1])) if x - high <= near)
    if d._on_integers and high - low < 10:  # Room for rare values.
        low, high = min(low, max(first, low - 1)), max(high, min(last, high + 1))
    if high - low < 1 / _FARTHEST_ON_LOG_AXIS**2:
        low, high = low - max(1, abs(low) / 1e9), high + max(1, abs(high) / 1e9)
    return View(low, high, False, np.unique(quantiles))


def _visible(d: Distribution, quantiles: Floats) -> Floats:
    shown = np.zeros(len(quantiles), bool)
    shown[_CENTRAL] = True
    masses = d._function("pmf", quantiles)
    densities = np.where(masses > 0, 0, d._function("pdf", quantiles))
    for heights in (masses, densities):
        if (positive := heights[heights > 0]).size:
            shown |= heights >= _VISIBLE * np.quantile(positive, 0.9, method="lower")
    return quantiles[shown]


def _spans_decades(d: Distribution, quantiles: Floats) -> bool:
    """Whether a linear axis would squeeze most of a density into its first pixel."""
    if has_atoms(d) or d._ends[0] < 0:
        return False
    lower, median, upper = quantiles[[250, 500, 900]].tolist()
    return bool(upper > 1e3 * median or (upper >= _FARTHEST and median > 1e3 * lower))


def limit_height(ax: "Axes", view: View, d: Distribution, curve: Floats, least: float = 0) -> None:
    """Set the y axis for a density, cutting off a pole."""
    finite = curve[np.isfinite(curve) & (curve > 0)]
    if view.logarithmic:
        ax.set_yscale("log")
    elif finite.size:
        edges = np.unique(view.spaced(51))
        masses = np.diff(d.cdf(edges))
        atoms = view.atoms(d)
        atoms = atoms[atoms > edges[0]]
        np.subtract.at(masses, edges.searchsorted(atoms) - 1, d._function("pmf", atoms))
        average = float((masses / np.diff(edges)).max())
        pole = average > 0 and finite.max() > 20 * average
        ax.set_ylim(0, 1.08 * max(1.2 * average if pole else finite.max(), least))


def name_ticks(ax: "Axes", labels: Sequence[object]) -> None:
    """Write labels along the x axis."""
    texts = [str(label) for label in labels]
    texts = [plain(text if len(text) <= 20 else text[:17] + "...") for text in texts]
    ax.set_xticks(range(len(texts)), texts, rotation=90 if sum(map(len, texts)) > 50 else 0)
