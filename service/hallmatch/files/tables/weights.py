"""The cells that say whether a pair is an edge, and what it weighs."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from hallmatch.core.errors import MAX_REPORTED, InvalidRequestError, Mistake
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.forms.cells import CellRules, Cells, read_cells, read_numbers
from hallmatch.core.graph import NONE, Ints, Weights
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.files import sheet as kind
from hallmatch.files.errors import doubt
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import CellError, Plain, Sheet, key_of, text_of
from hallmatch.files.numbers import Written, read_number
from hallmatch.files.tables.vocabulary import CROSSES, INFINITIES, NO, TICKS, YES

_MOST_WORDS = 50
"""More distinct words than this are no scale of answers, but a column of something else."""
_BETWEEN_LOOKS = 5000
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?")
_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, slots=True)
class Weighed:
    """Cells with their numbers read. What their words mean depends on the problem."""

    sheet: Sheet
    cells: Ints
    options: TableOptions
    numbers: Weights
    odd: Ints
    """Positions among `cells` of those that are not in `numbers`: the nth is others[which[n]]."""
    others: list[Any]
    which: Ints
    decimal: str | None

    def values(self) -> list[Any]:
        """Numbers and words, one for each cell."""
        values = self.numbers.tolist()
        for position, number in zip(self.odd.tolist(), self.which.tolist(), strict=True):
            values[position] = self.others[number]
        return list(values)

    def read(self, rules: CellRules, has_blanks: bool) -> Cells:
        is_given = np.ones(len(self.cells), np.bool_)
        is_given[self.odd] = False
        cells = read_numbers(self.numbers, is_given, rules)
        if not len(self.odd):
            return cells
        has_fractions = cells.values.dtype == np.float64
        read = read_cells(self._meanings(rules, has_blanks), rules, self._place, has_fractions)
        return cells.overwritten(self.odd, Cells(read.is_edge[self.which], read.values[self.which]))

    def assumed_cross(self, rules: CellRules, has_blanks: bool) -> int | None:
        """The first cross that counts as yes, although the caller has named another yes."""
        given = _mapped(self.options)
        said = {*given, *(key_of(word) for word in rules.no_edge if isinstance(word, str))}
        if rules.weighted or not given or not self._is_cross_a_yes(has_blanks):
            return None
        keys = [key_of(value) if isinstance(value, str) else None for value in self.others]
        if not any(given.get(key) for key in keys if key not in YES):
            return None
        return next((self._cell(n) for n, key in enumerate(keys) if key in CROSSES - said), None)

    def _cell(self, other: int) -> int:
        return int(self.cells[self.odd[np.argmax(self.which == other)]])

    def _place(self, other: int) -> str:
        return self.sheet.place(self._cell(other))

    def _meanings(self, rules: CellRules, has_blanks: bool) -> list[Any]:
        known: dict[Any, Any] = dict.fromkeys(NO)
        if not rules.weighted:
            known |= dict.fromkeys(YES if self._is_cross_a_yes(has_blanks) else YES - CROSSES, True)
        known |= {key_of(word): None for word in rules.no_edge if isinstance(word, str)}
        for sign, prefixes in (1, ["", "+"]), (-1, ["-"]):
            if sign * math.inf in rules.no_edge:
                known |= dict.fromkeys(p + word for p in prefixes for word in INFINITIES)
        known |= _mapped(self.options)
        keys = [key_of(v) if isinstance(v, str | bool) else v for v in self.others]
        meanings = [known.get(key, key) for key in keys]
        words = (number for number, meaning in enumerate(meanings) if isinstance(meaning, str))
        if unknown := list(islice(words, _MOST_WORDS)):
            raise self._unknown_words(unknown, rules)
        return meanings

    def _is_cross_a_yes(self, has_blanks: bool) -> bool:
        words = {key_of(value) for value in self.others if isinstance(value, str | bool)}
        if words.isdisjoint(CROSSES) or ((self.numbers != 0) & (self.numbers != 1)).any():
            return False
        if words - YES - NO and not has_blanks and words.isdisjoint(NO):
            return False  # Nothing else could say no, as beside the circles of Japanese tables.
        other_yes = (words & YES) - CROSSES
        if other_yes and other_yes <= TICKS:
            return False
        return not (other_yes or self.numbers.any()) or has_blanks or bool(words & NO)

    def _unknown_words(self, unknown: list[int], rules: CellRules) -> InvalidRequestError:
        for number in unknown:
            if isinstance(self.others[number], CellError):
                detail = (
                    f"{self.sheet.shown(self._cell(number))} is a formula's error, or a formula "
                    "that was never calculated. Mend or recalculate it, and save the file."
                )
                return InvalidRequestError.at(self._place(number), detail)
        words = {text_of(self.others[number]): self._cell(number) for number in unknown}
        (word, cell), *rest = words.items()
        what = "no weight" if rules.weighted else "no number, and could mean yes or no"
        listed = ", ".join(map(quote, words)) + ", …" * (len(unknown) == _MOST_WORDS)
        detail = (
            f"{quote(word)} in {self.sheet.name(cell)} is {what}. Say with the option values what "
            f"such words mean, as in {{{quote(word)}: 1}}, or null for no edge. They are: {listed}."
            " If a column or a row holds something else, say what in column_roles or row_roles."
        )
        others = (
            Mistake(self.sheet.place(at), f"{quote(text)} in {self.sheet.name(at)} is {what}.")
            for text, at in rest[:MAX_REPORTED]
        )
        candidates = {text[:200]: f"First in {self.sheet.name(at)}" for text, at in words.items()}
        return doubt(self.sheet.place(cell), detail, "values", candidates, others)


def weigh(sheet: Sheet, cells: Ints, options: TableOptions) -> Weighed:
    plain = sheet.contents.plain(cells)
    present = np.bincount(plain.kinds, minlength=kind.OTHER + 1) > 0
    is_odd = plain.kinds == kind.OTHER
    numbers: Weights = plain.integers
    if plain.floats is not None:
        is_odd |= abs(plain.integers) >= EXACT_FLOATS
        numbers = plain.floats + plain.integers
    if mapped := [key for key in _mapped(options) if not isinstance(key, str)]:
        is_odd |= np.isin(numbers, [float(key) for key in mapped if abs(key) < 2**64])
    odd = indices(is_odd)
    values, which = sheet.contents.distinct(cells[odd])
    others: list[Any] = []
    for begin in range(0, len(values), _BETWEEN_LOOKS):
        others += map(_understood, values[begin : begin + _BETWEEN_LOOKS])

    def cell_of(other: int) -> int:
        return int(cells[odd[np.argmax(which == other)]])

    _check_currencies(sheet, others, cell_of)
    signs = _signs_of_marks(plain, present, cells, others, cell_of)
    mark = _decimal_mark(sheet, signs, options)
    group = {"point": kind.COMMA_OR_GROUP, "comma": kind.POINT_OR_GROUP}.get(mark or "")
    if group is not None and present[group]:
        numbers = np.where(plain.kinds == group, np.rint(numbers * 1000), numbers)
    others = [_under(mark, other) if isinstance(other, Written) else other for other in others]
    shown = _MARKS[mark] if mark and signs else None
    return Weighed(sheet, cells, options, numbers, odd, others, which, shown)


def is_value(value: Any, options: TableOptions) -> bool:
    """Whether a cell can be read as a weight, or as yes or no."""
    if not isinstance(value, str):
        return isinstance(value, Real)
    key = key_of(value)
    if key in YES or key in NO or key.lstrip("+-") in INFINITIES or number_in(key) is not None:
        return True
    return any(key == key_of(word) for word in options.values)


def number_in(value: Any) -> int | float | None:
    """The number that a cell is under either decimal mark."""
    if type(value) is str and _PLAIN_NUMBER.fullmatch(value):
        return float(value) if "." in value else int(value)
    if type(value) is str and value.isalpha():
        return None
    found = _understood(value)
    if isinstance(found, Written):
        return _under(None, found)
    return found if isinstance(found, int | float) and not isinstance(found, bool) else None


def _mapped(options: TableOptions) -> dict[Any, Any]:
    """The option `values`, by the word's key or the number."""
    numbers = {word: number_in(word) for word in options.values}
    return {
        key_of(word) if numbers[word] is None else numbers[word]: meaning
        for word, meaning in options.values.items()
        if word
    }


