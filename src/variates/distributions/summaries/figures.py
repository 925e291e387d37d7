"""The bodies of `expectation`, `moment`, `entropy` and `expected_shortfall`."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from variates.basics.array_types import Array, Floats, Ints, Reals
from variates.distributions.composite.operands import is_continuous, is_discrete, require_numbers
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import shaped
from variates.distributions.core.part import Integrand, TooManyAtomsError
from variates.distributions.summaries.expectation import expectation_of
from variates.inputs.functions import UserFunction
from variates.inputs.numbers import describe, real_array, real_number, true_or_false
from variates.inputs.parameters import refuse_unless
from variates.numerics.quadrature.signed import UnsettledError


def expectation(
    distribution: Distribution, f: Callable[..., object], vectorized: bool | None
) -> Reals:
    """`distribution.expectation(f)`."""
    if not callable(f):
        raise TypeError(f"f must be a function of one value, got {describe(f)}")
    function = UserFunction("f", f, vectorized, whole=distribution._on_integers)

    def integrand(x: Array, _: Ints) -> Floats:
        points = x.ravel()
        if distribution._on_integers and np.abs(points).max(initial=0) < 2**53:
            points = points.astype(np.int64)
        values = function(points)
        if np.any(missing := np.isnan(values)):
            raise ValueError(f"f must give a number, got NaN at {describe(points[missing][0])}")
        return values.reshape(x.shape)

    with _naming("the expectation of f"):
        return expectation_of(distribution, lambda _: integrand)


def moment(distribution: Distribution, order: object, central: object) -> Reals:
    """`distribution.moment(order, central=central)`."""
    power, about_mean = real_number("order", order), true_or_false("central", central)
    require_numbers(distribution, "moment")
    if power % 1 and (about_mean or np.any(np.less(distribution._ends[0], 0))):
        raise ValueError(
            f"order must be a whole number, since a negative number has no power {power:g}; "
            "for an absolute moment, use abs(d).moment or d.expectation"
        )
    with np.errstate(all="ignore"):
        known = _low_moment(distribution, power, about_mean)
    if known is not None:
        return shaped(known, distribution._batch)

    def integrand(entries: Distribution) -> Integrand:
        centre = np.atleast_1d(entries.mean()) if about_mean else None
        return lambda x, which: (x - (0.0 if centre is None else centre[which])) ** power

    if about_mean and not np.all(np.isfinite(distribution.mean())) and not distribution._batch:
        return np.nan
    with _naming(f"the moment of order {power:g}"):
        return expectation_of(distribution, integrand)


def _low_moment(d: Distribution, order: float, central: bool) -> Reals | None:
    """A moment that follows from the mean, variance, skewness and kurtosis, if it does."""
    if order not in (0, 1, 2, 3, 4):
        return None
    if order == 0:
        return 1.0
    mean = np.float64(d.mean())
    if order == 1:
        return mean - mean if central else mean
    var, shift = np.float64(d.var()), 0.0 if central else mean
    total: Reals
    if order == 2:
        total = var + shift**2
    else:
        third = np.where(var == 0, 0, d.skewness() * var**1.5)
        total = third + 3 * shift * var + shift**3
        if order == 4:
            fourth = np.where(var == 0, 0, (d.kurtosis() + 3) * var**2)
            total = fourth + 4 * shift * third + 6 * shift**2 * var + shift**4
    # An undefined skewness does not say whether a raw moment is infinite.
    return None if np.any(np.isnan(total)) else np.asarray(total)


def entropy(distribution: Distribution) -> Reals:
    """`distribution.entropy()`."""
    if not distribution._batch and distribution._weighted_points is not None:
        return _entropy_of_list(distribution)

    def integrand(entries: Distribution) -> Integrand:
        def surprise(x: Array, which: Ints) -> Floats:
            d = entries._entries(which)
            logs = d._function("logpdf" if is_continuous(d) else "logpmf", x)
            if not (is_continuous(d) or is_discrete(d)):
                logs = np.where(logs > -np.inf, logs, d._function("logpdf", x))
            return np.where(logs == -np.inf, 0.0, -logs)  # A quantile may round into a gap.

        return surprise

    with _naming("the entropy"):
        return expectation_of(distribution, integrand)


def _entropy_of_list(distribution: Distribution) -> float:
    """Points that only stand for the atoms say nothing of their masses, so these are listed."""
    try:
        with np.errstate(all="ignore"):
            masses = distribution._atoms(*distribution._ends)[1]
    except TooManyAtomsError:
        raise ValueError(
            "the entropy cannot be worked out: this sum has too many values to list "
            "(round its terms to a coarser unit)"
        ) from None
    return float(-(masses * np.log(masses)).sum())


def expected_shortfall(distribution: Distribution, level: object) -> Reals:
    """`distribution.expected_shortfall(level)`."""
    levels = real_array("level", level)
    refuse_unless((levels >= 0) & (levels < 1), "level must be at least 0 and below 1", levels)
    require_numbers(distribution, "expected_shortfall")
    if levels.ndim == 0:
        return _shortfall(distribution, float(levels))
    shape = np.broadcast_shapes(levels.shape, distribution._batch)
    result = np.empty(shape)
    for each in np.unique(levels):
        np.copyto(result, _shortfall(distribution, each), where=levels == each)
    return result


def _shortfall(distribution: Distribution, level: float) -> Reals:
    """The value at risk, plus the mean excess over it. That form is right at an atom too."""
    if level == 0:
        return distribution.mean()
    start = distribution.ppf(level)

    def threshold(entries: Distribution) -> Reals:
        return entries.ppf(level) if entries._batch else start

    def excess(entries: Distribution) -> Integrand:
        value_at_risk = np.atleast_1d(threshold(entries))
        return lambda x, which: np.maximum(x - value_at_risk[which], 0)

    beyond: Reals | None = None if distribution._batch else distribution._mean_excess(start)
    if beyond is None:
        with _naming("the expected shortfall"):
            try:
                beyond = expectation_of(distribution, excess, threshold)
            except UnsettledError:
                if distribution._batch or distribution.mean() < np.inf:
                    raise
                beyond = np.inf  # A mean that is undefined is infinite on both sides.
    return start + beyond / (1 - level)


@contextlib.contextmanager
def _naming(figure: str) -> Iterator[None]:
    try:
        yield
    except UnsettledError as error:
        raise ValueError(f"{figure} cannot be worked out: {error}") from None
