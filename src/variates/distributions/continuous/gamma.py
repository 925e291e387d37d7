"""The gamma family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive, reciprocal
from variates.numerics.special.gamma_quantile import gamma_isf, gamma_ppf
from variates.numerics.special.incomplete_gamma import GAMMA
from variates.samplers.continuous.erlang import exponential_sum, gamma_product
from variates.samplers.continuous.marsaglia_tsang import marsaglia_tsang

_Method = Literal["marsaglia_tsang", "inversion", "exponential_sum", "product", "interpolation"]


@family
class Gamma(CompiledFamily[_Method, Real]):
    r"""The wait for `shape` events that come at a steady rate, extended to any positive shape.

    $$f(x) = \frac{\beta^\alpha}{\Gamma(\alpha)}\, x^{\alpha - 1} e^{-\beta x}$$

    Its support is $x \ge 0$, its mean $\alpha/\beta$ and its variance $\alpha/\beta^2$. A whole
    shape gives the Erlang distribution, and a shift the Pearson type III.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `marsaglia_tsang` | Acceptance-rejection from the cube of a normal, made by inversion; below shape 1, a variate of shape $\alpha + 1$ is scaled down by what is left of the accepting uniform | always | 2 an attempt; at most 2.1 on average |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |
    | `exponential_sum` | Adds $\alpha$ exponentials $-\log(1 - U)/\beta$ | whole $\alpha \le 10^6$ | $\alpha$ |
    | `product` | $-\log(U_1 \cdots U_\alpha)/\beta$, rescaled against underflow | whole $\alpha \le 10^6$ | $\alpha$ |

    Args:
        shape: $\alpha$, above 0.
        rate: $\beta$, above 0. NumPy and SciPy take its reciprocal: see `from_scale`.

    Examples:
        >>> vt.Gamma(2, 3) + vt.Gamma(8, 3)
        Gamma(shape=10.0, rate=3.0)
    """  # noqa: E501

    shape: Real
    rate: Real

    _FORMULAS = GAMMA
    _METHODS: ClassVar[MethodTable] = {
        "marsaglia_tsang": lambda d: marsaglia_tsang(d.shape, d.rate),
        "inversion": lambda d: d._inversion(),
        "exponential_sum": lambda d: exponential_sum(d.shape, d.rate),
        "product": lambda d: gamma_product(d.shape, d.rate),
    }

    @overload
    def __init__(self: "Gamma[float]", shape: Number, rate: Number = 1) -> None: ...
    @overload
    def __init__(self: "Gamma[Floats]", shape: Numbers, rate: Numbers = 1) -> None: ...
    def __init__(self, shape: Numbers, rate: Numbers = 1) -> None:
        self._store(shape=positive("shape", shape), rate=positive("rate", rate))

    @overload
    @classmethod
    def from_scale(cls, shape: Number, scale: Number) -> "Gamma[float]": ...  # type: ignore[overload-overlap]
    @overload
    @classmethod
    def from_scale(cls, shape: Numbers, scale: Numbers) -> "Gamma[Floats]": ...
    @classmethod
    def from_scale(cls, shape: Numbers, scale: Numbers) -> "Gamma[Reals]":
        """The gamma with rate `1 / scale`."""
        return cls(shape, reciprocal("scale", scale))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _ppf(self, q: Floats) -> Floats:
        return gamma_ppf(q, self.shape, self.rate)

    def _isf(self, q: Floats) -> Floats:
        return gamma_isf(q, self.shape, self.rate)

    def _mean(self) -> Reals:
        return np.divide(self.shape, self.rate)

    def _var(self) -> Reals:
        return self._mean() / self.rate

    def _std(self) -> Reals:
        return np.sqrt(self.shape) / self.rate

    def _skewness(self) -> Reals:
        return 2 / np.sqrt(self.shape)

    def _kurtosis(self) -> Reals:
        return 6 / self.shape

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return Gamma(self.shape, self.rate * over / times) if times > 0 and plus == 0 else None

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, Gamma) and np.all(self.rate == other.rate):
            return Gamma(self.shape + other.shape, self.rate + 0 * other.rate)
        return None

    def _sum_key(self) -> object:
        return "Gamma", self.rate

    def _iid_sum(self, count: int) -> ClosedForm:
        return Gamma(self.shape * count, self.rate)
