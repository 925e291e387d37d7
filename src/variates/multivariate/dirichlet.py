"""The Dirichlet family."""

from collections.abc import Iterable, Sequence
from typing import Literal

import attrs
import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.continuous.beta import Beta
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.signatures import typed_as
from variates.distributions.core.typevars import Numbers
from variates.inputs.class_calls import explains_class_calls
from variates.inputs.habits import explains_keywords
from variates.inputs.parameters import comparable, positive
from variates.multivariate.base import MultivariateDistribution, VectorMethods
from variates.multivariate.names import Names
from variates.multivariate.vectors import (
    exp_of,
    later_sums,
    of_rows,
    read_vector,
    share_covariance,
    sums_of_others,
)
from variates.samplers.vectors.dirichlet import (
    GammaInterpolation,
    GammaInversion,
    GammaRejection,
    StickBreaking,
)

_Method = Literal["interpolation", "inversion", "marsaglia_tsang", "stick_breaking"]

_MOST_TABLES = 2048
_LARGEST_SUM = 1e300
_OFF_SIMPLEX = 1e-6  # Shares may have been through float32.


@explains_class_calls("Dirichlet(alpha)")
@attrs.frozen(init=False, slots=False, repr=False)
class Dirichlet(MultivariateDistribution[_Method, Floats]):
    r"""Shares of a whole: $k$ values that add up to 1, with means $\alpha_i / \sum_j \alpha_j$.

    $$f(x) = \frac{\Gamma\left(\sum_i \alpha_i\right)}{\prod_i \Gamma(\alpha_i)}
    \prod_i x_i^{\alpha_i - 1}$$

    | Method | How it works | Uniforms a row |
    |---|---|---|
    | `interpolation` | `inversion`, with each gamma from a table: $\lvert F(x) - U\rvert \le 10^{-10}$ | $k$ |
    | `inversion` | Gammas of shapes $\alpha_i$ by inversion, over their sum | $k$ |
    | `marsaglia_tsang` | The same, with the gammas by rejection; it needs no set-up | about $2k$; $4k$ if an $\alpha_i < 1/4$ |
    | `stick_breaking` | Each share is a beta's part of what is left, by inversion | $k - 1$ |

    `"auto"` is `interpolation`, or `marsaglia_tsang` beyond 2,048 distinct alphas. Small gammas are
    kept as logarithms, so the shares add up to 1 for tiny alphas too.

    Args:
        alpha: Two or more concentrations, above 0. A mapping names the variables.

    Examples:
        >>> shares = vt.Dirichlet([1, 3, 4])
        >>> shares.mean()
        array([0.125, 0.375, 0.5  ])
        >>> shares.marginals[0]
        Beta(a=1.0, b=7.0)
    """  # noqa: E501

    alpha: Floats = attrs.field(eq=comparable)
    _names: Names

    @explains_keywords
    def __init__(self, alpha: Numbers) -> None:
        names, values = read_vector("alpha", alpha, positive)
        if len(values) < 2:
            raise ValueError(f"alpha must hold at least 2 numbers, got {values.tolist()}")
        if (values / _LARGEST_SUM).sum() > 1:
            raise ValueError(f"alpha must add up to at most {_LARGEST_SUM}")
        self.__dict__.update(alpha=values, _names=names)

    def __repr__(self) -> str:
        return f"Dirichlet(alpha={self._labelled(self.alpha.tolist())})"

    def mean(self) -> Floats:
        """The expected value of each share."""
        return self.alpha / float(self.alpha.sum())

    def cov(self) -> Floats:
        """The covariance matrix."""
        return share_covariance(self.alpha) / (float(self.alpha.sum()) + 1)

    @typed_as(of_rows)
    def pdf(self, x: Numbers) -> Reals:
        """The density at all $k$ shares, on the last axis. It is 0 unless they add up to 1."""
        return exp_of(self._at_points(self._logpdf, x, len(self.alpha)))

    @typed_as(of_rows)
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of `pdf`, finite where that underflows."""
        return self._at_points(self._logpdf, x, len(self.alpha))

    def _logpdf(self, x: Floats) -> Floats:
        """That of gammas given their sum, whose terms do not cancel however large alpha is."""
        total = float(self.alpha.sum())
        terms = Gamma(self.alpha, total).logpdf(x)
        possible = (np.abs(x.sum(axis=1) - 1) <= _OFF_SIMPLEX) & (terms > -np.inf).all(axis=1)
        return np.where(possible, terms.sum(axis=1) - Gamma(total, total).logpdf(1.0), -np.inf)

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        pairs = zip(self.alpha.tolist(), sums_of_others(self.alpha).tolist(), strict=True)
        return [Beta(float(a), float(b)) for a, b in pairs]

    def _method_table(self) -> VectorMethods:
        alpha = self.alpha
        return {
            "interpolation": lambda: GammaInterpolation(alpha),
            "inversion": lambda: GammaInversion(alpha),
            "marsaglia_tsang": lambda: GammaRejection(
                alpha, lambda shapes: Gamma(shapes).sampler("marsaglia_tsang")
            ),
            "stick_breaking": lambda: StickBreaking(alpha.tolist(), later_sums(alpha).tolist()),
        }

    def _preferred_methods(self, fixed: bool) -> Iterable[str]:
        if len(set(self.alpha.tolist())) <= _MOST_TABLES:
            return "interpolation", "stick_breaking"
        return "inversion" if fixed else "marsaglia_tsang", "stick_breaking"
