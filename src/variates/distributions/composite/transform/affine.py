"""A distribution shifted and scaled, where that has no closed form."""

import math
from typing import Any, ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import typed_ends
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary
from variates.samplers.combinators.mapped_uniforms import MappedUniforms
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import BELOW_ONE

_OPPOSITE = {"cdf": "sf", "sf": "cdf", "logcdf": "logsf", "logsf": "logcdf"}


@attrs.frozen(slots=False, repr=False)
class Affine(Distribution):
    r"""The distribution of $aX + b$, with $a$ kept as `times / over`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | any of the distribution's | Maps the distribution's variate | as for the distribution | the distribution's |
    | `inversion`, `sequential` | For $a < 0$, run from the other end, so that the variate still rises with $U$ | as for the distribution | 1 |
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "shifted or scaled distribution"

    base: Any
    times: float
    over: float
    plus: float

    def __repr__(self) -> str:
        text = self.base._as_operand()
        if abs(self.times) != 1:
            text = f"{self.times!r} * {text}"
        elif self.times < 0:
            text = f"-{text}"
        if self.over != 1:
            text += f" / {self.over!r}"
        return f"{text} {'-' if self.plus < 0 else '+'} {abs(self.plus)!r}" if self.plus else text

    def _as_operand(self) -> str:
        return f"({self!r})"

    @property
    def _depth(self) -> int:
        return int(self.base._depth) + 1

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy(self.base._density_accuracy)

    def _forward(self, x: Reals) -> Reals:
        with np.errstate(over="ignore"):
            x = np.multiply(x, self.times)
            return (x if self.over == 1 else x / self.over) + self.plus

    def _backward(self, y: Reals) -> Reals:
        return (y - self.plus) * self.over / self.times

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, *np.sort(self._forward(np.array(self.base._ends))))

    def _tail(self, name: str, y: Floats) -> Reals:
        return self.base._function(name if self.times > 0 else _OPPOSITE[name], self._cut(y))

    def _cut(self, y: Floats) -> Floats:
        """The point that splits the distribution's values as y splits these."""
        raise NotImplementedError

    def _cdf(self, x: Floats) -> Floats:
        return self._tail("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._tail("sf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._tail("logcdf", x)

    def _logsf(self, x: Floats) -> Floats:
        return self._tail("logsf", x)

    def _log_in(self, low: Floats, high: Floats) -> Floats:
        cuts = self._cut(low), self._cut(high)
        logs: Floats = self.base._log_between(*(cuts if self.times > 0 else cuts[::-1]))
        return logs

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(self._forward(self.base._peak_hints))

    @cached
    def _summary(self) -> Summary:
        mean, std, _, skewness, kurtosis = summary_of(self.base)
        mean = mean * self.times / self.over + self.plus
        skewness = 0.0 + (skewness if self.times > 0 else -skewness)
        return summary(mean, std * abs(self.times) / self.over, skewness, kurtosis)

    def _own_methods(self) -> MethodTable:
        """The methods that are not the distribution's own, mapped."""
        raise NotImplementedError

    def _method_table(self) -> MethodTable:
        def through(name: str) -> Any:
            return lambda d: MappedVariates(d.base.sampler(name), d._forward_variates, d._dtype)

        own = self._own_methods()
        return {name: own.get(name) or through(name) for name in self.base._method_table()}

    def _forward_variates(self, x: Reals) -> Reals:
        return self._forward(x)

    def _preferred_methods(self) -> Any:
        return self.base._preferred_methods()

    def _require_samplable(self) -> None:
        self.base._require_samplable()


class ContinuousAffine(Affine, ContinuousDistribution):
    """An `Affine` of a continuous distribution."""

    @property
    def _inverts_quickly(self) -> bool:
        return bool(self.base._inverts_quickly)

    def _cut(self, y: Floats) -> Floats:
        # The ends must map back onto the ends, whatever the rounding.
        x = np.clip(self._backward(y), *self.base._ends)
        first, last = self.base._ends[:: 1 if self.times > 0 else -1]
        cuts: Floats = np.where(y <= self._ends[0], first, np.where(y >= self._ends[1], last, x))
        return cuts

    def _pdf(self, x: Floats) -> Floats:
        return self.base.pdf(self._cut(x)) * self.over / abs(self.times)

    def _logpdf(self, x: Floats) -> Floats:
        return self.base.logpdf(self._cut(x)) + (math.log(self.over) - math.log(abs(self.times)))

    def _ppf(self, q: Floats) -> Floats:
        return self._forward(self.base.ppf(q)) if self.times > 0 else self._mirrored("isf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._forward(self.base.isf(q)) if self.times > 0 else self._mirrored("ppf", q)

    def _mirrored(self, name: str, q: Floats) -> Floats:
        """In a mirror, the start of a gap is its other end."""
        y: Floats = self._forward(self.base._function(name, q))
        points = self._inner_points
        if len(points):
            levels, wanted = (self.cdf(points), q) if name == "isf" else (-self.sf(points), -q)
            at = levels.searchsorted(wanted).clip(max=len(points) - 1)
            y = np.where(levels[at] == wanted, points[at], y)
        return y

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        return self._log_in(low, high)

    def _breakpoints(self) -> Floats:
        return np.unique(self._forward(self.base._breakpoints()))

    def _own_methods(self) -> MethodTable:
        own = {"interpolation": ContinuousDistribution._interpolation}
        return own if self.times > 0 else {**own, "inversion": ContinuousAffine._mirrored_inversion}

    def _mirrored_inversion(self) -> Sampler:
        def finish(u: Floats, out: Floats) -> None:
            out[:] = self._forward(out)
            small = np.flatnonzero(u < 2.0**-8)
            rounded = small[(1 - (1 - u[small]) != u[small]) | (u[small] == 0)]
            if rounded.size:
                out[rounded] = self._invert(u[rounded])

        inner = self.base.sampler("inversion")
        return MappedUniforms(inner, lambda u: np.minimum(1 - u, BELOW_ONE), finish)
