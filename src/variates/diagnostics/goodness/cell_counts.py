"""A test of cell counts whose p-value is uniform at any sample size.

Given the counts before it, a cell's count is binomial. Its place in that distribution, with ties
broken by a uniform, is an exact normal score, independent of the others. Any rotation of the scores
keeps them so. The rotation here gathers a smooth misfit into a few of them, where a plain
chi-squared test would dilute it among all the cells.
"""

import numpy as np

from variates.basics.array_types import Floats, Ints

# The rotated scores are tested in groups: location and spread, broad shape, and all the rest.
_MOMENTS = 2
_SMOOTH = 16


def p_value_of_counts(counts: Ints, masses: Floats, tie_breaks: Floats) -> float:
    """The p-value of multinomial counts, given a uniform for each cell but the last."""
    from scipy.special import chdtrc

    if len(counts) == 1:
        return 1.0
    scores = _normal_scores(counts, masses, tie_breaks)
    smooth, rough = _split(scores, _smooth_directions(masses))
    groups = [
        (smooth[:_MOMENTS], len(smooth[:_MOMENTS])),
        (smooth[_MOMENTS:], len(smooth[_MOMENTS:])),
        (rough, len(scores) - len(smooth)),
    ]
    p_values = [float(chdtrc(freedom, part @ part)) for part, freedom in groups if freedom]
    with np.errstate(divide="ignore"):  # Šidák's correction is exact for independent tests.
        return float(-np.expm1(len(p_values) * np.log1p(-min(p_values))))


def _from_here_on(values: Floats | Ints) -> Floats:
    sums: Floats = np.cumsum(values[::-1], axis=0, dtype=np.float64)[::-1]
    return sums


def _normal_scores(counts: Ints, masses: Floats, tie_breaks: Floats) -> Floats:
    from scipy.special import ndtri

    k, n = counts[:-1].astype(np.float64), _from_here_on(counts)[:-1]
    rest = _from_here_on(masses)
    p, q = masses[:-1] / rest[:-1], rest[1:] / rest[:-1]
    lower = tie_breaks * _at_least(n - k, n, q) + (1 - tie_breaks) * _at_least(n - k + 1, n, q)
    upper = tie_breaks * _at_least(k + 1, n, p) + (1 - tie_breaks) * _at_least(k, n, p)
    sizes = -ndtri(np.maximum(np.minimum(lower, upper), 1e-300))
    return np.where(lower < upper, -sizes, sizes)


def _at_least(k: Floats, n: Floats, p: Floats) -> Floats:
    """The chance of k or more successes in n trials."""
    from scipy.special import betainc

    inside = betainc(np.maximum(k, 1), np.maximum(n - k + 1, 1), p)
    return np.where(k <= 0, 1.0, np.where(k > n, 0.0, inside))


def _smooth_directions(masses: Floats) -> Floats:
    """Orthonormal directions in which the scores move when the distribution is changed smoothly."""
    from scipy.special import ndtri

    middles = np.cumsum(masses) - masses / 2
    waves = np.cos(np.pi * np.outer(middles, np.arange(1, _SMOOTH - _MOMENTS + 1)))
    shapes = np.column_stack([ndtri(middles), ndtri(middles) ** 2, waves])
    rest = _from_here_on(masses)
    later_means = _from_here_on(shapes * masses[:, None])[1:] / rest[1:, None]
    spreads = np.sqrt(masses[:-1] * rest[1:] / rest[:-1])
    directions = np.empty((0, len(spreads)))
    # By Gram and Schmidt, since LAPACK's threads make QR many times slower on a busy machine.
    for shift in spreads * (shapes[:-1] - later_means).T:
        new = _split(_split(shift, directions)[1], directions)[1]
        if (length := np.linalg.norm(new)) > 1e-8 * np.linalg.norm(shift):
            directions = np.vstack([directions, new / length])
    return directions


def _split(vector: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """A vector's coordinates along orthonormal rows, and what is left of it."""
    along = np.einsum("ij,j", directions, vector)
    return along, vector - np.einsum("ij,i", directions, along)
