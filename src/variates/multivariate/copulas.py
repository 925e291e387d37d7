"""The Gaussian and Student copulas."""

import contextlib
import copy
from collections.abc import Sequence
from typing import Literal, Self

import attrs
import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.continuous.chi_squared import ChiSquared
from variates.distributions.continuous.normal import Normal
from variates.distributions.continuous.student_t import StudentT
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Number, Numbers
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import is_number, real_number
from variates.inputs.parameters import comparable, frozen
from variates.multivariate.base import MultivariateDistribution, VectorMethods
from variates.multivariate.correlation import checked
from variates.multivariate.names import Names, matched, square_matrix
from variates.numerics.matrices.cholesky import Factor
from variates.samplers.vectors.copula import CopulaInterpolation, CopulaInversion
from variates.samplers.vectors.normal import CorrelatedNormals
from variates.samplers.vectors.scores import RARE, GaussianScores, Scores, StudentScores

CopulaMethod = Literal["interpolation", "inversion"]

_FEWEST_DEGREES = 0.1  # With fewer, the chi-squared underflows often enough to matter.


class Copula(MultivariateDistribution[CopulaMethod, Floats]):
    """Uniforms that depend on each other through normals with a correlation matrix."""

    correlation: Floats

    @explains_keywords
    def __init__(self, correlation: Numbers) -> None:
        if is_number(correlation):
            correlation = [[1, correlation], [correlation, 1]]
        names, matrix = square_matrix("correlation", correlation)
        self._store(names, *checked("correlation", matrix, names))

    def _store(self, names: Names, correlation: Floats, factor: Factor) -> None:
        self.__dict__.update(correlation=frozen(correlation), _names=names, _factor=factor)

    def _for_variables(self, names: Names, count: int) -> Self:
        """The copula without names of its own, in the order of these."""
        matrix = matched("the copula's correlation", self.correlation, self._names, names, count)
        same, other = np.array_equal(matrix, self.correlation), copy.copy(self)
        other._store(None, *((matrix, self._factor) if same else checked("copula", matrix, names)))
        return other

    @cached
    def _factor(self) -> Factor:
        return checked("correlation", self.correlation, self._names)[1]

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        return [Uniform()] * len(self.correlation)

    def _method_table(self) -> VectorMethods:
        return copula_methods(self._scores, self._marginals, [False] * len(self.correlation))

    @cached
    def _scores(self) -> Scores:
        raise NotImplementedError

    def _normals(self) -> CorrelatedNormals:
        mean = np.zeros(len(self.correlation))
        return CorrelatedNormals(mean, self._factor.lower, Normal().sampler("inversion"))

    def _matrix_text(self) -> str:
        rows = repr(self.correlation.tolist())
        return f"pd.DataFrame({rows}, columns={list(self._names)})" if self._names else rows


@attrs.frozen(init=False, slots=False, repr=False)
class GaussianCopula(Copula):
    r"""Uniforms $U_i = \Phi(Z_i)$, for correlated standard normals $Z$. Pass it to `Joint`.

    Extremes become independent far enough out, unless the correlation is ±1. A row takes one
    uniform for each variable, and the methods, `interpolation` and `inversion`, are `Joint`'s.

    Args:
        correlation: The normals' own (Pearson) correlation matrix, or one number for two variables.
            A labelled DataFrame names the variables. A correlation $r$ gives the rank correlation
            $\frac{6}{\pi}\arcsin\frac{r}{2}$.

    Examples:
        >>> vt.GaussianCopula(0.8).sample(source=vt.Replay([0.9, 0.5])).round(4)
        array([0.9   , 0.8474])
    """

    correlation: Floats = attrs.field(eq=comparable)
    _names: Names

    def __repr__(self) -> str:
        return f"GaussianCopula(correlation={self._matrix_text()})"

    @cached
    def _scores(self) -> Scores:
        return GaussianScores(self._normals())


@attrs.frozen(init=False, slots=False, repr=False)
class StudentCopula(Copula):
    r"""The t copula, under which extremes come together. Pass it to `Joint`.

    $$U_i = T_\nu\left(Z_i \big/ \sqrt{W/\nu}\right)$$

    for correlated standard normals $Z$, one chi-squared $W$ with $\nu$ degrees of freedom, and
    Student's cdf $T_\nu$. A row takes one uniform for each variable, and then one for $W$. The
    methods, `interpolation` and `inversion`, are `Joint`'s.

    Args:
        correlation: The normals' own correlation matrix, as for `GaussianCopula`. A correlation
            $r$ gives Kendall's tau $\frac{2}{\pi}\arcsin r$.
        df: The degrees of freedom $\nu$, at least 0.1. The fewer, the more the tails depend.

    Examples:
        >>> crash = vt.StudentCopula([[1, 0.5], [0.5, 1]], df=4)
        >>> crash.sample(1000, source=1).shape
        (1000, 2)
    """

    correlation: Floats = attrs.field(eq=comparable)
    df: float
    _names: Names

    @explains_keywords
    def __init__(self, correlation: Numbers, df: Number) -> None:
        self.__dict__["df"] = real_number("df", df)
        if self.df < _FEWEST_DEGREES:
            raise ValueError(f"df must be at least {_FEWEST_DEGREES}, got {self.df}")
        super().__init__(correlation)

    def __repr__(self) -> str:
        return f"StudentCopula(correlation={self._matrix_text()}, df={self.df!r})"

    @cached
    def _scores(self) -> Scores:
        t, chi_squared = StudentT(self.df), ChiSquared(self.df).sampler("inversion")
        return StudentScores(self._normals(), self.df, chi_squared, t.cdf, t.isf(RARE))


def copula_methods(
    scores: Scores, marginals: Sequence[Distribution], discrete: Sequence[bool]
) -> VectorMethods:
    """The methods of any marginals under any copula."""
    with contextlib.suppress(TypeError):  # A user's subclass may have no hash.
        first: dict[Distribution, Distribution] = {}
        marginals = [first.setdefault(m, m) for m in marginals]  # Equal ones share their tables.
    inverses = [marginal.sampler("inversion") for marginal in marginals]
    return {
        "interpolation": lambda: CopulaInterpolation(scores, inverses, discrete),
        "inversion": lambda: CopulaInversion(scores, inverses),
    }
