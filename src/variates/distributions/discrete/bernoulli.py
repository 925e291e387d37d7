"""The Bernoulli family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.counts import DiscreteFamily
from variates.inputs.parameters import probability
from variates.samplers.continuous.closed_forms import bernoulli_inversion, bernoulli_threshold
from variates.samplers.drivers.transform import Transform


@family
class Bernoulli(DiscreteFamily[Literal["inversion", "threshold"], Whole, Real]):
    r"""One trial or coin flip, which gives 1 with probability `p` and 0 otherwise.

    $$P(X = 1) = p, \qquad P(X = 0) = 1 - p$$

    Its support is 0 and 1, its mean $p$ and its variance $p\,(1 - p)$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: 1 if $U \ge 1 - p$ | always | 1 |
    | `threshold` | 1 if $U < p$ | always | 1 |

    Args:
        p: The probability of success, from 0 to 1.

    Examples:
        >>> guess = vt.Bernoulli(0.2)
        >>> int(guess.sample(20, method="threshold", source=vt.RSource(23207)).sum())
        6
    """

    p: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(bernoulli_inversion, (d.p,), dtype=np.int64),
        "threshold": lambda d: Transform(bernoulli_threshold, (d.p,), dtype=np.int64),
    }

    @overload
    def __init__(self: "Bernoulli[int, float]", p: Number) -> None: ...
    @overload
    def __init__(self: "Bernoulli[Ints, Floats]", p: Numbers) -> None: ...
    def __init__(self, p: Numbers) -> None:
        self._store(p=probability("p", p))

    def _support(self) -> tuple[Reals, Reals]:
        return np.where(self.p == 1, 1, 0), np.where(self.p > 0, 1, 0)

    def _pmf(self, k: Floats) -> Floats:
        return np.where(k == 1, self.p, 1 - self.p)

    def _logpmf(self, k: Floats) -> Floats:
        return np.where(k == 1, np.log(self.p), np.log1p(-self.p))

    # The only point of the support short of its upper end is 0.

    def _cdf(self, k: Floats) -> Floats:
        return 1 - self.p + k

    def _sf(self, k: Floats) -> Floats:
        return self.p + k

    def _ppf(self, q: Floats) -> Floats:
        return np.where(q > 1 - self.p, 1.0, 0.0)

    def _isf(self, q: Floats) -> Floats:
        return np.where(q < self.p, 1.0, 0.0)

    def _mean(self) -> Reals:
        return self.p

    def _var(self) -> Reals:
        return self.p * (1 - self.p)

    def _skewness(self) -> Reals:
        return Binomial(1, self.p).skewness()

    def _kurtosis(self) -> Reals:
        return Binomial(1, self.p).kurtosis()

    def _binomial(self) -> ClosedForm:
        return Binomial(1, self.p)

    def _plus(self, other: Distribution) -> ClosedForm | None:
        return self._binomial()._plus(other._binomial() if isinstance(other, Bernoulli) else other)

    def _sum_key(self) -> object:
        return "Binomial", self.p

    def _iid_sum(self, count: int) -> ClosedForm:
        return Binomial(count, self.p)
