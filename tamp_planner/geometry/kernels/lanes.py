"""A numba type for eight floats in one vector register.

Arithmetic works lane by lane, with numbers too. A comparison gives an integer with one bit for each lane.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _typed_intrinsic
from numba.extending import lower_builtin, models, register_model, type_callable

intrinsic: Callable[[Any], Any] = _typed_intrinsic  # numba's annotation takes the typing context for an argument

Lanes: TypeAlias = Any
WIDTH = 8
ALL_LANES = 2**WIDTH - 1

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)
_FUSE = ("contract",)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_end_type: Any):
        super().__init__(manager, front_end_type, _VECTOR)


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), context.cast(builder, value, kind, types.float32), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))


def _define(function: Any, arity: int, result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba `function` on lanes. `emit` takes the builder and the arguments as vectors."""

    def one(value: Any) -> Any:
        return result if value == _LANES else None

    def two(left: Any, right: Any) -> Any:
        fits = all(isinstance(kind, LanesType | types.Number) for kind in (left, right))
        return result if fits and _LANES in (left, right) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_widen(context, builder, *pair) for pair in zip(values, signature.args, strict=True)))

    type_callable(function)(lambda _: one if arity == 1 else two)
    pairs = [(LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)]
    for kinds in [(LanesType,)] if arity == 1 else pairs:
        lower_builtin(function, *kinds)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v8f32"), [value])

    return emit


def _compare(relation: str) -> Callable[..., Any]:
    return lambda b, x, y: b.zext(b.bitcast(b.fcmp_ordered(relation, x, y), ir.IntType(WIDTH)), ir.IntType(64))


def floor(value: Lanes) -> Lanes:
    raise TypeError("lanes exist only inside kernels")


def least(left: Lanes, right: Lanes) -> Lanes:
    raise TypeError("lanes exist only inside kernels")


def most(left: Lanes, right: Lanes) -> Lanes:
    raise TypeError("lanes exist only inside kernels")


def root(value: Lanes) -> Lanes:
    raise TypeError("lanes exist only inside kernels")


_define(operator.add, 2, _LANES, lambda b, x, y: b.fadd(x, y, flags=_FUSE))
_define(operator.sub, 2, _LANES, lambda b, x, y: b.fsub(x, y, flags=_FUSE))
_define(operator.mul, 2, _LANES, lambda b, x, y: b.fmul(x, y, flags=_FUSE))
_define(operator.truediv, 2, _LANES, lambda b, x, y: b.fdiv(x, y))
_define(operator.neg, 1, _LANES, lambda b, x: b.fsub(_VECTOR([-0.0] * WIDTH), x))
_define(operator.lt, 2, types.int64, _compare("<"))
_define(operator.le, 2, types.int64, _compare("<="))
_define(operator.gt, 2, types.int64, _compare(">"))
_define(operator.ge, 2, types.int64, _compare(">="))
_define(abs, 1, _LANES, _llvm("fabs"))
_define(floor, 1, _LANES, _llvm("floor"))
_define(root, 1, _LANES, _llvm("sqrt"))
_define(least, 2, _LANES, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_define(most, 2, _LANES, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(number), lambda context, builder, _, values: _widen(context, builder, values[0], number)


@intrinsic
def lane_numbers(_: Any) -> Any:
    """0, 1, ... 7."""
    return _LANES(), lambda *_: _VECTOR([float(lane) for lane in range(WIDTH)])


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    """One lane's number."""
    return types.float32(lanes, types.int64), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic
def select(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes whose bit is set, and `other` in the rest."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        flags = builder.bitcast(builder.trunc(values[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(flags, values[1], values[2])

    return _LANES(types.int64, _LANES, _LANES), emit


def _reduction(relation: str) -> Any:
    @intrinsic
    def reduce(_: Any, lanes: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
            best = values[0]
            for stride in (4, 2, 1):
                order = ir.VectorType(_INDEX, WIDTH)([index ^ stride for index in range(WIDTH)])
                other = builder.shuffle_vector(best, best, order)
                best = builder.select(builder.fcmp_ordered(relation, best, other), best, other)
            return best

        return _LANES(_LANES), emit

    return reduce


lowest = _reduction("<")  # the smallest lane's number, in every lane
highest = _reduction(">")


@intrinsic
def first_lane(_: Any, mask: Any) -> Any:
    """The index of the lowest set bit."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])


def _holds_lanes(array: Any) -> bool:
    return bool(array.dtype == types.float32 and array.layout == "C")


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous float32 array, read as rows of eight."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return (_LANES(array, types.int64), emit) if _holds_lanes(array) else None


@intrinsic
def store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    """Write what `load` reads."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return (types.void(array, types.int64, _LANES), emit) if _holds_lanes(array) else None
