"""The binomial family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.counts import CountFamily
from variates.inputs.parameters import probability, whole
from variates.numerics.special.incomplete_beta import BINOMIAL
from variates.samplers.discrete import count_search
from variates.samplers.discrete.counting import bernoulli_sum, geometric_skip
from variates.samplers.discrete.transformed_rejection import btrs

_Method = Literal["inversion", "sequential", "bernoulli_sum", "geometric_skip", "alias", "btrs"]


@family
class Binomial(CountFamily[_Method, Whole, Real]):
    r"""The number of successes in `n` independent trials.

    $$P(X = k) = \binom{n}{k} p^k (1 - p)^{n - k}$$

    Its support is $0, 1, \dots, n$, its mean $np$ and its variance $np\,(1 - p)$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: a guide table of the cdf; for few draws, arrays or a huge variance, an expansion checked against the cdf | always | 1 |
    | `sequential` | Adds masses from 0 up until they pass $U$ | $np < 10^6$ | 1 |
    | `bernoulli_sum` | Counts the uniforms below $p$ | $n \le 10^6$ | $n$ |
    | `geometric_skip` | Adds geometric gaps between successes until they pass $n$ | $np < 10^6$ | $X + 1$ |
    | `alias` | Walker's table of the masses | variance under $10^8$; no arrays | 1 |
    | `btrs` | Hörmann's transformed rejection | $np \ge 10$ and $n(1-p) \ge 10$ | 2 an attempt; 2.3 to 2.9 on average |

    Args:
        n: The number of trials, a whole number from 0 up.
        p: The probability of success in each, from 0 to 1.

    Examples:
        >>> marks = vt.Binomial(20, 0.2)
        >>> round(marks.pmf(6), 7)
        0.1090997
        >>> marks.sample(method="sequential", source=vt.Replay([0.5]))
        4
    """  # noqa: E501

    n: Whole
    p: Real

    _FORMULAS = BINOMIAL
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(count_search.binomial_quick, count_search.binomial_search),
        "sequential": lambda d: d._sequential(count_search.binomial_sequential),
        "bernoulli_sum": lambda d: bernoulli_sum(d.n, d.p),
        "geometric_skip": lambda d: geometric_skip(d.n, d.p),
        "alias": lambda d: d._alias(),
        "btrs": lambda d: btrs(d.n, d.p),
    }

    @overload
    def __init__(self: "Binomial[int, float]", n: Number, p: Number) -> None: ...
    @overload
    def __init__(self: "Binomial[Ints, Floats]", n: Numbers, p: Numbers) -> None: ...
    def __init__(self, n: Numbers, p: Numbers) -> None:
        self._store(n=whole("n", n, 0), p=probability("p", p))

    def _support(self) -> tuple[Reals, Reals]:
        n, p = self._parameters
        return np.where(p == 1, n, 0), np.where(p > 0, n, 0)

    def _reach(self) -> Reals:
        n, reach = self._parameters[0], self._mean() + 10 * self._var() ** 0.5 + 32
        return np.minimum(n, reach) if self._batch else min(n, reach)

    def _mass_ratio(self, k: Floats) -> Floats:
        n, p = self._floats
        return (n - k) / (k + 1) * (p / (1 - p))

    def _mean(self) -> Reals:
        n, p = self._parameters
        return n * p

    def _var(self) -> Reals:
        return self._mean() * (1 - self.p)

    def _skewness(self) -> Reals:
        return np.where(self._var() > 0, (1 - 2 * self.p) / np.sqrt(self._var()), np.nan)

    def _kurtosis(self) -> Reals:
        excess = np.divide(1 - 6 * self.p * (1 - self.p), self._var())
        return np.where(self._var() > 0, excess, np.nan)

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, Binomial) and np.all(self.p == other.p):
            return Binomial(np.add(self.n, other.n, dtype=object), self.p + 0 * other.p)
        return None

    def _sum_key(self) -> object:
        return "Binomial", self.p

    def _iid_sum(self, count: int) -> ClosedForm:
        return Binomial(np.multiply(self.n, count, dtype=object), self.p)
