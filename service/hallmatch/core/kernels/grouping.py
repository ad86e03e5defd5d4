"""Counting sort and transposing, both in linear time, and hints that prefetch memory.

A hint never changes a result. On a large graph most time goes into waiting for memory, and a loop
that knows its next few vertices can have those waits overlap.
"""

from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from hallmatch.core.graph import Adjacency, Flags, Ints, Offsets, Weights
from hallmatch.core.kernels.compiled import inline, kernel

Value = TypeVar("Value", np.int32, np.int64)


def indices(flags: Flags) -> Ints:
    """The positions at which flags is true."""
    return flags.nonzero()[0].astype(np.int32)


def group_by(keys: Ints, values: NDArray[Value], key_count: int) -> tuple[Offsets, NDArray[Value]]:
    """Sort values by key, stably and in linear time. Returns the fields of an Adjacency."""
    starts, grouped = np.zeros(key_count + 2, np.uint32), np.empty_like(values)
    _group(keys, values, starts, grouped)
    return starts[:-1], grouped


@kernel
def _group(keys: Ints, values: NDArray[Value], starts: Offsets, grouped: NDArray[Value]) -> None:
    for key in keys:
        starts[np.uint32(key + 2)] += 1
    for key in range(2, len(starts)):
        starts[key] += starts[key - 1]
    # Filling moves starts[key + 1] from the start of the key's list to the start of the next.
    for position, key in enumerate(keys):
        prefetch(grouped, starts[np.uint32(keys[np.uint32(min(position + 16, len(keys) - 1))] + 1)])
        place = starts[np.uint32(key + 1)]
        grouped[place], starts[np.uint32(key + 1)] = values[position], place + 1


def group_values(keys: Ints, values: Weights, key_count: int) -> Weights:
    """Sort weights by key, like group_by. They may be floats or Python objects."""
    if values.dtype != object:  # Floats move as their bits, which spares a kernel.
        return group_by(keys, values.view(np.int64), key_count)[1].view(values.dtype)
    return values[group_by(keys, np.arange(len(keys), dtype=np.int32), key_count)[1]]


@kernel
def find_repeats(starts: Offsets, targets: Ints, target_count: int) -> tuple[Ints, Ints]:
    """The position of each target that came before in its own list, and that of its first copy."""
    repeats, originals = np.empty(len(targets), np.int32), np.empty(len(targets), np.int32)
    latest = np.zeros(target_count, np.uint32)  # One more than the position of a first copy.
    count = 0
    for owner in range(len(starts) - 1):
        for position in range(starts[owner], starts[owner + 1]):
            target = np.uint32(targets[position])
            if latest[target] > starts[owner]:
                repeats[count], originals[count] = position, latest[target] - 1
                count += 1
            else:
                latest[target] = position + 1
    return repeats[:count], originals[:count]


def transpose(adjacency: Adjacency, target_count: int) -> Adjacency:
    """Reverse every edge. Each list of the result is sorted by vertex."""
    return Adjacency(*_transpose(*adjacency, target_count))


@kernel
def _transpose(starts: Offsets, targets: Ints, target_count: int) -> tuple[Offsets, Ints]:
    ends = np.zeros(target_count + 1, np.uint32)
    for target in targets:
        ends[np.uint32(target)] += 1
    for target in range(target_count):
        ends[target + 1] += ends[target]
    sources = np.empty_like(targets)
    # Lists fill from the back, so each end becomes its list's start.
    for source in range(len(starts) - 2, -1, -1):
        for position in range(starts[source], starts[source + 1]):
            soon = targets[np.uint32(max(int(np.int64(position)) - 32, 0))]
            prefetch(sources, ends[np.uint32(soon)])
            target = np.uint32(targets[position])
            ends[target] -= 1
            sources[ends[target]] = source
    return ends, sources


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """prefetch(array, index) starts loading array[index]. Any index is harmless."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        row = context.cast(builder, arguments[1], index, numba.intp)
        offset = builder.mul(row, builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_close, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(hint, [address, for_reading, keep_close, is_data])

    return numba.void(array, index), generate


@inline
def prefetch_lists(starts: Offsets, targets: Any, queue: Ints, head: int, tail: int) -> None:
    """Start loading the adjacency lists of the vertices that come soon in queue[head:tail]."""
    prefetch(starts, queue[np.uint32(min(head + 16, tail - 1))])
    soon = np.uint32(queue[np.uint32(min(head + 8, tail - 1))])
    begin, last = np.int64(starts[soon]), np.int64(starts[soon + 1]) - 1
    prefetch(targets, begin)  # Even a short list often lies across two or three cache lines.
    prefetch(targets, (begin + last) >> 1)
    prefetch(targets, last)
