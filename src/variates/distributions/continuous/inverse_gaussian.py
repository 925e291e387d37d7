"""The inverse Gaussian family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive, refuse_unless
from variates.numerics.special.inverse_gaussian import INVERSE_GAUSSIAN, inverse_gaussian_quantile
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.numerics.special.tail_functions import LOWER, UPPER
from variates.samplers.continuous import derived
from variates.samplers.drivers.transform import Transform

_Method = Literal["michael_schucany_haas", "inversion", "interpolation"]


@family
class InverseGaussian(CompiledFamily[_Method, Real]):
    r"""The inverse Gaussian or Wald distribution: the first passage time of a drifting random walk.

    $$f(x) = \sqrt{\frac{\lambda}{2\pi x^3}} \exp\left(-\frac{\lambda (x - \mu)^2}{2\mu^2 x}\right)$$

    Its support is $x > 0$, its mean $\mu$ and its variance $\mu^3/\lambda$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `michael_schucany_haas` | Solves $\lambda (x - \mu)^2/(\mu^2 x) = \Phi^{-1}(U)^2$, and takes the smaller root $x$ if $V \le \mu/(\mu + x)$ | always | 2 |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |

    Args:
        mu: The mean $\mu$, above 0. SciPy's `mu` is $\mu/\lambda$.
        shape: $\lambda$, above 0, in the units of the mean.

    Examples:
        >>> vt.InverseGaussian(2, 8).var()
        1.0
        >>> vt.InverseGaussian(2, 8).iid_sum(3)
        InverseGaussian(mu=6.0, shape=72.0)
    """  # noqa: E501

    mu: Real
    shape: Real

    _FORMULAS = INVERSE_GAUSSIAN
    _METHODS: ClassVar[MethodTable] = {
        "michael_schucany_haas": lambda d: Transform(
            derived.michael_schucany_haas, d._parameters, width=2
        ),
        "inversion": lambda d: d._inversion(),
    }

    @overload
    def __init__(self: "InverseGaussian[float]", mu: Number, shape: Number) -> None: ...
    @overload
    def __init__(self: "InverseGaussian[Floats]", mu: Numbers, shape: Numbers) -> None: ...
    def __init__(self, mu: Numbers, shape: Numbers) -> None:
        self._store(mu=positive("mu", mu), shape=positive("shape", shape))
        mu, shape = self._parameters
        refuse_unless(
            (mu * 1e-300 <= shape) & (shape * 1e-300 <= mu),
            "mu / shape must be from 1e-300 to 1e300",
            mu,
            shape,
        )

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _invert(self, u: Floats) -> Floats:
        return self.ppf(np.where(u == 0, SMALLEST_UNIFORM, u))

    def _ppf(self, q: Floats) -> Floats:
        return inverse_gaussian_quantile(q, self.mu, self.shape, LOWER)

    def _isf(self, q: Floats) -> Floats:
        return inverse_gaussian_quantile(q, self.mu, self.shape, UPPER)

    @cached
    def _squared_variation(self) -> Floats:
        """The variance over the square of the mean."""
        mu, shape = self._floats
        return mu / shape

    def _mean(self) -> Reals:
        return self.mu

    def _var(self) -> Reals:
        return self._squared_variation * self.mu * self.mu

    def _std(self) -> Reals:
        return np.sqrt(self._squared_variation) * self._floats[0]

    def _skewness(self) -> Reals:
        return 3 * np.sqrt(self._squared_variation)

    def _kurtosis(self) -> Reals:
        return 15 * self._squared_variation

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        if times > 0 and plus == 0:
            return InverseGaussian(self.mu * times / over, self.shape * times / over)
        return None

    # Passage times add up when they have one dispersion, variance/mean, to within its rounding.

    @property
    def _dispersion(self) -> Floats:
        return self._squared_variation * self.mu

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, InverseGaussian) and np.allclose(
            self._dispersion, other._dispersion, 1e-14, 0
        ):
            mu = self.mu + other.mu
            return InverseGaussian(mu, mu * (mu / self._dispersion))
        return None

    def _sum_key(self) -> object:
        return "InverseGaussian", f"{self._dispersion:.9e}"

    def _iid_sum(self, count: int) -> ClosedForm:
        return InverseGaussian(self.mu * count, self.shape * count * count)
