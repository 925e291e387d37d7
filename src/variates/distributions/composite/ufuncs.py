"""NumPy's functions of distributions, such as `np.exp(d)` and `np.maximum(d, 0)`."""

import operator
from collections.abc import Callable

import numpy as np

from variates.distributions.composite.clipping.arguments import clipped
from variates.distributions.composite.order.arguments import maximum, minimum
from variates.distributions.core.distribution import Distribution
from variates.inputs.operator_habits import no_order

# Each operator's method, and that for a number on the left.
_OPERATORS = {
    np.add: ("__add__", "__radd__"),
    np.subtract: ("__sub__", "__rsub__"),
    np.multiply: ("__mul__", "__rmul__"),
    np.divide: ("__truediv__", "__rtruediv__"),
    np.power: ("__pow__", "__rpow__"),
    np.float_power: ("__pow__", "__rpow__"),
}
_ORDERINGS = (np.less, np.less_equal, np.greater, np.greater_equal)
_SIGNS: dict[np.ufunc, Callable[[Distribution], Distribution]] = {
    np.negative: operator.neg,
    np.positive: operator.pos,
}
_COMPARISONS = {np.equal: False, np.not_equal: True}
_BOUNDS = {np.maximum: 1, np.fmax: 1, np.minimum: -1, np.fmin: -1}
_NOT_OF_VALUES = (np.isnan, np.isfinite, np.isinf, np.isnat, np.logical_not, np.invert)


def apply_ufunc(ufunc: np.ufunc, method: str, *inputs: object, **options: object) -> object:
    """`Distribution.__array_ufunc__`."""
    if method != "__call__" or options or ufunc.nout != 1 or ufunc in _NOT_OF_VALUES:
        raise _undefined(ufunc)
    reflected = not isinstance(inputs[0], Distribution)
    d, *others = inputs[::-1] if reflected else inputs
    if not isinstance(d, Distribution):
        return NotImplemented
    if not others:
        return _SIGNS[ufunc](d) if ufunc in _SIGNS else d.transform(ufunc)
    if ufunc in _OPERATORS:
        return getattr(d, _OPERATORS[ufunc][reflected])(*others)
    if ufunc in _BOUNDS and isinstance(others[0], Distribution):
        return (maximum if _BOUNDS[ufunc] > 0 else minimum)(d, others[0])
    if ufunc in _BOUNDS:
        return clipped(d, others[0], None) if _BOUNDS[ufunc] > 0 else clipped(d, None, others[0])
    if ufunc in _ORDERINGS:
        return no_order(others[0], isinstance(others[0], Distribution))
    if ufunc in _COMPARISONS:
        return (d is others[0]) != _COMPARISONS[ufunc]
    raise _undefined(ufunc)


def _undefined(ufunc: np.ufunc) -> TypeError:
    return TypeError(
        f"this use of np.{ufunc.__name__} is not defined for distributions; use d.transform(f) "
        "for a function of one, and variates.simulate for a function of several"
    )
