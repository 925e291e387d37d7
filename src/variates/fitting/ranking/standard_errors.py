"""Standard errors from the observed information."""

import numpy as np

from variates.fitting.data.observations import Observations
from variates.fitting.estimate import Estimates
from variates.fitting.estimators.base import Estimator
from variates.fitting.estimators.chart import Chart
from variates.fitting.maximum import Likelihood
from variates.fitting.search.height import SIGNIFICANT


@np.errstate(all="ignore")
def standard_errors(
    estimator: Estimator, data: Observations, found: Estimates
) -> tuple[dict[str, float], str]:
    """The errors that are valid, by name, and a note on any that are not."""
    best = found.parameters
    left_out, reason = estimator.irregular(data, best, found.free)
    names = [name for name in found.free if name not in left_out]
    errors = _from_curvature(Likelihood(estimator, data), best, names) if names else {}
    if names and not errors:
        reason = "the maximum is at the edge of the parameters' range, or too flat to measure"
    missing = ", ".join(name for name in found.free if name not in errors)
    return errors, f"no standard error for {missing}: {reason}" * bool(missing)


def _from_curvature(
    likelihood: Likelihood, best: dict[str, float], names: list[str]
) -> dict[str, float]:
    """The inverse Hessian in a chart, carried over to the parameters by the chain rule."""
    estimator, data = likelihood.estimator, likelihood.data
    held = {name: value for name, value in best.items() if name not in names}
    chart = Chart(best, estimator.axes(data, held)).holding(held)
    origin, steps = np.zeros(len(names)), None
    for sample in dict.fromkeys([data.condensed, data]):  # The first finds good steps cheaply.
        newton = Likelihood(estimator, sample).newton(chart, steps)
        height = newton.surface(origin)
        newton.least_bend = max(100 * newton.target_bend(height), newton.least_bend)
        stencil, steps = newton.stencil(origin, height, tolerance=5), newton.steps
    if stencil is None or not stencil.bends.min() > SIGNIFICANT * height.noise:
        return {}
    ups, downs = ([chart.at(sign * axis) for axis in stencil.axes.T] for sign in (1, -1))
    slopes = [
        [up[name] - down[name] for up, down in zip(ups, downs, strict=True)] for name in names
    ]
    errors = np.hypot.reduce(np.abs(slopes) / np.sqrt(4 * likelihood.size * stencil.bends), axis=1)
    return dict(zip(names, errors.tolist(), strict=True))
