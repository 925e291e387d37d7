"""A distribution shifted and scaled, where that has no closed form."""

import math
from collections.abc import Callable, Iterable
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import Unary, typed_ends
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary
from variates.samplers.combinators.mapped_uniforms import MappedUniforms
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import BELOW_ONE

_OPPOSITE = {"cdf": "sf", "logcdf": "logsf", "ppf": "isf"}
_OPPOSITE |= {upper: lower for lower, upper in _OPPOSITE.items()}


@attrs.frozen(slots=False, repr=False)
class Affine(Unary):
    r"""The distribution of $aX + b$, with $a$ kept as `times / over`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | any of $X$'s | Maps its variate | as for $X$ | as for $X$ |
    | `inversion`, `sequential` | For $a < 0$, run from the other end, so that the variate still rises with $U$ | as for $X$ | 1 |
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "shifted or scaled distribution"

    base: Distribution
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

    def _forward(self, x: Array) -> Floats:
        with np.errstate(over="ignore"):
            x = np.multiply(x, self.times)
            return (x if self.over == 1 else x / self.over) + self.plus

    def _backward(self, y: Floats) -> Floats:
        return (y - self.plus) * self.over / self.times

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, *np.sort(self._forward(np.array(self.base._ends))))

    def _of_base(self, name: str, x: Floats) -> Floats:
        """A function of the base, or in a mirror that of its other tail."""
        return self.base._function(name if self.times > 0 else _OPPOSITE[name], x)

    def _cut(self, y: Floats) -> Floats:
        """The point that splits the base's values as y splits these."""
        raise NotImplementedError

    def _cdf(self, x: Floats) -> Floats:
        return self._of_base("cdf", self._cut(x))

    def _sf(self, x: Floats) -> Floats:
        return self._of_base("sf", self._cut(x))

    def _logcdf(self, x: Floats) -> Floats:
        return self._of_base("logcdf", self._cut(x))

    def _logsf(self, x: Floats) -> Floats:
        return self._of_base("logsf", self._cut(x))

    def _log_in(self, low: Floats, high: Floats) -> Floats:
        cuts = self._cut(low), self._cut(high)
        return self.base._log_between(*(cuts if self.times > 0 else cuts[::-1]))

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
        """The methods that are not just the base's, mapped."""
        raise NotImplementedError

    def _method_table(self) -> MethodTable:
        def through(name: str) -> Callable[[Affine], Sampler]:
            return lambda d: MappedVariates(d.base.sampler(name), d._forward_variates, d._dtype)

        own = self._own_methods()
        return {name: own.get(name) or through(name) for name in self.base._method_table()}

    def _forward_variates(self, x: Array) -> Array:
        return self._forward(x)

    def _preferred_methods(self) -> Iterable[str]:
        return self.base._preferred_methods()

    def _require_samplable(self) -> None:
        self.base._require_samplable()


class ContinuousAffine(Affine, ContinuousDistribution):
    """An `Affine` of a continuous distribution."""

    @property
    def _inverts_quickly(self) -> bool:
        return self.base._inverts_quickly

    def _cut(self, y: Floats) -> Floats:
        # The ends must map back onto the ends, whatever the rounding.
        x = np.clip(self._backward(y), *self.base._ends)
        first, last = self.base._ends[:: 1 if self.times > 0 else -1]
        return np.where(y <= self._ends[0], first, np.where(y >= self._ends[1], last, x))

    def _pdf(self, x: Floats) -> Floats:
        return self.base._function("pdf", self._cut(x)) * self.over / abs(self.times)

    def _logpdf(self, x: Floats) -> Floats:
        log_factor = math.log(self.over) - math.log(abs(self.times))
        return self.base._function("logpdf", self._cut(x)) + log_factor

    def _ppf(self, q: Floats) -> Floats:
        return self._mapped_quantile("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._mapped_quantile("isf", q)

    def _mapped_quantile(self, name: str, q: Floats) -> Floats:
        y = self._forward(self._of_base(name, q))
        points = self._inner_points
        if self.times < 0 and len(points):  # In a mirror, the start of a gap is its other end.
            sign, tail = (1, "cdf") if name == "ppf" else (-1, "sf")
            levels, wanted = sign * self._function(tail, points), sign * q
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
