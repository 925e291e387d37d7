"""A truncated continuous distribution, whose quantiles are its base's where those will do."""

import math
from collections.abc import Iterable
from functools import partial
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.truncation.interval import Truncated
from variates.distributions.core.definition import MethodTable
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.moments.continuous import Summary, tail_moments
from variates.samplers.combinators.mapped_uniforms import MappedUniforms
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import QuantileInversion
from variates.sources.core.source import BELOW_ONE

_SLIVER = 2.0**-44
_TIED = 2.0**-32
_EXTREME = 2.0**-20
_WIDE = 2.0**-10  # A uniform squeezed into this share of its range keeps 43 bits.


class ContinuousTruncated(Truncated, ContinuousDistribution):
    """A `Truncated` continuous distribution."""

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(),
        "rejection": Truncated._rejection,
    }

    def _preferred_methods(self) -> Iterable[str]:
        return ("inversion",) if self._inverts_quickly else ("interpolation", "inversion")

    @property
    def _inverts_quickly(self) -> bool:
        below, inside, above = self._shares
        wide = inside > max(_WIDE * (min(below, above) + inside), UNDERFLOWING)
        return wide and self._inner._inverts_quickly

    @cached
    def _shares(self) -> tuple[float, float, float]:
        """The inner distribution's probability below the interval, in it and above it."""
        return self._inner.cdf(self.low), math.exp(self._log_total), self._inner.sf(self.high)

    def _through_inner(self, lower: Floats, upper: Floats, resolution: Reals) -> Floats:
        """The inner quantile for these two tails, or NaN where rounding could move it.

        `resolution` is the share of the interval that must stand out from the tail outside it.
        """
        below, inside, above = self._shares
        left, right = below + lower * inside, above + upper * inside
        level = np.minimum(left, right)
        trusted = (level * _WIDE < resolution * inside) & (level > UNDERFLOWING)
        x = np.full(len(level), np.nan)
        for name, side in ("ppf", trusted & (left <= right)), ("isf", trusted & (left > right)):
            x[side] = self._inner._function(name, level[side])
        return x

    @cached
    def _breakpoint_levels(self) -> Floats:
        return np.sort(self._function("cdf", self._inner_points))

    def _off_breakpoints(self, q: Floats) -> Bools:
        """Whether each level is clear of those at which rounding could carry it across a gap."""
        levels = self._breakpoint_levels
        clear: Bools = levels.searchsorted(q - _TIED) == levels.searchsorted(q + _TIED)
        return clear

    def _quantiles(self, name: str, q: Floats, rough: bool = False) -> Floats:
        lower, upper = (q, 1 - q) if name == "ppf" else (1 - q, q)
        resolution = 1.0 if rough else self._off_breakpoints(lower) * np.minimum(lower, upper) / 16
        x = self._through_inner(lower, upper, resolution)
        if np.any(left := np.isnan(x)):
            x[left] = getattr(self._grid, name)(q[left])
        return x.clip(self.low, self.high)

    def _ppf(self, q: Floats) -> Floats:
        return self._quantiles("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantiles("isf", q)

    @cached
    def _summary(self) -> Summary:
        if self._truncated_parts is not None or not self._inverts_quickly:
            return super()._summary
        if known := self.base._summary_within(self.low, self.high):
            return known

        # The quantiles only place the quadrature's panels. Beside a bound that cuts through the
        # density, they need no search, and the last sliver adds nothing.
        below, inside, above = self._shares

        def rough(name: str, outside: float, q: Floats) -> Floats:
            return self._quantiles(name, q.clip(_SLIVER * (outside > _WIDE * inside)), rough=True)

        ppf, isf = partial(rough, "ppf", below), partial(rough, "isf", above)
        with np.errstate(all="ignore"):
            return tail_moments(self.cdf, self.sf, ppf, isf, self._ends, self._inner_points)

    def _invert(self, u: Floats) -> Floats:
        below, inside, above = self._shares
        if below > 0.5 and inside > max(_WIDE * above, UNDERFLOWING):  # The usual upper tail.
            return self._inner._function("isf", above + (1 - u) * inside).clip(*self._ends)
        x = self._through_inner(u, 1 - u, 1.0)
        if np.any(left := np.isnan(x)):
            x[left] = super()._invert(u[left])
        return x.clip(self.low, self.high)

    def _inversion(self) -> Sampler:
        below, inside, _ = self._shares
        if inside < _WIDE * (below + inside) or inside < UNDERFLOWING:
            return QuantileInversion(self._invert)

        def squeezed(u: Floats) -> Floats:
            levels = u * inside
            levels += below
            return np.minimum(levels, BELOW_ONE, out=levels)

        def finish(u: Floats, x: Floats) -> None:
            x.clip(self.low, self.high, out=x)
            if len(u) and (u.min() < _EXTREME or u.max() > 1 - _EXTREME):
                extreme = np.abs(u - 0.5) > 0.5 - _EXTREME  # Squeezing costs these their digits.
                with np.errstate(all="ignore"):
                    x[extreme] = self._invert(u[extreme])

        return MappedUniforms(self._inner.sampler("inversion"), squeezed, finish)
