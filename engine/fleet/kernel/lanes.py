"""A number for each of WIDTH models, as one value that numba keeps in a vector register.

The kernel is written as for one model, and each operation acts on all lanes at once. Numba vectorises only
simple loops by itself, and the step's are short and sparse. This file teaches it three types: `Lanes`,
the `Mask` that comparing them gives, and `Rows`, a pointer to consecutive `Lanes` with no bounds check.

The functions below have a NumPy body that says what they do; compiled code uses the instructions at the end.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_jitable,
    register_model,
    type_callable,
)

from engine.compiled import Floats, kernel

WIDTH = 4  # one AVX2 register, or two on ARM

Lanes = Any  # [lane]; a plain number stands for itself in every lane
Mask = Any  # [lane], true or false
Rows = Any  # [row, lane]


_Function = TypeVar("_Function", bound=Callable[..., Any])


def inlined(function: _Function) -> _Function:
    """Compiled into its caller, and with no counting of references to the arrays that it is passed.

    It must therefore return no array.
    """
    return cast(_Function, register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function))


def in_all(value: float) -> Lanes:
    return np.full(WIDTH, value)


def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, chosen, otherwise)


def larger(first: Lanes, second: Lanes) -> Lanes:
    return np.where(first > second, first, second)


def smaller(first: Lanes, second: Lanes) -> Lanes:
    return np.where(first < second, first, second)


def some(mask: Mask) -> bool:
    return bool(np.any(mask))


def first_lane(values: Lanes) -> float:
    return float(values[0])


def sqrt(values: Lanes) -> Lanes:
    return np.sqrt(values)


def gathered(table: Floats, lines: tuple[int, ...], item: int) -> Lanes:
    """For each lane, an item of its own line of a contiguous table [line, ...], whose other axes are flat."""
    return table.reshape(len(table), -1)[list(lines), item]


def exponent_of(values: Lanes) -> Lanes:
    """The whole n for which 2ⁿ ≤ value < 2ⁿ⁺¹, for values above 10⁻³⁰⁷."""
    return np.frexp(values)[1] - 1.0


def power_of_two(biased: Lanes) -> Lanes:
    """2ⁿ from n + ROUNDER, for a whole n from −1022 to 1023; 0 for n = −1023."""
    return np.where(biased - ROUNDER < -1022, 0.0, 2.0 ** (biased - ROUNDER))


ROUNDER = 2.0**52 + 1023  # adding it rounds to a whole number, and leaves an exponent's bits at the low end


@kernel()
def abreast(members: Floats) -> Floats:
    """[member, row] as [block, row, lane], aligned as numba aligns. The last member fills spare lanes."""
    count, rows = members.shape
    blocks = np.empty((-(-count // WIDTH), rows, WIDTH))
    for block in range(len(blocks)):
        for row in range(rows):
            for lane in range(WIDTH):
                blocks[block, row, lane] = members[min(block * WIDTH + lane, count - 1), row]
    return blocks


class _LanesType(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Number) else None


class _MaskType(types.Type):
    pass


class _RowsType(types.Type):
    pass


_LANES, _MASK, _ROWS = _LanesType("Lanes"), _MaskType("Mask"), _RowsType("Rows")
_VECTOR, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_WORDS, _INDEX = ir.VectorType(ir.IntType(64), WIDTH), ir.IntType(32)

for _type, _held_as in ((_LanesType, _VECTOR), (_MaskType, _BITS), (_RowsType, _VECTOR.as_pointer())):
    register_model(_type)(lambda manager, type, held=_held_as: models.PrimitiveModel(manager, type, held))


@intrinsic
def rows_of(typing: Any, table: Any, first: Any) -> Any:
    """A contiguous array [..., lane] as `Rows`, from its row `first`. The array must outlive them."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(table)(context, builder, values[0]).data
        return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])

    return (_ROWS(table, types.intp), emit) if table.layout == "C" and table.dtype == types.float64 else None


