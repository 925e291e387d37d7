"""The beta family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive, refuse_unless
from variates.numerics.special.beta_quantile import beta_isf, beta_ppf
from variates.numerics.special.incomplete_beta import BETA
from variates.samplers.continuous.beta_rejection import cheng, johnk


@family
class Beta(CompiledFamily[Literal["cheng", "inversion", "johnk", "interpolation"], Real]):
    r"""A proportion or a probability (Pearson type I): the conjugate prior of a binomial chance.

    $$f(x) = \frac{x^{a - 1} (1 - x)^{b - 1}}{B(a, b)}$$

    Its support is $0 \le x \le 1$, its mean $a/(a + b)$ and its variance
    $ab/((a + b)^2 (a + b + 1))$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `cheng` | Acceptance-rejection from a log-logistic proposal for the odds | $10^{-100} \le a, b \le 10^{100}$, one at most $10^{16}$ | 2 an attempt; under 3 on average if $a, b \ge 1$, else under 8 |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |
    | `johnk` | $X/(X + Y)$ for $X = U^{1/a}$ and $Y = V^{1/b}$, if $X + Y \le 1$ | small $a$ or $b$: under $10^6$ uniforms | 2 an attempt; $\binom{a + b}{a}$ attempts |

    Args:
        a: The first shape, above 0.
        b: The second shape, above 0.

    Examples:
        >>> vt.Beta(2, 6).mean()
        0.25
    """  # noqa: E501

    a: Real
    b: Real

    _FORMULAS = BETA
    _METHODS: ClassVar[MethodTable] = {
        "cheng": lambda d: cheng(d.a, d.b),
        "inversion": lambda d: d._inversion(),
        "johnk": lambda d: johnk(d.a, d.b),
    }

    @overload
    def __init__(self: "Beta[float]", a: Number, b: Number) -> None: ...
    @overload
    def __init__(self: "Beta[Floats]", a: Numbers, b: Numbers) -> None: ...
    def __init__(self, a: Numbers, b: Numbers) -> None:
        self._store(a=positive("a", a), b=positive("b", b))
        refuse_unless(
            self.a / 2 + self.b / 2 < 2.0**1023, "a + b must fit in a float64", *self._parameters
        )

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, 1.0

    def _ppf(self, q: Floats) -> Floats:
        return beta_ppf(q, self.a, self.b)

    def _isf(self, q: Floats) -> Floats:
        return beta_isf(q, self.a, self.b)

    def _mean(self) -> Reals:
        a, b = self._floats
        return a / (a + b)

    def _shares(self) -> tuple[Reals, Reals, Reals]:
        """a + b; the product of the shares of a and b in it; and the second less the first."""
        a, b = self._floats
        return a + b, (a / (a + b)) * (b / (a + b)), (b - a) / (a + b)

    def _var(self) -> Reals:
        total, product, _ = self._shares()
        return product / (total + 1)

    def _skewness(self) -> Reals:
        total, product, difference = self._shares()
        return 2 * difference * np.sqrt(total + 1) / ((total + 2) * np.sqrt(product))

    def _kurtosis(self) -> Reals:
        total, product, difference = self._shares()
        return 6 * (difference**2 / product * ((total + 1) / (total + 2)) - 1) / (total + 3)
