"""The hypergeometric family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import family
from variates.distributions.families.urn import UrnFamily
from variates.inputs.numbers import INT64_MAX
from variates.inputs.parameters import refuse_unless, whole
from variates.samplers.discrete import urns

_Method = Literal["inversion", "alias", "urn"]


@family
class Hypergeometric(UrnFamily[_Method, Whole, Real]):
    r"""The number of good items in a sample drawn without replacement, as in Fisher's exact test.

    $$P(X = k) = \binom{G}{k} \binom{B}{n - k} \Big/ \binom{N}{n}, \qquad N = G + B$$

    Its support is the whole numbers from $\max(0, n - B)$ to $\min(n, G)$, its mean $nG/N$ and its
    variance $nGB\,(N - n)/(N^2 (N - 1))$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform, by a guide table of the cdf; for few draws, arrays or a huge variance, an expansion checked against the cdf | always | 1 |
    | `alias` | Walker's table of the masses | variance under $10^8$; no arrays | 1 |
    | `urn` | Draws the items one by one: an item is good if $U$ is below the share of good ones left | $n \le 10^6$ | $n$ |

    Args:
        good: The number $G$ of good items in the population, a whole number from 0 up.
        bad: The number $B$ of the others. It is not the size of the population.
        draws: The size $n$ of the sample, at most `good + bad`.

    Examples:
        >>> aces = vt.Hypergeometric(4, 48, 5)
        >>> round(aces.sf(1), 6)  # Two or more in a poker hand.
        0.041684
    """  # noqa: E501

    good: Whole
    bad: Whole
    draws: Whole

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(urns.hypergeometric_quick, urns.hypergeometric_search),
        "alias": lambda d: d._alias(),
        "urn": lambda d: urns.urn(d.good, d.bad, d.draws, -1.0),
    }

    @overload
    def __init__(
        self: "Hypergeometric[int, float]", good: Number, bad: Number, draws: Number
    ) -> None: ...
    @overload
    def __init__(
        self: "Hypergeometric[Ints, Floats]", good: Numbers, bad: Numbers, draws: Numbers
    ) -> None: ...
    def __init__(self, good: Numbers, bad: Numbers, draws: Numbers) -> None:
        self._store(
            good=whole("good", good, 0), bad=whole("bad", bad, 0), draws=whole("draws", draws, 0)
        )
        good, bad, draws = self._parameters
        refuse_unless(good <= INT64_MAX - bad, "good + bad must be below 2**63", good, bad)
        refuse_unless(draws <= good + bad, "draws must be at most good + bad", draws, good + bad)

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        good, bad, draws = self._parameters
        return good, draws, bad - draws, 1.0

    def _urn(self) -> tuple[Floats, ...]:
        good, bad, draws = self._parameters
        return *self._floats, np.asarray(good + bad - draws, np.float64)

    def _support(self) -> tuple[Reals, Reals]:
        good, bad, draws = self._parameters
        return np.maximum(draws - bad, 0), np.minimum(good, draws)

    def _reach(self) -> Reals:
        return np.minimum(self._support()[1], self._mean() + 10 * self._std() + 32)

    def _mass_ratio(self, k: Floats) -> Floats:
        good, draws, spare, _ = self._arguments
        return (good - k) / (k + 1) * (draws - k) / (spare + k + 1)
