"""Running a kernel as plain Python, which on a small input is faster than compiling it.

Numba widens whatever it reads from an array to 64 bits, while NumPy's scalars would wrap around at
their own width. So here indexing and casts return Python numbers.
"""

from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

_HINTS = ("prefetch", "prefetch_lists")


class _Array(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        return _widened(super().__getitem__(index))

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return _widened(np.asarray(array)[()])


class _NumPy:
    """A stand-in for the numpy module whose results are widened as Numba's are."""

    def __getattr__(self, name: str) -> Any:
        value = getattr(np, name)
        if isinstance(value, type) and issubclass(value, np.number):
            return _cast(name)
        if isinstance(value, type) or not callable(value):
            return value
        return lambda *arguments, **options: _widened(value(*arguments, **options))


@cache
def _cast(name: str) -> type:
    """A stand-in for a NumPy scalar type, usable as a cast or a dtype, and supporting `view`."""
    kind = getattr(np, name)
    plain = int if issubclass(kind, np.integer) else float
    methods = {
        "dtype": np.dtype(kind),
        "__new__": lambda cls, number: plain.__new__(cls, np.array(number).astype(kind).item()),
        "view": lambda number, other: kind(plain(number)).view(other).item(),
    }
    return type(name, (plain,), methods)


def run_uncompiled(function: Any, arguments: tuple[Any, ...]) -> Any:
    with np.errstate(all="ignore"):
        return _plain(_interpreted(function)(*_widened(arguments)))


def size_of(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(size_of, value))
    return value.size if isinstance(value, np.ndarray) else 0


@cache
def _interpreted(function: Any) -> Callable[..., Any]:
    """A copy of the function whose globals hold plain Python versions of its compiled helpers."""
    names = dict(function.__globals__, np=_NumPy())
    for name in function.__code__.co_names:
        value: Any = names.get(name)
        if name in _HINTS:
            names[name] = lambda *_: None
        elif hasattr(value, "py_func"):
            names[name] = _interpreted(value.py_func)
    return FunctionType(function.__code__, names, None, function.__defaults__)


def _widened(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, tuple):
        return _each(_widened, value)
    return value.view(_Array) if type(value) is np.ndarray else value


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return _each(_plain, value)
    if isinstance(value, np.ndarray):
        return np.asarray(value)
    return value.dtype.type(value).item() if hasattr(value, "dtype") else value


def _each(convert: Callable[[Any], Any], values: tuple[Any, ...]) -> Any:
    return getattr(values, "_make", tuple)(map(convert, values))
