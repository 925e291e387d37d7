"""From whatever `source=` takes to a `UniformSource`."""

import random
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.inputs.numbers import describe, is_number, whole_number
from variates.sources.adapters.numpy_generators import NumPySource
from variates.sources.adapters.python_random import FunctionSource, RandomSource
from variates.sources.adapters.user_subclass import UserSubclassAdapter, reuses_internal_names
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import UniformSource
from variates.sources.default import this_thread
from variates.sources.generators.philox import Philox
from variates.sources.generators.xoshiro import Xoshiro

SourceLike: TypeAlias = (
    UniformSource
    | int
    | np.integer
    | np.random.SeedSequence
    | np.random.Generator
    | np.random.BitGenerator
    | np.random.RandomState
    | random.Random
    | Callable[[], float]
    | None
)


def as_source(source: SourceLike) -> UniformSource:
    """The source itself, a fresh `Philox` for a seed, or an adapter around a generator."""
    if source is None:
        return this_thread.source
    if type(source) is Philox or type(source) is Xoshiro:  # Far quicker than `isinstance`.
        return source
    if type(source) is int and source >= 0:
        return Philox(source)
    if isinstance(source, BuiltinSource):
        return source
    if isinstance(source, UniformSource):
        return UserSubclassAdapter(source) if reuses_internal_names(source) else source
    if isinstance(source, np.random.Generator | np.random.BitGenerator | np.random.RandomState):
        return NumPySource(source)
    if isinstance(source, random.Random):
        return RandomSource(source)
    if isinstance(source, np.random.SeedSequence):
        return Philox(source)
    if is_number(source) and not isinstance(source, bool | np.bool_):
        return Philox(whole_number("source, as a seed,", source, 0))
    if isinstance(source, type):
        raise TypeError(f"source must be an instance, got the class {source.__name__}; call it")
    if callable(source):
        return FunctionSource(source)
    raise TypeError(
        "source must be a UniformSource, a whole number or SeedSequence, a NumPy Generator, "
        "BitGenerator or RandomState, a random.Random, a function of no arguments or None, "
        f"got {describe(source)}; for given uniforms, use Replay(values)"
    )
