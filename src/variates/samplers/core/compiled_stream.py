"""A stream as an iterator inside users' `numba.njit` functions.

Compiled code reads the stream's buffer in place. At the end of its window it takes the GIL, and
calls the buffer's `lend_to_compiled`. No address is built into the code, so Numba can cache it;
for the same reason, a change to what it expects of a stream needs a new name for the type.
"""

import functools
import threading

import numba
import numpy as np
from numba.core import cgutils, imputils, types
from numba.extending import NativeValue, box, lower_builtin, models, register_model, unbox

from variates.numerics.compiled.decorators import Arguments
from variates.numerics.compiled.intrinsics import WORD, Builder, Context, NumbaType, Register

_held = threading.local()


def hold_error(error: Exception) -> None:
    """Keep an error until compiled code has unwound, or has caught it."""
    _held.error = error


class HeldError(Exception):
    """Compiled code can raise only a class. Making one of these raises the held error."""

    def __init__(self) -> None:
        raise vars(_held).pop("error", RuntimeError("a stream failed in another thread"))


class StreamType(types.SimpleIteratorType):  # type: ignore[misc]
    """Numba's type for streams of one kind of value, whatever their distribution."""

    @staticmethod
    @functools.cache
    def of(dtype: np.dtype[np.generic], dimensions: int) -> "StreamType":
        """For numbers of this type, or arrays of them."""
        number = numba.from_dtype(dtype)
        value = types.Array(number, dimensions, "C") if dimensions else number
        return StreamType(f"variates.stream({value})", value)


class _StreamModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Context, kind: NumbaType) -> None:
        members = {
            "owner": types.MemInfoPointer(types.voidptr),  # It keeps the rest alive.
            "buffer": types.pyobject,
            "stream": types.pyobject,
            "window": types.CPointer(types.int64),
            "values": types.CPointer(kind.yield_type),
        }
        super().__init__(manager, kind, list(members.items()))


def _unbox(kind: NumbaType, stream: Register, c: Context) -> object:
    native = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    native.buffer = buffer = c.pyapi.object_getattr_string(stream, "_buffer")
    native.stream = stream
    native.owner = c.pyapi.nrt_meminfo_new_from_pyobject(cgutils.voidptr_t(None), stream)
    addresses = c.pyapi.object_getattr_string(buffer, "addresses")
    for place, name in enumerate(("window", "values")):
        address = c.pyapi.long_as_voidptr(c.pyapi.tuple_getitem(addresses, place))
        setattr(native, name, c.builder.bitcast(address, getattr(native, name).type))
    c.pyapi.decref(addresses)
    c.pyapi.decref(buffer)
    return NativeValue(native._getvalue())


def _box(kind: NumbaType, value: Register, c: Context) -> Register:
    stream = cgutils.create_struct_proxy(kind)(c.context, c.builder, value).stream
    c.pyapi.incref(stream)
    c.context.nrt.decref(c.builder, kind, value)
    return stream


def _next(
    context: Context, builder: Builder, call: NumbaType, arguments: Arguments, result: Register
) -> None:
    kind = call.args[0]
    native = cgutils.create_struct_proxy(kind)(context, builder, arguments[0])
    at, stop = builder.load(native.window), builder.load(builder.gep(native.window, [WORD(1)]))
    with builder.if_else(builder.icmp_signed("<", at, stop), likely=True) as (stocked, dry):
        with stocked:
            builder.store(builder.add(at, WORD(1)), native.window)
            result.yield_(builder.load(builder.gep(native.values, [at])))
        with dry:
            result.yield_(_call_buffer(context, builder, native.buffer, kind.yield_type))
    result.set_valid(True)


def _call_buffer(context: Context, builder: Builder, buffer: Register, kind: NumbaType) -> Register:
    python = context.get_python_api(builder)
    gil = python.gil_ensure()
    answer = python.call_method(buffer, "lend_to_compiled")
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):  # Ctrl-C.
        python.gil_release(gil)
        context.call_conv.return_exc(builder)
    with cgutils.if_unlikely(builder, builder.icmp_unsigned("==", answer, python.borrow_none())):
        python.decref(answer)
        python.gil_release(gil)
        context.call_conv.return_user_exc(builder, HeldError, ())
    value = python.to_native_value(kind, answer).value
    python.decref(answer)
    python.gil_release(gil)
    return value


register_model(StreamType)(_StreamModel)
unbox(StreamType)(_unbox)
box(StreamType)(_box)
lower_builtin("iternext", StreamType)(imputils.iternext_impl(imputils.RefType.NEW)(_next))
