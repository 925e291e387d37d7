"""Scrambled Halton points."""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.sources.generators.philox import Philox
from variates.sources.quasi.quasi_random import QuasiRandomSource

_MOST_DIGITS = 53


class Halton(QuasiRandomSource):
    r"""Halton points with randomly permuted digits.

    Coordinate $j$ of point $i$ is $i$ written in the $j$th prime base $b$, with its digits
    mirrored about the point and each digit $d$ replaced by $(g d + h) \bmod b$, for a random
    $g \ne 0$ and $h$ at each place. Any number of points is well spread, but `Sobol` does better
    beyond a few dimensions. Coordinates come one after another, so a method must use exactly
    `dim` uniforms a variate. `spawn` gives independent scramblings, and `skip` takes constant time.

    Args:
        dim: The number of coordinates in a point, up to 21,201.
        seed: Chooses the scrambling; as for `Philox`.

    Examples:
        >>> points = vt.Halton(2, seed=1).random((9, 2))
        >>> np.sort(np.floor(9 * points[:, 1]))
        array([0., 1., 2., 3., 4., 5., 6., 7., 8.])
    """

    _kind = "Halton"

    @staticmethod
    def _point_count(dim: int) -> int:
        return radices(dim)[2]

    def _scramble(self, noise: Philox) -> tuple[Ints, ...]:
        bases, spans, _ = radices(self._dim)
        u = noise.random((self._dim, 2, _MOST_DIGITS))
        factors = 1 + (u[:, 0] * (bases[:, None] - 1)).astype(np.int64)
        offsets = (u[:, 1] * bases[:, None]).astype(np.int64)
        return bases, spans, factors, offsets, np.empty((2, _MOST_DIGITS), np.int64)

    def _write(self, out: Floats, point: int, axis: int) -> None:
        fill_halton(out, point, axis, *self._tables)


@functools.lru_cache(maxsize=8)
def radices(dim: int) -> tuple[Ints, Ints, int]:
    """The first `dim` primes, the largest power of each up to 2**53, and the least of those."""
    sieve = np.ones(12 * dim, bool)  # Enough for every dim allowed.
    sieve[:2] = False
    for factor in range(2, math.isqrt(sieve.size) + 1):
        sieve[factor * factor :: factor] = False
    bases = np.flatnonzero(sieve)[:dim].astype(np.int64)
    spans = bases.copy()
    while (room := spans <= 2**53 // bases).any():
        spans[room] *= bases[room]
    return bases, spans, int(spans.min())


@kernel
def fill_halton(
    out: Floats,
    point: int,
    axis: int,
    bases: Ints,
    spans: Ints,
    factors: Ints,
    offsets: Ints,
    scratch: Ints,
) -> None:
    """Coordinates from this one on. The index turns over like an odometer, in exact integers."""
    dim, digits, worths = bases.size, scratch[0], scratch[1]
    for first in range(min(dim, out.size)):
        index, column = point + (axis + first) // dim, (axis + first) % dim
        base, worth, total, places = bases[column], spans[column], 0, 0
        while worth > 1:
            worth //= base
            digit = (factors[column, places] * (index % base) + offsets[column, places]) % base
            digits[places], worths[places] = digit, worth
            total += digit * worth
            index //= base
            places += 1
        for i in range(first, out.size, dim):
            out[i] = total / spans[column]
            for place in range(places):
                digit = digits[place] + factors[column, place]
                digit -= base * (digit >= base)
                total += (digit - digits[place]) * worths[place]
                digits[place] = digit
                if digit != offsets[column, place]:  # The image of 0, so the only one to carry.
                    break
