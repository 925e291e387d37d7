"""Correlated normals: a factor of the covariance times independent normals.

The product is not left to BLAS, whose rounding depends on the number of rows and of threads. Here
each value is one chain of fused multiply-adds, in an order that depends on the factor alone.
"""

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import multiply_add, unsigned
from variates.samplers.core.sampler import Sampler
from variates.samplers.vectors.sampler import VectorSampler, transformed
from variates.sources.core.source import UniformSource

_SIDE = 4  # The factor is cut into squares of this side, and those of zeros are skipped.
_TILE = 128  # Rows that are done together.
_LINE = _TILE + 8  # Lines a power of 2 apart would contend for the cache.


class CorrelatedNormals(VectorSampler):
    """`mean + factor @ z`, for a square factor and a z from `standard`, one uniform each."""

    def __init__(self, mean: Floats, factor: Floats, standard: Sampler) -> None:
        super().__init__(len(mean), len(mean))
        self._mean, self._standard = np.array(mean), standard
        sides = -(-len(mean) // _SIDE)
        padded = np.zeros((sides * _SIDE, sides * _SIDE))
        padded[: len(mean), : len(mean)] = factor
        squares = padded.reshape(sides, _SIDE, sides, _SIDE).swapaxes(1, 2)
        used = squares.any(axis=(2, 3))
        self._squares = squares[used].reshape(-1, _SIDE**2)
        self._corners = np.ascontiguousarray(np.argwhere(used)) * (_SIDE * _LINE)
        self._scratch = sides * _SIDE * _LINE

    def transform(self, uniforms: Floats) -> Floats:
        out = np.empty(uniforms.shape[::-1])
        normals = transformed(self._standard, uniforms.reshape(-1))
        self._correlate(normals, out.reshape(-1), (1, len(uniforms)))
        return out

    def fill(self, source: UniformSource, out: Array) -> None:
        for start in range(0, len(out), self.block):
            flat = out[start : start + self.block].reshape(-1)
            self._standard._fill(source, flat)
            self._correlate(flat, flat, (self.variables, 1))

    def _correlate(self, normals: Floats, out: Floats, steps: tuple[int, int]) -> None:
        """`steps` lead in `out` to the next row and the next variable. It may be `normals`."""
        terms, sums = np.zeros((2, self._scratch))
        _multiply(normals, self._mean, self._squares, self._corners, terms, sums, out, steps)


@kernel
def _multiply(
    normals: Floats,
    mean: Floats,
    squares: Floats,
    corners: Ints,
    terms: Floats,
    sums: Floats,
    out: Floats,
    steps: tuple[int, int],
) -> None:
    variables, rows = mean.size, normals.size // mean.size
    for start in range(0, rows, _TILE):
        count = min(_TILE, rows - start)
        for j in range(variables):
            for i in range(count):
                terms[unsigned(j * _LINE + i)] = normals[unsigned((start + i) * variables + j)]
            for i in range(count):
                sums[unsigned(j * _LINE + i)] = 0.0
        for k in range(len(squares)):
            _add_square(squares[k], terms[corners[k, 1] :], sums[corners[k, 0] :], count)
        for j in range(variables):
            first, centre = start * steps[0] + j * steps[1], mean[j]
            for i in range(count):
                out[unsigned(first + i * steps[0])] = centre + sums[unsigned(j * _LINE + i)]


@inline
def _add_square(square: Floats, terms: Floats, sums: Floats, count: int) -> None:
    """Two lines at a time, whose eight coefficients stay in registers."""
    for line in range(0, _SIDE, 2):
        w, pair = square[_SIDE * line :], sums[line * _LINE :]
        a, b, c, d, e, f, g, h = w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
        for i in range(count):
            p, q, r, s = terms[i], terms[i + _LINE], terms[i + 2 * _LINE], terms[i + 3 * _LINE]
            pair[i] = multiply_add(
                d, s, multiply_add(c, r, multiply_add(b, q, multiply_add(a, p, pair[i])))
            )
            pair[i + _LINE] = multiply_add(
                h, s, multiply_add(g, r, multiply_add(f, q, multiply_add(e, p, pair[i + _LINE])))
            )
