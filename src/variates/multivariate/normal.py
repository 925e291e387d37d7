"""The multivariate normal family."""

from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.continuous.normal import Normal
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.signatures import typed_as
from variates.distributions.core.typevars import Numbers
from variates.distributions.discrete.constant import Constant
from variates.inputs.class_calls import explains_class_calls
from variates.inputs.habits import explains_keywords
from variates.inputs.parameters import comparable, finite, frozen
from variates.multivariate.base import MultivariateDistribution, VectorMethods
from variates.multivariate.correlation import checked, covariances
from variates.multivariate.names import Names, entry, matched, square_matrix
from variates.multivariate.vectors import exp_of, of_rows, read_vector
from variates.numerics.matrices.cholesky import Factor
from variates.numerics.special.standard_normal import LOG_SQRT_2PI
from variates.samplers.vectors.normal import CorrelatedNormals

_OFF_SUPPORT = 1e-6  # In standard deviations: about the root of an eigenvalue that counts as 0.


@explains_class_calls("MultivariateNormal(mean, covariance)")
@attrs.frozen(init=False, slots=False, repr=False)
class MultivariateNormal(MultivariateDistribution[Literal["cholesky", "eigen"], Floats]):
    r"""The Gaussian distribution of $k$ variables, in which every weighted sum of them is normal.

    $$f(x) = \frac{\exp\left(-\frac12 (x - \mu)^\top \Sigma^{-1} (x - \mu)\right)}
    {\sqrt{(2\pi)^k \det \Sigma}}$$

    Both methods give $\mu + A z$, for $k$ standard normals $z$ by inversion and $A A^\top = \Sigma$.

    | Method | $A$ | Uniforms a row |
    |---|---|---|
    | `cholesky` | Cholesky's lower triangle, with pivoting if $\Sigma$ is singular | $k$ |
    | `eigen` | The principal components, largest first, which suits Sobol' points | $k$ |

    A singular covariance keeps the values in a subspace. The density is then the one within that
    subspace, and 0 off it.

    Args:
        mu: The means. A mapping, or a pandas series indexed by strings, names the variables.
        covariance: $\Sigma$, symmetric and positive semidefinite. A labelled DataFrame is matched
            by name.

    Examples:
        >>> returns = vt.MultivariateNormal([1, 2], [[4, 3], [3, 9]])
        >>> returns.marginals[1]
        Normal(mu=2.0, sigma=3.0)
        >>> round(returns.pdf([1, 2]), 6)
        0.030629
    """  # noqa: E501

    mu: Floats = attrs.field(eq=comparable)
    covariance: Floats = attrs.field(eq=comparable)
    _names: Names

    @explains_keywords
    def __init__(self, mu: Numbers, covariance: Numbers) -> None:
        names, means = read_vector("mu", mu, finite)
        labels, matrix = square_matrix("covariance", covariance)
        matrix = matched("covariance", matrix, labels, names, len(means))
        factor = _factor_of(matrix, names)
        if not np.array_equal(matrix, matrix.T):  # By no more than rounding.
            matrix = matrix / 2 + matrix.T / 2
            factor = _factor_of(matrix, names)
        self.__dict__.update(mu=means, covariance=frozen(matrix), _names=names, _factor=factor)

    def __repr__(self) -> str:
        mu = self._labelled(self.mu.tolist())
        return f"MultivariateNormal(mu={mu}, covariance={self.covariance.tolist()})"

    def mean(self) -> Floats:
        """The expected value of each variable."""
        return self.mu.copy()

    def cov(self) -> Floats:
        """The covariance matrix."""
        return self.covariance.copy()

    @typed_as(of_rows)
    def pdf(self, x: Numbers) -> Reals:
        """The density at a point, or at an array that has the variables on its last axis."""
        return exp_of(self._at_points(self._logpdf, x, len(self.mu)))

    @typed_as(of_rows)
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of `pdf`, finite where that underflows."""
        return self._at_points(self._logpdf, x, len(self.mu))

    def _logpdf(self, x: Floats) -> Floats:
        from scipy.linalg import solve_triangular

        lower, pivots = self._factor
        rank, offsets = len(pivots), (x - self.mu).T
        z: Floats = np.zeros((0, len(x)))
        if rank:
            z = solve_triangular(
                lower[pivots, :rank], offsets[pivots], lower=True, check_finite=False
            )
        possible = np.isfinite(x).all(axis=1)
        if rank < len(self.mu):
            misses = np.abs(offsets - lower[:, :rank] @ z).T
            possible &= (misses <= _OFF_SUPPORT * self._deviations + 1e-14 * np.abs(x)).all(axis=1)
        return np.where(possible, -0.5 * (z * z).sum(axis=0) - self._log_normaliser, -np.inf)

    @cached
    def _log_normaliser(self) -> float:
        lower, pivots = self._factor
        rank = len(pivots)
        triangle = lower if rank == len(lower) else np.linalg.qr(lower[:, :rank])[1]
        return float(np.log(np.abs(triangle.diagonal())).sum()) + rank * LOG_SQRT_2PI

    @cached
    def _deviations(self) -> Floats:
        return np.sqrt(self.covariance.diagonal())

    @cached
    def _factor(self) -> Factor:
        return _factor_of(self.covariance, self._names)

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        pairs = zip(self.mu.tolist(), self._deviations.tolist(), strict=True)
        return [Normal(mu, sigma) if sigma else Constant(mu) for mu, sigma in pairs]

    def _method_table(self) -> VectorMethods:
        standard = Normal().sampler("inversion")
        return {
            "cholesky": lambda: CorrelatedNormals(self.mu, self._factor.lower, standard),
            "eigen": lambda: CorrelatedNormals(self.mu, self._components(), standard),
        }

    def _components(self) -> Floats:
        """Eigenvectors times the roots of their eigenvalues, each with its largest entry positive.

        They are got by rotating Cholesky's factor, which keeps a small variance beside a large one.
        """
        lower, rank = self._factor.lower, len(self._factor.pivots)
        components = np.zeros_like(lower)
        components[:, :rank] = lower[:, :rank] @ np.linalg.svd(lower[:, :rank])[2].T
        sizes = np.abs(components)
        leading = (sizes >= (1 - 1e-9) * sizes.max(axis=0)).argmax(axis=0)
        return np.where(components[leading, range(len(lower))] < 0, -components, components)


def _factor_of(covariance: Floats, names: Names) -> Factor:
    """Cholesky's factor, by way of the correlations, so that the variables' units do not matter."""
    variances = covariance.diagonal()
    if (faults := np.argwhere(np.diag(variances < 0))).size:
        fault = entry(covariance, faults[0, 0], faults[0, 1], names)
        raise ValueError(f"covariance must have no negative variance, but {fault}")
    fixed = variances == 0
    if (faults := np.argwhere((fixed | fixed[:, None]) & (covariance != 0))).size:
        fault = entry(covariance, faults[0, 0], faults[0, 1], names)
        raise ValueError(f"covariance must be 0 for a variable of variance 0, but {fault}")
    deviations = np.sqrt(variances)
    lower, pivots = checked("covariance", covariance, names, covariances(deviations))[1]
    # A fixed variable stood in as an independent one. Its normal moves to the end, unused.
    kept = np.flatnonzero(~fixed[pivots])
    factor = np.zeros_like(lower)
    factor[:, : len(kept)] = lower[:, kept] * deviations[:, None]
    return Factor(factor, pivots[kept])
