"""The functions behind the operators and ufuncs, each with its inverse and its slope."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.distribution import Distribution

_Formula = Callable[[Floats, float], Floats]  # Of points and the function's constant c.


class _Row(NamedTuple):
    forward: _Formula
    inverse: _Formula  # For x ≥ 0, if the function is even or odd.
    log_slope: _Formula  # log |f'(x)|
    text: str = ""  # Of the operand d and the constant c, if it is not NumPy's name alone.


def _log_size(x: Floats) -> Floats:
    return np.log(np.abs(x))


_LN2, _LN10 = math.log(2), math.log(10)
_ROWS = {
    "absolute": _Row(
        lambda x, _: np.abs(x), lambda y, _: y, lambda x, _: np.zeros_like(x), "abs({d})"
    ),
    "power": _Row(
        lambda x, c: x**c,
        lambda y, c: y ** (1 / c),
        lambda x, c: math.log(abs(c)) + (c - 1) * _log_size(x),
        "{d} ** {c}",
    ),
    "reciprocal": _Row(
        lambda x, c: c / x,
        lambda y, c: abs(c) / y,
        lambda x, c: math.log(abs(c)) - 2 * _log_size(x),
        "{c} / {d}",
    ),
    "exponential": _Row(
        lambda x, c: c**x,
        lambda y, c: np.log(y) / math.log(c),
        lambda x, c: x * math.log(c) + math.log(abs(math.log(c))),
        "{c} ** {d}",
    ),
    "exp": _Row(lambda x, _: np.exp(x), lambda y, _: np.log(y), lambda x, _: x),
    "expm1": _Row(lambda x, _: np.expm1(x), lambda y, _: np.log1p(y), lambda x, _: x),
    "log": _Row(lambda x, _: np.log(x), lambda y, _: np.exp(y), lambda x, _: -np.log(x)),
    "log1p": _Row(lambda x, _: np.log1p(x), lambda y, _: np.expm1(y), lambda x, _: -np.log1p(x)),
    "log2": _Row(lambda x, _: np.log2(x), lambda y, _: np.exp2(y), lambda x, _: -np.log(x * _LN2)),
    "log10": _Row(
        lambda x, _: np.log10(x), lambda y, _: 10.0**y, lambda x, _: -np.log(x) - math.log(_LN10)
    ),
}
LOGS = ("log", "log1p", "log2", "log10")
_SYMMETRIC = ("absolute", "power", "reciprocal")


class Elementary:
    """One of the functions above, on the values of `base`."""

    def __init__(self, base: Distribution, name: str, constant: float = 0.0) -> None:
        self._base, self._name, self._constant, self._row = base, name, constant, _ROWS[name]
        self._negative = name in _SYMMETRIC and base._ends[0] < 0 and base._ends[1] <= 0
        self._odd_power = name == "power" and constant > 0 and constant % 2 == 1
        self.is_even = name == "absolute" or (name == "power" and constant % 2 == 0)

    def __call__(self, x: Array) -> Floats:
        with np.errstate(all="ignore"):
            x = np.asarray(x, np.float64)
            if self._name not in _SYMMETRIC:
                return self._row.forward(x, self._constant)
            x = -np.abs(x) if self._negative else x + 0.0  # The sign of 0 matters to 1/x.
            return self._row.forward(x, self._constant) + 0.0

    def inverse(self, y: Floats) -> Floats:
        """The x that gives each y."""
        if self._name not in _SYMMETRIC:
            return self._row.inverse(y, self._constant)
        x = self._row.inverse(np.abs(y), self._constant)
        return np.copysign(x, y) if self._odd_power else -x if self._negative else x

    def log_slope(self, x: Floats, y: Floats) -> Floats:
        """log |f'(x)|, where y is f(x)."""
        return self._row.log_slope(x, self._constant)

    @property
    def rising(self) -> bool | None:
        """Whether the function rises or falls, or None if it does neither throughout."""
        name, c, (low, high) = self._name, self._constant, self._base._ends
        if name not in _SYMMETRIC:
            return name != "exponential" or (c > 1 if c > 0 else None)
        if low < 0 < high and not self._odd_power:
            return None
        on_positives = c < 0 if name == "reciprocal" else c >= 0
        return on_positives != (self.is_even and self._negative)

    @property
    def keeps_integers(self) -> bool:
        """Whether whole values of the base give whole numbers."""
        name, c = self._name, self._constant
        if name == "exponential":
            return c % 1 == 0 and (self._base._ends[0] >= 0 or c == -1)
        return name == "absolute" or (name == "power" and c > 0 and c % 1 == 0)

    @property
    def atom_scale(self) -> float:
        """The size of the terms that may have cancelled in making a value."""
        return self._base._atom_scale if self._name == "absolute" else float(self._name in LOGS)

    def text(self) -> str:
        """The expression."""
        c = (
            int(self._constant)
            if self._constant % 1 == 0 and abs(self._constant) < 1e15
            else self._constant
        )
        operand = self._base._as_operand() if "{c}" in self._row.text else repr(self._base)
        template = self._row.text or f"np.{self._name}({{d}})"
        return template.format(d=operand, c=f"({c})" if c < 0 else c)