def _understood(value: Any) -> Any:
    if isinstance(value, bool | int | CellError):
        return value
    if isinstance(value, Real):
        return None if math.isnan(value) else float(value)
    text = text_of(value)
    return read_number(text) or text


def _under(mark: str | None, written: Written) -> int | float | None:
    if written.point is None or written.comma is None:
        return written.comma if written.point is None else written.point
    return written.comma if mark == "comma" else written.point


def _signs_of_marks(
    plain: Plain, present: Any, cells: Ints, others: list[Any], cell_of: Callable[[int], int]
) -> dict[int, int]:
    """For each of POINT, COMMA and the two that may be groups, a cell of that kind."""
    marked = kind.POINT, kind.COMMA, kind.POINT_OR_GROUP, kind.COMMA_OR_GROUP
    signs = {k: int(cells[np.argmax(plain.kinds == k)]) for k in marked if present[k]}
    for number, other in enumerate(others):
        if isinstance(other, Written) and other.point != other.comma:
            if other.point is None or other.comma is None:
                found = kind.COMMA if other.point is None else kind.POINT
            else:
                is_point = abs(other.point) < abs(other.comma)
                found = kind.POINT_OR_GROUP if is_point else kind.COMMA_OR_GROUP
            if found not in signs:
                signs[found] = cell_of(number)
    return signs


