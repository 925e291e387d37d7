"""The beta-binomial family."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import family
from variates.distributions.families.urn import UrnFamily
from variates.distributions.kinds.table_methods import LONGEST_TABLE
from variates.inputs.parameters import positive, refuse_unless, whole
from variates.numerics.special.beta_quantile import beta_isf, beta_ppf
from variates.samplers.core.limits import LARGEST_COUNT, largest
from variates.samplers.discrete import urns

_Method = Literal["inversion", "alias", "beta_binomial", "polya_urn"]

_RARE = 1e-21


@family
class BetaBinomial(UrnFamily[_Method, Whole, Real]):
    r"""An overdispersed binomial: `n` trials that share a chance drawn from a `Beta(a, b)`.

    $$P(X = k) = \binom{n}{k} \frac{B(k + a, n - k + b)}{B(a, b)}$$

    Its support is $0, 1, \dots, n$. With $p = a/(a + b)$, its mean is $np$ and its variance
    $np\,(1 - p)(a + b + n)/(a + b + 1)$. For whole $a$ and $b$ it is the negative hypergeometric.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform, by a guide table of the cdf or a search of it | always | 1 |
    | `alias` | Walker's table of the masses | tails within about $2^{18}$ values; no arrays | 1 |
    | `beta_binomial` | A chance by Cheng's acceptance-rejection method, and then a binomial count | where the `Beta` has `cheng` | 3 to 11 on average |
    | `polya_urn` | Pólya's urn: a trial succeeds if $U$ is below $(a + \text{successes})/(a + b + \text{trials})$ | $n \le 10^6$ | $n$ |

    `"auto"` is `beta_binomial` for array parameters, and for $n > 2^{17}$.

    Args:
        n: The number of trials, a whole number from 0 up.
        a: The beta's first shape, from $10^{-150}$ to $10^{150}$.
        b: Its second, in the same range.

    Examples:
        >>> defaults = vt.BetaBinomial(100, 2, 38)
        >>> defaults.mean(), defaults.ppf(0.99), vt.Binomial(100, 0.05).ppf(0.99)
        (5.0, 18.0, 11.0)
    """  # noqa: E501

    n: Whole
    a: Real
    b: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(None, urns.beta_binomial_search),
        "alias": lambda d: d._alias(),
        "beta_binomial": lambda d: urns.BetaThenBinomial(d.n, d.a, d.b),
        "polya_urn": lambda d: urns.urn(d.a, d.b, d.n, 1.0),
    }

    @overload
    def __init__(self: "BetaBinomial[int, float]", n: Number, a: Number, b: Number) -> None: ...
    @overload
    def __init__(
        self: "BetaBinomial[Ints, Floats]", n: Numbers, a: Numbers, b: Numbers
    ) -> None: ...
    def __init__(self, n: Numbers, a: Numbers, b: Numbers) -> None:
        self._store(n=whole("n", n, 0), a=positive("a", a), b=positive("b", b))
        for name, shape in zip("ab", self._parameters[1:], strict=True):
            refuse_unless(
                (shape >= 1e-150) & (shape <= 1e150), f"{name} must be from 1e-150 to 1e150", shape
            )

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        return *self._parameters, 0.0

    @property
    def _is_wide(self) -> bool:
        return largest(self._parameters[0]) > LONGEST_TABLE

    def _preferred_methods(self) -> Iterable[str]:
        return ["beta_binomial", "inversion"] if self._batch or self._is_wide else ["inversion"]

    def _urn(self) -> tuple[Floats, ...]:
        n, a, b = self._floats
        return -a, -b, n, -(a + b + n)

    def _support(self) -> tuple[Reals, Reals]:
        return 0, self._parameters[0]

    def _reach(self) -> Reals:
        n, a, b = self._floats
        if not self._is_wide or (self._batch and largest(n) <= LARGEST_COUNT):
            return n
        mean = n * beta_isf(_RARE, a, b)
        reach: Floats = mean + 10 * np.sqrt(mean) + 32
        return np.minimum(n, reach)

    def _lower_reach(self) -> float:
        mean = self._floats[0] * beta_ppf(_RARE, self.a, self.b) if self._is_wide else 0.0
        return max(0, int(mean - 10 * math.sqrt(mean) - 32))

    def _guess(self, q: Floats, upper: bool) -> Floats:
        """The quantile of a beta with the same mean and about the same variance."""
        n, a, b = self._floats
        if largest(n) < 1000:
            return super()._guess(q, upper)
        shrink = n / (n + a + b)
        return (n + 1) * (beta_isf if upper else beta_ppf)(q, a * shrink, b * shrink)

    def _mass_ratio(self, k: Floats) -> Floats:
        n, a, b = self._floats
        return (n - k) / (k + 1) * (k + a) / (n - k - 1 + b)
