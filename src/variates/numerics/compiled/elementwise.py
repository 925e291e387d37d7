"""Compiled scalar functions that broadcast as ufuncs do."""

import functools
import time
from collections.abc import Callable
from typing import cast

import numpy as np

from variates.basics.array_types import Array, Floats, Reals, Shape
from variates.numerics.compiled.decorators import Arguments, entry_point, kernel_for, scalar_kernel
from variates.numerics.compiled.intrinsics import row

_FIRST_BLOCK, _LARGEST_BLOCK = 2**12, 2**16
_QUICK_SECONDS = 0.01
_NUMBERS = frozenset((float, np.float64))


def elementwise(function: Callable[..., float]) -> Callable[..., Floats]:
    """Broadcast a compiled function of floats. Numbers give a `numpy.float64`.

    The loop is compiled twice at most: with only the first argument an array, which lets work on
    the others leave the loop, and with all of them arrays. It returns to Python between blocks,
    so Ctrl-C is heard.
    """

    @functools.cache
    def on_numbers(count: int) -> Callable[[Arguments], float]:
        return entry_point(scalar_kernel(function), (0.0,) * count)

    @kernel_for(function)
    def loop(out: Floats, columns: Arguments) -> None:
        for i in range(out.size):
            out[i] = function(*row(columns, i))

    def broadcast(*arguments: Reals) -> Floats:
        if _NUMBERS.issuperset(map(type, arguments)):
            return cast(Floats, np.float64(on_numbers(len(arguments))(arguments)))
        first, rest = arguments[0], arguments[1:]
        if not any(isinstance(a, np.ndarray) and a.ndim for a in rest):
            if not (isinstance(first, np.ndarray) and first.ndim):
                return broadcast(*map(float, arguments))
            if first.size <= _FIRST_BLOCK:  # The general case would double the time.
                points, out = np.asarray(first, np.float64), np.empty(first.shape)
                loop(out.ravel(), (flat_slice(points, out.shape, 0, out.size), *map(float, rest)))
                return out
        arrays = [np.asarray(a, np.float64) for a in arguments]
        out = np.empty(np.broadcast(*arrays).shape)
        varying = len(arrays) if any(a.ndim for a in arrays[1:]) else 1
        fixed = tuple(map(float, arrays[varying:]))
        flat, start, block = out.reshape(-1), 0, _FIRST_BLOCK
        while start < out.size:
            stop, began = min(start + block, out.size), time.perf_counter()
            columns = tuple(flat_slice(a, out.shape, start, stop) for a in arrays[:varying])
            loop(flat[start:stop], columns + fixed)
            if time.perf_counter() - began < _QUICK_SECONDS:
                block = min(2 * block, _LARGEST_BLOCK)
            start = stop
        return out

    return broadcast


def flat_slice(array: Array, shape: Shape, start: int, stop: int) -> Array:
    """Entries `start` to `stop` of `array` broadcast to `shape`, contiguous and read-only.

    Numba compiles anew for each layout and for writable arrays, so kernels get just this kind.
    """
    if array.shape == shape and array.flags.c_contiguous and array.flags.aligned:
        piece = array.reshape(-1)[start:stop]
    elif array.size == 1:
        piece = np.full(stop - start, array.item(), array.dtype)
    else:
        piece = np.broadcast_to(array, shape).flat[start:stop]
    piece.flags.writeable = False
    return piece
