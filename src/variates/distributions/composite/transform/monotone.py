"""A monotone function of a random variable, whose tails are those of the variable itself."""

import math

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import typed_ends
from variates.distributions.composite.transform.mapped import Mapped
from variates.distributions.core.definition import MethodTable
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.samplers.combinators.mapped_uniforms import MappedUniforms
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import BELOW_ONE

_OPPOSITE = {"cdf": "sf", "logcdf": "logsf", "ppf": "isf"}
_OPPOSITE |= {upper: lower for lower, upper in _OPPOSITE.items()}


class Monotone(Mapped):
    """A mixin for a distribution that defines `_forward`, `_backward` and `_rising`."""

    @property
    def _rising(self) -> bool:
        raise NotImplementedError

    def _backward(self, y: Floats) -> Floats:
        """The inverse of `_forward`, up to rounding."""
        raise NotImplementedError

    def _cut(self, y: Floats) -> Floats:
        """The last of the base's values on the side of y that its lowest values are on."""
        raise NotImplementedError

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, *np.sort(self._forward(np.array(self.base._ends))))

    def _of_base(self, name: str, x: Floats) -> Floats:
        """A function of the base, or in a mirror that of its other tail."""
        return self.base._function(name if self._rising else _OPPOSITE[name], x)

    def _tail(self, name: str, y: Floats) -> Floats:
        return self._of_base(name, self._cut(y))

    def _cdf(self, x: Floats) -> Floats:
        return self._tail("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._tail("sf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._tail("logcdf", x)

    def _logsf(self, x: Floats) -> Floats:
        return self._tail("logsf", x)

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        cuts = self._cut(low), self._cut(high)
        return self.base._log_between(*(cuts if self._rising else cuts[::-1]))

    def _breakpoints(self) -> Floats:
        return np.unique(self._forward(self.base._breakpoints()))

    @cached
    def _peak_hints(self) -> Floats:
        hints = np.unique(self._forward(self.base._peak_hints))
        return hints.compress(np.isfinite(hints))


class ContinuousMonotone(Monotone, ContinuousDistribution):
    """A `Monotone` with a density."""

    @property
    def _inverts_quickly(self) -> bool:
        return self.base._inverts_quickly

    def _cut(self, y: Floats) -> Floats:
        # The ends must map back onto the ends, whatever the rounding.
        x = np.clip(self._backward(y), *self.base._ends)
        first, last = self.base._ends[:: 1 if self._rising else -1]
        return np.where(y <= self._ends[0], first, np.where(y >= self._ends[1], last, x))

    def _ppf(self, q: Floats) -> Floats:
        return self._mapped_quantile("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._mapped_quantile("isf", q)

    def _off_poles(self, x: Floats) -> Floats:
        """The function at quantiles, of which some may have been rounded onto an infinite value."""
        y = self._forward(x)
        if np.any(on_pole := np.isinf(y) & np.isfinite(x)):
            y[on_pole] = self._forward(x[on_pole].clip(*self._resolved))
        return y

    @cached
    def _resolved(self) -> tuple[float, float]:
        """The points nearest to the base's ends that still have probability beyond them."""
        first = self.base._search(lambda x, _: self.base._function("logcdf", x) > -np.inf, 1)
        last = self.base._search(lambda x, _: self.base._function("logsf", x) == -np.inf, 1)
        return first[0], math.nextafter(last[0], -math.inf)

    def _mapped_quantile(self, name: str, q: Floats) -> Floats:
        y = self._off_poles(self._of_base(name, q))
        # In a mirror, the start of a gap is its other end.
        if not self._rising and len(points := self._inner_points):
            sign, tail = (1, "cdf") if name == "ppf" else (-1, "sf")
            levels, wanted = sign * self._function(tail, points), sign * q
            at = levels.searchsorted(wanted).clip(max=len(points) - 1)
            y = np.where(levels[at] == wanted, points[at], y)
        return y

    def _own_methods(self) -> MethodTable:
        own = {"interpolation": ContinuousDistribution._interpolation}
        return own if self._rising else {**own, "inversion": ContinuousMonotone._mirrored_inversion}

    def _mirrored_inversion(self) -> Sampler:
        def finish(u: Floats, out: Floats) -> None:
            out[:] = self._forward_variates(out)
            small = np.flatnonzero(u < 2.0**-8)
            rounded = small[(1 - (1 - u[small]) != u[small]) | (u[small] == 0)]
            if rounded.size:
                out[rounded] = self._invert(u[rounded])

        inner = self.base.sampler("inversion")
        return MappedUniforms(inner, lambda u: np.minimum(1 - u, BELOW_ONE), finish)
