"""Matrices in Matrix Market's text and in NumPy's .npy files.

Matrix Market is read as SciPy reads it: symmetry is expanded, and repeated entries are summed.
Nothing in a .npy file is ever unpickled.
"""

import io
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from hallmatch.core.document import Text
from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.entries import (
    CellRules,
    Dense,
    Entries,
    dense_cells,
    forbidden,
    read_values,
)
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import Label, Pairs, Weights
from hallmatch.core.limits import Budget
from hallmatch.files.errors import MalformedFileError

_HEADER = re.compile(
    r"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    r"(real|double|integer|unsigned-integer|complex|pattern)[ \t]+"
    r"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=[\r\n])(?:\s++|%[^\r\n]*+)*+"
    r"(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*(?![^\r\n])",
    re.IGNORECASE,
)
_VALUES = {"integer": ["i8"], "unsigned-integer": ["u8"], "complex": ["f8", "f8"], "pattern": []}
"""The types of the numbers in an entry, after any indices, unless that is one float."""
_BYTES_PER_VERTEX = 16
"""What a vertex that only the line of sizes declares counts for, as if it were spelled out."""
NPY = npy.MAGIC_PREFIX
_LONGEST_HEADER = 1024
_NOT_FINITE = {"inf": math.inf, "-inf": -math.inf, "nan": math.nan}
_AVOIDED = {"min": math.inf, "max": -math.inf}


class MarketMatrix(NamedTuple):
    """The stored values, with repeats summed. Which of them are edges depends on the problem."""

    shape: tuple[int, int]
    ends: Pairs
    values: Weights
    lines: NDArray[np.int64]
    """Where each value stands in the file."""

    def entries(self, rules: CellRules) -> Entries:
        def place(entry: int, _part: int = 0) -> str:
            return f"/graph/line {self.lines[entry]}"

        is_complex = self.values.dtype.kind == "c"
        if is_complex and rules.weighted:
            raise InvalidRequestError.at("/graph", "Complex numbers cannot be weights.")
        values = self.values != 0 if is_complex else self.values
        cells = read_values(values, rules.for_matrix(), place)
        rows, columns = map(Column, (list[Label](range(count)) for count in self.shape), self.ends)
        return Entries("matrix", rows, columns, cells, place)


def read_market(text: str, budget: Budget) -> MarketMatrix:
    header = _HEADER.match(text)
    if not header:
        example = "%%MatrixMarket matrix coordinate real general"
        raise _broken(f"it needs a first line like {example}, and then a line of sizes")
    storage, field, symmetry = (word.lower() for word in header.groups()[:3])
    height, width, is_array = int(header[4]), int(header[5]), storage == "array"
    if (header[6] is None) != is_array or (is_array and field == "pattern"):
        raise _broken("its line of sizes does not fit its first line")
    if symmetry != "general" and height != width:
        raise _broken(f"a {symmetry} matrix is square, and this one is {height} × {width}")
    count = height * width if is_array else int(header[6])
    budget.check("/graph", count, height + width)
    budget.spend_on_unpacking("/graph", _BYTES_PER_VERTEX * max(height + width - 2 * count, 0))

    sign = -1 if symmetry == "skew-symmetric" else 1
    if is_array and symmetry != "general":
        count = height * (height + sign) // 2
    index_types = [] if is_array else ["i8", "i8"]
    lines, numbers = _read_entries(header, index_types + _VALUES.get(field, ["f8"]), count)
    values = np.ones(count, np.int64) if field == "pattern" else numbers[-1]
    if field == "complex":
        values = numbers[-2] + 1j * np.nan_to_num(values)
    if not is_array:
        rows, columns = numbers[0] - 1, numbers[1] - 1
        is_outside = (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)
        if is_outside.any():
            raise _broken(f"line {lines[is_outside][0]} is outside {height} × {width}")
    elif symmetry == "general":
        columns, rows = np.divmod(np.arange(count), max(height, 1))
    else:
        columns, rows = np.triu_indices(height, int(sign < 0))

    if values.dtype.kind in "iu" and 2 * abs(values.astype(float)).sum() >= 2**62:
        values = values.astype(object)  # Their sums could overflow.
    elif values.dtype.kind == "u":
        values = values.astype(np.int64)
    if symmetry != "general":
        off = rows != columns
        mirrored = values[off].conjugate() if symmetry == "hermitian" else values[off] * sign
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values, lines = np.append(values, mirrored), np.append(lines, lines[off])
    budget.spend("/graph", edges=len(rows))
    keys, firsts, entries = np.unique(rows * width + columns, True, True)
    sums = np.zeros(len(keys), values.dtype)
    with np.errstate(all="ignore"):
        np.add.at(sums, entries, values)
    ends = Pairs(rows[firsts].astype(np.int32), columns[firsts].astype(np.int32))
    return MarketMatrix((height, width), ends, sums, lines[firsts])


def _read_entries(
    header: re.Match[str], types: list[str], count: int
) -> tuple[NDArray[np.int64], list[Weights]]:
    """The line of each of `count` entries, and an array for each of an entry's numbers."""
    body = header.string[header.end() :].lower().replace("d", "e")  # Fortran writes 1D3 for 1E3.
    lines = array("q")

    def entries() -> Iterator[str]:
        yield " 0" * len(types)  # loadtxt would warn if there were none.
        for number, line in enumerate(io.StringIO(body, None), len(header[0].splitlines())):
            if line.strip() and len(lines) <= count:
                lines.append(number)
                yield line

    try:
        table = np.loadtxt(entries(), [("", kind) for kind in types], comments=None, ndmin=1)[1:]
    except ValueError:
        raise _broken(f"line {lines[-1]} is not {len(types)} numbers of its kind") from None
    if len(lines) != count:
        found = f"{len(lines):,}" if len(lines) < count else f"more from line {lines[-1]} on"
        raise _broken(f"it announces {count:,} entries, but has {found}")
    return np.array(lines, np.int64), [table[f"f{n}"] for n in range(len(types))]


def _broken(what: str) -> MalformedFileError:
    return MalformedFileError.at("/graph", f"The Matrix Market file is broken: {what}.")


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
