"""The Poisson family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.counts import CountFamily
from variates.inputs.parameters import non_negative
from variates.numerics.special.incomplete_gamma import POISSON
from variates.samplers.discrete import count_search
from variates.samplers.discrete.counting import interarrival, poisson_product
from variates.samplers.discrete.transformed_rejection import ptrs

_Method = Literal["inversion", "sequential", "product", "interarrival", "alias", "ptrs"]


@family
class Poisson(CountFamily[_Method, Whole, Real]):
    r"""The number of events in a unit of time, when they come independently at a steady rate.

    $$P(X = k) = e^{-\lambda} \frac{\lambda^k}{k!}$$

    Its support is $0, 1, 2, \dots$, and its mean and variance are both $\lambda$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: a guide table of the cdf; for few draws, arrays or a huge rate, an expansion checked against the cdf | always | 1 |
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

    rate: Real

    _FORMULAS = POISSON
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(count_search.poisson_quick, count_search.poisson_search),
        "sequential": lambda d: d._sequential(count_search.poisson_sequential),
        "product": lambda d: poisson_product(d.rate),
        "interarrival": lambda d: interarrival(d.rate),
        "alias": lambda d: d._alias(),
        "ptrs": lambda d: ptrs(d.rate),
    }

    @overload
    def __init__(self: "Poisson[int, float]", rate: Number) -> None: ...
    @overload
    def __init__(self: "Poisson[Ints, Floats]", rate: Numbers) -> None: ...
    def __init__(self, rate: Numbers) -> None:
        self._store(rate=non_negative("rate", rate))

    def _support(self) -> tuple[Reals, Reals]:
        return 0, np.where(self.rate > 0, np.inf, 0)

    def _reach(self) -> Reals:
        return self.rate + 10 * self.rate**0.5 + 32

    def _mass_ratio(self, k: Floats) -> Floats:
        return self.rate / (k + 1)

    def _mean(self) -> Reals:
        return self.rate

    def _var(self) -> Reals:
        return self.rate

    def _skewness(self) -> Reals:
        return np.where(self.rate > 0, 1 / np.sqrt(self.rate), np.nan)

    def _kurtosis(self) -> Reals:
        return np.where(self.rate > 0, np.reciprocal(self.rate), np.nan)

    def _plus(self, other: object) -> ClosedForm | None:
        return Poisson(self.rate + other.rate) if isinstance(other, Poisson) else None

    def _sum_key(self) -> object:
        return "Poisson"

    def _iid_sum(self, count: int) -> ClosedForm:
        return Poisson(self.rate * count)
