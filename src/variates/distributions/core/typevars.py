"""The types in the signatures of distributions."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from typing_extensions import TypeVar

from variates.basics.array_types import Ints, Reals

# The names of a distribution's sampling methods, as a Literal.
Name = TypeVar("Name", bound=str, covariant=True, default=str)
# A parameter or a moment: a number, or an array if any parameter is one.
Real = TypeVar("Real", bound=Reals, covariant=True, default=float)
Whole = TypeVar("Whole", bound=int | Ints, covariant=True, default=int)

# An int, a float or a label. Which of them depends on the values, and so is not known statically.
SomeValue: TypeAlias = Any
Number: TypeAlias = float | Fraction | Decimal | np.integer | np.floating
Numbers: TypeAlias = Number | Iterable[object]


class Builtin(Protocol[Real]):
    """Marks the library's own distributions, whose functions are known to take arrays."""

    @property
    def _builtin(self) -> Real: ...
