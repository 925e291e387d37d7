"""Integrals and expectations by Monte Carlo."""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from variates.distributions.core.distribution import Distribution
from variates.inputs.numbers import real_number, unknown_name, whole_number
from variates.simulation.estimates.chunks import ExecutorLike, Runner
from variates.simulation.estimates.designs import DESIGNS, Design, DesignName
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.estimates.heavy_tails import HeavyTailWarning, heavy_shape
from variates.simulation.estimates.integrands import Integrand, for_expectation, for_integral
from variates.simulation.estimates.summary import Summary
from variates.sources.resolve import SourceLike, as_source

_USUAL_SIZE, _USUAL_CAP = 10**6, 10**8
_FIRST_ROUND = 2**13
_CONSTANT_AFTER = 2**20  # Until then, values that are all the same may be hiding a rare event.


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
        f: Takes one array for each dimension. One that takes only numbers works too, slowly.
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
    integrand = for_integral(f, bounds, proposal, plan.cap)
    return plan.run(integrand, Runner(workers, executor, integrand), progress)


def expect(
    f: Callable[..., object],
    *distributions: Distribution,
    size: float | None = None,
    method: DesignName = "plain",
    rtol: float | None = None,
    source: SourceLike = None,
    workers: int = 1,
    executor: ExecutorLike | None = None,
    progress: bool = False,
) -> Estimate:
    r"""Estimate $E[f(X_1, \dots, X_d)]$, for independent draws from the distributions.

    `f` takes one array for each distribution, and the options are those of `integrate`. The
    `plain` method samples each distribution by `"auto"`, and the others by inversion.

    Examples:
        >>> late = vt.expect(lambda a, b: a + b > 3, vt.Exponential(1), vt.Uniform(0, 2), source=1)
        >>> round(late.value, 2)
        0.16
    """
    plan, integrand = _Plan(size, method, rtol, source), for_expectation(f, distributions)
    return plan.run(integrand, Runner(workers, executor, integrand), progress)


class _Plan:
    """Runs rounds of points. Each round's size depends only on the results before it."""

    def __init__(self, size: object, method: object, rtol: object, source: SourceLike) -> None:
        if not isinstance(method, str) or method not in DESIGNS:
            raise unknown_name("method", method, DESIGNS)
        self.kind = DESIGNS[method]
        self.rtol = None if rtol is None else real_number("rtol", rtol)
        if self.rtol is not None and self.rtol <= 0:
            raise ValueError(f"rtol must be above 0, got {self.rtol}")
        if size is None:
            size = _USUAL_SIZE if rtol is None else _USUAL_CAP
        self.cap = whole_number("size", size, self.kind.fewest, 2**52)
        self.source = as_source(source)
        if self.source._dimension is not None:
            raise ValueError(
                f"source {self.source!r} is quasi-random, which would make the standard error "
                "wrong; use method='sobol', with a seed or an ordinary source"
            )

    def run(self, integrand: Integrand, runner: Runner, progress: bool) -> Estimate:
        if integrand.scale == 0:
            return Estimate(0.0, 0.0, 0, None if self.rtol is None else True)
        for distribution in integrand.inputs:
            self.kind.sampler(distribution)  # A refusal comes before any uniform is taken.
        total: Summary | None = None
        spent, wanted = 0, self.cap if self.rtol is None else _FIRST_ROUND
        with _progress_bar(progress, self.cap if self.rtol is None else None) as advance:
            while True:
                left = self.cap - spent
                # A round that replaces the ones before must not be left with too few points.
                last = left < (wanted + self.kind.fewest if self.kind.extends else 3 * wanted)
                design = self.kind(integrand.inputs, left if last else wanted, self.source)
                total = total if design.extends else None
                with contextlib.closing(runner.summaries(integrand, design, self.source)) as parts:
                    for count, part in parts:
                        total = part if total is None else total.merged(part)
                        advance(count)
                assert total is not None
                spent += design.size
                estimate = _estimate(total, design, integrand.scale, spent)
                if self.rtol is None:
                    break
                shortfall = _shortfall(estimate, self.rtol, last)
                estimate = attrs.evolve(estimate, converged=shortfall <= 1)
                if last or estimate.converged:
                    break
                growth = min(max(1.1 * shortfall * shortfall - 1, 0.1), 7)
                wanted = math.ceil(spent * growth) if design.extends else 4 * wanted
        _warn_if_heavy(total, bool(integrand.ranges))
        return estimate


def _estimate(total: Summary, design: Design, scale: float, size: int) -> Estimate:
    stderr, freedom = design.error(total)
    value = scale * total.mean + 0.0
    if not math.isfinite(value):
        raise OverflowError("the estimate does not fit a float64; scale f down")
    return Estimate(value, abs(scale) * stderr, size, freedom=freedom)


def _shortfall(estimate: Estimate, rtol: float, last: bool) -> float:
    """How many times too wide the interval is."""
    unsure = estimate.stderr == 0 and estimate.size < _CONSTANT_AFTER and not last
    if estimate.value == 0 or unsure:
        return math.inf
    low, high = estimate.interval()
    return (high - low) / 2 / abs(estimate.value) / rtol


def _warn_if_heavy(total: Summary, weighted: bool) -> None:
    shape = heavy_shape(total.highs, total.size) or heavy_shape(total.lows, total.size)
    if shape:
        subject = "the ratio of f to the proposal's density" if weighted else "f"
        remedy = "a proposal with heavier tails" if weighted else "importance sampling"
        message = (
            f"{subject} has a heavy tail (of index about {1 / shape:.2g}) and seems to have "
            f"infinite variance, so the standard error is not to be trusted; try {remedy}"
        )
        warnings.warn(message, HeavyTailWarning, stacklevel=4)


@contextlib.contextmanager
def _progress_bar(shown: bool, total: int | None) -> Iterator[Callable[[int], object]]:
    if not shown:
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=" points", unit_scale=True) as bar:
        yield bar.update
        bar.total = bar.n  # A pattern may take a few points fewer than were asked for.
