"""Student's t family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.location_scale import SymmetricFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.special.incomplete_gamma import POISSON
from variates.numerics.special.logs import (
    mended,
    scaled_exp,
)
from variates.numerics.special.standard_normal import LOG_SQRT_2PI
from variates.numerics.special.tail_functions import UPPER
from variates.numerics.special.variance_ratio import (
    VARIANCE_RATIO,
    far_tail,
    half,
    log_quantile,
    ratio_quantile,
)
from variates.samplers.continuous import derived, quantile_formulas
from variates.samplers.drivers.transform import Transform

_Method = Literal["bailey", "inversion", "normal_over_chi", "interpolation"]


@family
class StudentT(SymmetricFamily[_Method, Real]):
    r"""Student's t distribution: a bell with power-law tails, which nears the normal as `df` grows.

    $$f(x) = \frac{\Gamma((\nu + 1)/2)}{s\sqrt{\nu\pi}\,\Gamma(\nu/2)}
    \left(1 + \frac{z^2}{\nu}\right)^{-(\nu + 1)/2}, \qquad z = \frac{x - m}{s}$$

    Its support is all real numbers. Its mean is $m$ for $\nu > 1$, and its variance
    $s^2\nu/(\nu - 2)$ for $\nu > 2$. The variance is infinite for $1 < \nu \le 2$, and below that
    both are undefined.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `bailey` | Bailey's form of Box-Muller: $m + s\sqrt{\nu\,(U^{-2/\nu} - 1)}\,\cos(2\pi V)$ | always | 2 |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |
    | `normal_over_chi` | $m + s\,Z/\sqrt{C/\nu}$: a chi-squared $C$ by Marsaglia and Tsang, then a normal $Z$ by inversion | $\nu \ge 0.2$ | at most 3.1 on average |

    Args:
        df: The degrees of freedom $\nu$, above 0. They need not be whole.
        loc: The centre $m$.
        scale: $s$, above 0. It is not the standard deviation.

    Examples:
        >>> round(vt.StudentT(9).ppf(0.975), 4)
        2.2622
        >>> vt.StudentT(4, 0, 3).var()
        18.0
    """  # noqa: E501

    df: Real
    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "bailey": lambda d: Transform(
            quantile_formulas.student_bailey, (2 * d._shape, d.loc, d.scale), width=2
        ),
        "inversion": lambda d: d._inversion(),
        "normal_over_chi": lambda d: derived.normal_over_chi(d._shape, d.loc, d.scale),
    }

    @overload
    def __init__(
        self: "StudentT[float]", df: Number, loc: Number = 0, scale: Number = 1
    ) -> None: ...
    @overload
    def __init__(
        self: "StudentT[Floats]", df: Numbers, loc: Numbers = 0, scale: Numbers = 1
    ) -> None: ...
    def __init__(self, df: Numbers, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(df=positive("df", df), loc=finite("loc", loc), scale=positive("scale", scale))

    @cached
    def _shape(self) -> Reals:
        return half(self.df)

    @cached
    def _log_peak(self) -> Floats:
        """The log density at the centre, from Poisson terms whose large parts cancel on paper."""
        h = self._shape
        terms = POISSON.log_density(h, h) - POISSON.log_density(h + 0.5, h + 0.5)
        growth: Floats = (h - 0.5) * np.log1p(0.5 / h) - 0.5
        return terms + growth - (LOG_SQRT_2PI + np.log(self._floats[2]))

    def _logpdf(self, x: Floats) -> Floats:
        df = 2 * self._shape
        square = np.square(self._standard(x)) / df
        logs = mended(
            np.log1p(square), square == np.inf, lambda: 2 * self._log_distance(x) - np.log(df)
        )
        return self._log_peak - (df + 1) / 2 * logs

    # The square of a standard t is an F with one degree of freedom on top.

    def _both_tails(self, x: Floats, *, as_log: bool) -> Floats:
        square, shapes = np.square(self._standard(x)), (0.5, self._shape)
        return mended(
            (VARIANCE_RATIO.logsf if as_log else VARIANCE_RATIO.sf)(square, *shapes),
            square == np.inf,
            lambda: far_tail(2 * self._log_distance(x), *shapes, as_log),
        )

    def _tail(self, x: Floats) -> Floats:
        return self._both_tails(x, as_log=False) / 2

    def _log_tail(self, x: Floats) -> Floats:
        return self._both_tails(x, as_log=True) - math.log(2)

    def _distance(self, tail: Floats) -> Floats:
        arguments = 2 * tail, 0.5, self._shape, UPPER
        square = ratio_quantile(*arguments)
        return mended(
            self.scale * np.sqrt(square),
            square == np.inf,
            lambda: scaled_exp(self.scale, log_quantile(*arguments) / 2),
        )

    def _mean(self) -> Reals:
        return np.where(self.df > 1, self.loc, np.nan)

    def _standard_var(self) -> Floats:
        df = self._floats[0]
        return np.where(df > 1, unless_divergent(2, df, df / (df - 2)), np.nan)

    def _var(self) -> Reals:
        return self._standard_var() * self.scale * self.scale

    def _std(self) -> Reals:
        return np.sqrt(self._standard_var()) * self._floats[2]

    def _skewness(self) -> Reals:
        return np.where(self.df > 3, 0.0, np.nan)

    def _kurtosis(self) -> Reals:
        return unless_divergent(4, self.df, 6 / (self._floats[0] - 4))
