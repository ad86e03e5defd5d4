"""NumPy's .npy files, of numbers in two dimensions. Nothing is ever unpickled."""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib import format as npy

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.entries import CellRules, Dense, dense_cells, forbidden, read_values
from hallmatch.core.graph import Weights
from hallmatch.core.json.document import Text
from hallmatch.core.limits import Budget
from hallmatch.files.errors import MalformedFileError

NPY = npy.MAGIC_PREFIX
_LONGEST_HEADER = 1024
_NOT_FINITE = {"inf": math.inf, "-inf": -math.inf, "nan": math.nan}
_AVOIDED = {"min": math.inf, "max": -math.inf}


class NumpyMatrix(NamedTuple):
    values: Weights

    def entries(self, rules: CellRules, objective: object) -> Dense:
        """As in SciPy, the infinity that the objective would never choose is no edge."""
        height, width = self.values.shape

        def place(cell: int) -> str:
            return pointer("matrix", *divmod(cell, width))

        values, rules = self.values.ravel(), rules.for_matrix()
        if values.dtype.kind == "f":
            rules = replace(rules, no_edge=tuple(self._markers(rules, objective)))
            values = values.astype(np.float64, copy=False)
            is_weight = np.isfinite(values) | forbidden(values, rules)
            if not is_weight.all():
                cell = int(is_weight.argmin())
                detail = f"{values[cell]} is no weight. If it means no edge, list it in no_edge."
                raise InvalidRequestError.at(place(cell), detail)
        cells = read_values(values, rules, place)
        return dense_cells(list(range(height)), list(range(width)), cells, place)

    def _markers(self, rules: CellRules, objective: object) -> Iterator[int | float | str]:
        """What means no edge, with each number also as the file's type would round it."""
        if str(objective) in _AVOIDED:
            yield _AVOIDED[str(objective)]
        for marker in rules.no_edge:
            yield _NOT_FINITE.get(str(marker).lower(), marker)
            kind = np.finfo(self.values.dtype)
            if not isinstance(marker, str) and float(kind.tiny) <= abs(marker) <= float(kind.max):
                yield float(self.values.dtype.type(marker))


def read_npy(part: str, data: Text, budget: Budget) -> Weights:
    """The array, which shares the file's memory."""
    place, head = pointer(part), io.BytesIO(data[:_LONGEST_HEADER])
    try:
        is_first_version = npy.read_magic(head) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, is_by_columns, dtype = read_header(head)
    except Exception:  # NumPy parses it as Python, and lets that parser's many errors through.
        raise MalformedFileError.at(place, "The header of the .npy file is damaged.") from None
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        found = "pickled objects" if dtype.hasobject else f"values of the type {dtype.name}"
        detail = f"The .npy file holds {found}. Save plain numbers, as with array.astype(float)."
        raise MalformedFileError.at(place, detail)
    if len(shape) != 2 or min(shape) < 0:
        detail = f"The .npy file needs rows and columns, but its shape is {shape}."
        raise MalformedFileError.at(place, detail)
    height, width = map(int, shape)
    budget.check(place, vertices=height + width)
    if part == "graph":
        budget.spend(place, edges=height * width)
    else:
        budget.check(place, edges=height * width)
    if len(data) - head.tell() != height * width * dtype.itemsize:
        raise MalformedFileError.at(place, "The .npy file is cut off, or has more than one array.")
    values = np.frombuffer(data, dtype, offset=head.tell())
    return values.reshape((height, width), order="F" if is_by_columns else "C")