def _decimal_mark(sheet: Sheet, signs: dict[int, int], options: TableOptions) -> str | None:
    """One number such as 2,5 settles what all those such as 1,200 mean."""
    proved = {m: signs[k] for m, k in (("point", kind.POINT), ("comma", kind.COMMA)) if k in signs}
    if options.decimal:
        for mark, cell in proved.items():
            if mark != options.decimal:
                detail = f"{sheet.shown(cell)} is no number with a decimal {options.decimal}."
                raise InvalidRequestError.at(sheet.place(cell), detail)
        return options.decimal
    if len(proved) == 1:
        return next(iter(proved))
    cell = signs.get(kind.COMMA_OR_GROUP, signs.get(kind.POINT_OR_GROUP, NONE))
    if cell == NONE:
        return None
    if not proved and kind.COMMA_OR_GROUP not in signs and sheet.contents.usual_mark:
        return sheet.contents.usual_mark
    written = _understood(sheet.value(cell))
    readings = {"point": f"It is {written.point}", "comma": f"It is {written.comma}"}
    detail = (
        f"{sheet.shown(cell)} could be {written.point} or {written.comma}. "
        "Set the option decimal to point or to comma."
    )
    raise doubt(sheet.place(cell), detail, "decimal", readings)


def _check_currencies(sheet: Sheet, others: list[Any], cell_of: Callable[[int], int]) -> None:
    def mixed() -> Iterator[Mistake]:
        first: dict[str, int] = {}
        for number, other in enumerate(others):
            if isinstance(other, Written) and other.currency and other.currency not in first:
                first[other.currency] = cell = cell_of(number)
                if len(first) > 1:
                    both = f"{sheet.shown(min(first.values()))} and {sheet.shown(cell)}"
                    yield Mistake(sheet.place(cell), f"{both} are in different currencies.")

    InvalidRequestError.raise_for(mixed())
