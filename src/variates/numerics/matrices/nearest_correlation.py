"""The nearest correlation matrix in the Frobenius norm, by Higham's alternating projections."""

import numpy as np

from variates.basics.array_types import Floats

_MOST_STEPS = 2000
_MOST_WORK = 2e9  # In cubes of the size. It serves an error message, which must not be slow.


def nearest_correlation(matrix: Floats) -> tuple[Floats, bool]:
    """A valid matrix, and whether there was time for it to converge to the nearest."""
    guess, correction = matrix / 2 + matrix.T / 2, np.zeros_like(matrix)
    guess = np.clip(guess, -1e6, 1e6)
    np.fill_diagonal(guess, 1)
    for _ in range(int(np.clip(_MOST_WORK / (len(matrix) + 100) ** 3, 1, _MOST_STEPS))):
        shifted = guess - correction
        eigenvalues, vectors = np.linalg.eigh(shifted)
        projected = (vectors * np.maximum(eigenvalues, 0)) @ vectors.T
        correction, previous, guess = projected - shifted, guess, projected.copy()
        np.fill_diagonal(guess, 1)
        if (
            converged := max(np.abs(guess - previous).max(), np.abs(guess - projected).max())
            < 1e-10
        ):
            break
    deviations = np.sqrt(np.maximum(projected.diagonal(), 1e-30))
    valid = np.clip((projected + projected.T) / (2 * np.outer(deviations, deviations)), -1, 1)
    np.fill_diagonal(valid, 1)
    return valid, bool(converged)
