"""The types of what operations give: a distribution of a known kind, made by this library.

Python cannot write "both this and that" as a type, so each pair has a class. Only type checkers
use them.
"""

from typing import Generic

from variates.basics.array_types import Array
from variates.distributions.core.typevars import Builtin, Real, SomeValue
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution


class Discrete(DiscreteDistribution[str, SomeValue, Array, Real], Builtin[Real], Generic[Real]):
    """A `DiscreteDistribution`."""


class Continuous(ContinuousDistribution[str, Real], Builtin[Real]):
    """A `ContinuousDistribution`."""


class Mixed(MixedDistribution[str, Real], Builtin[Real]):
    """A distribution that may have both atoms and a density."""
