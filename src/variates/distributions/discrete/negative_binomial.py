"""The negative binomial family."""

from collections.abc import Iterable
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.counts import CountFamily
from variates.inputs.parameters import positive, positive_probability
from variates.numerics.special.incomplete_beta import NEGATIVE_BINOMIAL
from variates.samplers.core.limits import affordable, largest
from variates.samplers.core.sampler import Sampler
from variates.samplers.discrete import count_search
from variates.samplers.discrete.gamma_poisson import gamma_poisson

_Method = Literal["inversion", "sequential", "alias", "gamma_poisson"]


@family
class NegativeBinomial(CountFamily[_Method, Whole, Real]):
    r"""The number of failures before the `n`-th success; an overdispersed count for any real `n`.

    $$P(X = k) = \frac{\Gamma(n + k)}{\Gamma(n)\,k!}\, p^n (1 - p)^k$$

    Its support is $0, 1, 2, \dots$, its mean $n\,(1 - p)/p$ and its variance $n\,(1 - p)/p^2$. It
    is the gamma-Poisson mixture, and for a whole $n$ the Pascal distribution.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: a guide table of the cdf, or a search of it | always | 1 |
    | `sequential` | Adds masses from 0 up until they pass $U$ | mean and $1/p$ under $10^6$ | 1 |
    | `alias` | Walker's table of the masses | tails within $2^{18}$ values; no arrays | 1 |
    | `gamma_poisson` | A Poisson count whose rate is a gamma variate | always | 3 to 5 on average |

    `"auto"` is `gamma_poisson` where inversion would need long searches or a huge table.

    Args:
        n: The number of successes, above 0. It need not be whole.
        p: The probability of success, above 0 and at most 1.

    Examples:
        >>> claims = vt.NegativeBinomial(2.5, 0.5)
        >>> claims.mean(), claims.var()
        (2.5, 5.0)
    """  # noqa: E501

    n: Real
    p: Real

    _FORMULAS = NEGATIVE_BINOMIAL
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(
            count_search.negative_binomial_quick, count_search.negative_binomial_search
        ),
        "sequential": lambda d: d._search_from_zero(),
        "alias": lambda d: d._alias(),
        "gamma_poisson": lambda d: gamma_poisson(d.n, d.p),
    }

    @overload
    def __init__(self: "NegativeBinomial[int, float]", n: Number, p: Number) -> None: ...
    @overload
    def __init__(self: "NegativeBinomial[Ints, Floats]", n: Numbers, p: Numbers) -> None: ...
    def __init__(self, n: Numbers, p: Numbers) -> None:
        self._store(n=positive("n", n), p=positive_probability("p", p))

    def _search_from_zero(self) -> Sampler:
        affordable(1 / self.p, "steps")  # The mean hides a long tail when n is small.
        return self._sequential(count_search.negative_binomial_sequential)

    def _preferred_methods(self) -> Iterable[str]:
        if self._batch:
            return ["inversion" if largest(self._mean() + 1 / self.p) <= 300 else "gamma_poisson"]
        return ["inversion" if self._reach() <= 1e5 or self.n >= 1e4 else "gamma_poisson"]

    def _support(self) -> tuple[Reals, Reals]:
        return 0, np.where(self.p < 1, np.inf, 0)

    def _reach(self) -> Reals:
        return self._mean() + 10 * self._std() + 47 / self.p

    def _mass_ratio(self, k: Floats) -> Floats:
        return (self.n + k) / (k + 1) * (1 - self.p)

    def _mean(self) -> Reals:
        return self.n * (1 - self.p) / self.p

    def _var(self) -> Reals:
        return self._mean() / self.p

    def _std(self) -> Reals:
        return (self.n * (1 - self.p)) ** 0.5 / self.p

    def _skewness(self) -> Reals:
        return np.where(self.p < 1, (2 - self.p) / np.sqrt(self.n * (1 - self.p)), np.nan)

    def _kurtosis(self) -> Reals:
        return np.where(self.p < 1, (6 + np.square(self.p) / (1 - self.p)) / self.n, np.nan)

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, NegativeBinomial) and np.all(self.p == other.p):
            return NegativeBinomial(self.n + other.n, self.p + 0 * other.p)
        return None

    def _sum_key(self) -> object:
        return "NegativeBinomial", self.p

    def _iid_sum(self, count: int) -> ClosedForm:
        return NegativeBinomial(self.n * count, self.p)
