"""Numba's types for a kernel's parameters, from their annotations."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np


def signatures(function: Callable[..., Any]) -> Iterator[tuple[Any, ...]]:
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
    return numba.types.Array(dtype, 1 + ("2-D" in marks), "C", readonly="read-only" in marks)
