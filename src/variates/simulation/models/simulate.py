"""`simulate`: the distribution of a model's output, by Monte Carlo."""

import contextlib
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Ints
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.categories import is_numeric
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import whole_number
from variates.inputs.parameters import frozen
from variates.inputs.sizes import require_memory
from variates.simulation.estimates.arguments import Input, marginals_of
from variates.simulation.estimates.chunks import ExecutorLike, Runner
from variates.simulation.estimates.designs import FEWEST_COPIES, DesignName
from variates.simulation.estimates.integrands import for_inputs
from variates.simulation.estimates.running import (
    design_named,
    independent_source,
    mean_estimate,
    progress_bar,
)
from variates.simulation.estimates.summary import Summary
from variates.simulation.models.simulation import Simulation
from variates.sources.generators.philox import Philox
from variates.sources.resolve import SourceLike

# A model's tail is decided by the last cell of a pattern, which makes the copies' errors skewed.
# Their mean is normal enough only if there are many more copies than an integral needs.
_MOST_COPIES, _LEAST_PATTERN = 256, 8
_MOST_KEPT_POINTS, _MOST_KEPT_VALUES = 2**18, 2**23


@explains_keywords
def simulate(
    f: Callable[..., object],
    *inputs: Input,
    size: float = 10**6,
    method: DesignName = "plain",
    source: SourceLike = None,
    workers: int = 1,
    executor: ExecutorLike | None = None,
    progress: bool = False,
    vectorized: bool | None = None,
) -> Simulation:
    """Run a Monte Carlo simulation of a model, for its percentiles, value at risk and sensitivity.

    Each input is drawn once for each point, so `f` may use it twice. Separate inputs are
    independent; put those that are correlated in a `Joint`.

    Args:
        f: The model. It takes one argument for each variable, by keyword if it has a name, and
            gives a number. It may be written for arrays or for single numbers.
        inputs: Distributions of one variable or of several.
        size: The most points to use. A method may use up to 6% fewer, to complete its pattern.
        method: `plain`, or for variance reduction `antithetic`, `stratified` or `sobol`, as in
            `integrate`. The last two make at least 256 copies of their pattern, size permitting.
        source: Where the uniforms come from, as in `Distribution.sample`.
        workers: Threads to use. It never changes the result.
        executor: A `concurrent.futures` executor or a Dask client. Nor does this.
        progress: Whether to show a progress bar.
        vectorized: True to call `f` on arrays alone, or False on single numbers alone.

    Raises:
        ValueError: If `f` gives NaN or an infinity, or the output would not fit in memory.

    Examples:
        >>> sales = vt.Normal(100, 10)
        >>> profit = vt.simulate(lambda x: x - 0.3 * x, sales, source=1)
        >>> f"{profit.quantile(0.05):.1f}"
        '58.5'
    """
    kind, uniforms = design_named(method), independent_source(source)
    size = whole_number("size", size, kind.fewest)
    require_memory(8 * size, f"size {size:,}")
    integrand, marginals = for_inputs(f, inputs, vectorized), marginals_of(inputs)
    runner = Runner(workers, executor, integrand)
    copies = min(max(size // _LEAST_PATTERN, FEWEST_COPIES), _MOST_COPIES)
    design = kind(inputs, size, uniforms, copies)
    places = _spread(min(_MOST_KEPT_POINTS, _MOST_KEPT_VALUES // len(marginals)), design.size)
    values, kept = np.empty(design.size), np.empty((len(marginals), len(places)))
    total: Summary | None = None
    done = stored = 0
    results = runner.results(design, uniforms, places)
    with progress_bar(progress, design.size) as advance, contextlib.closing(results):
        for result in results:
            total = result.summary if total is None else total.merged(result.summary)
            for block, columns in result.kept:
                values[done : done + len(block)] = block
                for line, column, marginal in zip(kept, columns, marginals, strict=True):
                    line[stored : stored + len(column)] = _rankable(column, marginal)
                done, stored = done + len(block), stored + len(columns[0])
            advance(result.points)
    assert total is not None
    variables = dict(zip(integrand.arguments.labels, kept, strict=True))
    mean = mean_estimate(total, kind)
    return Simulation(
        frozen(values), method, design.lanes, mean, total.heavy_shape, variables, places
    )


def _spread(count: int, size: int) -> Ints:
    """At most `count` of the points' numbers, one from each stretch.

    Its place in the stretch is scrambled, since a fixed step could keep time with a grid.
    """
    if size <= count:
        return np.arange(size)
    edges = np.arange(count + 1) * size // count
    return edges[:-1] + (Philox(0).random(count) * np.diff(edges)).astype(np.int64)


def _rankable(column: Array, marginal: Distribution) -> Array:
    """Numbers as they are, and labels as their places in the list."""
    if is_numeric(column) or not isinstance(marginal, Categorical):
        return column
    places = {label: place for place, label in enumerate(marginal.values.tolist())}
    return np.array([places[label] for label in column.tolist()])
