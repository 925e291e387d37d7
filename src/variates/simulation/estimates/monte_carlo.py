"""Integrals and expectations by Monte Carlo."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence

import attrs

from variates.distributions.core.distribution import Distribution
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import real_number, whole_number
from variates.simulation.estimates.arguments import Input
from variates.simulation.estimates.chunks import ExecutorLike, Runner
from variates.simulation.estimates.designs import DesignName
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.estimates.heavy_tails import warn_of_heavy_tail
from variates.simulation.estimates.integrands import Integrand, for_inputs, for_integral
from variates.simulation.estimates.running import (
    design_named,
    independent_source,
    mean_estimate,
    progress_bar,
)
from variates.simulation.estimates.summary import Summary
from variates.sources.resolve import SourceLike

_USUAL_SIZE, _USUAL_CAP = 10**6, 10**8
_FIRST_ROUND = 2**13
_CONSTANT_AFTER = 2**20  # Until then, values that are all the same may be hiding a rare event.


@explains_keywords
def integrate(
    f: Callable[..., object],
    bounds: Iterable[object],
    *,
    size: float | None = None,
    method: DesignName = "plain",
    proposal: Distribution | Sequence[Distribution | None] | None = None,
    rtol: float | None = None,
    source: SourceLike = None,
    workers: int = 1,
    executor: ExecutorLike | None = None,
    progress: bool = False,
    vectorized: bool | None = None,
) -> Estimate:
    r"""Estimate an integral over a box, in any number of dimensions.

    With points $X_i$ of density $g$, which is uniform unless a proposal is given,

    $$\int f(x)\,dx \approx \frac{1}{n} \sum_{i=1}^n \frac{f(X_i)}{g(X_i)}.$$

    | Method | Points | Error from |
    |---|---|---|
    | `plain` | Independent | Their spread |
    | `antithetic` | Pairs, from $U$ and $1 - U$ | The spread of the pairs' means |
    | `stratified` | One in each cell of a grid, in 16 or more copies | The spread of the copies |
    | `sobol` | A Sobol' net, in 16 to 31 nested scramblings | The spread of the scramblings |

    Args:
        f: Takes one argument for each dimension, and may be written for arrays or single numbers.
        bounds: `(a, b)`, or a list of such pairs. A reversed pair changes the sign.
        size: The most points to use: by default $10^6$, or $10^8$ with `rtol`. A method may use
            up to 6% fewer, to complete its pattern.
        method: A name from the table.
        proposal: A continuous distribution for importance sampling, which infinite bounds need.
            It serves every dimension; a list gives each its own, with None for uniform.
        rtol: Stop once the 95% interval is within this fraction of the value on either side.
            The result's `converged` says whether that happened before `size` was reached.
        source: Where the uniforms come from, as in `Distribution.sample`.
        workers: Threads to use. It never changes the result.
        executor: A `concurrent.futures` executor or a Dask client. Nor does this.
        progress: Whether to show a progress bar.
        vectorized: True to call `f` on arrays alone, or False on single numbers alone. By default
            it gets arrays, as long as they agree with calls on single numbers at some points.

    Raises:
        ValueError: If `f` gives NaN or an infinity, or the proposal misses part of the box.

    Warns:
        HeavyTailWarning: If $f/g$ seems to have infinite variance.

    Examples:
        >>> estimate = vt.integrate(lambda x: x**4, (0, 1), method="sobol", source=1)
        >>> round(estimate.value, 6)
        0.2
    """
    plan = _Plan(size, method, rtol, source)
    integrand = for_integral(f, bounds, proposal, plan.cap, vectorized)
    return plan.run(integrand, Runner(workers, executor, integrand), progress)


@explains_keywords
def expect(
    f: Callable[..., object],
    *distributions: Input,
    size: float | None = None,
    method: DesignName = "plain",
    rtol: float | None = None,
    source: SourceLike = None,
    workers: int = 1,
    executor: ExecutorLike | None = None,
    progress: bool = False,
    vectorized: bool | None = None,
) -> Estimate:
    r"""Estimate $E[f(X_1, \dots, X_d)]$, for independent draws from the distributions.

    `f` takes one argument for each distribution. A multivariate one, such as a `Joint`, gives it
    one for each variable, by keyword if they have names. The options are those of `integrate`. The
    `plain` method samples each distribution by `"auto"`, and the others by inversion.

    If `f` gives booleans, the estimate is a probability, whose interval holds even with no hits.

    Examples:
        >>> wait, ride = vt.Exponential(1), vt.Uniform(0, 2)
        >>> late = vt.expect(lambda a, b: a + b > 3, wait, ride, source=1)
        >>> round(late.value, 2)
        0.16
    """
    plan, integrand = _Plan(size, method, rtol, source), for_inputs(f, distributions, vectorized)
    return plan.run(integrand, Runner(workers, executor, integrand), progress)


class _Plan:
    """Runs rounds of points. Each round's size depends only on the results before it."""

    def __init__(self, size: object, method: object, rtol: object, source: SourceLike) -> None:
        self.kind = design_named(method)
        self.rtol = None if rtol is None else real_number("rtol", rtol)
        if self.rtol is not None and self.rtol <= 0:
            raise ValueError(f"rtol must be above 0, got {self.rtol}")
        if size is None:
            size = _USUAL_SIZE if rtol is None else _USUAL_CAP
        self.cap = whole_number("size", size, self.kind.fewest, 2**52)
        self.source = independent_source(source)

    def run(self, integrand: Integrand, runner: Runner, progress: bool) -> Estimate:
        if integrand.scale == 0:
            return Estimate(0.0, 0.0, 0, None if self.rtol is None else True)
        total: Summary | None = None
        spent, wanted = 0, self.cap if self.rtol is None else _FIRST_ROUND
        with progress_bar(progress, self.cap if self.rtol is None else None) as advance:
            while True:
                left = self.cap - spent
                # A round that replaces the ones before must not be left with too few points.
                last = left < (3 * wanted if self.kind.replicated else wanted + self.kind.fewest)
                design = self.kind(integrand.inputs, left if last else wanted, self.source)
                total = None if design.replicated else total
                with contextlib.closing(runner.results(design, self.source)) as results:
                    for result in results:
                        total = result.summary if total is None else total.merged(result.summary)
                        advance(result.points)
                assert total is not None
                spent += design.size
                estimate = attrs.evolve(
                    mean_estimate(total, self.kind, integrand.scale), size=spent
                )
                if self.rtol is None:
                    break
                shortfall = _shortfall(estimate, self.rtol, last)
                estimate = attrs.evolve(estimate, converged=shortfall <= 1)
                if last or estimate.converged:
                    break
                growth = min(max(1.1 * shortfall * shortfall - 1, 0.1), 7)
                wanted = 4 * wanted if design.replicated else math.ceil(spent * growth)
        subject, remedy = "f", "importance sampling"
        if integrand.proposals:
            subject = "the ratio of f to the proposal's density"
            remedy = "a proposal with heavier tails"
        warn_of_heavy_tail(total.heavy_shape, subject, remedy, stacklevel=4)
        return estimate


def _shortfall(estimate: Estimate, rtol: float, last: bool) -> float:
    """How many times too wide the interval is."""
    unsure = estimate.stderr == 0 and estimate.size < _CONSTANT_AFTER and not last
    if estimate.value == 0 or unsure:
        return math.inf
    low, high = estimate.interval()
    return (high - low) / 2 / abs(estimate.value) / rtol
