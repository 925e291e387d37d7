"""Two ways in which one formula means different things for Python's numbers and for NumPy's."""

import contextlib
import dis
import inspect
from collections.abc import Callable, Sequence
from types import CodeType

from variates.inputs.numbers import INT64_MAX, INT64_MIN

_MOST_WATCHED = 12
_OPERATORS = ("add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift", "and", "or", "xor")


class _Overflow(BaseException):
    """No `except Exception` in a user's function catches it."""


class _Int64(int):
    """An int whose arithmetic raises where NumPy's would wrap round."""


def _watched(name: str) -> Callable[..., object]:
    operator = getattr(int, name)

    def apply(*operands: int) -> object:
        if "pow" in name and len(operands) == 2 and isinstance(operands[1], int):
            base, exponent = operands[::-1] if name == "__rpow__" else operands
            if exponent > 63 and not -1 <= base <= 1:  # Too big to be worth working out.
                raise _Overflow
        result = operator(*operands)
        if type(result) is int and not INT64_MIN <= result <= INT64_MAX:
            raise _Overflow
        return _Int64(result) if type(result) is int else result

    return apply


for _name in ("neg", "pos", "abs", *_OPERATORS, *(f"r{name}" for name in _OPERATORS)):
    setattr(_Int64, f"__{_name}__", _watched(f"__{_name}__"))


def corners(points: Sequence[list[object]], most: int = 32) -> list[list[object]]:
    """Points with each number at its least or its greatest: first all greatest, and all least."""
    columns = zip(*points, strict=True)
    ends = [(min(c), max(c)) if isinstance(c[0], int | float) else (c[0],) * 2 for c in columns]
    patterns = (-1, *range(min(2 ** len(ends), most) - 1))
    return [[end[bits >> (i % 5) & 1] for i, end in enumerate(ends)] for bits in patterns]


def overflows_int64(function: Callable[..., object], points: Sequence[list[object]]) -> bool:
    """Whether a step of the function leaves int64 at the first points, or at their corners.

    Comparing values would not do: a wrapped `k**5 > 100` is still right half the time.
    """
    for point in (*points[:_MOST_WATCHED], *(corners(points, 2) if len(points[0]) > 1 else ())):
        try:
            function(*[_Int64(x) if type(x) is int else x for x in point])
        except _Overflow:
            return True
        except Exception:  # The comparison of values deals with it.
            continue
    return False


def inverts_bits(function: object) -> bool:
    """Whether a function, or a helper in its module, uses `~`.

    It was then written for NumPy's booleans, since Python's `~True` is -2.
    """
    waiting, seen = [function], set()
    while waiting:
        helper = waiting.pop()
        helper = getattr(helper, "func", helper)  # That of a `functools.partial`.
        owner = type(getattr(helper, "__self__", helper))
        if not callable(helper):
            continue
        helper = inspect.unwrap(helper if inspect.isroutine(helper) else owner.__call__)
        helper = getattr(helper, "__func__", helper)
        if not inspect.isfunction(helper) or helper in seen:
            continue
        seen.add(helper)
        if _has_invert(helper.__code__):
            return True
        names = helper.__code__.co_names
        used = [*map(helper.__globals__.get, names), *(getattr(owner, n, None) for n in names)]
        with contextlib.suppress(ValueError):  # A cell may be empty.
            used += [cell.cell_contents for cell in helper.__closure__ or ()]
        waiting += [f for f in used if inspect.isfunction(f) and f.__module__ == helper.__module__]
    return False


def _has_invert(code: CodeType) -> bool:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return dis.opmap["UNARY_INVERT"] in code.co_code[::2] or any(map(_has_invert, inner))
