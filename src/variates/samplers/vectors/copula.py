"""Joint distributions: each marginal inverts the level of one of a copula's scores."""

import functools
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import Transform, Unchanged
from variates.samplers.vectors.quantile_tables import Quantile, QuantileTables
from variates.samplers.vectors.sampler import Columns, VectorSampler, transformed
from variates.samplers.vectors.scores import IndependentScores, Scores


class CopulaInversion(VectorSampler):
    """`inverses` are the marginals' `inversion` samplers."""

    def __init__(self, scores: Scores, inverses: Sequence[Sampler]) -> None:
        super().__init__(scores.variables, scores.width)
        self._scores, self._inverses = scores, inverses
        self._independent = isinstance(scores, IndependentScores)

    def transform(self, uniforms: Floats) -> Columns:
        scores = self._scores
        levels = uniforms.T if self._independent else scores.levels(scores.transform(uniforms))
        return list(map(transformed, self._inverses, levels))


class CopulaInterpolation(CopulaInversion):
    """Goes from score to value by a table. For a `discrete` marginal, it only goes to the level.

    Independent variables have their levels already, so only slow quantiles need tables.
    """

    def __init__(
        self, scores: Scores, inverses: Sequence[Sampler], discrete: Sequence[bool]
    ) -> None:
        super().__init__(scores, inverses)
        shared = {inverse: functools.partial(transformed, inverse) for inverse in inverses}
        quantiles: list[Quantile | None] = [shared[inverse] for inverse in inverses]
        self._exact = [
            j
            for j, inverse in enumerate(inverses)
            if discrete[j] or (self._independent and isinstance(inverse, Transform | Unchanged))
        ]
        for j in self._exact:
            quantiles[j] = None if self._independent else np.copy
        self._tables = QuantileTables(scores, quantiles)

    def transform(self, uniforms: Floats) -> Columns:
        values = self._tables(self._scores.transform(uniforms))
        if not self._exact:
            return values
        columns, levels = list(values), uniforms.T if self._independent else values
        for j in self._exact:
            columns[j] = transformed(self._inverses[j], levels[j])
        return columns
