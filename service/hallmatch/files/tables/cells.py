"""What cells say: their numbers, and whether their words mean yes or no."""

import math
import re
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from hallmatch.core.errors import quote
from hallmatch.core.forms.entries import CellRules, Cells, read_cells, read_numbers
from hallmatch.core.graph import EXACT_FLOATS, Ints
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.numbers import Written, read_number
from hallmatch.files.options import Mark, TableOptions
from hallmatch.files.sheet import (
    Cell,
    CellError,
    Position,
    Sheet,
    cell_name,
    first_seen,
    key_of,
    text_of,
)
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import CROSSES, NO, TICKS, YES

_MOST_WORDS = 50
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.(?![0-9]{3}\Z)[0-9]+)?")
"""One that has a single reading, unlike 1.200."""
_FORMULA_ERROR = re.compile(r"#N/A|#[A-Z][A-Z0-9_/]+[!?]|Err:\d{3}")


def is_error(cell: Cell) -> bool:
    """Whether a cell is a formula without a value, in a workbook or as saved in a text file."""
    return isinstance(cell, CellError) or bool(_FORMULA_ERROR.fullmatch(str(cell)))


def check_no_error(sheet: Sheet, cells: Iterable[Position]) -> None:
    for cell in cells:
        if is_error(sheet.value(*cell)):
            what = "is a formula's error, or a formula that was never calculated"
            raise sheet.refusal(cell, f"{what}. Mend or recalculate it, and save the file")


def number_in(cell: Cell) -> int | float | None:
    """The number that a cell is, with a decimal point if it could have either mark."""
    found = _parsed(cell)
    if isinstance(found, Written):
        return found.under("point")
    return None if isinstance(found, str) else found


def _parsed(cell: Cell) -> int | float | Written | str:
    """A number, a number whose value may depend on the decimal mark, or the key of a word."""
    plain = isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell)
    if plain:
        return float(plain[0]) if plain[1] else int(plain[0])
    if type(cell) is int:
        return cell
    if isinstance(cell, float | Real) and not isinstance(cell, bool):
        return "" if math.isnan(cell) else float(cell)
    text = text_of(cell)
    return read_number(text) or key_of(text)


@dataclass(frozen=True, eq=False)
class Values:
    """Cells with their numbers read. The nth cell is distinct[which[n]]."""

    sheet: Sheet
    distinct: list[Any]
    """Numbers, and the keys of words. A blank is the empty word."""
    which: Ints
    at: Ints
    """The first cell that has each distinct value."""
    decimal: Mark | None = None
    """None if no number has a mark."""

    def position(self, number: int) -> Position:
        return self.sheet.position(self.at[number])

    def weights(
        self, rules: CellRules, options: TableOptions, denied: Container[object] = ()
    ) -> Cells:
        """Which cells are edges for a problem, and their weights. Asks about unknown words.

        `denied` is the caller's own no_edge, to which `rules` may have added.
        """
        stated, known = stated_meanings(options), dict[object, object].fromkeys(NO)
        letters = {word for word in self.distinct if isinstance(word, str) and len(word) == 1}
        if "y" not in letters and any(map(str.isalpha, letters - YES - NO)):
            del known["n"]  # Beside D or E, and with no Y, it may be the night.
        if not rules.weighted:
            known |= dict.fromkeys(YES if self._is_cross_a_yes(stated) else YES - CROSSES, True)
        stated = {key_of(word): None for word in rules.no_edge if isinstance(word, str)} | stated
        meanings = list(map((known | stated).get, self.distinct, self.distinct))
        if str in map(type, meanings):
            raise self._words_doubt(meanings, rules)
        read = self._cells(meanings, rules)
        if options.marks == "cannot" and not rules.weighted:
            # What the caller has said of a word holds as it is, or two denials would cancel.
            is_said = [value in stated or value in denied for value in self.distinct]
            is_edge = np.where(is_said, read.is_edge, ~read.is_edge)
            read = Cells(is_edge, is_edge.astype(np.int64))
        return Cells(read.is_edge[self.which], read.values[self.which])

    def _cells(self, meanings: list[Any], rules: CellRules) -> Cells:
        kinds = set(map(type, meanings))
        if rules.weighted and float in kinds and bool not in kinds:  # These may be millions.
            with suppress(OverflowError):
                floats = np.array(meanings, np.float64)
                if not (abs(floats) >= EXACT_FLOATS).any():
                    return read_numbers(floats, ~np.isnan(floats), rules)
        return read_cells(meanings, rules, lambda n: self.sheet.place(*self.position(n)))

    def _is_cross_a_yes(self, stated: dict[object, object]) -> bool:
        """A cross may mean no where something else says yes, or where nothing else says no."""
        words = {value for value in self.distinct if isinstance(value, str)}
        numbers = set(self.distinct) - words
        if numbers - {0, 1} or words & TICKS or any(stated.get(word) for word in words - YES):
            return False
        return bool(words & NO) or not (words - CROSSES or 1 in numbers)

    def _words_doubt(self, meanings: list[object], rules: CellRules) -> DoubtError:
        unknown: dict[str, int] = {}
        for number, meaning in enumerate(meanings):
            if isinstance(meaning, str) and len(unknown) < _MOST_WORDS:
                unknown.setdefault(meaning, number)
        cells = list(map(self.position, unknown.values()))
        check_no_error(self.sheet, cells)
        words = {text_of(self.sheet.value(*c))[:200]: f"First in {cell_name(*c)}" for c in cells}
        question = f"What {'do' if len(words) > 1 else 'does'} {', '.join(map(quote, words))} mean?"
        why = "is no number" if rules.weighted else "could mean yes or no"
        reason = f"{self.sheet.shown(*cells[0])} {why}."
        if len(words) > 2:
            reason += " If the words name shifts, give each shift a column of its own."
        return doubt(self.sheet.place(*cells[0]), question, "values", words, reason)


