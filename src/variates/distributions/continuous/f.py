"""The F family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.special.tail_functions import LOWER, UPPER
from variates.numerics.special.variance_ratio import VARIANCE_RATIO, half, ratio_quantile
from variates.samplers.continuous import derived

_Method = Literal["cheng", "inversion", "chi_squared_ratio", "interpolation"]


@family
class F(CompiledFamily[_Method, Real]):
    r"""The Fisher-Snedecor distribution of a variance ratio, as in the analysis of variance.

    $$X = \frac{C_1/\nu_1}{C_2/\nu_2}, \qquad C_i \text{ chi-squared with } \nu_i
    \text{ degrees of freedom}$$

    Its support is $x \ge 0$. Its mean is $\nu_2/(\nu_2 - 2)$ for $\nu_2 > 2$, and its variance
    $2\nu_2^2\,(\nu_1 + \nu_2 - 2)/(\nu_1 (\nu_2 - 2)^2 (\nu_2 - 4))$ for $\nu_2 > 4$. Otherwise
    they are infinite.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `cheng` | Acceptance-rejection from a log-logistic proposal, as for the `Beta` | one $\nu_i \le 2 \times 10^{16}$, and both within $10^{\pm 99}$ | 2 an attempt; under 3 on average if both $\nu_i \ge 2$, else under 8 |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |
    | `chi_squared_ratio` | The definition, with $C_1$ and then $C_2$ by Marsaglia and Tsang | both $\nu_i \ge 0.2$ | at most 4.2 on average |

    Args:
        df1: The numerator's degrees of freedom $\nu_1$, above 0.
        df2: The denominator's, $\nu_2$, above 0.

    Examples:
        >>> round(vt.F(3, 20).isf(0.05), 4)
        3.0984
    """  # noqa: E501

    df1: Real
    df2: Real

    _FORMULAS = VARIANCE_RATIO
    _METHODS: ClassVar[MethodTable] = {
        "cheng": lambda d: derived.variance_ratio_cheng(*d._arguments),
        "inversion": lambda d: d._inversion(),
        "chi_squared_ratio": lambda d: derived.chi_squared_ratio(*d._arguments),
    }

    @overload
    def __init__(self: "F[float]", df1: Number, df2: Number) -> None: ...
    @overload
    def __init__(self: "F[Floats]", df1: Numbers, df2: Numbers) -> None: ...
    def __init__(self, df1: Numbers, df2: Numbers) -> None:
        self._store(df1=positive("df1", df1), df2=positive("df2", df2))

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        return half(self.df1), half(self.df2)

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _ppf(self, q: Floats) -> Floats:
        return ratio_quantile(q, *self._arguments, LOWER)

    def _isf(self, q: Floats) -> Floats:
        return ratio_quantile(q, *self._arguments, UPPER)

    def _mean(self) -> Reals:
        _, n = self._floats
        return unless_divergent(1, n / 2, n / (n - 2))

    def _squared_variation(self) -> Floats:
        """The variance over the square of the mean."""
        m, n = self._floats
        return 2 / (n - 4) + 2 / m * ((n - 2) / (n - 4))

    def _std(self) -> Reals:
        return unless_divergent(2, self.df2 / 2, self._mean() * np.sqrt(self._squared_variation()))

    def _skewness(self) -> Reals:
        m, n = self._floats
        third = 8 / (n - 6) + 4 / m * ((n - 2) / (n - 6))
        return unless_divergent(3, n / 2, third / np.sqrt(self._squared_variation()))

    def _kurtosis(self) -> Reals:
        m, n = self._floats
        share = 1 / (1 + m / (n - 2))
        excess = (5 - 22 / n) + (1 - 4 / n) * share * ((n - 2) / m)
        return unless_divergent(4, n / 2, 12 * excess * (n / (n - 6)) / (n - 8))
