"""The Zipf family."""

import math
from typing import ClassVar, Literal, NoReturn, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import family
from variates.distributions.families.counts import CountFamily
from variates.inputs.parameters import non_negative, refuse_unless, whole
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.series.zeta import ZIPF, power_sum
from variates.samplers.core.limits import LARGEST_COUNT, largest, require
from variates.samplers.core.sampler import Sampler
from variates.samplers.discrete import zipf
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "rejection_inversion", "alias"]


@family
class Zipf(CountFamily[_Method, Whole, Real]):
    r"""Zipf's power law of ranks from 1 to `n`; without `n`, the zeta distribution.

    $$P(X = k) = \frac{k^{-s}}{H_s}, \qquad H_s = \sum_{j=1}^{n} j^{-s}$$

    Its support is $1, 2, \dots, n$. Its mean is $H_{s-1}/H_s$, and its variance $H_{s-2}/H_s$ less
    the square of the mean. Without `n`, they are infinite for $s \le 2$ and for $s \le 3$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: inverts the integral of $x^{-s}$, checked against the cdf | always | 1 |
    | `rejection_inversion` | Hörmann and Derflinger's acceptance-rejection under $x^{-s}$ | $n \le 2^{53}$, or $s \ge 2$ | 1 an attempt; under 1.03 on average |
    | `alias` | Walker's table of the masses | tails within $2^{18}$ values; no arrays | 1 |

    Without `n`, a count can pass $2^{53}$ for $s < 2$: 1 draw in $10^8$ does at $s = 1.5$. Sampling
    raises `OverflowError` when one does, and at once if over 1% would ($s < 1.125$).

    Args:
        exponent: $s$: above 1, or with `n` any number from 0 up.
        n: The highest rank, a whole number from 1 up, or None for no end.

    Examples:
        >>> round(vt.Zipf(2).pmf(1), 6)  # 6/π²
        0.607927
        >>> vt.Zipf(1, 10_000).median()
        75.0
    """  # noqa: E501

    exponent: Real
    n: Whole | None

    _FORMULAS = ZIPF
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(),
        "rejection_inversion": lambda d: d._rejection_inversion(),
        "alias": lambda d: d._alias(),
    }

    @overload
    def __init__(self: "Zipf[int, float]", exponent: Number, n: Number | None = None) -> None: ...
    @overload
    def __init__(
        self: "Zipf[Ints, Floats]", exponent: Numbers, n: Numbers | None = None
    ) -> None: ...
    def __init__(self, exponent: Numbers, n: Numbers | None = None) -> None:
        s = non_negative("exponent", exponent)
        if n is None or (isinstance(n, float) and n == math.inf):
            refuse_unless(s > 1, "exponent must be above 1 unless there is a highest rank n", s)
            self._store(exponent=s, n=None)
        else:
            self._store(exponent=s, n=whole("n", n, 1))

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        """The exponent, the last count as a float, and the sum of the terms after the first."""
        s, n = self._floats[0], math.inf if self.n is None else self._floats[1]
        rest = np.exp2(-s) * power_sum(2, n, s)
        return tuple(p if np.ndim(p) else float(p) for p in (s, n, rest))

    def _support(self) -> tuple[Reals, Reals]:
        return 1, math.inf if self.n is None else self._parameters[1]

    def _reach(self) -> Reals:
        s, n, _ = self._arguments
        endless: Floats = np.exp(46.1 / np.maximum(s - 1, 0.1)) + 1
        return np.minimum(n, endless)

    def _lower_reach(self) -> float:
        return 1

    def _guess(self, q: Floats, upper: bool) -> Floats:
        s, n, rest = self._arguments
        power, area = (
            np.where(np.abs(1 - s) < 1e-8, 1e-8, 1 - s),
            (q if upper else 1 - q) * (1 + rest),
        )
        return 0.5 + np.power(np.power(n + 0.5, power) - power * area, 1 / power)

    # Sampling

    def _inversion(self) -> Sampler:
        return Transform(
            zipf.zipf_quick,
            zipf.inversion_arguments(*self._arguments),
            dtype=np.int64,
            retry=zipf.zipf_search,
            settle=self._too_large,
        )

    def _rejection_inversion(self) -> Sampler:
        require(self._chance_too_large() < 2.0**-53, "it could give counts past 2**53")
        return zipf.rejection_inversion(*self._arguments[:2])

    def _chance_too_large(self) -> float:
        risky = self._reach() > LARGEST_COUNT
        return largest(self.sf(LARGEST_COUNT)) if np.any(risky) else 0.0

    def _require_samplable(self) -> None:
        if self._chance_too_large() > 0.01:
            self._too_large()

    def _too_large(self, *_: Reals) -> NoReturn:
        raise OverflowError(
            f"this {type(self).__name__} gives counts past 2**53, which are not exact, with "
            f"probability {self._chance_too_large():.2g}; give it a highest rank n up to 2**53"
        )

    # Moments

    @cached
    def _moments(self) -> tuple[Floats, ...]:
        """The mean and the next three central moments, by way of those about 1."""
        s, n, rest = self._arguments
        sums = [np.exp2(order - s) * power_sum(2, n, s - order) / (1 + rest) for order in range(5)]
        m1, m2, m3, m4 = (
            sum(
                (math.comb(order, j) * (-1) ** (order - j) * sums[j] for j in range(order)),
                sums[order],
            )
            for order in range(1, 5)
        )
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        return 1 + m1, m2 - m1**2, m3 - 3 * m1 * m2 + 2 * m1**3, fourth

    @property
    def _tail_index(self) -> Reals:
        return self.exponent - 1 if self.n is None else math.inf

    def _mean(self) -> Reals:
        return unless_divergent(1, self._tail_index, self._moments[0])

    def _var(self) -> Reals:
        return unless_divergent(2, self._tail_index, self._moments[1])

    def _skewness(self) -> Reals:
        _, var, third, _ = self._moments
        return unless_divergent(3, self._tail_index, third / var / np.sqrt(var))

    def _kurtosis(self) -> Reals:
        _, var, _, fourth = self._moments
        return unless_divergent(4, self._tail_index, fourth / var / var - 3)
