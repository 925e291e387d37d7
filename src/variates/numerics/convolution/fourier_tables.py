"""Tables of the densities that Fourier transforms give. Use them with NumPy's warnings off."""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.densities import Density, fitted
from variates.numerics.convolution.fourier import FourierSum
from variates.numerics.convolution.landmarks import landmarks, of_sum
from variates.numerics.convolution.measures import ZERO, Measure, algebra_of, continuous
from variates.numerics.convolution.panels import ANCHOR, HIGH, LOW
from variates.numerics.convolution.shifts import log_shifted

_SUM_TOLERANCE, _COMPOUND_TOLERANCE = 1e-10, 1e-8
_HEAVY_FLOOR = -46.0  # No tilt does much for a heavy tail, so it is noise beyond this.


def bounded_sum(densities: Sequence[Density], counts: Floats, floor: float) -> Density:
    """The sum of so many draws of each of some densities with a lowest value, however rough."""
    low, high = (math.fsum(counts * ends) for ends in np.array([d.ends for d in densities]).T)
    floor = max(
        floor if high < math.inf else _HEAVY_FLOOR, *(density.floor for density in densities)
    )
    # Each half is measured from its own end, where the floats are closest together.
    rising, falling = (
        FourierSum(
            [continuous(d.mapped(sign, -sign * d.ends[sign < 0])) for d in densities],
            counts,
            floor,
            _SUM_TOLERANCE,
        )
        for sign in ((1, -1) if high < math.inf else (1, 1))
    )
    mean, std = rising.bulk(math.inf if high < math.inf else 8 * max(d.scale for d in densities))

    def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
        anchors, logs = panels[:, ANCHOR, None], np.empty((2, *offsets.shape))
        above, below = (anchors - low) + offsets, (high - anchors) - offsets
        upper = ((above > mean + 2 * std) & (high < math.inf)) | (below < above / 4)
        logs[:, ~upper], logs[:, upper] = rising(above[~upper]), falling(below[upper])
        return _with_noise(panels, logs[0], logs[1], _SUM_TOLERANCE / 2)

    peak = landmarks(np.array([low + mean]), np.inf, std)
    return fitted(source, [peak], (low, high), 2 * std, floor, slack=2e-9)


def compound_density(
    term: Measure, count: ListedCount, log_share: float, ends: tuple[float, float]
) -> Density:
    """The density of a compound sum, given the log of its share beside the atoms.

    The part with one draw of the term's density has its jumps and poles, and is added exactly.
    """
    assert term.density is not None
    own, floor = term.density, max(_HEAVY_FLOOR, term.density.floor)
    others, log_single = _beside_one_draw(term, count, floor + log_share)
    skipped = 0 if len(term.values) else max(2 - count.first, 0)
    count = count.between(count.first + skipped, None)
    several = FourierSum(
        [term], count, floor + log_share, _COMPOUND_TOLERANCE * math.exp(log_share), 2
    )

    def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
        x = panels[:, ANCHOR, None] + offsets
        logs, errors = np.reshape(several(x.ravel()), (2, *x.shape))
        single = log_shifted(others.values, others.logs, own.panels, panels[:, ANCHOR], offsets)
        logs = np.logaddexp(logs, single + log_single) - log_share
        return _with_noise(panels, logs, errors - log_share, _COMPOUND_TOLERANCE / 4)

    # A heavy tail may have no mean, so the bulk is found without it.
    mean, std = several.bulk(own.scale * (count.first + count.logs.argmax() + 8))
    marks = [
        of_sum(landmarks(others.values, 0, 0, others.logs), own.landmarks, log_single - log_share),
        landmarks(np.array([mean]), np.inf, std / 4),
    ]
    return fitted(source, marks, ends, max(std, own.scale), floor, slack=5 * _COMPOUND_TOLERANCE)


def _beside_one_draw(term: Measure, count: ListedCount, floor: float) -> tuple[Measure, float]:
    """The sum of the atoms drawn beside one draw of the density, and the log chance of that."""
    slopes = count.derivative()
    if not len(term.values):
        return ZERO, float(slopes.logs[0]) if slopes.first == 0 else -math.inf
    log_atoms = float(np.logaddexp.reduce(term.logs))
    slopes, log_total = slopes.tilted(log_atoms, floor)
    if (log_chance := log_total + term.log_share) < floor or not term.values.any():
        return ZERO, log_chance if log_chance >= floor else -math.inf
    algebra = algebra_of(floor - log_chance - 10)
    return algebra.listed(Measure(term.values, term.logs - log_atoms), slopes), log_chance


def _with_noise(
    panels: Floats, logs: Floats, errors: Floats, tolerance: float
) -> tuple[Floats, Reals]:
    """Log densities, and each panel's error as a share of its largest one.

    Ripples that cancel in the cdf must still be followed, or else they would not cancel.
    """
    top, width = logs.max(axis=1), panels[:, HIGH] - panels[:, LOW]
    harmless = tolerance / np.exp(top + np.log(width))
    return logs, np.fmin(np.minimum(8 * np.exp(errors.max(axis=1) - top), harmless), 1e3)
