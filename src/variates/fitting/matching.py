"""The member of a family that has given moments, or given quantiles."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.core.distribution import Distribution
from variates.fitting.data.observations import Observations
from variates.fitting.estimators.base import Estimator
from variates.fitting.estimators.chart import Chart, Parameters
from variates.fitting.estimators.lookup import Member, estimator_of, instance_of
from variates.fitting.maximum import Likelihood
from variates.inputs.numbers import describe, real_number
from variates.inputs.parameters import finite, positive

_TOLERANCE = 1e-8
_EXACT = 1e-13


@np.errstate(all="ignore")
def from_moments(family: type[Member], mean: object, std: object) -> Member:
    """The body of `Family.from_moments`."""
    estimator = estimator_of(family)
    count = len(estimator.names) - len(estimator.optional)
    if count > 2:
        way = "fit" if estimator.discrete else "from_quantiles"
        raise ValueError(
            f"a mean and a std do not determine {estimator.name}'s {count} parameters; "
            f"use {estimator.name}.{way}"
        )
    if count == 2 and std is None:
        raise TypeError(f"{estimator.name}.from_moments needs a std as well as a mean")
    means, stds = np.broadcast_arrays(
        finite("mean", mean), math.nan if std is None else positive("std", std)
    )
    if not means.size:
        raise ValueError("mean and std must hold at least one value, got none")
    pairs = zip(means.ravel().tolist(), stds.ravel().tolist(), strict=True)
    members = [_with_moments(estimator, *pair) for pair in pairs]
    columns = {name: [getattr(d, name) for d in members] for name in estimator.names}
    arguments = {
        name: np.reshape(column, means.shape)
        if means.ndim and name not in estimator.optional
        else column[0]
        for name, column in columns.items()
    }
    return instance_of(family, arguments)


@np.errstate(all="ignore")
def from_quantiles(family: type[Member], quantiles: object) -> Member:
    """The body of `Family.from_quantiles`."""
    estimator = estimator_of(family)
    if estimator.discrete:
        raise ValueError(
            f"quantiles do not determine a {estimator.name}, since many share the same whole "
            "numbers; use from_moments or fit"
        )
    q, x = _read_quantiles(estimator, quantiles)
    used = np.linspace(0, len(q) - 1, len(estimator.names)).round().astype(np.int64)
    refusal = f"no {estimator.name} has the quantiles {_listed(q, x)}"
    try:
        member = _with_quantiles(estimator, q[used], x[used])
    except (ValueError, ArithmeticError) as error:
        raise ValueError(f"{refusal}: {error}") from None
    reached = member._function("ppf", q)
    room = np.ptp(x) if estimator.locations else np.abs(x)
    if not np.all(np.abs(reached - x) <= _TOLERANCE * room + _EXACT * np.abs(x)):
        extra = f"; give only {len(used)}, one for each parameter" * (len(q) > len(used))
        raise ValueError(f"{refusal}: the one that comes nearest has {_listed(q, reached)}{extra}")
    return instance_of(family, {name: getattr(member, name) for name in estimator.names})


def _with_moments(estimator: Estimator, mean: float, std: float) -> Distribution:
    refusal = f"no {estimator.name} has mean {mean:.15g}" + f" and std {std:.15g}" * (std > 0)
    low, high = estimator.support
    try:
        if not (low < mean < high or (estimator.discrete and low <= mean <= high)):
            raise ValueError(f"its values are between {low:g} and {high:g}")
        parameters = estimator.with_moments(mean, std)
        member = estimator.member(parameters) if parameters else _by_moments(estimator, mean, std)
    except ArithmeticError:
        raise ValueError(f"{refusal}: its parameters would not be finite") from None
    except ValueError as error:
        raise ValueError(f"{refusal}: {error}") from None
    reached = member.mean(), member.std()
    room = _TOLERANCE * (abs(mean) + (std if std > 0 else 0))
    grain = 8 * math.ulp(mean)
    if not abs(reached[0] - mean) <= room or abs(reached[1] - std) > _TOLERANCE * std + grain:
        alone = "; leave std out to match the mean alone"
        raise ValueError(
            f"{refusal}: {member!r} comes nearest, with {reached[0]:.9g} and {reached[1]:.9g}"
            + alone * (len(estimator.names) - len(estimator.optional) == 1)
        )
    return member


def _by_moments(estimator: Estimator, mean: float, std: float) -> Distribution:
    if estimator.locations:
        base = estimator.member(estimator.standard(0))
        if not math.isfinite(base.std()):
            raise ValueError("it has no mean or std; use from_quantiles")
        scale = std / base.std()
        return base * scale + (mean - scale * base.mean())
    if not estimator.scales:
        return _shaped(estimator, lambda d: math.log(d.mean() / mean))
    if len(estimator.names) == 1:
        base = estimator.member(estimator.standard(0))
    else:
        ratio = std / mean
        base = _shaped(estimator, lambda d: np.log(d.std() / min(d.mean(), 1e308) / ratio))
    return base * (mean / base.mean())


def _with_quantiles(estimator: Estimator, q: Floats, x: Floats) -> Distribution:
    """The shape is what no scale or shift can change, and those two then follow."""
    shifts = bool(estimator.locations)

    def invariant(y: Floats) -> float:
        return float(
            np.log(
                (y[2] - y[1]) / (y[1] - y[0])
                if shifts
                else y[-1] / y[0]
                if estimator.scales
                else y[0]
            )
        )

    shapes = len(q) - shifts - estimator.scales
    if shapes == 2:
        return _with_two_shapes(estimator, q, x)
    if shapes:
        base = _shaped(estimator, lambda d: invariant(d._function("ppf", q)) - invariant(x))
    else:
        base = estimator.member(estimator.standard(0))
    y = base._function("ppf", q)
    if not shifts:
        return base * float(x[-1] / y[-1]) if estimator.scales else base
    scale = float((x[-1] - x[0]) / (y[-1] - y[0]))
    return base * scale + float(x[0] - scale * y[0])


def _shaped(estimator: Estimator, miss: Callable[[Distribution], float]) -> Distribution:
    """The standard member whose shape makes `miss` 0."""
    from scipy.optimize import brentq

    def bounded(t: float) -> float:
        return math.atan(miss(estimator.member(estimator.standard(t))))

    grid = np.linspace(*estimator.shape_range, 41)
    misses = np.array([bounded(t) for t in grid.tolist()])
    if not np.any(np.abs(misses) > 1e-9):
        raise ValueError("none can be told apart, since every shape matches equally well")
    if (crossings := np.flatnonzero(misses[:-1] * misses[1:] < 0)).size and not any(misses == 0):
        low, high = grid[crossings[0] :][:2]
        t = brentq(bounded, low, high, xtol=1e-16, rtol=1e-15, disp=False)
    else:
        t = grid[np.nanargmin(np.abs(misses))]
    return estimator.member(estimator.standard(float(t)))


def _with_two_shapes(estimator: Estimator, q: Floats, x: Floats) -> Distribution:
    """Near enough, the best fit to three bins with the right shares; then made exact."""
    from scipy.optimize import root

    edges, everywhere = np.concatenate([[-math.inf], x, [math.inf]]), (-math.inf, math.inf)
    shares = np.diff(q, prepend=0, append=1)
    bins = Observations.between(edges[:-1], edges[1:], shares, everywhere, discrete=False)
    near: Parameters = Likelihood(estimator, bins).maximum({}).place
    chart = Chart(near, estimator.axes(bins, {}))

    def misses(place: Floats) -> Floats:
        d = estimator.member(chart.at(np.clip(place, -100, 100)))
        return d._function("logcdf", x) - d._function("logsf", x) - np.log(q / (1 - q))

    return estimator.member(chart.at(np.clip(root(misses, np.zeros(2), tol=1e-14).x, -100, 100)))


def _read_quantiles(estimator: Estimator, quantiles: object) -> tuple[Floats, Floats]:
    if not hasattr(quantiles, "items"):
        raise TypeError(
            "quantiles must map probabilities to values, such as {0.1: 20, 0.9: 80}, "
            f"got {describe(quantiles)}"
        )
    pairs = sorted(
        (real_number("each probability", level), real_number("each quantile", value))
        for level, value in quantiles.items()
    )
    if len(pairs) < len(estimator.names):
        raise ValueError(
            f"{estimator.name} needs {len(estimator.names)} quantiles, one for each parameter, "
            f"got {len(pairs)}"
        )
    q, x = np.array(pairs).T
    if q[0] < 0 or q[-1] > 1:
        raise ValueError(
            f"probabilities must be from 0 to 1, such as 0.9 for 90%, got {_listed(q, x)}"
        )
    if not np.all(np.diff(x) > 0):
        raise ValueError(f"quantiles must rise with their probabilities, got {_listed(q, x)}")
    low, high = estimator.support
    if x[0] <= low or x[-1] >= high:
        raise ValueError(
            f"{estimator.name} quantiles must be between {low:g} and {high:g}, got {x.tolist()}"
        )
    ends = (
        estimator.member(estimator.standard(0)).support() if estimator.scales else (math.inf,) * 2
    )
    for level, end in zip((0, 1), ends, strict=True):
        if level in q and not (math.isfinite(end) and end != estimator.support[level]):
            raise ValueError(
                f"{estimator.name} has no end to set, so its probabilities cannot include {level}"
            )
    return q, x


def _listed(q: Floats, x: Floats) -> str:
    pairs: Mapping[float, float] = dict(zip(q, x, strict=True))
    return "{" + ", ".join(f"{level:.9g}: {value:.9g}" for level, value in pairs.items()) + "}"
