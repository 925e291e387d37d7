"""The parametric bootstrap of the Kolmogorov–Smirnov distance."""

from collections.abc import Iterator

import numpy as np

from variates.fitting.data.censoring import Censoring
from variates.fitting.data.empirical import empirical_of
from variates.fitting.data.observations import Observations
from variates.fitting.estimate import Estimates, estimate
from variates.fitting.estimators.base import Estimator
from variates.fitting.likelihood import as_recorded, ks_distance
from variates.sources.core.source import UniformSource

_TIE = 1e-9  # Counts give equal distances, which rounding must not split.


def refitted_distances(
    estimator: Estimator,
    found: Estimates,
    data: Observations,
    censoring: Censoring,
    source: UniformSource,
) -> Iterator[float | None]:
    """Without end: draw data like these from the fit, refit, and give the distance, or None."""
    recorded = as_recorded(estimator.member(found.parameters), data)
    held = {name: x for name, x in found.parameters.items() if name not in found.free}
    while True:
        values = recorded.sample(round(data.size), source=source).astype(np.float64)
        sample = censoring.applied(values, source)
        try:
            refitted = estimator.member(estimate(estimator, sample, held).parameters)
        except ValueError:
            yield None
        else:
            yield ks_distance(refitted, sample, empirical_of(sample))


def p_value_of(distance: float, distances: list[float | None]) -> tuple[float | None, str]:
    """The p-value, and a note. The data had a fit, so they are compared with samples that do."""
    fitted = [other for other in distances if other is not None]
    failures = len(distances) - len(fitted)
    note = f"{failures:,} of {len(distances):,} resamples had no fit, and are left out of p_value"
    if not fitted:
        return None, note
    farther = sum(other >= distance - _TIE for other in fitted)
    return (1 + farther) / (1 + len(fitted)), note * bool(failures)
