"""Numba decorators, and the cache that spares later starts from compiling.

Numba notices changes only in a kernel's own file, so a kernel calls compiled code of its own file
alone (and prefetch hints, which cannot change a result). Python strings the kernels together.
"""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It does not check bounds.

    It keeps the GIL: on small graphs, handing it over at each call costs five times the work.
    """
    return _compile(function)


def long_kernel(function: Function) -> Function:
    """Compile a kernel that a hard request calls again and again. It lets other threads run."""
    return _compile(function, nogil=True)


def checked_kernel(function: Function) -> Function:
    """Compile a kernel that checks bounds, for code that reads what a caller sent."""
    return _compile(function, boundscheck=True)


def inline(function: Function) -> Function:
    """Compile a step of a kernel. It cannot allocate, which lets it skip reference counting."""
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False))


def checked_inline(function: Function) -> Function:
    """Compile a step of a checked kernel."""
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False, boundscheck=True))


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(function, **options)
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        _move_cache_to_temp_folder()
        dispatcher.enable_caching()
    return cast(Function, dispatcher)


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
