"""Correlation matrices: checked, factored, and if they are impossible, the nearest that is not."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.multivariate.names import Names, entry
from variates.numerics.matrices.cholesky import Factor, cholesky
from variates.numerics.matrices.nearest_correlation import nearest_correlation

_ROUNDING = 1e-6  # In the entries, which may have been through float32.
# Between these shares of the largest eigenvalue, an eigenvalue counts as 0.
_NEGATIVE, _NEGLIGIBLE = -1e-10, 1e-13
_MOST_PRINTED = 12


class InvalidMatrixError(ValueError):
    """A matrix that no variables can have. `nearest` is the nearest one that they can."""

    nearest: Floats


class Convention(NamedTuple):
    """How a kind of matrix stands for the correlations of normals, and what it is called."""

    wording: str
    to_pearson: Callable[[Floats], Floats]
    from_pearson: Callable[[Floats], Floats]


def _spearman_to_pearson(rho: Floats) -> Floats:
    return np.where(np.abs(rho) >= 1, rho, 2 * np.sin(np.pi / 6 * rho))


PEARSON = Convention("a correlation matrix", np.array, np.array)
SPEARMAN = Convention(
    "rank correlations that a Gaussian copula can have together",
    _spearman_to_pearson,
    lambda r: np.where(np.abs(r) >= 1, r, 6 / np.pi * np.arcsin(r / 2)),
)


def covariances(deviations: Floats) -> Convention:
    """That of covariance matrices. A variable that does not vary counts as independent."""
    scale, identity = np.outer(deviations, deviations), np.eye(len(deviations))
    return Convention(
        "a covariance matrix",
        lambda covariance: np.divide(covariance, scale, out=identity.copy(), where=scale > 0),
        lambda correlation: correlation * scale,
    )


def checked(
    argument: str, matrix: Floats, names: Names, convention: Convention = PEARSON
) -> tuple[Floats, Factor]:
    """The normals' correlation matrix, with its rounding tidied, and its factor."""
    pearson = convention.to_pearson(matrix)
    fault = _faulty_entry(matrix, pearson, names)
    if fault is None:
        tidy = _tidied(pearson)
        if (factor := factored(tidy)) is not None:
            return tidy, factor
        lowest = np.linalg.eigvalsh(matrix)[0]
        if lowest < _NEGATIVE * np.abs(matrix).max():
            fault = f"it has the negative eigenvalue {lowest:.4g}"
        else:
            lowest = np.linalg.eigvalsh(tidy)[0]
            fault = f"the correlations of its normals have the negative eigenvalue {lowest:.4g}"
        fault += ", so it is not positive semidefinite"
    nearest, converged = nearest_correlation(pearson)
    shown = "too large to print"
    if len(matrix) <= _MOST_PRINTED:
        shown = str(_rounded(nearest, convention).tolist())
    error = InvalidMatrixError(
        f"{argument} must be {convention.wording}, but {fault}; the nearest valid matrix"
        f"{'' if converged else ' that was found'} is {shown} (this error's `nearest` holds it)"
    )
    error.nearest = convention.from_pearson(nearest)
    raise error


def factored(correlation: Floats) -> Factor | None:
    """The Cholesky factor, or None if an eigenvalue is negative."""
    eigenvalues = np.linalg.eigvalsh(correlation)
    if eigenvalues[0] < _NEGATIVE * eigenvalues[-1]:
        return None
    return cholesky(correlation, int(np.sum(eigenvalues > _NEGLIGIBLE * eigenvalues[-1])))


def _faulty_entry(matrix: Floats, pearson: Floats, names: Names) -> str | None:
    if (faults := np.argwhere(np.diag(np.abs(pearson.diagonal() - 1) > _ROUNDING))).size:
        i, j = faults[0]
        return f"{entry(matrix, i, j, names)}, and the diagonal must be 1"
    if (faults := np.argwhere(np.abs(pearson) > 1 + _ROUNDING)).size:
        i, j = faults[0]
        limit = np.sqrt(matrix[i, i]) * np.sqrt(matrix[j, j])
        lowest = np.linalg.eigvalsh(matrix)[0]
        return (
            f"{entry(matrix, i, j, names)}, which is not between {-limit:g} and {limit:g} "
            f"and gives it the negative eigenvalue {lowest:.4g}"
        )
    if (faults := np.argwhere(np.abs(pearson - pearson.T) > _ROUNDING)).size:
        i, j = faults[0]
        pair = entry(matrix, i, j, names), entry(matrix, j, i, names)
        return f"it is not symmetric: {' and '.join(pair)}"
    return None


def _tidied(pearson: Floats) -> Floats:
    tidy = np.clip((pearson + pearson.T) / 2, -1, 1)
    np.fill_diagonal(tidy, 1)
    return tidy


def _rounded(correlation: Floats, convention: Convention) -> Floats:
    """The matrix to a few digits, drawn towards the identity until it is valid as printed."""
    identity, shrinkage = np.eye(len(correlation)), 0.0
    while True:
        exact = convention.from_pearson((1 - shrinkage) * correlation + shrinkage * identity)
        exact[np.abs(correlation) < 1e-9] = 0
        rounded = np.array([[float(f"{x:.7g}") for x in row] for row in exact])
        if factored(_tidied(convention.to_pearson(rounded))) is not None:
            return rounded
        shrinkage = max(2 * shrinkage, 1e-7)
