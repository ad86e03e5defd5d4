"""Numba decorators.

A kernel is compiled once, for the types that its annotations state, and never for a call's own.
Until it is in the cache, small calls run uncompiled.

Numba notices changes only in a kernel's own file, so a kernel calls compiled code of its own file
alone (and prefetch hints, which cannot change a result). Python strings the kernels together.
"""

import gc
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numba

from hallmatch.kernels.cache import enable_cache, load_or_compile, note_cached, seems_cached
from hallmatch.kernels.cpu_level import choose_level
from hallmatch.kernels.signatures import signatures
from hallmatch.kernels.uncompiled import run_uncompiled, size_of

Function = TypeVar("Function", bound=Callable[..., Any])

UNCOMPILED_CALLS = 100
"""More calls than this come from a loop, which compiling will pay for."""
_UNCOMPILED_SECONDS = 3
"""For all kernels together: about what compiling a problem's slowest kernel takes."""
_UNCOMPILED_SIZE = 50_000
"""Items in a call's arrays. Python reads these in some tens of milliseconds."""
_MOST_PROCESSES = 4
"""That compile side by side. Each needs some 300 MB."""
_STEP = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""Only kernels call a step. Ways in from Python and from C would double its compiling."""

_KERNELS: list["_Kernel"] = []
_COMPILING = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It does not check bounds.

    It keeps the GIL: on small graphs, handing it over at each call costs five times the work.
    """
    return _on_first_use(function)


def long_kernel(function: Function) -> Function:
    """Compile a kernel that a hard request calls again and again. It lets other threads run."""
    return _on_first_use(function, nogil=True)


def checked_kernel(function: Function) -> Function:
    """Compile a kernel that checks bounds, for code that reads what a caller sent."""
    return _on_first_use(function, boundscheck=True)


def inline(function: Function) -> Function:
    """Compile a step of a kernel. It cannot allocate, which lets it skip reference counting."""
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False, **_STEP))


def checked_inline(function: Function) -> Function:
    """Compile a step of a checked kernel."""
    return cast(
        Function, numba.njit(function, forceinline=True, _nrt=False, boundscheck=True, **_STEP)
    )


def subroutine(function: Function) -> Function:
    """Compile a step of a kernel that allocates. It checks bounds."""
    return cast(Function, numba.njit(function, boundscheck=True, **_STEP))


def compile_kernels() -> None:
    """Compile every kernel that has been imported, or load it from the cache."""
    missing = [index for index, each in enumerate(_KERNELS) if not seems_cached(each.dispatcher)]
    if len(missing) > 1 and (processes := min(os.cpu_count() or 1, _MOST_PROCESSES)) > 1:
        with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
            list(pool.map(_fill_cache, missing))
    for each in _KERNELS:
        each.compile()


def _fill_cache(index: int) -> None:
    gc.set_threshold(200_000)  # Collections would take an eighth of this short-lived process.
    _KERNELS[index].compile()


class Delays:
    """What not having compiled yet has cost this process. It counts towards no time limit."""

    seconds = uncompiled_seconds = 0.0
    is_announced = False
    has_large_input = False
    """Once one call has been large, its smaller companions are worth compiling too."""


class _Kernel:
    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        self._function, self._options, self._uncompiled_calls = function, options, 0
        self.call: Callable[..., Any] = self._call_before_compiling

    @cached_property
    def dispatcher(self) -> Any:
        dispatcher = numba.njit(self._function, no_cfunc_wrapper=True, **self._options)
        enable_cache(dispatcher)
        return dispatcher

    def compile(self) -> None:
        with _COMPILING:
            if self.call is not self.dispatcher:
                for signature in signatures(self._function):
                    load_or_compile(self.dispatcher, signature)
                self.dispatcher.disable_compile()
                note_cached(self.dispatcher)
                self.call = self.dispatcher

    def _call_before_compiling(self, *arguments: Any) -> Any:
        started = time.monotonic()
        Delays.has_large_input |= size_of(arguments) > _UNCOMPILED_SIZE
        with _COMPILING:
            is_cached = seems_cached(self.dispatcher)
        if not is_cached and self._may_run_uncompiled():
            self._uncompiled_calls += 1
            result = run_uncompiled(self._function, arguments)
            Delays.uncompiled_seconds += (seconds := time.monotonic() - started)
            Delays.seconds += seconds
            return result
        if not is_cached and not Delays.is_announced and sys.stderr and sys.stderr.isatty():
            Delays.is_announced = True
            print("hallmatch: compiling, which takes some seconds the first time.", file=sys.stderr)
        self.compile()
        Delays.seconds += time.monotonic() - started
        return self.call(*arguments)

    def _may_run_uncompiled(self) -> bool:
        is_worn_out = self._uncompiled_calls >= UNCOMPILED_CALLS
        is_worn_out |= Delays.uncompiled_seconds >= _UNCOMPILED_SECONDS
        return not (is_worn_out or Delays.has_large_input)


def _on_first_use(function: Function, **options: bool) -> Function:
    _KERNELS.append(own := _Kernel(function, options))
    return cast(Function, wraps(function)(lambda *arguments: own.call(*arguments)))


choose_level()
