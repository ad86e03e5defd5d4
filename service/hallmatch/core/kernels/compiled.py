"""Decorators for kernels (compiled functions that Python calls) and their compiled helpers.

A kernel is compiled once, for the types in its annotations, and never for those of a call.
Until it is in the cache, small calls run uncompiled. With NUMBA_DISABLE_JIT=1 all calls do.

Numba notices changes only in a kernel's own file, so a kernel calls compiled code of its own file
alone (and prefetch hints, which cannot change a result). Python code combines the kernels.
"""

import gc
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cached_property, partial, wraps
from itertools import product
from types import FunctionType
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints, overload

import numba
import numpy as np

from hallmatch.core.graph import Cell
from hallmatch.core.kernels.cache import Dispatcher, enable_cache, load_or_compile, seems_cached
from hallmatch.core.kernels.cpu_level import choose_level
from hallmatch.core.kernels.uncompiled import run_uncompiled, size_of

Function = TypeVar("Function", bound=Callable[..., Any])

UNCOMPILED_SECONDS = 3.0
"""Most uncompiled time for all kernels together: about the time to compile a slow one."""
UNCOMPILED_SIZE = 50_000
"""Most array items in an uncompiled call. Python reads that many in tens of milliseconds."""
_LONG_TEXT = 200_000
"""Bytes, which take about a millisecond to scan."""
_MOST_PROCESSES = 4
"""Most processes that compile in parallel. Each needs about 300 MB."""
_HELPER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""Only kernels call a helper. Wrappers for Python and C would double its compile time."""

_KERNELS: list["_Kernel"] = []
_COMPILING = threading.RLock()


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(*, checked: bool = False, long: bool = False) -> Callable[[Function], Function]: ...
def kernel(
    function: Callable[..., Any] | None = None, /, *, checked: bool = False, long: bool = False
) -> Callable[..., Any]:
    """Compile a function that Python calls.

    A `checked` kernel checks bounds, as code must that reads what a caller sent. A `long` one
    releases the GIL, which on small graphs would cost five times the work.
    """
    if function is None:
        return partial(kernel, checked=checked, long=long)
    options = {"boundscheck": True} if checked else {}  # False would override NUMBA_BOUNDSCHECK.
    own = _Kernel(function, {"nogil": long, **options})
    return wraps(function)(lambda *arguments: own.call(*arguments))


def text_kernel(function: Function) -> Function:
    """Compile a checked kernel that reads a text, its first argument. A long one releases the GIL.

    Otherwise every system call of the other threads would wait for tens of milliseconds. Numba
    fixes this choice when compiling, so there are two copies.
    """
    short = kernel(checked=True)(function)
    long = kernel(checked=True, long=True)(_copy(function, "long"))
    return cast(
        Function, lambda text, *more: (long if len(text) > _LONG_TEXT else short)(text, *more)
    )


def matrix_kernel(function: Function) -> Function:
    """Compile a long kernel whose first argument is an array of Cell.

    These are slow to compile, so each type of cell has its own copy, and a caller waits for one.
    """
    copies: dict[np.dtype[Any], _Kernel] = {}
    for cell in Cell.__constraints__:
        copy = _copy(function, cell.__name__)
        for name, hint in function.__annotations__.items():
            if getattr(hint, "__parameters__", ()):
                copy.__annotations__[name] = hint[cell]
        copies[np.dtype(cell)] = _Kernel(copy, {"nogil": True}, cell)
    return cast(Function, lambda cells, *more: copies[cells.dtype].call(cells, *more))


def _copy(function: Function, suffix: str) -> Function:
    """Numba caches by name, so a copy needs its own."""
    code = function.__code__.replace(co_qualname=f"{function.__name__}_{suffix}")
    copy = FunctionType(code, function.__globals__)
    copy.__annotations__ = dict(function.__annotations__)
    return cast(Function, copy)


@overload
def inline(function: Function, /) -> Function: ...
@overload
def inline(*, checked: bool) -> Callable[[Function], Function]: ...
def inline(
    function: Callable[..., Any] | None = None, /, *, checked: bool = False
) -> Callable[..., Any]:
    """Compile a helper of kernels. It cannot allocate, which lets it skip reference counting."""
    if function is None:
        return partial(inline, checked=checked)
    options = {"boundscheck": True} if checked else {}
    helper: Dispatcher = numba.njit(function, forceinline=True, _nrt=False, **options, **_HELPER)
    helper.py_func = function  # With NUMBA_DISABLE_JIT, nothing else would mark it as a helper.
    return cast(Callable[..., Any], helper)


def compile_kernels(unused_cells: tuple[type, ...] = ()) -> None:
    """Compile or load every kernel that has been imported, but those for these types of cell."""
    if numba.config.DISABLE_JIT:
        return
    wanted = [index for index, each in enumerate(_KERNELS) if each.cell not in unused_cells]
    missing = [index for index in wanted if not seems_cached(_KERNELS[index].dispatcher)]
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    if len(missing) > 1 and processes > 1:
        with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
            list(pool.map(_fill_cache, missing))
    for index in wanted:
        _KERNELS[index].compile()


def _fill_cache(index: int) -> None:
    gc.set_threshold(200_000)  # Collections would take an eighth of this short-lived process.
    _KERNELS[index].compile()


class Delays:
    """Time spent compiling, loading or interpreting kernels. Time limits exclude it."""

    seconds = uncompiled_seconds = 0.0
    is_announced = False
    has_large_input = False
    """After one large call, every kernel is compiled, however small its own input."""


class _Kernel:
    def __init__(
        self, function: Callable[..., Any], options: dict[str, bool], cell: type | None = None
    ) -> None:
        _KERNELS.append(self)
        self.cell = cell
        self._function, self._options = function, options
        self.call: Callable[..., Any] = self._call_before_compiling

    @cached_property
    def dispatcher(self) -> Dispatcher:
        dispatcher = numba.njit(self._function, no_cfunc_wrapper=True, **self._options)
        enable_cache(dispatcher)
        return dispatcher

    def compile(self) -> None:
        with _COMPILING:
            if self.call is not self.dispatcher:
                load_or_compile(self.dispatcher, list(_signatures(self._function)))
                self.dispatcher.disable_compile()
                self.call = self.dispatcher

    def _call_before_compiling(self, *arguments: Any) -> Any:
        if numba.config.DISABLE_JIT:
            return run_uncompiled(self._function, arguments)
        started = time.monotonic()
        Delays.has_large_input |= size_of(arguments) > UNCOMPILED_SIZE
        with _COMPILING:
            is_cached = seems_cached(self.dispatcher)
        is_cheap = not Delays.has_large_input and Delays.uncompiled_seconds < UNCOMPILED_SECONDS
        if is_cheap and not is_cached:
            result = run_uncompiled(self._function, arguments)
            seconds = time.monotonic() - started
            Delays.uncompiled_seconds += seconds
            Delays.seconds += seconds
            return result
        if not is_cached and not Delays.is_announced and sys.stderr and sys.stderr.isatty():
            Delays.is_announced = True
            print("hallmatch: compiling, which takes some seconds the first time.", file=sys.stderr)
        self.compile()
        Delays.seconds += time.monotonic() - started
        return self.call(*arguments)


def _signatures(function: Callable[..., Any]) -> Iterator[tuple[Any, ...]]:
    """Yield a Numba signature for each combination of types that the type variables allow."""
    hints = [hint for name, hint in function.__annotations__.items() if name != "return"]
    variables = list(
        dict.fromkeys(v for hint in hints for v in getattr(hint, "__parameters__", ()))
    )
    for choice in product(*(variable.__constraints__ for variable in variables)):
        yield tuple(_numba_type(hint, dict(zip(variables, choice, strict=True))) for hint in hints)


def _numba_type(hint: Any, chosen: dict[Any, Any]) -> Any:
    """The Numba type of a number, a tuple, or a contiguous array ("2-D" or "read-only" if so)."""
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(f, chosen) for f in fields], hint)
    if get_origin(hint) is tuple:
        return numba.types.BaseTuple.from_types([_numba_type(f, chosen) for f in get_args(hint)])
    if hint in (int, float, bool):
        return numba.typeof(hint())
    item, *marks = get_args(hint) if get_origin(hint) is Annotated else [hint]
    while get_args(item):
        item = get_args(item)[-1]
    dtype = numba.from_dtype(np.dtype(chosen.get(item, item)))
    dimensions = 2 if "2-D" in marks else 1
    return numba.types.Array(dtype, dimensions, "C", readonly="read-only" in marks)


choose_level()
