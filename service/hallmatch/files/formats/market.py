"""Reads Matrix Market as SciPy does: symmetry is expanded, and repeated entries are summed."""

import re
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.exact import exact_weights
from hallmatch.core.forms.cells import CellRules, read_values
from hallmatch.core.forms.entries import Entries
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import Ints, Label, Pairs, Weights
from hallmatch.core.json.document import Text
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.files.errors import MalformedFileError
from hallmatch.files.formats.delimited.scanning import scan
from hallmatch.files.sheet import COMMA, COMMA_OR_GROUP, INTEGER, OTHER, Sheet

_BANNER = re.compile(
    rb"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    rb"(real|double|integer|unsigned-integer|complex|pattern)[ \t]+"
    rb"(general|symmetric|skew-symmetric|hermitian)[ \t]*(?=[\r\n])(?:\s++|%[^\r\n]*+)*+",
    re.IGNORECASE,
)
_SIZES = re.compile(rb"(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*(?![^\r\n])")
_REAL = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?|nan)", re.I | re.ASCII)
_PLAIN = bytes(32 if b == 9 else ord("?") if b in b'\0"' or b > 127 else b for b in range(256))
"""Translation for the CSV scanner: tabs become spaces, and NULs, quotes and non-ASCII become ?."""
_BYTES_PER_VERTEX = 16
"""What a vertex that only the line of sizes declares counts for, as if it were spelled out."""


class _Body(NamedTuple):
    sheet: Sheet
    first_line: int

    def line(self, cell: int) -> int:
        return self.first_line + int(self.sheet.rows[cell])

    def broken(self, cell: int, what: str) -> MalformedFileError:
        return _broken(f"line {self.line(cell)} {what}")


class MarketMatrix(NamedTuple):
    """The stored values, with repeats summed. Which of them are edges depends on the problem."""

    body: _Body
    shape: tuple[int, int]
    ends: Pairs
    values: Weights
    cells: Ints
    """Where each value stands in the file."""

    def entries(self, rules: CellRules) -> Entries:
        def place(entry: int, _part: int = 0) -> str:
            return f"/graph/line {self.body.line(self.cells[entry])}"

        is_complex = self.values.dtype.kind == "c"
        if is_complex and rules.weighted:
            raise InvalidRequestError.at("/graph", "Complex numbers cannot be weights.")
        values = self.values != 0 if is_complex else self.values
        rows, columns = map(Column, (list[Label](range(count)) for count in self.shape), self.ends)
        return Entries(
            "matrix", rows, columns, read_values(values, rules.for_matrix(), place), place
        )


def _broken(what: str) -> MalformedFileError:
    return MalformedFileError.at("/graph", f"The Matrix Market file is broken: {what}.")


def read_market(text: Text, budget: Budget) -> MarketMatrix:
    if not (banner := _BANNER.match(text)):
        raise _broken("its first line is not like %%MatrixMarket matrix coordinate real general")
    storage, field, symmetry = (word.decode().lower() for word in banner.groups())
    sizes, is_array = _SIZES.match(text, banner.end()), storage == "array"
    if not sizes or (sizes[3] is None) != is_array or (is_array and field == "pattern"):
        raise _broken("the line of sizes is missing, or does not fit the first line")
    height, width = int(sizes[1]), int(sizes[2])
    if symmetry != "general" and height != width:
        raise _broken(f"a {symmetry} matrix is square, and this one is {height} × {width}")
    entries = height * width if is_array else int(sizes[3])
    budget.check("/graph", entries, height + width)
    budget.spend_on_unpacking("/graph", _BYTES_PER_VERTEX * max(height + width - 2 * entries, 0))

    rest = text[sizes.end() :].translate(_PLAIN)
    body = _Body(scan("graph", rest, " ", budget.limits), len(text[: sizes.end()].splitlines()))
    step = (0 if is_array else 2) + {"pattern": 0, "complex": 2}.get(field, 1)
    diagonal = {"general": None, "skew-symmetric": -1}.get(symmetry, 1)
    stored = height * width if diagonal is None else height * (height + diagonal) // 2
    firsts = _entries(body, step, stored if is_array else int(sizes[3]))
    if not is_array:
        rows, columns = _positions(body, firsts, height), _positions(body, firsts + 1, width)
    elif diagonal is None:
        columns, rows = np.divmod(np.arange(stored), max(height, 1))
    else:
        columns, rows = np.triu_indices(height, int(diagonal < 0))
    values: Weights = np.ones(len(firsts), np.int64)
    if field == "complex":
        parts = [_numbers(body, firsts + step - n).astype(np.float64) for n in (2, 1)]
        values = np.column_stack(parts).view(np.complex128).ravel()
    elif field != "pattern":
        values = _numbers(body, firsts + step - 1, is_whole="integer" in field)

    if diagonal is not None:
        off = indices(rows != columns)
        mirrored = values[off].conjugate() if symmetry == "hermitian" else values[off] * diagonal
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values, firsts = np.append(values, mirrored), np.append(firsts, firsts[off])
    budget.spend("/graph", edges=len(rows))
    return _summed(body, (height, width), rows.astype(np.int64) * width + columns, values, firsts)