@intrinsic
def unchecked(typing: Any, array: Any) -> Any:
    """A contiguous array as a pointer, which spares the test for a negative index at each use."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    item = types.uint8 if array.dtype == types.boolean else array.dtype
    return (types.CPointer(item)(array), emit) if array.layout == "C" else None


@intrinsic
def named(typing: Any, rows: Any, places: Any) -> Any:
    """From a named tuple of row numbers, the same named tuple of the `Rows` that start at each."""
    result = types.NamedUniTuple(_ROWS, len(places), places.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        starts = [builder.gep(values[0], [place]) for place in cgutils.unpack_tuple(builder, values[1])]
        return context.make_tuple(builder, result, starts)

    return result(rows, places), emit


@type_callable(gathered)
def _type_gathered(context: Any) -> Any:
    return lambda table, lines, item: _LANES if table.layout == "C" and len(lines) == WIDTH else None


@lower_builtin(gathered, types.Array, types.UniTuple, types.Integer)
def _gathered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    item = context.cast(builder, values[2], signature.args[2], types.intp)
    length = functools.reduce(builder.mul, cgutils.unpack_tuple(builder, table.shape)[1:])
    found = _VECTOR(ir.Undefined)
    for lane, line in enumerate(cgutils.unpack_tuple(builder, values[1])):
        value = builder.load(builder.gep(table.data, [builder.add(builder.mul(line, length), item)]))
        found = builder.insert_element(found, value, _INDEX(lane))
    return found


@lower_cast(types.Number, _LanesType)
def _in_every_lane(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    number = context.cast(builder, value, given, types.float64)
    single = builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))


def _define(function: Any, result: Any, wanted: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Compile `function` as `emit(builder, *values)`, where at least one argument is of a type made here."""

    def accepts(given: Any, needed: Any) -> bool:
        if needed == types.intp:
            return isinstance(given, types.Integer)
        return bool(given == needed) or (needed == _LANES and isinstance(given, types.Number))

    def typed(*given: Any) -> Any:
        ours = function is in_all or any(kind in (_LANES, _MASK, _ROWS) for kind in given)
        return result(*wanted) if ours and all(map(accepts, given, wanted)) else None

    typers = (lambda a: typed(a), lambda a, b: typed(a, b), lambda a, b, c: typed(a, b, c))
    type_callable(function)(lambda context: typers[len(wanted) - 1])
    lower_builtin(function, *wanted)(lambda context, builder, signature, values: emit(builder, *values))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    """With fused multiply-adds, and none of fastmath's liberties with infinities."""
    return lambda builder, first, second: getattr(builder, instruction)(first, second, flags=("contract",))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.fcmp_ordered(sign, first, second)


def _selection(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _builtin(name: str) -> Callable[..., Any]:
    def emit(builder: Any, values: Any) -> Any:
        form = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, form, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [values])

    return emit


def _some(builder: Any, mask: Any) -> Any:
    word = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, word), word(0))


def _power_of_two(builder: Any, biased: Any) -> Any:
    return builder.bitcast(builder.shl(builder.bitcast(biased, _WORDS), _WORDS([52] * WIDTH)), _VECTOR)


def _exponent_of(builder: Any, values: Any) -> Any:
    bits = builder.lshr(builder.bitcast(values, _WORDS), _WORDS([52] * WIDTH))
    biased = builder.or_(bits, builder.bitcast(_VECTOR([2.0**52] * WIDTH), _WORDS))
    return builder.fsub(builder.bitcast(biased, _VECTOR), _VECTOR([ROUNDER] * WIDTH))


def _load(builder: Any, rows: Any, row: Any) -> Any:
    # Loops over rows are a few turns long. This stops LLVM unrolling them, which costs more than it saves.
    builder.function.attributes.add("optsize")
    return builder.load(builder.gep(rows, [row]), align=8)


def _store(builder: Any, rows: Any, row: Any, values: Any) -> None:
    builder.store(values, builder.gep(rows, [row]), align=8)


_ONE, _TWO = (_LANES,), (_LANES, _LANES)
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _LANES, _TWO, _arithmetic(_instruction))
    _define(getattr(operator, f"i{_name}"), _LANES, _TWO, _arithmetic(_instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _MASK, _TWO, _comparison(_sign))
for _function, _name in ((sqrt, "sqrt"), (abs, "fabs")):
    _define(_function, _LANES, _ONE, _builtin(_name))
_define(operator.neg, _LANES, _ONE, ir.IRBuilder.fneg)
_define(operator.and_, _MASK, (_MASK, _MASK), ir.IRBuilder.and_)
_define(operator.or_, _MASK, (_MASK, _MASK), ir.IRBuilder.or_)
_define(operator.invert, _MASK, (_MASK,), ir.IRBuilder.not_)
_define(operator.getitem, _LANES, (_ROWS, types.intp), _load)
_define(operator.setitem, types.none, (_ROWS, types.intp, _LANES), _store)
_define(in_all, _LANES, _ONE, lambda builder, values: values)
_define(where, _LANES, (_MASK, *_TWO), ir.IRBuilder.select)
_define(larger, _LANES, _TWO, _selection(">"))
_define(smaller, _LANES, _TWO, _selection("<"))
_define(some, types.boolean, (_MASK,), _some)
_define(first_lane, types.float64, _ONE, lambda builder, values: builder.extract_element(values, _INDEX(0)))
_define(power_of_two, _LANES, _ONE, _power_of_two)
_define(exponent_of, _LANES, _ONE, _exponent_of)
