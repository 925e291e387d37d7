"""Rejection sampling from any proposal."""

import attrs

from variates.basics.array_types import Array, Bools, Floats
from variates.distributions.composite.operands import is_continuous, is_discrete, require_single
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.distributions.core.typevars import Number
from variates.distributions.rejection.bound import Ratio
from variates.inputs.numbers import describe, real_number
from variates.samplers.core.limits import MOST_STEPS, patience, stuck
from variates.samplers.core.sampler import Envelope, Sampler
from variates.samplers.drivers.filtered import AcceptReject

_TOLERANCE = 1e-9


@attrs.frozen(init=False)
class Rejection(Method):
    r"""Sampling by rejection from another distribution, to pass as `method=`.

    Each attempt draws $Y$ from the proposal, then a uniform $U$, and keeps $Y$ if

    $$U < \frac{f(Y)}{c\,g(Y)}$$

    where $f$ and $g$ are the pdfs or pmfs of the target and the proposal. A variate takes $c$
    attempts on average. The proposal is drawn by its `"auto"` method, or by `inversion` if that
    takes a varying number of uniforms. The bound in use is `sampler(method).bound`.

    The ratio $f/g$ is searched when the sampler is set up, and watched as it draws. `ValueError`
    is raised if it is unbounded, if it is seen above the bound, or if the proposal misses part
    of the target's support, since the variates would be wrong.

    Args:
        proposal: A distribution of the target's kind, discrete or continuous.
        bound: $c$, at least the largest value of $f/g$. By default it is found.

    Examples:
        >>> half_normal = vt.Normal().truncate(low=0)
        >>> method = vt.Rejection(vt.Exponential(1))
        >>> round(half_normal.sampler(method).bound, 4)
        1.3155
    """

    proposal: Distribution
    bound: float | None

    def __init__(self, proposal: Distribution, bound: Number | None = None) -> None:
        if not isinstance(proposal, Distribution):
            raise TypeError(f"proposal must be a distribution, got {describe(proposal)}")
        require_single(proposal, "Rejection")
        if bound is not None and (bound := real_number("bound", bound)) < 1:
            raise ValueError(
                f"bound must be at least 1, as both distributions add up to 1, got {bound}"
            )
        object.__setattr__(self, "proposal", proposal)
        object.__setattr__(self, "bound", bound)

    def _sampler(self, distribution: Distribution) -> Sampler:
        proposal = self.proposal
        require_single(distribution, "Rejection")
        if not any(kind(distribution) and kind(proposal) for kind in (is_discrete, is_continuous)):
            raise ValueError(
                "proposal and target must be both discrete or both continuous, "
                f"got {describe(proposal)} for {describe(distribution)}"
            )
        ratio = Ratio(distribution, proposal)
        place, highest = ratio.highest()
        bound = max(highest, 1.0) if self.bound is None else self.bound

        def require_bound(x: object, value: float) -> None:
            if value > bound * (1 + _TOLERANCE):
                raise ValueError(
                    f"bound must be at least the ratio of target to proposal, got {bound:.10g} "
                    f"where the ratio is {value:.10g} at {describe(x)}"
                )

        def accepts(x: Array, u: Floats) -> Bools:
            ratios, sure = ratio(x)
            require_bound(x[sure.argmax()], sure.max())
            accepted: Bools = u * bound < ratios
            return accepted

        require_bound(place, highest)
        candidates = proposal.sampler()
        if not candidates._width:
            candidates = proposal.sampler("inversion")
        cost = (candidates._width or 1) + 1
        if bound * cost > MOST_STEPS:
            raise ValueError(
                f"a bound of {bound:.3g} would take over {MOST_STEPS:,} uniforms a variate; "
                "choose a proposal that is closer to the target"
            )
        sampler = AcceptReject(
            candidates,
            accepts,
            patience(bound * cost),
            lambda source, failures: stuck("Rejection", source, failures * cost),
        )
        sampler._dtype = distribution._dtype
        density = "pmf" if is_discrete(distribution) else "pdf"
        sampler._envelope = Envelope(
            bound, lambda x: bound * proposal._function(density, x), candidates._take
        )
        return sampler
