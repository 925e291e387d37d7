"""Users' functions, called on arrays whether or not they were written for arrays."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.cached import cached
from variates.inputs.numbers import describe, numeric_array, real_array, true_or_false
from variates.inputs.scalar_semantics import corners, inverts_bits, overflows_int64

_THOROUGH = 256  # Points that must have agreed before checks become brief.
_FEW_POINTS = 2**10
_SINGLES = float, int, np.bool_, np.integer
_MOST_COLUMNS = 16  # Whose extremes are checked. Each check costs as much as a row is long.


class Evaluated(NamedTuple):
    """A function's values as floats, and whether it gave them all as booleans."""

    values: Floats
    boolean: bool


class UserFunction:
    """A function of single numbers or of arrays, as one of 1-d arrays that gives float64.

    What the function gives for single Python numbers is the truth. A call on whole arrays stands
    in for that only if it agrees at some of the points, the extreme ones included. Every call is
    checked, since an integer may wrap round or a reduction begin to matter at any time.

    Args:
        name: What messages call the function.
        function: It gets copies, so it may change its arguments.
        vectorized: True to call it on arrays alone, or False on single numbers alone.
        whole: Whether the arrays hold whole floats, which go singly as ints.
    """

    def __init__(
        self,
        name: str,
        function: Callable[..., object],
        vectorized: bool | None = None,
        whole: bool = False,
    ) -> None:
        self.name, self.function, self._whole = name, function, whole
        self._vectorized = None if vectorized is None else true_or_false("vectorized", vectorized)
        self._result_name, self._agreed = f"the value of {name}", 0

    def __call__(self, /, *columns: Array, **named: Array) -> Floats:
        """The value at each point, given one array for each argument."""
        return self.evaluate(*columns, **named).values

    def evaluate(self, /, *columns: Array, **named: Array) -> Evaluated:
        """The same, and whether the values were booleans."""
        function = self.function
        if named:
            function = _by_position(function, len(columns), [*named])
            columns += tuple(named.values())
        if not len(columns[0]):
            return Evaluated(np.empty(0), True)
        with np.errstate(all="ignore"):
            if self._vectorized is None:
                values = self._checked(function, columns)
            elif self._vectorized:
                values = self._on_arrays(function, columns)
            else:
                values = self._one_by_one(function, columns)
        return Evaluated(real_array(self._result_name, values), values.dtype.kind == "b")

    @property
    def singly(self) -> bool:
        """Whether it has settled on calls with single numbers."""
        return self._vectorized is False

    def fork(self, *, brief: bool, singly: bool) -> Self:
        """A copy for one part of a job, so that no part's checks depend on when another's ran."""
        _ = self._inverts  # Read once, for all the copies.
        other = copy.copy(self)
        other._agreed = _THOROUGH if brief else 0
        other._vectorized = False if singly else self._vectorized
        return other

    def _on_arrays(self, function: Callable[..., object], columns: Sequence[Array]) -> Array:
        # One point would pass for a scalar, with a warning from NumPy, so it is sent twice.
        count = len(columns[0])
        copies = [column.repeat(2) if count == 1 else column.copy() for column in columns]
        return self._read(function(*copies), len(copies[0]))[:count]

    def _one_by_one(self, function: Callable[..., object], columns: Sequence[Array]) -> Array:
        points = [map(int, c.tolist()) if self._whole else c.tolist() for c in columns]
        return self._read(list(map(function, *points)), len(columns[0]))

    def _read(self, result: object, count: int) -> Array:
        values = numeric_array(self._result_name, result)
        if values.shape != (count,):
            raise ValueError(
                f"{self.name} must give one number for each point, got {describe(result)}"
            )
        return values

    def _checked(self, function: Callable[..., object], columns: Sequence[Array]) -> Array:
        try:
            values = self._on_arrays(function, columns)
        except Exception as error:  # A fault of the function's own comes up again below.
            on_arrays = f"On arrays, {self.name} raised {error!r}"
        else:
            return self._confirmed(function, columns, values)
        try:
            return self._one_by_one(function, columns)
        except (TypeError, AttributeError) as error:
            error.add_note(on_arrays)
            raise

    def _confirmed(
        self, function: Callable[..., object], columns: Sequence[Array], values: Array
    ) -> Array:
        """The values of an array call, or the right ones."""
        has_integers = "i" in [column.dtype.kind for column in columns]
        thorough = self._agreed < _THOROUGH
        if not (self._agreed or has_integers):  # One call shows whether it takes arrays alone.
            if not self._agrees(function, [c.item(0) for c in columns], values.item(0)):
                self._vectorized = False
                return self._one_by_one(function, columns)
            if self._vectorized:
                return values
        rows = self._rows_to_check(columns, values, has_integers)
        points = [[column.item(row) for column in columns] for row in rows]
        if has_integers and overflows_int64(function, points):
            return self._one_by_one(_with_big_integers(function), columns)
        agreed = all(map(partial(self._agrees, function), points, map(values.item, rows)))
        if agreed and thorough and len(columns) > 1 and not self._vectorized:
            agreed = all(self._agrees(function, *c) for c in self._at_corners(function, points))
        if agreed:
            return values
        self._vectorized = False  # One that draws random numbers may agree later by luck.
        return self._one_by_one(function, columns)

    def _at_corners(
        self, function: Callable[..., object], points: list[list[object]]
    ) -> list[tuple[list[object], float]]:
        """An array call where all arguments are extreme, as `np.all([a > 3, b > 3])` needs."""
        mixed = corners(points)
        try:
            values = self._on_arrays(function, [np.array(c) for c in zip(*mixed, strict=True)])
        except Exception:  # Dependent arguments may never be extreme together.
            return []
        return list(zip(mixed, values.tolist(), strict=True))

    def _rows_to_check(
        self, columns: Sequence[Array], values: Array, has_integers: bool
    ) -> list[int]:
        """Where the arguments and the values are extreme, then some points spread evenly."""
        count, brief = len(values), self._agreed >= _THOROUGH
        if count == 1 or (brief and count < _FEW_POINTS and not has_integers):
            return [count // 2]
        watched = columns[:: -(-len(columns) // _MOST_COLUMNS)]
        ordered = [array for array in (*watched, values) if array.dtype.kind in "biuf"]
        extremes = [int(row) for array in ordered for row in (array.argmin(), array.argmax())]
        spread = 2 if brief else min(max(count // 16, 16), _THOROUGH, count)
        evenly = ((2 * k + 1) * count // (2 * spread) for k in range(spread))
        return list(dict.fromkeys((*extremes, *evenly)))

    def _agrees(self, function: Callable[..., object], point: list[object], value: float) -> bool:
        """Whether a call on single numbers leaves the array's value standing."""
        if self._vectorized:
            return True
        try:
            try:
                result = function(*(map(_numpy_scalar, point) if self._inverts else point))
            except ArithmeticError:
                # Python refuses 1/0 even in the unused half of a `where`. NumPy's floats do not,
                # and unlike its integers they show whether the result depends on it.
                return _same(_number(function(*map(_numpy_float, point))), value)
        except Exception as error:
            if not (self._agreed or isinstance(error, ArithmeticError)):
                self._vectorized = True  # It takes arrays alone.
            return True
        self._agreed += 1
        if isinstance(result, _SINGLES) and result == value:
            return True
        if (single := _number(result)) is None:
            return isinstance(result, complex)  # A negative number's root is NaN in an array.
        if _same(single, value) or math.isnan(single):
            return True
        # Cancellation magnifies the last digits, in which NumPy's powers differ from Python's.
        close = math.isclose(single, value, rel_tol=1e-6, abs_tol=1e-12)
        return close and self._on_arrays(function, [np.array([x]) for x in point])[0] == value

    @cached
    def _inverts(self) -> bool:
        return inverts_bits(self.function)


def _by_position(
    function: Callable[..., object], first: int, names: list[str]
) -> Callable[..., object]:
    return lambda *x: function(*x[:first], **dict(zip(names, x[first:], strict=True)))


def _with_big_integers(function: Callable[..., object]) -> Callable[..., object]:
    """NumPy's functions refuse Python's big integers, and are given floats instead."""

    def call(*point: object) -> object:
        try:
            result = function(*point)
        except (TypeError, AttributeError, OverflowError):
            result = function(*map(_numpy_float, point))
        return result[()] if isinstance(result, np.ndarray) else result

    return call


def _numpy_scalar(x: object) -> object:
    return np.array(x)[()] if isinstance(x, int | float) else x


def _numpy_float(x: object) -> object:
    return np.float64(x) if isinstance(x, int | float) else x


def _number(result: object) -> float | None:
    """One result as a float, if it is one number."""
    try:
        return real_array("result", result).item()
    except (TypeError, ValueError):
        return None


def _same(single: float | None, value: float) -> bool:
    if single is None:
        return False
    return math.isclose(single, value, rel_tol=1e-12) or (math.isnan(single) and math.isnan(value))
