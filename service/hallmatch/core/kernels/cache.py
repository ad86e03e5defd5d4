"""Numba's on-disk cache of compiled kernels: where it lives, and whether it can be trusted."""

import os
import shutil
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numba

from hallmatch.core.scratch import scratch_folder

Dispatcher: TypeAlias = Any
"""What numba.njit returns. Type checkers take it for a method."""

_SEAL = b"hallmatch crc32 "
"""Ends a file of the cache, with its checksum. Numba stops reading before it."""


def enable_cache(dispatcher: Dispatcher) -> None:
    if _has_read_only_cache(dispatcher):  # Numba would skip it and use ~/.cache.
        _move_cache_to_temp_folder()
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        _move_cache_to_temp_folder()
        dispatcher.enable_caching()


def load_or_compile(dispatcher: Dispatcher, signatures: list[tuple[object, ...]]) -> None:
    """Load a kernel from the cache. If it is missing or damaged there, compile and save it."""
    # Damaged machine code would load without an error, and then crash or miscalculate.
    if any(map(_is_damaged, _files(dispatcher))):
        _forget(dispatcher)
    for signature in signatures:
        try:
            dispatcher.compile(signature)
        except Exception:
            # A file that is cut short, or names a class that has since moved, may raise anything.
            _forget(dispatcher)
            dispatcher.compile(signature)
    with suppress(OSError):
        for file in _files(dispatcher):
            _seal(file)
        if not seems_cached(dispatcher):  # The source was written again, unchanged.
            os.utime(_index(dispatcher))


def seems_cached(dispatcher: Dispatcher) -> bool:
    """Guess from file times whether a kernel is cached. Asking Numba would load its compiler."""
    try:
        return _index(dispatcher).stat().st_mtime >= _source(dispatcher).stat().st_mtime
    except OSError:
        return False


def _source(dispatcher: Dispatcher) -> Path:
    return Path(dispatcher.py_func.__code__.co_filename)


def _index(dispatcher: Dispatcher) -> Path:
    code = dispatcher.py_func.__code__
    name = f"{_source(dispatcher).stem}.{code.co_qualname}-{code.co_firstlineno}"
    python = f"py{sys.version_info.major}{sys.version_info.minor}{getattr(sys, 'abiflags', '')}"
    return Path(dispatcher.stats.cache_path, f"{name}.{python}.nbi")


def _files(dispatcher: Dispatcher) -> list[Path]:
    """A kernel's index, and its machine code for each signature and CPU."""
    index = _index(dispatcher)
    return list(index.parent.glob(f"{index.stem}.*nb[ic]"))


def _forget(dispatcher: Dispatcher) -> None:
    for file in _files(dispatcher):
        file.unlink(missing_ok=True)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content + _SEAL).to_bytes(4)


def _seal(file: Path) -> None:
    with file.open("r+b") as opened:
        content = opened.read()
        if _SEAL not in content:
            opened.write(_SEAL + _checksum(content))


def _is_damaged(file: Path) -> bool:
    try:
        content, seal, stated = file.read_bytes().partition(_SEAL)
    except OSError:
        return False
    return bool(seal) and stated[:4] != _checksum(content)


def _has_read_only_cache(dispatcher: Dispatcher) -> bool:
    if not numba.config.CACHE_DIR:
        return False
    source = _source(dispatcher)
    indexes = Path(numba.config.CACHE_DIR).glob(f"{source.parent.name}_*/{source.stem}.*.nbi")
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
