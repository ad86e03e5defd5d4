"""Matrix Market, as SciPy reads it: symmetry is expanded, and repeated entries are summed."""

import io
import re
from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.exact import exact_weights
from hallmatch.core.forms.entries import CellRules, Entries, read_values
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import Label, Pairs, Weights
from hallmatch.core.limits import Budget
from hallmatch.files.errors import MalformedFileError

_BANNER = re.compile(
    r"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    r"(real|double|integer|unsigned-integer|complex|pattern)[ \t]+"
    r"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=[\r\n])(?:\s++|%[^\r\n]*+)*+",
    re.IGNORECASE,
)
_SIZES = re.compile(r"(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*(?![^\r\n])")
_BYTES_PER_VERTEX = 16
"""What a vertex that only the line of sizes declares counts for, as if it were spelled out."""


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
        rows, columns = map(Column, (list[Label](range(count)) for count in self.shape), self.ends)
        return Entries(
            "matrix", rows, columns, read_values(values, rules.for_matrix(), place), place
        )


def read_market(text: str, budget: Budget) -> MarketMatrix:
    banner = _BANNER.match(text)
    if not banner:
        raise _broken("its first line is not like %%MatrixMarket matrix coordinate real general")
    storage, field, symmetry = (word.lower() for word in banner.groups())
    sizes, is_array = _SIZES.match(text, banner.end()), storage == "array"
    if not sizes or (sizes[3] is None) != is_array or (is_array and field == "pattern"):
        raise _broken("the line of sizes is missing, or does not fit the first line")
    height, width = int(sizes[1]), int(sizes[2])
    if symmetry != "general" and height != width:
        raise _broken(f"a {symmetry} matrix is square, and this one is {height} × {width}")
    count = height * width if is_array else int(sizes[3])
    budget.check("/graph", count, height + width)
    budget.spend_on_unpacking("/graph", _BYTES_PER_VERTEX * max(height + width - 2 * count, 0))

    sign = -1 if symmetry == "skew-symmetric" else 1
    if is_array and symmetry != "general":
        count = height * (height + sign) // 2
    first_line = len(text[: sizes.end()].splitlines())
    body = text[sizes.end() :].lower().replace("d", "e")  # Fortran writes 1D3 for 1E3.
    lines, indices, values = _read_lines(body, first_line, field, 0 if is_array else 2, count)
    if not is_array:
        rows, columns = indices.reshape(-1, 2).T - 1
        is_outside = (rows < 0) | (rows >= height) | (columns < 0) | (columns >= width)
        if is_outside.any():
            raise _broken(f"line {lines[is_outside][0]} is outside {height} × {width}")
    elif symmetry == "general":
        columns, rows = np.divmod(np.arange(count), max(height, 1))
    else:
        columns, rows = np.triu_indices(height, int(sign < 0))

    if symmetry != "general":
        off = rows != columns
        mirrored = values[off].conjugate() if symmetry == "hermitian" else values[off] * sign
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values, lines = np.append(values, mirrored), np.append(lines, lines[off])
    budget.spend("/graph", edges=len(rows))
    return _summed((height, width), rows * width + columns, values, lines)


def _read_lines(
    body: str, first_line: int, field: str, index_count: int, count: int
) -> tuple[NDArray[np.int64], NDArray[np.int64], Weights]:
    """The line of each of `count` entries, all their indices in a row, and their values."""
    length = index_count + {"pattern": 0, "complex": 2}.get(field, 1)
    number_of = int if "integer" in field else float
    lines, indices = array("q"), array("q")
    numbers: list[int | float] = []
    for number, line in enumerate(io.StringIO(body, newline=None), first_line):
        words = line.split(maxsplit=length)
        if not words:
            continue
        if len(words) != length:
            raise _broken(f"line {number} does not have {length} numbers")
        if len(lines) == count:
            raise _broken(f"it announces {count:,} entries, but has more from line {number} on")
        try:
            indices.extend(map(int, words[:index_count]))
            numbers.extend(map(number_of, words[index_count:]))
        except (ValueError, OverflowError):
            what = f"line {number}, {quote(line.strip())}, is no entry of a {field} matrix"
            raise _broken(what) from None
        lines.append(number)
    if len(lines) < count:
        raise _broken(f"it announces {count:,} entries, but has {len(lines):,}")
    values: Weights
    if field == "pattern":
        values = np.ones(count, np.int64)
    elif number_of is int:
        values = exact_weights(numbers)
    else:
        values = np.array(numbers, float).view(complex if field == "complex" else float)
    return np.array(lines, np.int64), np.array(indices, np.int64), values


def _summed(
    shape: tuple[int, int], keys: NDArray[np.int64], values: Weights, lines: NDArray[np.int64]
) -> MarketMatrix:
    """Sum repeated entries. `keys` are their row-major indices in the matrix."""
    order = keys.argsort(kind="stable")
    keys, values, lines = keys[order], values[order], lines[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if len(starts) < len(keys):
        may_overflow = values.dtype == np.int64 and int(abs(values).max()) * len(values) >= 2**63
        with np.errstate(all="ignore"):
            values = np.add.reduceat(values.astype(object) if may_overflow else values, starts)
        keys, lines = keys[starts], lines[starts]
    ends = Pairs(*(end.astype(np.int32) for end in np.divmod(keys, max(shape[1], 1))))
    return MarketMatrix(shape, ends, values, lines)


def _broken(what: str) -> MalformedFileError:
    return MalformedFileError.at("/graph", f"The Matrix Market file is broken: {what}.")
