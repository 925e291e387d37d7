"""Users' functions, called on arrays whether or not they were written for arrays."""

from collections.abc import Callable
from typing import cast

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.inputs.numbers import describe, real_array


def call_on_arrays(
    name: str, function: Callable[..., object], *columns: Array, whole: bool = False
) -> Floats:
    """The function's value at each point, given one 1-d array for each of its arguments.

    A function that cannot take arrays, such as `math.exp` or one with an `if`, is called point
    by point: with ints if `whole`, else with Python's own scalars.
    """
    count = len(columns[0])
    if count == 0:
        return np.empty(0)
    with np.errstate(all="ignore"):
        # One point passes for a scalar, with a warning from NumPy, so it is sent twice.
        trial = [np.repeat(column, 2) if count == 1 else column.copy() for column in columns]
        try:
            result = function(*trial)
        except (TypeError, ValueError, AttributeError, IndexError):
            result = None
        if np.shape(cast(Array, result)) != trial[0].shape:
            points = [map(int, c.tolist()) if whole else c.tolist() for c in columns]
            result = list(map(function, *points))
    values = real_array(f"the value of {name}", result)
    if values.ndim != 1:
        raise ValueError(f"{name} must give one number for each point, got {describe(result)}")
    return values[:count]
