"""A distribution shifted and scaled, where that has no closed form."""

import math
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Bools, Floats
from variates.basics.cached import cached
from variates.distributions.composite.transform.monotone import ContinuousMonotone, Monotone
from variates.distributions.core.distribution import Distribution, summary_of
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary

# Gauss's rule of three points on (0, 1).
_NODES = 0.5 + 0.15**0.5 * np.array([[-1], [0], [1]])
_WEIGHTS = np.array([[5], [8], [5]]) / 18
_LEAST_TAIL = 5e-4


@attrs.frozen(slots=False, repr=False)
class Affine(Monotone):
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

    @property
    def _rising(self) -> bool:
        return self.times > 0

    @cached
    def _summary(self) -> Summary:
        return self._moved(summary_of(self.base))

    def _summary_within(self, low: float, high: float) -> Summary | None:
        moments = self.base._summary_within(*np.sort(self._backward(np.array([low, high]))))
        return moments and self._moved(moments)

    def _mean_excess(self, x: float) -> float | None:
        point = float(self._backward(np.array(x)))
        if (excess := self.base._mean_excess(point)) is None:
            return None
        if not self._rising:  # By a difference, which would lose the digits of a small tail.
            excess += point - self.base.mean()
            if not (math.isfinite(excess) and self._at("sf", x) > _LEAST_TAIL):
                return None
        return excess * abs(self.times) / self.over

    def _moved(self, moments: Summary) -> Summary:
        mean, std, _, skewness, kurtosis = moments
        mean = mean * self.times / self.over + self.plus
        skewness = 0.0 + (skewness if self.times > 0 else -skewness)
        return summary(mean, std * abs(self.times) / self.over, skewness, kurtosis)


class ContinuousAffine(Affine, ContinuousMonotone):
    """An `Affine` of a continuous distribution."""

    def _pdf(self, x: Floats) -> Floats:
        return self.base._function("pdf", self._cut(x)) * self.over / abs(self.times)

    def _logpdf(self, x: Floats) -> Floats:
        log_factor = math.log(self.over) - math.log(abs(self.times))
        return self.base._function("logpdf", self._cut(x)) + log_factor

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        """A shift can bring to 0 an interval that is only a few of the base's floats wide."""
        logs = super()._log_between(low, high)
        low, high = np.clip(low, *self._ends), np.clip(high, *self._ends)
        if np.any(narrow := (low < high) & (high - low < 2.0**-10 * abs(self.plus))):
            start, width = low[narrow], (high - low)[narrow]
            densities = self._function("logpdf", start + width * _NODES)
            gauss = np.logaddexp.reduce(densities + np.log(_WEIGHTS)) + np.log(width)
            rounding = 4 * np.spacing(abs(self.plus) + np.abs(start)) / width
            better = (np.abs(np.expm1(logs[narrow] - gauss)) <= rounding) & np.isfinite(gauss)
            logs[narrow] = np.where(better, gauss, logs[narrow])
        return logs