def _entries(body: _Body, step: int, count: int) -> Ints:
    """The index of each entry's first cell. Checks for `count` lines of `step` numbers each."""
    columns = body.sheet.columns
    if (is_astray := columns != np.arange(len(columns), dtype=np.int32) % step).any():
        cell = int(is_astray.argmax())
        raise body.broken(cell - (columns[cell] == 0), f"does not have {step} numbers")
    if len(columns) != count * step:
        raise _broken(f"it announces {count:,} entries, but has {len(columns) // step:,}")
    return np.arange(0, len(columns), step, dtype=np.int32)


def _positions(body: _Body, cells: Ints, size: int) -> Any:
    kinds, integers, _ = body.sheet.contents.plain(cells)
    if (is_wrong := (kinds != INTEGER) | (integers < 1) | (integers > size)).any():
        cell = int(cells[is_wrong.argmax()])
        raise body.broken(
            cell, f"has {quote(body.sheet.value(cell))} for an index from 1 to {size}"
        )
    return integers - 1


def _numbers(body: _Body, cells: Ints, is_whole: bool = False) -> Weights:
    kinds, integers, floats = body.sheet.contents.plain(cells)
    if (kinds == INTEGER).all():
        return integers if is_whole else integers.astype(np.float64)
    is_odd = kinds != INTEGER if is_whole else np.isin(kinds, (COMMA, COMMA_OR_GROUP, OTHER))
    texts, which = body.sheet.contents.distinct(cells[is_odd])
    for number, text in enumerate(texts):
        if len(text) > 400 or not re.fullmatch(r"[-+]?[0-9]+" if is_whole else _REAL, text):
            what = f"has {quote(text)} for {'an integer' if is_whole else 'a number'}"
            raise body.broken(int(cells[is_odd][np.argmax(which == number)]), what)
    if is_whole:
        values = integers.astype(object)
        values[is_odd] = np.array(list(map(int, texts)), object)[which]
        return exact_weights(values.tolist())
    values = integers + (0.0 if floats is None else floats)
    values[is_odd] = np.array([float(text.lower().replace("d", "e")) for text in texts])[which]
    return values


def _summed(
    body: _Body, shape: tuple[int, int], keys: Any, values: Weights, cells: Ints
) -> MarketMatrix:
    """Sum repeated entries. `keys` are their row-major indices in the matrix."""
    order = keys.argsort(kind="stable")
    keys, values, cells = keys[order], values[order], cells[order]
    if len(starts := indices(np.diff(keys, prepend=-1) != 0)) < len(keys):
        may_overflow = values.dtype == np.int64 and int(abs(values).max()) * len(values) >= 2**63
        with np.errstate(all="ignore"):
            values = np.add.reduceat(values.astype(object) if may_overflow else values, starts)
        keys, cells = keys[starts], cells[starts]
    ends = Pairs(*(end.astype(np.int32) for end in np.divmod(keys, max(shape[1], 1))))
    return MarketMatrix(body, shape, ends, values, cells)