def stated_meanings(options: TableOptions) -> dict[object, object]:
    """The option values, by the number or the key that a cell would have."""
    stated: dict[object, object] = {}
    for word, meaning in options.values.items():
        number = number_in(word)
        stated[key_of(word) if number is None else number] = meaning
    return stated


def read_values(table: Table, at: Ints) -> Values:
    """Of some cells, which share one decimal mark and one unit."""
    sheet = table.sheet
    firsts, which = first_seen(sheet.grid.take(at))
    cells = sheet.values(at[firsts])
    values = Values(sheet, list(map(_parsed, cells)), which, at[firsts])
    written = {n: value for n, value in enumerate(values.distinct) if type(value) is Written}
    units = {value.unit: n for n, value in reversed(written.items()) if value.unit}
    if len(units) > 1:
        one, other = map(values.position, sorted(units.values())[:2])
        raise sheet.refusal(other, f"and {sheet.shown(*one)} are in different units or currencies")
    mark = _decimal_mark(values, cells, written, table.options.decimal)
    for number, value in written.items():
        values.distinct[number] = value.under(mark)
    return replace(values, decimal=mark)


def _decimal_mark(
    values: Values, cells: list[Cell], written: dict[int, Written], stated: Mark | None
) -> Mark | None:
    """One number such as 2,5 settles what all those such as 1,200 mean."""
    sheet, proofs, doubted = values.sheet, dict[Mark, int](), dict[str, int]()
    for number, value in enumerate(values.distinct):
        if type(value) is float and isinstance(cells[number], str):
            proofs["point"] = number
            break
    for number, (point, comma, _) in written.items():
        if point is None or comma is None:
            proofs.setdefault("comma" if point is None else "point", number)
        elif point != comma:
            doubted.setdefault("." if abs(point) < abs(comma) else ",", number)
    if stated:
        for mark in proofs.keys() - {stated}:
            cell = values.position(proofs[mark])
            raise sheet.refusal(cell, f"is no number with a decimal {stated}")
        return stated
    if len(proofs) == 1:
        return next(iter(proofs))
    if not doubted:
        return None
    if not proofs and "," not in doubted and sheet.usual_mark == "point":
        return "point"
    number = doubted["," if "," in doubted else "."]
    cell, (point, comma, _) = values.position(number), written[number]
    question = f"Is {sheet.shown(*cell)} {point} or {comma}?"
    meanings = {"point": f"It is {point}", "comma": f"It is {comma}"}
    raise doubt(sheet.place(*cell), question, "decimal", meanings)
