"""What `integrate`, `expect` and `simulate` share: their options, and the estimate of a mean."""

import contextlib
import math
from collections.abc import Callable, Iterator

from variates.inputs.numbers import unknown_name
from variates.simulation.estimates.designs import DESIGNS, Design
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.estimates.intervals import Recipe
from variates.simulation.estimates.summary import Summary
from variates.sources.core.source import UniformSource
from variates.sources.resolve import SourceLike, as_source

FEW_HITS = 30  # Below this, a count is too far from normal for Student's interval.


def design_named(method: object) -> type[Design]:
    """The design for a `method` argument."""
    if not isinstance(method, str) or method not in DESIGNS:
        raise unknown_name("method", method, DESIGNS)
    return DESIGNS[method]


def independent_source(source: SourceLike) -> UniformSource:
    """The source for a `source` argument."""
    uniforms = as_source(source)
    if uniforms._dimension is not None:
        raise ValueError(
            f"source {uniforms!r} is quasi-random, which would make the standard error "
            "wrong; use method='sobol', with a seed or an ordinary source"
        )
    return uniforms


def mean_estimate(total: Summary, design: type[Design], scale: float = 1.0) -> Estimate:
    """`scale` times the mean of the values."""
    (stderr, freedom), points = design.error(total), total.size * design.together
    value = scale * total.mean + 0.0
    if not math.isfinite(value):
        raise OverflowError("the estimate does not fit a float64; scale f down")
    recipe: Recipe | None = None
    hits = round(total.mean * points) if total.boolean else 0
    if total.boolean and (min(hits, points - hits) < FEW_HITS or stderr == 0):
        share, trials = hits / points, points / design.clustering
        if stderr > 0 and design.replicated:  # The hits may be seen to cluster more than that.
            trials = min(trials, share * (1 - share) / stderr**2 or trials)
        recipe = "binomial", (share, trials, scale)
    equal = total.constant and not total.boolean
    return Estimate(
        value, abs(scale) * stderr, points, freedom=freedom, recipe=recipe, all_equal=equal
    )


@contextlib.contextmanager
def progress_bar(shown: bool, total: int | None) -> Iterator[Callable[[int], object]]:
    """A function that counts points done."""
    if not shown:
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=" points", unit_scale=True) as bar:
        yield bar.update
        bar.total = bar.n  # A pattern may take a few points fewer than were asked for.
