"""`fit`: the families that suit some data, in order of AIC."""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterable, Iterator

from variates.distributions.core.distribution import Distribution
from variates.fitting.data.censoring import Censoring
from variates.fitting.data.empirical import Empirical, empirical_of
from variates.fitting.data.observations import Observations
from variates.fitting.data.reading import Column, Records, Window, read_records
from variates.fitting.estimate import estimate, require_bounds
from variates.fitting.estimators.lookup import ESTIMATORS, estimator_of, instance_of
from variates.fitting.likelihood import ks_distance
from variates.fitting.ranking.bootstrap import p_value_of, refitted_distances
from variates.fitting.ranking.report import FitRow, Ranking
from variates.fitting.ranking.standard_errors import standard_errors
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, true_or_false, whole_number
from variates.inputs.parameters import refuse_unless
from variates.inputs.sizes import require_memory
from variates.sources.core.source import UniformSource
from variates.sources.resolve import SourceLike, as_source

_BYTES_A_VALUE = 100  # Of a resample, with its sorted copies.


@explains_keywords
def fit(
    data: Column,
    families: Iterable[type] | type | None = None,
    *,
    weights: Column | None = None,
    censored: Column | None = None,
    upper: Column | None = None,
    truncated: Window | None = None,
    resamples: int = 0,
    source: SourceLike = None,
    progress: bool = False,
) -> Ranking:
    """Fit several families to data by maximum likelihood, and rank them by AIC.

    A family that cannot be fitted gets a row that says why.

    Args:
        data: A list, an array, or a pandas or Polars series of numbers.
        families: Classes such as `[vt.Gamma, vt.Weibull]`, all continuous or all discrete. The
            default is all those whose support holds the data: the discrete ones for whole numbers,
            unless these are negative floats, bins, or rounded to tens or some other step.
        weights: How many times each value was seen.
        censored: True for each value that is only a lower bound.
        upper: With this, each value is between `data` and `upper`, ends included.
        truncated: `(low, high)`, outside which nothing was recorded. None is an open end.
        resamples: How many samples to draw from each fit and refit, for its p-value.
        source: Anything that `source=` takes, for the resamples.
        progress: Whether to show a progress bar.

    Returns:
        The `best` distribution, and `rows` from best to worst. It prints as a table, and has
        `plot()` and `to_pandas()`.

    Examples:
        >>> hours = vt.Weibull(3, 1000).sample(2000, source=1)
        >>> ranking = vt.fit(hours, [vt.Gamma, vt.LogNormal, vt.Weibull])
        >>> [row.family for row in ranking.rows]
        ['Weibull', 'Gamma', 'LogNormal']
        >>> round(ranking.best.shape), round(ranking.rows[0].stderr["shape"], 2)
        (3, 0.05)
    """
    chosen = None if families is None else _read_families(families)
    resamples = whole_number("resamples", resamples, 0)
    progress = true_or_false("progress", progress)
    records = read_records(data, weights, censored, upper, truncated)
    discrete = estimator_of(chosen[0]).discrete if chosen else records.look_like_counts()
    observed = records.observations(discrete)
    require_bounds(observed)
    uniforms = as_source(source)
    if resamples:
        _require_resampling(records, observed, uniforms)
    chosen = chosen or _suitable(observed)
    empirical = empirical_of(observed)
    rows = []
    with _progress_bar(len(chosen) * (1 + resamples), progress) as advance:
        for family in chosen:
            rows.append(_row(family, observed, empirical, resamples, uniforms, advance))
    rows.sort(key=lambda row: math.inf if row.distribution is None else row.aic)
    return Ranking(tuple(rows), observed)


def _row(
    family: type,
    data: Observations,
    empirical: Empirical,
    resamples: int,
    source: UniformSource,
    advance: Callable[[int], object],
) -> FitRow:
    estimator = estimator_of(family)
    try:
        found = estimate(estimator, data, {})
        distribution: Distribution = instance_of(family, found.parameters)
    except ValueError as error:
        advance(1 + resamples)
        return FitRow(family.__name__, None, {}, note=str(error))
    stderr, note = standard_errors(estimator, data, found)
    ks = ks_distance(distribution, data, empirical)
    advance(1)
    p_value, remark, distances = None, "", []
    if resamples:
        refits = refitted_distances(estimator, found, data, Censoring(data, empirical), source)
        try:
            for distance in itertools.islice(refits, resamples):
                distances.append(distance)
                advance(1)
            p_value, remark = p_value_of(ks, distances)
        except OverflowError as error:
            advance(resamples - len(distances))
            remark = f"no p_value, since the fit cannot be sampled: {error}"
    count, loglik = len(found.free), found.loglik
    aic, bic = 2 * (count - loglik), count * math.log(data.size) - 2 * loglik
    note = "; ".join(filter(None, (note, remark)))
    return FitRow(family.__name__, distribution, stderr, loglik, aic, bic, ks, p_value, note)


def _read_families(families: object) -> list[type]:
    if isinstance(families, str) or not isinstance(families, Iterable):
        families = [families]
    listed: list[type] = []
    for family in families:
        if not isinstance(family, type):
            raise TypeError(
                f"families must be classes, such as [vt.Gamma, vt.Weibull], got {describe(family)}"
            )
        listed.append(family)
    if not listed:
        raise ValueError("families must hold at least one family or be None, got none")
    names = {estimator_of(family).discrete: family.__name__ for family in listed}
    if len(names) > 1:
        raise ValueError(
            f"families must be all discrete or all continuous, got {names[True]} and "
            f"{names[False]}: masses cannot be ranked against densities; fit each kind apart"
        )
    return list(dict.fromkeys(listed))


def _suitable(data: Observations) -> list[type]:
    return [
        family
        for family, estimator in ESTIMATORS.items()
        if estimator.discrete == data.discrete
        and not estimator.needs_fixed
        and estimator.support[0] <= data.first
        and data.last <= estimator.support[1]
    ]


def _require_resampling(records: Records, data: Observations, source: UniformSource) -> None:
    if (weights := records.weights) is not None:
        refuse_unless(weights % 1 == 0, "weights must be whole numbers for resamples", weights)
    require_memory(round(data.size) * _BYTES_A_VALUE, f"a resample of {data.size:,.0f} values")
    if source._dimension:
        raise ValueError(
            f"source must give independent uniforms for resamples, got the quasi-random {source!r}"
        )


@contextlib.contextmanager
def _progress_bar(total: int, shown: bool) -> Iterator[Callable[[int], object]]:
    if not shown:
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=total, desc="fit", unit="fit") as bar:
        yield bar.update
