"""The multinomial family."""

from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from variates.basics.array_types import DType, Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.signatures import typed_as
from variates.distributions.core.typevars import Number, Numbers
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.poisson import Poisson
from variates.inputs.categories import checked_weights
from variates.inputs.class_calls import explains_class_calls
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import whole_number
from variates.inputs.parameters import comparable, frozen
from variates.multivariate.base import MultivariateDistribution, VectorMethods
from variates.multivariate.names import Names, split_names
from variates.multivariate.vectors import exp_of, later_sums, of_rows, share_covariance
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.vectors.multinomial import CategoricalTrials, ConditionalBinomials


@explains_class_calls("Multinomial(n, p)")
@attrs.frozen(init=False, slots=False, repr=False)
class Multinomial(MultivariateDistribution[Literal["conditional", "categorical"], Ints]):
    r"""How many of `n` independent trials fall into each of $k$ categories.

    $$P(X = x) = \frac{n!}{x_1! \cdots x_k!}\, p_1^{x_1} \cdots p_k^{x_k},
    \qquad x_1 + \dots + x_k = n$$

    | Method | How it works | Valid | Uniforms a row |
    |---|---|---|---|
    | `conditional` | Each count is a binomial of the trials still left, by inversion | always | $k - 1$ |
    | `categorical` | Draws each trial's category by inversion, and counts them | $n \le 10^6$ | $n$ |

    Args:
        n: The number of trials, a whole number from 0 to $2^{53}$.
        weights: Non-negative numbers, to which the probabilities $p$ are proportional. A mapping
            names the categories.

    Examples:
        >>> votes = vt.Multinomial(10, [5, 3, 2])
        >>> round(votes.pmf([5, 3, 2]), 5)
        0.08505
        >>> votes.sample(source=vt.Replay([0.5, 0.9]))
        array([5, 4, 1])
    """  # noqa: E501

    n: int
    weights: Floats = attrs.field(eq=comparable)
    _names: Names

    @explains_keywords
    def __init__(self, n: Number, weights: Numbers) -> None:
        n, (names, values) = whole_number("n", n, 0, LARGEST_COUNT), split_names("weights", weights)
        self.__dict__.update(n=n, weights=frozen(checked_weights(values)), _names=names)

    def __repr__(self) -> str:
        return f"Multinomial(n={self.n}, weights={self._labelled(self.weights.tolist())})"

    def mean(self) -> Floats:
        """The expected count in each category."""
        return self.n * self._probabilities

    def cov(self) -> Floats:
        """The covariance matrix."""
        return self.n * share_covariance(self.weights)

    @typed_as(of_rows)
    def pmf(self, x: Numbers) -> Reals:
        """The mass at all $k$ counts, on the last axis. It is 0 unless they add up to `n`."""
        return exp_of(self._at_points(self._logpmf, x, len(self.weights)))

    @typed_as(of_rows)
    def logpmf(self, x: Numbers) -> Reals:
        """The logarithm of `pmf`, finite where that underflows."""
        return self._at_points(self._logpmf, x, len(self.weights))

    def _logpmf(self, x: Floats) -> Floats:
        """That of Poisson counts given their sum, whose terms do not cancel however large n is."""
        logs = Poisson(self.mean()).logpmf(x).sum(axis=1) - Poisson(self.n).logpmf(self.n)
        return np.where(x.sum(axis=1) == self.n, np.minimum(logs, 0.0), -np.inf)

    @cached
    def _probabilities(self) -> Floats:
        return self.weights / float(self.weights.sum())

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        return [Binomial(self.n, float(p)) for p in self._probabilities]

    @property
    def _dtype(self) -> DType:
        return np.int64

    def _method_table(self) -> VectorMethods:
        weights = self.weights
        totals = weights + later_sums(weights)
        chances = np.divide(weights, totals, out=np.zeros_like(totals), where=totals > 0)
        return {
            "conditional": lambda: ConditionalBinomials(
                self.n, chances, lambda trials, p: Binomial(trials, p).sampler("inversion")
            ),
            "categorical": lambda: CategoricalTrials(
                self.n, len(weights), Categorical(weights).sampler("inversion")
            ),
        }
