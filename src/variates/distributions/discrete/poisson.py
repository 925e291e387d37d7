"""The Poisson family."""

from typing import ClassVar, Literal

import attrs
import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.discrete.family import CountFamily
from variates.distributions.parameters import comparable, non_negative
from variates.distributions.sampling import MethodTable
from variates.distributions.typevars import Numbers
from variates.numerics.arrays import Reals
from variates.numerics.incomplete_gamma import (
    poisson_cdf,
    poisson_logcdf,
    poisson_logsf,
    poisson_sf,
)
from variates.numerics.saddle_point import poisson_logpmf, poisson_pmf
from variates.samplers.count_search import poisson_quick, poisson_search, poisson_sequential
from variates.samplers.counting import interarrival, poisson_product
from variates.samplers.transformed_rejection import ptrs

_Method = Literal["inversion", "sequential", "product", "interarrival", "alias", "ptrs"]


@attrs.frozen(init=False, slots=False)
class Poisson(CountFamily[_Method]):
    r"""The number of events in a unit of time, when they come independently at a steady rate.

    $$P(X = k) = e^{-\lambda} \frac{\lambda^k}{k!}, \qquad k = 0, 1, 2, \dots$$

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | A guide table of the cdf; for few draws, arrays or a huge rate, an expansion checked against the cdf | always | 1 |
    | `sequential` | Adds masses from 0 up until they pass $U$ | $\lambda < 10^6$ | 1 |
    | `product` | Multiplies uniforms until the product is below $e^{-\lambda}$, rescaling both | $\lambda < 10^6$ | $X + 1$ |
    | `interarrival` | Adds gaps $-\log(1 - U)/\lambda$ until the total passes 1 | $\lambda < 10^6$ | $X + 1$ |
    | `alias` | Walker's table of the masses | $\lambda$ under $10^8$; no arrays | 1 |
    | `ptrs` | Hörmann's transformed rejection, with the hat raised 1% so that it covers every mass | $\lambda \ge 10$ | 2 an attempt; 2.3 to 2.7 on average |

    Args:
        rate: The mean count $\lambda$, 0 or more.

    Examples:
        >>> accidents = vt.Poisson(3.7)
        >>> accidents.ppf(0.99)
        9.0
        >>> accidents.iid_sum(10)
        Poisson(rate=37.0)
    """  # noqa: E501

    rate: Reals = attrs.field(eq=comparable)

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(poisson_quick, poisson_search),
        "sequential": lambda d: d._sequential(poisson_sequential),
        "product": lambda d: poisson_product(d.rate),
        "interarrival": lambda d: interarrival(d.rate),
        "alias": lambda d: d._alias(),
        "ptrs": lambda d: ptrs(d.rate),
    }

    def __init__(self, rate: Numbers) -> None:
        self._store(rate=non_negative("rate", rate))

    def _support(self) -> tuple[Reals, Reals]:
        return 0, np.where(self.rate > 0, np.inf, 0)

    def _reach(self) -> Reals:
        return self.rate + 10 * self.rate**0.5 + 32

    def _mass_ratio(self, k: Reals) -> Reals:
        return self.rate / (k + 1)

    def _pmf(self, k: Reals) -> Reals:
        return poisson_pmf(k, self.rate)

    def _logpmf(self, k: Reals) -> Reals:
        return poisson_logpmf(k, self.rate)

    def _cdf(self, k: Reals) -> Reals:
        return poisson_cdf(k, self.rate)

    def _sf(self, k: Reals) -> Reals:
        return poisson_sf(k, self.rate)

    def _logcdf(self, k: Reals) -> Reals:
        return poisson_logcdf(k, self.rate)

    def _logsf(self, k: Reals) -> Reals:
        return poisson_logsf(k, self.rate)

    def _mean(self) -> Reals:
        return self.rate

    def _var(self) -> Reals:
        return self.rate

    def _skewness(self) -> Reals:
        return np.where(self.rate > 0, 1 / np.sqrt(self.rate), np.nan)

    def _kurtosis(self) -> Reals:
        return np.where(self.rate > 0, np.reciprocal(self.rate), np.nan)

    def _plus(self, other: Distribution) -> Distribution | None:
        return Poisson(self.rate + other.rate) if isinstance(other, Poisson) else None

    def _kin(self) -> object:
        return "Poisson"

    def _repeated(self, count: int) -> Distribution:
        return Poisson(self.rate * count)
