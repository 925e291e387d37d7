"""Whether a sample could have come from a distribution."""

import hashlib
from collections.abc import Iterable

import attrs
import numpy as np

from variates.basics.array_types import Array, Bools, Floats
from variates.diagnostics.goodness.cell_counts import p_value_of_counts
from variates.diagnostics.goodness.cells import cells
from variates.diagnostics.observations import (
    has_density,
    has_labels,
    labels_of,
    observed_labels,
    observed_numbers,
    single_distribution,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import describe
from variates.sources.generators.philox import Philox

# The share of false alarms spent on the two extreme values: too little to bend the p-value.
_OUTLIER_SHARE = 1e-3
_SMALL_SAMPLE = 100


@attrs.frozen
class GoodnessOfFit:
    """What `goodness_of_fit` found.

    Attributes:
        p_value: The chance that a sample from the distribution fits this badly or worse.
        size: The number of values tested.
        note: Which value is impossible or far out, when that decided the p-value; else empty.
    """

    p_value: float
    size: int
    note: str = ""


def goodness_of_fit(values: Iterable[object], d: Distribution) -> GoodnessOfFit:
    """Test whether values are independent draws from a discrete, continuous or mixed distribution.

    The values are counted in up to about 1,000 cells of the distribution's quantiles. The counts
    are tested for a wrong location or spread, a wrong shape and a fine-grained misfit, and the two
    extreme values for being far out. A value that the distribution cannot give makes the p-value 0.

    The p-value is uniform when the distribution is right, for small samples and coarse
    distributions too. Ties between counts are broken by a hash of the sample, so one sample always
    gives one p-value, and reordering it can change that a little. Parameters fitted to the same
    values make the p-value too large.

    Args:
        values: Numbers in any shape, or labels. NaN is refused.
        d: The distribution. Its parameters must not be arrays.

    Examples:
        >>> waits = vt.Exponential(1).sample(100_000, source=1)
        >>> vt.goodness_of_fit(waits, vt.Exponential(1)).p_value > 0.001
        True
        >>> vt.goodness_of_fit(waits, vt.Exponential(1.02)).p_value > 0.001
        False
        >>> vt.goodness_of_fit([1, 0, 2], vt.Bernoulli(0.5))
        GoodnessOfFit(p_value=0.0, size=3, note='2 is impossible')
    """
    d = single_distribution(d)
    shown: list[object] | Array
    if has_labels(d):
        shown = observed_labels(values, d)
        sample, d = _ranked_by_mass(shown, d)
    else:
        shown = observed_numbers(values, d)
        sample = d._snap_to_atoms(shown)
    size, ordered = len(sample), np.sort(sample)

    def result(p_value: float, culprit: float, fault: str) -> GoodnessOfFit:
        value = shown[int(np.argmax(sample == culprit))]
        return GoodnessOfFit(p_value, size, f"{describe(value)} is {fault}")

    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    if (impossible := _impossible(d, distinct)).any():
        return result(0.0, distinct[impossible][0], "impossible")
    cuts, masses = cells(d, size)
    counts = np.diff(ordered.searchsorted(cuts, "right"), prepend=0, append=size)
    ties = _tie_breaks(sample, cuts) if len(distinct) > 1 else np.full(len(cuts), 0.5)
    p_value = p_value_of_counts(counts, masses, ties)
    if has_density(d) and len(cuts):
        # Rounded data and U = 0 land on the very end of a support, beyond which there is no mass.
        distinct = distinct[np.isinf(distinct) | ~np.isin(distinct, d._ends)]
    if len(distinct):
        chance, extreme = _farthest_out(d, distinct[0], distinct[-1])
        if (bound := 2 * size * chance / _OUTLIER_SHARE) < p_value:
            return result(bound, extreme, "far out")
    return GoodnessOfFit(p_value, size)


def _ranked_by_mass(labels: list[object], d: Distribution) -> tuple[Array, Categorical]:
    """The sample and the distribution on the labels' ranks, with the rare ones in the tail."""
    known, masses = labels_of(d)
    order = np.argsort(-masses, kind="stable")
    ranks = {known[place]: rank for rank, place in enumerate(order.tolist())}
    return np.array([ranks.get(label, -1) for label in labels]), Categorical(masses[order])


def _impossible(d: Distribution, points: Array) -> Bools:
    if not has_density(d):
        massless: Bools = d._function("logpmf", points) == -np.inf
        return massless
    low, high = d._ends
    # At an end or an edge of a gap the density may be 0 where it is positive one float away.
    suspect: Bools = (points > low) & (points < high)
    suspect[suspect] = d._function("logpdf", points[suspect]) == -np.inf
    suspect[suspect] = d._function("pmf", points[suspect]) == 0
    for side in (low, high):
        suspect[suspect] = d._function("logpdf", np.nextafter(points[suspect], side)) == -np.inf
    suspect |= (points < low) | (points > high)
    return suspect


def _farthest_out(d: Distribution, lowest: float, highest: float) -> tuple[float, float]:
    """The smaller chance of a value as low as the lowest or as high as the highest, and which."""
    if has_density(d):
        with np.errstate(over="ignore"):
            below = d.cdf(np.nextafter(lowest, np.inf))
            above = d.sf(np.nextafter(highest, -np.inf))
    else:
        below, above = d.cdf(lowest), d.sf(highest) + float(d._function("pmf", np.array(highest)))
    return (float(below), lowest) if below < above else (float(above), highest)


def _tie_breaks(sample: Array, cuts: Array) -> Floats:
    """Uniforms from the order of the sample, which is independent of its counts."""
    # Cells, unlike values, survive a change in the last digits, but few of them vary too little.
    small = len(sample) < _SMALL_SAMPLE
    key = (sample + 0.0).astype("<f8") if small else cuts.searchsorted(sample).astype("<u2")
    seed = int.from_bytes(hashlib.sha256(key.tobytes()).digest()[:8])
    return Philox(seed).random(len(cuts))
