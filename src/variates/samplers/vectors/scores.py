"""Copulas, as scores: values on a scale where quantile functions are smooth, even in the tails.

A score's level is its cdf, and is the uniform that a marginal then inverts.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import bits_of, float_of, select, unsigned
from variates.numerics.compiled.vector_maths import log
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.numerics.special.standard_normal import ndtr
from variates.samplers.core.sampler import Sampler
from variates.samplers.vectors.normal import CorrelatedNormals
from variates.samplers.vectors.sampler import VectorSampler, transformed
from variates.sources.core.source import BELOW_ONE

RARE = 2.0**-21  # About the chance of a score beyond `reach`, on each side.

_FRACTION = 2**52 - 1
_ONE, _TWO_TO_52 = 1023 << 52, (1023 + 52) << 52  # The bits of these floats.


class Scores(VectorSampler, ABC):
    """A sampler of scores, nearly all of which lie within ±`reach`."""

    reach: float

    @abstractmethod
    def transform(self, uniforms: Floats) -> Floats: ...

    def levels(self, scores: Floats) -> Floats:
        """The cdf of each score, as a uniform in [0, 1)."""
        return np.minimum(self._cdf(scores), BELOW_ONE)

    @abstractmethod
    def _cdf(self, scores: Floats) -> Floats: ...


class IndependentScores(Scores):
    """The times that a uniform's nearer tail has been halved from ½, linear between halvings."""

    reach = -math.log2(2 * RARE)

    def __init__(self, variables: int) -> None:
        super().__init__(variables, variables)

    def transform(self, uniforms: Floats) -> Floats:
        scores = np.empty(uniforms.shape[::-1])
        _count_halvings(uniforms.reshape(-1), scores)
        return scores

    def _cdf(self, scores: Floats) -> Floats:
        part, halvings = np.modf(np.abs(scores))
        tail = np.ldexp(0.5 - 0.25 * part, -halvings.astype(np.int32))
        return np.where(scores > 0, 1 - tail, tail)


class GaussianScores(Scores):
    """Correlated standard normals."""

    reach = 5.0

    def __init__(self, normals: CorrelatedNormals) -> None:
        super().__init__(normals.variables, normals.variables)
        self._normals = normals

    def transform(self, uniforms: Floats) -> Floats:
        return self._normals.transform(uniforms)

    def _cdf(self, scores: Floats) -> Floats:
        return np.asarray(ndtr(scores))


class StudentScores(Scores):
    """asinh(Z/√(W/df)), for correlated normals Z and a chi-squared W from a row's last uniform.

    `cdf` is that of Student's t, which passes `rare_t` with the chance `RARE`.
    """

    def __init__(
        self,
        normals: CorrelatedNormals,
        df: float,
        chi_squared: Sampler,
        cdf: Callable[[Floats], Floats],
        rare_t: float,
    ) -> None:
        super().__init__(normals.variables, normals.variables + 1)
        self._normals, self._df, self._chi_squared, self._t_cdf = normals, df, chi_squared, cdf
        self.reach = math.asinh(rare_t)

    def transform(self, uniforms: Floats) -> Floats:
        scores = self._normals.transform(uniforms[:, :-1])
        mixing = transformed(self._chi_squared, np.maximum(uniforms[:, -1], SMALLEST_UNIFORM))
        _asinh_of_ratio(scores, np.sqrt(mixing / self._df))
        return scores

    def _cdf(self, scores: Floats) -> Floats:
        return self._t_cdf(np.sinh(scores))


@kernel
def _count_halvings(uniforms: Floats, scores: Floats) -> None:
    variables, rows = scores.shape
    for j in range(variables):
        column = scores[j]
        for i in range(rows):
            column[i] = uniforms[unsigned(i * variables + j)]
        for i in range(rows):
            u = column[i]
            tail = select(u < 0.5, u, 1.0 - u)
            bits = bits_of(select(tail > SMALLEST_UNIFORM, tail, SMALLEST_UNIFORM))
            exponent = float_of(bits >> 52 | _TWO_TO_52) - 2.0**52
            halvings = (1023.0 - exponent) - float_of(bits & _FRACTION | _ONE)
            column[i] = select(u < 0.5, -halvings, halvings)


@kernel
def _asinh_of_ratio(scores: Floats, divisors: Floats) -> None:
    for j in range(len(scores)):
        column = scores[j]
        for i in range(divisors.size):
            t = abs(column[i]) / divisors[i]
            t = select(t < 1e150, t, 1e150)
            score = log(t + math.sqrt(t * t + 1.0))
            column[i] = select(column[i] < 0.0, -score, score)
