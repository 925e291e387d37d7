r"""The functions of a discrete term plus another, as a sum over the first at each point.

$$P(X + Y \le z) = \sum_x P(X = x)\,P(Y \le z - x)$$

and likewise for the upper tail, the density and the mass. Everything is in logarithms.
"""

import math

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.numerics.quadrature.log_integrals import FARTHEST, InaccurateError, log_integrals

MOST_SCATTERED = 2**20

LIKELY = 1e-26  # Atoms lighter than this matter only in the far tails of a sum.

_LOG_LIKELY = math.log(LIKELY)
_FEW_ATOMS = 2**9
_VALUES_AT_ONCE = 2**17
_KNOTS_AT_ONCE = 2**11
_SLACK = 1e-10


class Summation:
    """`second` is continuous, or else both are on the integers. Use it with warnings off."""

    def __init__(self, first: Distribution, second: Distribution) -> None:
        self._first, self._second, self._is_run = first, second, False

    def __call__(self, name: str, z: Floats, *, deep: bool = True) -> Floats:
        """The sum's `logpdf`, `logpmf`, `logcdf` or `logsf`.

        Unless `deep`, values of the first term whose masses underflow may be left out.
        """
        if self._listed is None:
            return self._in_chunks(name, z)
        values, logs, complete = self._listed
        likely = logs > _LOG_LIKELY
        result = self._over(values[likely], logs[likely], name, z)
        if complete and likely.all():
            return result
        unit = np.log(self._second._bulk_width) if name == "logpdf" else 0
        far = result + unit < _LOG_LIKELY + 36  # Only there can the unlikely values matter.
        if far.any() and (len(values) <= 4 * _FEW_ATOMS or not (deep and self._is_run)):
            result[far] = self._over(values, logs, name, z[far])
            far &= (result < np.log(UNDERFLOWING)) & (deep and not complete)
            far &= self._first._on_integers
        result[far] = np.maximum(result[far], self._in_chunks(name, z[far]))
        return result

    @property
    def is_by_quadrature(self) -> bool:
        """Whether the first term has too many values to add one by one."""
        return self._listed is None

    def _over(self, values: Floats, logs: Floats, name: str, z: Floats) -> Floats:
        result, step = np.empty(len(z)), max(1, _VALUES_AT_ONCE // len(values))
        for start in range(0, len(z), step):
            terms = self._second._function(name, z[start : start + step, None] - values) + logs
            top = np.nan_to_num(terms.max(axis=1), posinf=0, neginf=0)
            result[start : start + step] = top + np.log(np.exp(terms - top[:, None]).sum(axis=1))
        return result

    @cached
    def _listed(self) -> tuple[Floats, Floats, bool] | None:
        """The first term's values, their log masses, and whether that is all of them.

        None if they are a long unbroken run, which is quicker summed by quadrature.
        """
        part = self._first
        try:
            values = part._atoms(*part._ends, MOST_SCATTERED)[0].astype(np.float64)
        except TooManyAtomsError:
            if part._on_integers:
                return None
            raise InaccurateError(
                "this sum cannot be worked out at these points: its discrete terms have too many "
                "values to list (round them to a coarser unit); its moments and the method "
                "'convolution' still work"
            ) from None
        logs = part._function("logpmf", values)
        self._is_run = part._on_integers and len(values) == values[-1] - values[0] + 1
        if self._is_run and np.count_nonzero(logs > _LOG_LIKELY) > _FEW_ATOMS:
            return None
        return values, logs, (values[0], values[-1]) == part._ends

    def _floors(self, name: str, z: Floats) -> Reals:
        """The log of an error that is lost in the terms' own noise."""
        first, second = self._first, self._second
        floor = second._log_noise_floor - 2
        if name != "logpdf" or floor == -np.inf:
            return floor
        distance = np.abs(z - (first._middle + second._middle))
        return floor - np.log(distance + first._bulk_width + second._bulk_width)

    def _in_chunks(self, name: str, z: Floats) -> Floats:
        step = max(1, _KNOTS_AT_ONCE // (len(self._first._knots) + len(self._second._knots)))
        return np.concatenate(
            [[], *(self._summed(name, z[i : i + step]) for i in range(0, len(z), step))]
        )

    def _summed(self, name: str, z: Floats) -> Floats:
        """The stretches between both terms' knots are each summed from both ends inwards."""
        first, second = self._first, self._second
        ends = np.clip(first._ends, -FARTHEST, FARTHEST)
        low, high, certain = np.full(len(z), ends[0]), np.full(len(z), ends[1]), -np.inf
        if name != "logsf":
            high = np.minimum(high, np.ceil(z - second._ends[0]))
        if name != "logcdf":
            low = np.maximum(low, np.floor(z - second._ends[1]))
        # Where the second term's tail is 1 to rounding, the sum is the first's own tail.
        if name == "logcdf":
            last = np.floor(z - self._bulk[1])
            low, certain = np.maximum(low, last + 1), first.logcdf(last)
        elif name == "logsf":
            last = np.floor(z - self._bulk[0])
            high, certain = np.minimum(high, last), first.logsf(last)
        low, stop = low[:, None], np.maximum(low, high + 1)[:, None]
        own = np.broadcast_to(first._knots, (len(z), len(first._knots)))
        cuts = np.floor(np.hstack((own, z[:, None] - second._knots, low, stop)))
        cuts = np.sort(cuts.clip(low, stop))
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        inward = np.where(right >= FARTHEST, right - left, np.floor((right - left) / 2))
        inward[left <= -FARTHEST] = 0
        origin, reach = np.append(left, right - 1), np.append(inward, right - left - inward)
        sign = np.repeat([1.0, -1.0], len(left))
        owners = np.tile(np.repeat(np.arange(len(z)), cuts.shape[1] - 1), 2)

        def term(t: Floats, i: Ints, _: Floats) -> tuple[Floats, float]:
            step = sign[i, None] * t
            rest = (z[owners[i]] - origin[i])[:, None] - step
            logs: Floats = first._function("logpmf", origin[i, None] + step) + second._function(
                name, rest
            )
            return np.where(np.isnan(logs), -np.inf, logs), 0.0

        near = np.zeros(len(reach))
        logs = log_integrals(
            term,
            near,
            reach,
            owners=owners,
            count=len(z),
            whole=True,
            slack=_SLACK,
            floor=self._floors(name, z),
        )
        total: Floats = np.logaddexp(logs, certain)
        return total

    @cached
    def _bulk(self) -> tuple[float, float]:
        """The second term's values beyond which a tail is lost in rounding, if quick to find."""
        part = self._second
        low, high = (part.ppf(1e-17), part.isf(1e-17)) if part._broadcasts else part._ends
        return low, high
