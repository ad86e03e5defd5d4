"""Numba decorators, and the cache that spares later starts from compiling.

A kernel is compiled once, for the types that its annotations state, and never for a call's own.
Numba notices changes only in a kernel's own file, so a kernel calls compiled code of its own file
alone (and prefetch hints, which cannot change a result). Python strings the kernels together.
"""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from hallmatch.kernels.signatures import signatures

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNELS: list[Callable[[], Any]] = []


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
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False))


def checked_inline(function: Function) -> Function:
    """Compile a step of a checked kernel."""
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False, boundscheck=True))


def subroutine(function: Function) -> Function:
    """Compile a step of a kernel that allocates. It checks bounds."""
    return cast(Function, numba.njit(function, boundscheck=True))


def compile_kernels() -> None:
    """Compile every kernel that has been imported, or load it from the cache."""
    for compiled in _KERNELS:
        compiled()


def _on_first_use(function: Function, **options: bool) -> Function:
    @cache
    def compiled() -> Any:
        dispatcher = numba.njit(function, **options)
        if _has_read_only_cache(function):  # Numba would pass it over for ~/.cache.
            _move_cache_to_temp_folder()
        try:
            dispatcher.enable_caching()
        except RuntimeError:
            _move_cache_to_temp_folder()
            dispatcher.enable_caching()
        for signature in signatures(function):
            dispatcher.compile(signature)
        dispatcher.disable_compile()
        return dispatcher

    _KERNELS.append(compiled)
    return cast(Function, wraps(function)(lambda *arguments: compiled()(*arguments)))


def _has_read_only_cache(function: Function) -> bool:
    if not (ready_cache := numba.config.CACHE_DIR):
        return False
    source = Path(function.__code__.co_filename)
    indexes = Path(ready_cache).glob(f"{source.parent.name}_*/{source.stem}.*.nbi")
    return any(not os.access(index.parent, os.W_OK) for index in indexes)


def _move_cache_to_temp_folder() -> None:
    """Numba will not read a cache that it cannot write to, so work on a private copy."""
    ready_cache = numba.config.CACHE_DIR
    folder = Path(tempfile.mkdtemp(prefix="hallmatch-kernels-"))
    owner = os.getpid()

    @atexit.register
    def remove_copy() -> None:
        if os.getpid() == owner:  # Forked workers inherit this handler.
            shutil.rmtree(folder, ignore_errors=True)

    for cached in Path(ready_cache).glob("*/*.nb[ic]") if ready_cache else ():
        (folder / cached.parent.name).mkdir(exist_ok=True)
        shutil.copyfile(cached, folder / cached.parent.name / cached.name)
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    numba.config.reload_config()
