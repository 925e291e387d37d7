"""A chi-square test of fit that shares no code with the package's own."""

import numpy as np
import scipy.stats

# A right sampler fails one check with this chance; the suite makes under 1,000 of them.
FALSE_ALARM = 1e-6


def just_below(x):
    """Points too far below x to be another spelling of an atom there, and above any other atom."""
    x = np.asarray(x, float)
    return np.minimum(np.nextafter(x, -np.inf), x - np.minimum(1e-12 * (np.abs(x) + 1), 0.5))


def fit_p_value(values, distribution):
    """Twenty equal cells, with the outer ones split down to about 50 values each."""
    tail = np.geomspace(0.05, min(0.05, 50 / len(values)), 5)
    edges = np.unique(
        distribution.ppf(np.concatenate((tail, np.linspace(0.05, 0.95, 19), 1 - tail)))
    )
    if not hasattr(distribution, "pmf"):
        # Next to an end, rounding moves whole lumps of probability across an edge.
        for end in distribution.support():
            edges = edges[~np.isclose(edges, end, rtol=1e-12, atol=1e-300)]
    else:
        edges = np.unique(np.concatenate((edges, just_below(edges))))
    expected = len(values) * np.diff(
        distribution.cdf(edges[np.isfinite(edges)]), prepend=0, append=1
    )
    cells = np.searchsorted(edges[np.isfinite(edges)], values)
    observed = np.bincount(cells, minlength=len(expected))
    if observed[expected == 0].any():
        return 0.0
    # Cells too thin for the chi-square distribution join the fullest one.
    thin, fullest = expected < 20, expected.argmax()
    thin[fullest] = False
    observed[fullest] += observed[thin].sum()
    expected[fullest] += expected[thin].sum()
    if np.sum(~thin) == 1:
        return 1.0
    statistic = np.sum((observed[~thin] - expected[~thin]) ** 2 / expected[~thin])
    return scipy.stats.chi2.sf(statistic, np.sum(~thin) - 1)


def assert_fits(values, distribution):
    assert fit_p_value(np.ravel(values), distribution) > FALSE_ALARM


def assert_near(estimate, truth, stderr):
    """Within 5 standard errors, which a right estimate misses 6 times in 10 million."""
    assert abs(estimate - truth) <= 5 * stderr
