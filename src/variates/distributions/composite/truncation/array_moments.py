"""Four moments of many distributions at once, by fixed rules that say where they fall short."""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Bools, Floats

TAIL_LEFT_OUT = 1e-40
_MOST_COUNTS = 2**11
_ORDERS = np.arange(1, 5)[:, None]

# The tanh-sinh rule on (0, 1). Every other node makes a rule of twice the step.
_STEPS = np.arange(-120, 121)[:, None] / 32
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.pi / 32 * np.cosh(_STEPS) * _NODES * _NODES[::-1]


def moments_of_points(x: Floats, masses: Floats) -> Floats:
    """The mean and the central moments of orders 2 to 4, of each column."""
    total = masses.sum(axis=0)
    moments = [(masses * x).sum(axis=0) / total]
    offsets = x - moments[0]
    terms = masses * offsets
    for _ in range(3):
        terms *= offsets
        moments.append(terms.sum(axis=0) / total)
    return np.array(moments)


def moments_of_densities(pdf: Callable[[Floats], Floats], quantiles: Floats) -> Floats:
    """The same by quadrature, given the far ends and the three quartiles; NaN where in doubt."""
    low, first, median, third, high = quantiles
    width, points, weights = third - first, [], []
    for end in low, high:
        # A long tail is spaced as its logarithm. A short one is measured from its end, for a pole.
        long, angle = np.abs(end - median) > 8 * width, np.arcsinh((end - median) / width)
        points.append(
            np.where(long, median + width * np.sinh(angle * _NODES), end + (median - end) * _NODES)
        )
        weights.append(
            _WEIGHTS * np.abs(np.where(long, width * angle * np.cosh(angle * _NODES), median - end))
        )
    x = np.array(points)
    masses, x = np.array(weights) * pdf(x), x - median
    fine = moments_of_points(np.concatenate(x), np.concatenate(masses))
    coarse = moments_of_points(np.concatenate(x[:, ::2]), np.concatenate(masses[:, ::2]))
    # Halving the step squares the error, unless there is a kink, which the total then shows.
    agreed = np.abs(fine - coarse) < 1e-7 * (np.abs(fine) + width**_ORDERS)
    return _where_sure(fine, agreed & (np.abs(masses.sum(axis=(0, 1)) - 1) < 2e-12), quantiles)


def moments_of_counts(pmf: Callable[[Floats], Floats], quantiles: Floats) -> Floats:
    """The same by adding up masses."""
    low, _, median, _, high = quantiles
    few = high - low < _MOST_COUNTS
    counts = low + np.arange(np.max(high - low, where=few, initial=0) + 1)[:, None]
    masses = pmf(np.where(few & (counts <= high), counts, np.inf))
    return _where_sure(moments_of_points(counts - median, masses), few, quantiles)


def _where_sure(moments: Floats, sure: Bools, quantiles: Floats) -> Floats:
    """Moments about the median, less those that the tails left out could change."""
    low, first, median, third, high = quantiles
    left_out = TAIL_LEFT_OUT * (high - low) ** _ORDERS
    sure = sure & (left_out <= 1e-15 * np.maximum(np.abs(moments), (third - first) ** _ORDERS))
    moments[0] += median
    return np.where(sure, moments, np.nan)
