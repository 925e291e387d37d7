"""Errors for treating a distribution as a number, or as an array of its values."""

from collections.abc import Callable
from typing import NoReturn

import numpy as np

from variates.inputs.numbers import is_number

_ARRAY_FUNCTIONS: dict[object, str] = {
    np.mean: "d.mean()",
    np.average: "d.mean()",
    np.var: "d.var()",
    np.std: "d.std()",
    np.median: "d.median()",
    np.quantile: "d.ppf(q)",
    np.percentile: "d.ppf(q), with q from 0 to 1",
    np.round: "np.rint(d), or d.transform(lambda x: np.round(x, digits))",
    np.histogram: "d.plot(), or np.histogram(d.sample(size))",
}


def no_order(other: object, is_distribution: bool) -> object:
    """Refuse `<` and its kin, which people write for a probability."""
    if is_distribution:
        raise TypeError(
            "distributions have no order; P(A > B) for independent draws is (a - b).sf(0), and "
            "the larger draw is variates.maximum(a, b)"
        )
    if is_number(other) or getattr(other, "ndim", None) == 0:
        raise TypeError(
            f"a distribution cannot be compared with a number; P(X > {other}) is d.sf({other}), "
            f"and P(X <= {other}) is d.cdf({other})"
        )
    return NotImplemented


def refusing(message: str) -> Callable[..., NoReturn]:
    """A special method that raises `TypeError`."""

    def refuse(*_: object) -> NoReturn:
        raise TypeError(message)

    refuse.__doc__ = "Not defined; the error says what to write."
    return refuse


def array_function(
    self: object,
    function: Callable[..., object],
    types: object,
    args: tuple[object, ...],
    kwargs: dict[str, object],
) -> object:
    """NumPy's statistics are refused, and its other functions go on as for any object."""
    if advice := _ARRAY_FUNCTIONS.get(function):
        raise TypeError(f"np.{function.__name__} takes values, not a distribution; use {advice}")
    return np.empty(0).__array_function__(function, (np.ndarray,), args, kwargs)
