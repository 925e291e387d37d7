"""Sums of independent distributions that have no closed form."""

import math
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Reals
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import Parts
from variates.distributions.composite.operands import point_mass
from variates.distributions.composite.sums.from_parts import FromParts
from variates.distributions.composite.sums.plan import parts_of_sum
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.core.gateway import operations
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.combinators.direct import DirectSampler
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.core.sampler import Sampler

_MOST_SHOWN = 12


@attrs.frozen(slots=False, repr=False)
class Sum(FromParts, Distribution):
    """The distribution of `shift` plus independent draws: for each of `terms`, a distribution and how many of it.

    The moments are exact, and `convolution` needs no set-up. The functions are worked out
    on first use.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `convolution` | Adds a draw of each term, by its `"auto"` method | under $10^6$ uniforms a variate | the terms' |
    | `inversion` | Solves $F(x) = U$; by a guide table if discrete | always | 1 |
    | `interpolation` | A polynomial table of the inverse cdf | continuous | 1 |

    If a term uses a varying number of uniforms, `convolution` draws each block of variates term
    by term, so the values depend on how a sample is split into calls.
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "sum"

    terms: tuple[tuple[Distribution, int], ...]
    shift: float = 0.0

    def __repr__(self) -> str:
        shown = [
            part._as_operand() + (f".iid_sum({count})" if count > 1 else "")
            for part, count in self.terms[:_MOST_SHOWN]
        ]
        shown += [f"... {len(self.terms)} terms in all"] * (len(self.terms) > _MOST_SHOWN)
        return " + ".join([*shown, repr(self.shift)] if self.shift else shown)

    def _as_operand(self) -> str:
        return f"({self!r})" if len(self.terms) > 1 or self.shift else repr(self)

    @cached
    def _depth(self) -> int:
        return 1 + max(int(part._depth) for part, _ in self.terms)

    @cached
    def _index(self) -> dict[object, tuple[Distribution, int]]:
        """The terms by their keys. It lets a long sum grow in cheap steps."""
        return {sum_key_of(part): (part, count) for part, count in self.terms}

    @cached
    def _parts(self) -> Parts:
        with np.errstate(all="ignore"):
            return parts_of_sum(self.terms, self.shift)

    def _drawn(self) -> list[Distribution]:
        return [point_mass(self.shift), *(part for part, _ in self.terms)]

    @cached
    def _on_integers(self) -> bool:
        return not self.shift and all(part._on_integers for part, _ in self.terms)

    def _support(self) -> tuple[Reals, Reals]:
        sides = ([count * end for end in part.support()] for part, count in self.terms)
        return self._spelt(*(sum(ends) + (self.shift or 0) for ends in zip(*sides, strict=True)))

    @cached
    def _summary(self) -> Summary:
        """Cumulants add."""
        counts = np.array([float(count) for _, count in self.terms])
        means, stds, _, skews, kurts = np.array([summary_of(part) for part, _ in self.terms]).T
        totals = np.append(counts * means, self.shift)
        mean = math.fsum(totals) if np.isfinite(totals).all() else totals.sum()
        std = math.hypot(*(stds * np.sqrt(counts)))
        if not 0 < std < math.inf:
            return summary(mean, math.nan if math.isnan(mean) else std, math.nan, math.nan)
        varying = stds > 0
        counts, shares = counts[varying], stds[varying] / std
        third = np.sum(counts * shares**3 * skews[varying])
        return summary(mean, std, third, np.sum(counts * shares**4 * kurts[varying]))

    def _affine(self, times: float, over: float, plus: float) -> Distribution | None:
        if not self._has_inexact_atoms:
            return None
        return operations.scaled_sum(self, times, over, plus)

    def _convolution(self) -> Sampler:
        samplers = [(part.sampler(), count) for part, count in self.terms]
        return self._on_atoms(DirectSampler(samplers, None, self._dtype), self.shift)


def sum_key_of(part: Distribution) -> object:
    """A distribution's `_sum_key`, or its identity if a user's distribution cannot be hashed."""
    try:
        hash(key := part._sum_key())
    except TypeError:
        return id(part)
    return key


class DiscreteSum(Sum, DiscreteDistribution):
    """A `Sum` of discrete distributions."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": Sum._convolution,
        "inversion": TABLE_METHODS["inversion"],
    }

    def _require_samplable(self) -> None:
        if not self._on_integers:
            return
        reach = 0.0
        for part, count in self.terms:
            bounded = max(map(abs, part._ends))
            typical = (
                bounded
                if bounded < 2**20
                else max(-part.ppf(SMALLEST_UNIFORM), part.isf(SMALLEST_UNIFORM))
            )
            reach += count * typical if typical <= LARGEST_COUNT or bounded < math.inf else 0
        if reach > LARGEST_COUNT:
            raise OverflowError(
                f"this sum could give a count of {reach:.3g}, and counts past 2**53 are not exact"
            )


class ContinuousSum(Sum, ContinuousDistribution):
    """A `Sum` with a continuous term."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": Sum._convolution,
        **ContinuousDistribution._METHODS,
    }


class MixedSum(Sum, MixedDistribution):
    """A `Sum` whose terms all have atoms, and one of them a density too."""

    _METHODS: ClassVar[MethodTable] = {
        "convolution": Sum._convolution,
        **MixedDistribution._METHODS,
    }
