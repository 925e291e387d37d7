"""The sum of a random number of independent draws, where that has no closed form."""

import math
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Reals
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import Parts
from variates.distributions.composite.sums.compound_plan import ends_of_compound, parts_of_compound
from variates.distributions.composite.sums.from_parts import FromParts
from variates.distributions.composite.sums.representations.transformed_terms import Compounded
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary
from variates.samplers.combinators.compound import CompoundSampler
from variates.samplers.core.limits import LARGEST_COUNT, too_large_to_count
from variates.samplers.core.sampler import Sampler


@attrs.frozen(slots=False, repr=False)
class CompoundSum(Compounded, FromParts, Distribution):
    """The sum of a draw of `count` independent draws of `term`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `convolution` | Draws a count, and adds that many draws | a mean under $10^6$ uniforms a variate | the count's, then the draws' |
    | `inversion` | Solves $F(x) = U$; by a guide table if discrete | always | 1 |
    | `interpolation` | A polynomial table of the inverse cdf | continuous | 1 |

    If the count or the term uses a varying number of uniforms, `convolution` draws a block of
    counts and then their terms, so the values depend on how a sample is split into calls.
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "compound sum"

    term: Distribution
    count: Distribution

    def __repr__(self) -> str:
        return f"{self.term._as_operand()}.iid_sum({self.count!r})"

    @cached
    def _depth(self) -> int:
        return 1 + max(self.term._depth, self.count._depth)

    @cached
    def _parts(self) -> Parts:
        with np.errstate(all="ignore"):
            return parts_of_compound(self.term, self.count)

    @cached
    def _on_integers(self) -> bool:
        return self.term._on_integers

    def _drawn(self) -> list[Distribution]:
        return [self.term]

    def _support(self) -> tuple[Reals, Reals]:
        return self._spelt(*ends_of_compound(self.term, self.count))

    @cached
    def _summary(self) -> Summary:
        """The cumulant function of the sum is the count's, taken at the term's."""
        term, count = summary_of(self.term), summary_of(self.count)
        sizes = [abs(size) for size in term[:2] if math.isfinite(size)]
        unit = max(sizes, default=0) or 1.0  # Keeps the fourth powers within range.
        (x1, x2, x3, x4), (n1, n2, n3, n4) = _cumulants(term, unit), _cumulants(count, 1.0)
        mean = _total((n1, term.mean))
        second = _total((n1, x2), (n2, x1, x1))
        if not (math.isfinite(mean) and 0 < second < math.inf):
            return summary(mean, math.nan if math.isnan(mean) else math.inf, math.nan, math.nan)
        third = _total((n1, x3), (3, n2, x1, x2), (n3, x1, x1, x1))
        fourth = _total(
            (n1, x4), (4, n2, x1, x3), (3, n2, x2, x2), (6, n3, x1, x1, x2), (n4, x1, x1, x1, x1)
        )
        fourth = math.inf if x4 == math.inf or (n4 == math.inf and x1) else fourth
        return summary(mean, unit * second**0.5, third / second**1.5, fourth / second / second)

    def _convolution(self) -> Sampler:
        samplers = self.count.sampler(), self.term.sampler()
        return self._on_atoms(CompoundSampler(*samplers, self.count.mean(), self._dtype))

    def _require_samplable(self) -> None:
        if self._on_integers:  # A heavy tail that passes 2**53 raises only when it does.
            typical = abs(self.term._middle) + self.term._bulk_width
            if typical * (self.count._middle + 10 * self.count._bulk_width + 1) > LARGEST_COUNT:
                raise too_large_to_count(self)


def _cumulants(moments: Summary, unit: float) -> tuple[float, float, float, float]:
    mean, std = moments.mean / unit, moments.std / unit
    if std == 0:
        return mean, 0.0, 0.0, 0.0
    square = std * std
    return mean, square, moments.skewness * square * std, moments.kurtosis * square * square


def _total(*products: tuple[float, ...]) -> float:
    """A sum of products, in which 0 times anything is 0."""
    return sum(math.prod(factors) for factors in products if 0 not in factors) + 0.0


class DiscreteCompoundSum(CompoundSum, DiscreteDistribution):
    """A `CompoundSum` of a discrete term."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": CompoundSum._convolution,
        "inversion": TABLE_METHODS["inversion"],
    }


class ContinuousCompoundSum(CompoundSum, ContinuousDistribution):
    """A `CompoundSum` of at least one draw of a continuous term."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": CompoundSum._convolution,
        **ContinuousDistribution._METHODS,
    }


class MixedCompoundSum(CompoundSum, MixedDistribution):
    """A `CompoundSum` with both atoms and a density."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": CompoundSum._convolution,
        **MixedDistribution._METHODS,
    }
