"""Variates as a lazy Dask array."""

import copy
import itertools
import math
import uuid
from typing import Any

import attrs
import numpy as np

from variates.basics.array_types import Array, Shape
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.inputs.numbers import describe
from variates.inputs.sizes import Size, allocate, require_memory
from variates.samplers.core.sampler import Sampler
from variates.simulation.substreams import AMPLE, has_ample_room, set_aside
from variates.sources.core.source import UniformSource, UnsupportedError
from variates.sources.generators.philox import Philox
from variates.sources.resolve import SourceLike, as_source

_CALL_COST = 2000  # Python's cost for one run of variates, in variates.
_MOST_SPARE = 2**20  # The longest run that is drawn only to keep a part of it.


def sample_dask(
    distribution: Distribution, size: Size, chunks: object, method: str | Method, source: SourceLike
) -> object:
    """The body of `Distribution.sample_dask`. The source moves on now, not on computing."""
    try:
        import dask
        import dask.array
    except ImportError as error:
        raise ImportError(
            "sample_dask needs Dask, which is in the 'dask' extra: pip install 'variates[dask]'"
        ) from error
    sampler = distribution.sampler(method)
    uniforms = sampler._admit(source)
    shape, dtype = sampler._output_shape(size), np.dtype(sampler._dtype)
    try:
        lengths = dask.array.core.normalize_chunks(_whole(chunks), shape, dtype=np.float64)
        if not all(length >= 0 for axis in lengths for length in axis):
            raise ValueError("a length is negative")
    except (ArithmeticError, AssertionError, TypeError, ValueError) as error:
        raise ValueError(
            f"chunks must be a Dask chunking of shape {shape}, got {describe(chunks)} ({error})"
        ) from None
    require_memory(8 * math.prod(map(max, lengths)), "each of these chunks")
    in_order = sampler._width is not None and _skips(uniforms)
    if in_order:
        origin = set_aside(uniforms, math.prod(shape) * (sampler._width or 0))
    elif has_ample_room(uniforms):
        origin = set_aside(uniforms, math.prod(map(len, lengths)) * AMPLE)
    else:
        words = (uniforms.random(4) * 2**32).astype(np.int64).tolist()
        origin = Philox(sum(word << 32 * place for place, word in enumerate(words)))
    name = f"sample-{uuid.uuid4().hex}"
    # One node of the graph holds the distribution, so that it travels to each worker once.
    job = _Job(distribution, method, shape, origin, in_order)
    node = dask.delayed(job, f"distribution-{name}", traverse=False)
    meta = np.empty((0,) * len(shape), dtype)
    return dask.array.map_blocks(_chunk, node, chunks=lengths, dtype=dtype, meta=meta, name=name)


@attrs.frozen(eq=False)
class _Job:
    """If `in_order`, each variate takes the uniforms that it would in `sample`."""

    distribution: Distribution
    method: str | Method
    shape: Shape
    origin: UniformSource
    in_order: bool


def _chunk(job: _Job, block_info: Any = None) -> Array:
    place = block_info[None]
    sampler, source = job.distribution.sampler(job.method), as_source(copy.copy(job.origin))
    out = allocate(tuple(place["chunk-shape"]), sampler._dtype)
    if not job.in_order and out.ndim:
        source.skip(int(np.ravel_multi_index(place["chunk-location"], place["num-chunks"])) * AMPLE)
    if not out.ndim or not (job.in_order or sampler._batch):
        sampler._fill(source, out.reshape(-1))
    elif out.size:
        _fill_box(job, sampler, source, place["array-location"], out)
    return out


def _fill_box(
    job: _Job, sampler: Sampler, source: UniformSource, box: list[tuple[int, int]], out: Array
) -> None:
    """Fill a box of the whole array from runs that are contiguous in it.

    A run spans some of one axis and all of the later ones. Where the box is narrow, it is
    cheaper to draw whole rows and drop some of each than to skip from row to row.
    """
    shape, position = job.shape, 0
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

    def cost(axis: int) -> float:
        if strides[axis] > _MOST_SPARE:
            return math.inf
        return float(math.prod(out.shape[:axis]) * (_CALL_COST + out.shape[axis] * strides[axis]))

    axis = min(range(len(shape)), key=cost)
    rows, kept = _MOST_SPARE // strides[axis], [slice(*span) for span in box[axis + 1 :]]
    for outer in itertools.product(*map(range, out.shape[:axis])):
        for row in range(0, out.shape[axis], rows):
            index = (*outer, row)
            start = sum((box[a][0] + i) * strides[a] for a, i in enumerate(index))
            run = np.empty((min(rows, out.shape[axis] - row), *shape[axis + 1 :]), out.dtype)
            if job.in_order:
                source.skip((start - position) * (sampler._width or 0))
            position = start + run.size
            section = sampler._section(shape, start, position) if sampler._batch else sampler
            section._fill(source, run.reshape(-1))
            out[outer][row : row + rows] = run[(slice(None), *kept)]


def _skips(source: UniformSource) -> bool:
    """Whether the source can skip, however slowly."""
    try:
        source.skip(0)
    except UnsupportedError:
        return False
    return True


def _whole(chunks: object) -> object:
    """Dask takes no whole floats, such as 1e6, inside a tuple."""
    if isinstance(chunks, tuple | list):
        return tuple(map(_whole, chunks))
    return int(chunks) if isinstance(chunks, float) and chunks.is_integer() else chunks
