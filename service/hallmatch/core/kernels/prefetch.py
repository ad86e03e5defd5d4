"""Hints that start loading memory before a kernel needs it. They never change a result.

On a large graph most time goes into waiting for memory. A loop that knows its next few vertices
can have those waits overlap.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from hallmatch.core.graph import Ints, Offsets
from hallmatch.core.kernels.compiled import inline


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
