"""Dirichlet samplers: gamma variates over their sum, or a stick broken by beta variates."""

from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import select
from variates.numerics.compiled.vector_maths import exp
from variates.numerics.special.beta_quantile import beta_isf, beta_ppf
from variates.numerics.special.gamma_quantile import gamma_ppf
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import require
from variates.samplers.core.sampler import Sampler
from variates.samplers.vectors.quantile_tables import Quantile, QuantileTables
from variates.samplers.vectors.sampler import VectorSampler
from variates.samplers.vectors.scores import IndependentScores
from variates.sources.core.source import UniformSource

_SMALL_SHAPE = 0.25  # Below this, all of a row's gammas might underflow, so their logs are used.
_SMALLEST_SHAPE = 1e-300
_TINY_LOG = -40.0  # Below this, the gamma's cdf is x^a/Γ(1 + a) to the last digit.


class _NormalisedGammas(VectorSampler):
    def __init__(self, alpha: Floats, width: int | None) -> None:
        require(alpha.min() >= _SMALLEST_SHAPE, f"it needs every alpha at least {_SMALLEST_SHAPE}")
        super().__init__(len(alpha), width)
        self._alpha, self._logs = alpha, bool(alpha.min() < _SMALL_SHAPE)

    def _normalised(self, gammas: Floats) -> Floats:
        scratch = np.empty(gammas.shape[1])
        if self._logs:
            _exponentiate(gammas, scratch)
        _divide_by_sum(gammas, scratch)
        return gammas


class GammaInversion(_NormalisedGammas):
    """Each gamma from one uniform."""

    def __init__(self, alpha: Floats) -> None:
        super().__init__(alpha, len(alpha))

    def transform(self, uniforms: Floats) -> Floats:
        if len(uniforms) < self.variables:
            return self._normalised(self._quantile(uniforms.T.copy(), self._alpha[:, None]))
        return self._normalised(np.array(list(map(self._quantile, uniforms.T, self._alpha))))

    def _quantile(self, u: Floats, shape: float | Floats) -> Floats:
        u = np.maximum(u, SMALLEST_UNIFORM)
        x = np.asarray(gamma_ppf(u, shape, 1.0))
        if not self._logs:
            return x
        from scipy.special import gammaln

        # For a tiny shape, 1 + shape would round away the slope of log Γ(1 + shape).
        log_scale = np.where(shape < 1e-8, -np.euler_gamma * shape, gammaln(1 + shape))
        bound = (np.log(u) + log_scale) / shape
        return np.where(bound < _TINY_LOG, bound, np.log(np.maximum(x, 1e-300)))


class GammaInterpolation(GammaInversion):
    """The same, from a table for each distinct alpha."""

    def __init__(self, alpha: Floats) -> None:
        super().__init__(alpha)

        def quantile(shape: float) -> Quantile:
            return lambda u: self._quantile(u, shape)

        shared = {shape: quantile(shape) for shape in alpha.tolist()}
        self._scores = IndependentScores(len(alpha))
        self._tables = QuantileTables(self._scores, [shared[shape] for shape in alpha.tolist()])

    def transform(self, uniforms: Floats) -> Floats:
        return self._normalised(self._tables(self._scores.transform(uniforms)))


class GammaRejection(_NormalisedGammas):
    """The gammas from `sampler_for(shapes)`.

    In logs, each is one of shape alpha + 1 times exp(−E/alpha), and the row's exponentials E,
    which are gammas of shape 1, come after its others.
    """

    def __init__(self, alpha: Floats, sampler_for: Callable[[Floats], Sampler]) -> None:
        super().__init__(alpha, None)
        self._shapes = np.append(alpha + 1, np.ones_like(alpha)) if self._logs else alpha
        self._sampler = sampler_for(self._shapes)

    def draw(self, source: UniformSource, count: int) -> Floats:
        gammas = self._sampler.sample((count, len(self._shapes)), source=source).T.copy()
        if self._logs:
            boosted, exponentials = np.split(gammas, 2)
            gammas = np.log(boosted) - exponentials / self._alpha[:, None]
        return self._normalised(gammas)


class StickBreaking(VectorSampler):
    """Each share is a beta's part of what is left. `rests[i]` is the sum of the later alphas."""

    def __init__(self, alpha: Sequence[float], rests: Sequence[float]) -> None:
        super().__init__(len(alpha), len(alpha) - 1)
        self._shapes = list(zip(alpha[:-1], rests[:-1], strict=True))

    def transform(self, uniforms: Floats) -> Floats:
        shares = np.ones((self.variables, len(uniforms)))
        for j, (a, b) in enumerate(self._shapes):
            u = np.maximum(uniforms[:, j], SMALLEST_UNIFORM)
            taken = np.asarray(beta_ppf(u, a, b))
            left = 1 - taken
            if (most := taken > 0.9).any():  # The subtraction has lost digits.
                left[most] = beta_isf(u[most], b, a)
            shares[j + 1] = shares[j] * left
            shares[j] *= taken
        return shares


@kernel
def _exponentiate(logs: Floats, largest: Floats) -> None:
    """Each value over the largest of its row."""
    for i in range(largest.size):
        largest[i] = logs[0, i]
    for j in range(1, len(logs)):
        for i in range(largest.size):
            largest[i] = select(logs[j, i] > largest[i], logs[j, i], largest[i])
    for j in range(len(logs)):
        for i in range(largest.size):
            logs[j, i] = exp(logs[j, i] - largest[i])


@kernel
def _divide_by_sum(gammas: Floats, sums: Floats) -> None:
    for i in range(sums.size):
        sums[i] = gammas[0, i]
    for j in range(1, len(gammas)):
        for i in range(sums.size):
            sums[i] += gammas[j, i]
    for j in range(len(gammas)):
        for i in range(sums.size):
            gammas[j, i] /= sums[i]
