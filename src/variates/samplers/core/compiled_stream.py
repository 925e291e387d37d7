"""A stream as an iterator inside users' `numba.njit` functions.

Compiled code reads the stream's buffer in place. At the end of its window it takes the GIL, and
calls the buffer's `lend_to_compiled`. No address is built into the code, so Numba can cache it;
for the same reason, a change to what it expects of a stream needs a new name for the type.
"""

import functools
import threading

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.extending import NativeValue, box, lower_builtin, models, register_model, unbox

from variates.basics.array_types import Shape
from variates.numerics.compiled.decorators import Arguments
from variates.numerics.compiled.llvm_types import WORD, Builder, Context, NumbaType, Register

# A buffer's error waits here until compiled code has unwound, or has caught it.
held = threading.local()

_FAILED, _GOT_VALUE, _ENDED = map(ir.IntType(8), range(3))


class HeldError(Exception):
    """Compiled code can raise only a class. Making one of these raises the held error."""

    def __init__(self) -> None:
        raise vars(held).pop("error", RuntimeError("a stream failed in another thread"))


class StreamType(types.SimpleIteratorType):  # type: ignore[misc]
    """Numba's type for streams of one kind of value, whatever their distribution."""

    @staticmethod
    @functools.cache
    def of(dtype: np.dtype[np.generic], dimensions: int) -> "StreamType":
        """For numbers of this type, or arrays of them."""
        number = numba.from_dtype(dtype)
        value = types.Array(number, dimensions, "C") if dimensions else number
        return StreamType(f"variates.{'Array' if dimensions else ''}Stream({value})", value)


class _StreamModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Context, kind: NumbaType) -> None:
        value = kind.yield_type
        members = {
            "owner": types.MemInfoPointer(types.voidptr),  # It keeps the rest alive.
            "buffer": types.pyobject,
            "stream": types.pyobject,
            "window": types.CPointer(types.int64),
            "values": types.CPointer(getattr(value, "dtype", value)),
        }
        if isinstance(value, types.Array):
            members["shape"] = types.UniTuple(types.intp, value.ndim)
        super().__init__(manager, kind, list(members.items()))


def _unbox(kind: NumbaType, stream: Register, c: Context) -> object:
    native = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    native.buffer = buffer = c.pyapi.object_getattr_string(stream, "_buffer")
    addresses = c.pyapi.object_getattr_string(buffer, "addresses")
    c.pyapi.decref(buffer)
    with c.builder.if_then(cgutils.is_not_null(c.builder, addresses), likely=True):
        native.stream = stream
        native.owner = c.pyapi.nrt_meminfo_new_from_pyobject(cgutils.voidptr_t(None), stream)
        for place, name in enumerate(("window", "values")):
            address = c.pyapi.long_as_voidptr(c.pyapi.tuple_getitem(addresses, place))
            setattr(native, name, c.builder.bitcast(address, getattr(native, name).type))
        if isinstance(kind.yield_type, types.Array):
            shape = types.UniTuple(types.intp, kind.yield_type.ndim)
            native.shape = c.unbox(shape, c.pyapi.tuple_getitem(addresses, 2)).value
        c.pyapi.decref(addresses)
    return NativeValue(native._getvalue(), is_error=cgutils.is_null(c.builder, addresses))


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
    result.set_valid(True)
    at, stop = builder.load(native.window), builder.load(builder.gep(native.window, [WORD(1)]))
    with builder.if_else(builder.icmp_signed("<", at, stop), likely=True) as (stocked, dry):
        with stocked:
            builder.store(builder.add(at, WORD(1)), native.window)
            result.yield_(_value_at(context, builder, kind.yield_type, native, at))
        with dry:
            value = cgutils.alloca_once(builder, context.get_value_type(kind.yield_type))
            renew = _renewal(context, builder.module, kind.yield_type, value.type)
            outcome = builder.call(renew, [native.buffer, value])
            with builder.if_then(builder.icmp_signed("==", outcome, _FAILED)):
                context.call_conv.return_user_exc(builder, HeldError, ())
            result.yield_(builder.load(value))
            result.set_valid(builder.icmp_signed("==", outcome, _GOT_VALUE))


def _value_at(
    context: Context, builder: Builder, kind: NumbaType, native: Register, at: Register
) -> Register:
    if not isinstance(kind, types.Array):
        return builder.load(builder.gep(native.values, [at]))
    signature = kind(types.CPointer(kind.dtype), types.UniTuple(types.intp, kind.ndim), types.intp)
    return context.compile_internal(builder, _copy_of, signature, [native.values, native.shape, at])


def _copy_of(values: Register, shape: Shape, at: int) -> Register:
    return numba.carray(values, (at + 1,) + shape)[at].copy()  # noqa: RUF005


def _renewal(context: Context, module: Register, kind: NumbaType, pointer: Register) -> Register:
    """A function that asks a buffer for its next value, and tells what came of it.

    It is kept out of line, so that a user's small helper around `next` can still be inlined.
    """
    signature = ir.FunctionType(_FAILED.type, [context.get_value_type(types.pyobject), pointer])
    function = cgutils.get_or_insert_function(module, signature, f"variates.renew({kind})")
    if function.is_declaration:
        function.linkage = "internal"
        function.attributes.add("noinline")
        builder, (buffer, value) = ir.IRBuilder(function.append_basic_block()), function.args
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        answer = python.call_method(buffer, "lend_to_compiled")
        answered = cgutils.is_not_null(builder, answer)
        ended = builder.icmp_unsigned("==", answer, python.borrow_none())
        with builder.if_else(answered) as (success, failure):
            with success:
                with builder.if_then(builder.not_(ended)):
                    builder.store(python.to_native_value(kind, answer).value, value)
                python.decref(answer)
            with failure:
                _hold_error(builder, python, buffer)
        python.gil_release(gil)
        builder.ret(builder.select(answered, builder.select(ended, _ENDED, _GOT_VALUE), _FAILED))
    return function


def _hold_error(builder: Builder, python: Context, buffer: Register) -> None:
    """Raised as Numba's own errors are, it can be caught, and costs loops no reference counts."""
    places = [cgutils.alloca_once(builder, python.pyobj) for _ in range(3)]
    python.err_fetch(*places)
    signature = ir.FunctionType(ir.VoidType(), [place.type for place in places])
    normalise = cgutils.get_or_insert_function(
        builder.module, signature, "PyErr_NormalizeException"
    )
    builder.call(normalise, places)
    kind, error, traceback = map(builder.load, places)
    with builder.if_then(cgutils.is_not_null(builder, traceback)):
        python.object_setattr_string(error, "__traceback__", traceback)
    holder = python.object_getattr_string(buffer, "held")
    python.object_setattr_string(holder, "error", error)
    for reference in (kind, error, traceback, holder):
        python.decref(reference)


register_model(StreamType)(_StreamModel)
unbox(StreamType)(_unbox)
box(StreamType)(_box)
lower_builtin("iternext", StreamType)(imputils.iternext_impl(imputils.RefType.NEW)(_next))
