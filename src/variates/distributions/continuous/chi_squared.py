"""The chi-squared family."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive, refuse_unless
from variates.numerics.special.gamma_quantile import gamma_isf, gamma_ppf
from variates.numerics.special.incomplete_gamma import GAMMA
from variates.samplers.continuous import derived
from variates.samplers.continuous.closed_forms import exponential_inversion
from variates.samplers.continuous.marsaglia_tsang import marsaglia_tsang
from variates.samplers.drivers.transform import Transform

_Method = Literal["marsaglia_tsang", "inversion", "normal_squares", "interpolation"]


@family
class ChiSquared(CompiledFamily[_Method, Real]):
    r"""The chi-square distribution of Pearson's test: the sum of the squares of `df` normals.

    $$f(x) = \frac{x^{\nu/2 - 1}\, e^{-x/2}}{2^{\nu/2}\,\Gamma(\nu/2)}$$

    Its support is $x \ge 0$, its mean $\nu$ and its variance $2\nu$. It is the `Gamma` of shape
    $\nu/2$ and rate $1/2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `marsaglia_tsang` | The gamma's acceptance-rejection method | always | 2 an attempt; at most 2.1 on average |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |
    | `normal_squares` | Adds $\Phi^{-1}(U)^2$ for $\nu$ uniforms | whole $\nu \le 10^6$ | $\nu$ |

    `"auto"` is `inversion` at $\nu = 2$, where that is $-2\log(1 - U)$.

    Args:
        df: The degrees of freedom $\nu$, above 0. They need not be whole.

    Examples:
        >>> round(vt.ChiSquared(5).isf(0.05), 4)
        11.0705
        >>> vt.ChiSquared(5) + vt.ChiSquared(2), vt.ChiSquared(5) / 5
        (ChiSquared(df=7.0), Gamma(shape=2.5, rate=2.5))
    """  # noqa: E501

    df: Real

    _FORMULAS = GAMMA
    _METHODS: ClassVar[MethodTable] = {
        "marsaglia_tsang": lambda d: marsaglia_tsang(*d._arguments),
        "inversion": lambda d: (
            Transform(exponential_inversion, (0.5,)) if d._is_exponential else d._inversion()
        ),
        "normal_squares": lambda d: derived.normal_squares(d.df),
    }

    @overload
    def __init__(self: "ChiSquared[float]", df: Number) -> None: ...
    @overload
    def __init__(self: "ChiSquared[Floats]", df: Numbers) -> None: ...
    def __init__(self, df: Numbers) -> None:
        self._store(df=positive("df", df))
        refuse_unless(self.df / 2 > 0, "df / 2 must be above 0", self.df)

    @cached
    def _gamma(self) -> ClosedForm:
        return Gamma(*self._arguments)

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        return self.df / 2, 0.5

    @property
    def _is_exponential(self) -> bool:
        return not self._batch and self.df == 2

    def _preferred_methods(self) -> Iterable[str]:
        return ["inversion" if self._is_exponential else "marsaglia_tsang"]

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _ppf(self, q: Floats) -> Floats:
        return gamma_ppf(q, *self._arguments)

    def _isf(self, q: Floats) -> Floats:
        return gamma_isf(q, *self._arguments)

    def _mean(self) -> Reals:
        return self.df

    def _var(self) -> Reals:
        return 2 * self.df

    def _skewness(self) -> Reals:
        return np.sqrt(8 / self.df)

    def _kurtosis(self) -> Reals:
        return 12 / self.df

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return self._gamma._affine(times, over, plus)

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, ChiSquared):
            return ChiSquared(self.df + other.df)
        return other._plus(self._gamma) if isinstance(other, Gamma | Exponential) else None

    def _sum_key(self) -> object:
        return self._gamma._sum_key()

    def _iid_sum(self, count: int) -> ClosedForm:
        return ChiSquared(self.df * count)
