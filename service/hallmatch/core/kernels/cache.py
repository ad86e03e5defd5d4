"""Numba's on-disk cache of compiled kernels: where it lives, and whether it is up to date."""

import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from hallmatch.core.scratch import scratch_folder


def enable_cache(dispatcher: Any) -> None:
    if _has_read_only_cache(dispatcher.py_func):  # Numba would skip it and use ~/.cache.
        _move_cache_to_temp_folder()
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        _move_cache_to_temp_folder()
        dispatcher.enable_caching()


def load_or_compile(dispatcher: Any, signature: Any) -> None:
    try:
        dispatcher.compile(signature)
    except (AttributeError, ImportError):
        # Numba unpickles an index before it sees that it is stale, and an upgrade may have moved
        # a class that the index names.
        _index(dispatcher).unlink(missing_ok=True)
        dispatcher.compile(signature)


def seems_cached(dispatcher: Any) -> bool:
    """Guess from file times whether a kernel is cached. Asking Numba would load its compiler."""
    try:
        source = Path(dispatcher.py_func.__code__.co_filename)
        return _index(dispatcher).stat().st_mtime >= source.stat().st_mtime
    except OSError:
        return False


def note_cached(dispatcher: Any) -> None:
    """Touch the cache's index, so that seems_cached holds for a source rewritten unchanged."""
    if not seems_cached(dispatcher):
        with suppress(OSError):
            os.utime(_index(dispatcher))


def _index(dispatcher: Any) -> Path:
    code, python = dispatcher.py_func.__code__, "{}{}".format(*sys.version_info)
    name = f"{Path(code.co_filename).stem}.{code.co_qualname}-{code.co_firstlineno}"
    return Path(dispatcher.stats.cache_path, f"{name}.py{python}{getattr(sys, 'abiflags', '')}.nbi")


def _has_read_only_cache(function: Callable[..., Any]) -> bool:
    if not (ready_cache := numba.config.CACHE_DIR):
        return False
    source = Path(function.__code__.co_filename)
    indexes = Path(ready_cache).glob(f"{source.parent.name}_*/{source.stem}.*.nbi")
    return any(not os.access(index.parent, os.W_OK) for index in indexes)


def _move_cache_to_temp_folder() -> None:
    """Numba will not read a cache that it cannot write to, so work on a private copy."""
    ready_cache = numba.config.CACHE_DIR
    folder = scratch_folder("kernels")
    for cached in Path(ready_cache).glob("*/*.nb[ic]") if ready_cache else ():
        (folder / cached.parent.name).mkdir(exist_ok=True)
        shutil.copyfile(cached, folder / cached.parent.name / cached.name)
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    numba.config.reload_config()
