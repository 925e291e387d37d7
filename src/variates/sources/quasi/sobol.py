"""Scrambled Sobol' points."""

import functools

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import trailing_zeros
from variates.sources.generators.philox import Philox
from variates.sources.quasi.quasi_random import QuasiRandomSource

_BITS = 53


class Sobol(QuasiRandomSource):
    """Sobol' points with a random linear scrambling and a digital shift.

    Each point is uniform on the cube, and together they fill it far more evenly than random
    points do, most of all when their number is a power of two. Coordinates come one after
    another, so a method must use exactly `dim` uniforms a variate. `spawn` gives independent
    scramblings, and `skip` takes constant time. The direction numbers are Joe and Kuo's, from
    `scipy.stats.qmc`.

    Args:
        dim: The number of coordinates in a point, up to 21,201.
        seed: Chooses the scrambling; as for `Philox`.

    Examples:
        >>> points = vt.Sobol(2, seed=1).random((8, 2))
        >>> np.sort(np.floor(8 * points[:, 0]))
        array([0., 1., 2., 3., 4., 5., 6., 7.])
    """

    _kind = "Sobol"

    @staticmethod
    def _point_count(dim: int) -> int:
        return 1 << (_BITS - 1)

    def _scramble(self, noise: Philox) -> tuple[Ints, Ints]:
        plain = direction_numbers(self._dim)
        words = (noise.random((self._dim, _BITS + 1)) * 2**_BITS).astype(np.int64)
        directions = np.zeros_like(plain)
        for bit in range(_BITS):
            # Each bit flips itself and a random choice of the bits below it.
            flips = 1 << bit | words[:, [bit]] & ((1 << bit) - 1)
            directions ^= (plain >> bit & 1) * flips
        return directions, words[:, _BITS].copy()

    def _write(self, out: Floats, point: int, axis: int) -> None:
        fill_sobol(out, point, axis, *self._tables)


@functools.lru_cache(maxsize=8)
def direction_numbers(dim: int) -> Ints:
    """A row for each coordinate. SciPy has no public name for them, and its own skip is O(n)."""
    import scipy.stats

    numbers = getattr(scipy.stats.qmc.Sobol(dim, scramble=False, bits=_BITS), "_sv", ())
    if np.shape(numbers) != (dim, _BITS):
        raise RuntimeError(
            f"Sobol cannot find the direction numbers in SciPy {scipy.__version__}; "
            "SciPy 1.15 to 1.17 are known to work, and Halton does not need them"
        )
    return np.array(numbers, np.int64, order="C")


@kernel
def fill_sobol(out: Floats, point: int, axis: int, directions: Ints, shifts: Ints) -> None:
    """Coordinates from this one on, with the points in Gray code order."""
    dim = shifts.size
    for first in range(min(dim, out.size)):
        index, column = point + (axis + first) // dim, (axis + first) % dim
        word, gray = shifts[column], index ^ index >> 1
        while gray:
            word ^= directions[column, trailing_zeros(gray)]
            gray &= gray - 1
        for i in range(first, out.size, dim):
            out[i] = word * 2.0**-_BITS
            index += 1
            word ^= directions[column, trailing_zeros(index)]
