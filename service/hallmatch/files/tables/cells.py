"""What cells say: their numbers, and whether their words mean yes or no."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.forms.entries import CellRules, Cells, read_cells
from hallmatch.core.graph import Ints
from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import ask, doubt
from hallmatch.files.numbers import Written, read_number
from hallmatch.files.options import Mark, TableOptions
from hallmatch.files.sheet import Cell, CellError, Position, Sheet, cell_name, key_of, text_of
from hallmatch.files.tables.vocabulary import CROSSES, NO, TICKS, YES

_MOST_WORDS = 50
_PLAIN_NUMBER = re.compile(r"(-?[0-9]{1,15})(\.[0-9]+)?")
_FORMULA_ERROR = re.compile(r"#N/A|#[A-Z][A-Z0-9_/]+[!?]|Err:\d{3}")


def is_error(cell: Cell) -> bool:
    """Whether a cell is a formula without a value, in a workbook or as saved in a text file."""
    return isinstance(cell, CellError) or bool(_FORMULA_ERROR.fullmatch(str(cell)))


def formula_error(sheet: Sheet, cell: Position) -> InvalidRequestError:
    detail = (
        f"{sheet.shown(*cell)} is a formula's error, or a formula that was never calculated. "
        "Mend or recalculate it, and save the file."
    )
    return InvalidRequestError.at(sheet.place(*cell), detail)


def number_in(cell: Cell) -> int | float | None:
    """The number that a cell is, with a decimal point if it could have either mark."""
    found = _parsed(cell)
    if isinstance(found, Written):
        return _under("point", found)
    return None if isinstance(found, str) else found


def _parsed(cell: Cell) -> int | float | Written | str:
    """A number, a number whose value depends on the decimal mark, or the key of a word."""
    if type(cell) is int:
        return cell
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return "" if math.isnan(cell) else float(cell)
    text = text_of(cell)
    plain = _PLAIN_NUMBER.fullmatch(text)
    if plain and not plain[2]:
        return int(text)
    if plain:
        whole = plain[1].lstrip("-")
        may_be_grouped = len(plain[2]) == 4 and len(whole) <= 3 and not whole.startswith("0")
        return Written(float(text), int(text.replace(".", "")) if may_be_grouped else None, "")
    return (None if text.isalpha() else read_number(text)) or key_of(text)


def _under(mark: Mark | None, written: Written) -> int | float | None:
    if written.point is None or (mark == "comma" and written.comma is not None):
        return written.comma
    return written.point


@dataclass(frozen=True)
class Values:
    """Cells with their numbers read. The nth cell is distinct[which[n]]."""

    sheet: Sheet
    distinct: list[int | float | str | None]
    """Numbers, and the keys of words. A blank is the empty word."""
    which: Ints
    position: Callable[[int], Position]
    """Of the first cell that has the nth distinct value."""
    decimal: Mark | None
    """None if no number has a mark."""

    def listed(self) -> list[int | float | str | None]:
        return [self.distinct[number] for number in self.which.tolist()]

    def weights(self, rules: CellRules, options: TableOptions) -> Cells:
        """Which cells are edges for a problem, and their weights. Asks about unknown words."""
        known = self._meanings(rules, options)
        meanings = [known.get(value, value) for value in self.distinct]
        unknown = [number for number, meaning in enumerate(meanings) if isinstance(meaning, str)]
        if unknown:
            raise self._words_doubt(unknown, rules)
        read = read_cells(meanings, rules, lambda n: self.sheet.place(*self.position(n)))
        if options.marks == "cannot" and not rules.weighted:
            read = Cells(~read.is_edge, (~read.is_edge).astype(np.int64))
        return Cells(read.is_edge[self.which], read.values[self.which])

    def _meanings(self, rules: CellRules, options: TableOptions) -> dict[object, object]:
        stated: dict[object, object] = {}
        for word, meaning in options.values.items():
            number = number_in(word)
            stated[key_of(word) if number is None else number] = meaning
        known: dict[object, object] = dict.fromkeys(NO)
        if not rules.weighted:
            known.update(
                dict.fromkeys(YES if self._is_cross_a_yes(stated) else YES - CROSSES, True)
            )
        known.update({key_of(word): None for word in rules.no_edge if isinstance(word, str)})
        return known | stated

    def _is_cross_a_yes(self, stated: dict[object, object]) -> bool:
        """A cross may mean no where something else says yes, or where nothing else says no."""
        words = {value for value in self.distinct if isinstance(value, str)}
        numbers = set(self.distinct) - words
        if numbers - {0, 1} or words & TICKS or any(stated.get(word) for word in words - YES):
            return False
        return bool(words & NO) or not (words - CROSSES or 1 in numbers)

    def _words_doubt(self, unknown: list[int], rules: CellRules) -> InvalidRequestError:
        cells = [self.position(number) for number in unknown[:_MOST_WORDS]]
        for cell in cells:
            if is_error(self.sheet.value(*cell)):
                return formula_error(self.sheet, cell)
        words: dict[str, Candidate] = {}
        for cell in cells:
            word = text_of(self.sheet.value(*cell))[:200]
            words.setdefault(key_of(word), Candidate(f"First in {cell_name(*cell)}", {}, word))
        listed = ", ".join(quote(candidate.value) for candidate in words.values())
        question = f"What does {listed} mean?" if len(words) == 1 else f"What do {listed} mean?"
        why = "is no number" if rules.weighted else "could mean yes or no"
        reason = f"{self.sheet.shown(*cells[0])} {why}."
        return ask(self.sheet.place(*cells[0]), question, "values", list(words.values()), reason)


def read_values(
    sheet: Sheet, cells: Sequence[Cell], position: Callable[[int], Position], decimal: Mark | None
) -> Values:
    """`position` tells where the nth of the cells is."""
    if bool in set(map(type, cells)):  # As a key, True would be 1.
        cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in cells]
    numbering = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    which = np.fromiter(map(numbering.__getitem__, cells), np.int32, len(cells))

    def first(number: int) -> Position:
        return position(int(np.argmax(which == number)))

    parsed = list(map(_parsed, numbering))
    written = {n: value for n, value in enumerate(parsed) if isinstance(value, Written)}
    _check_currencies(sheet, written, first)
    mark = _decimal_mark(sheet, written, first, decimal)
    distinct = [_under(mark, value) if isinstance(value, Written) else value for value in parsed]
    return Values(sheet, distinct, which, first, mark)


def _decimal_mark(
    sheet: Sheet, written: dict[int, Written], first: Callable[[int], Position], stated: Mark | None
) -> Mark | None:
    """One number such as 2,5 settles what all those such as 1,200 mean."""
    proofs: dict[Mark, int] = {}
    open_numbers: dict[str, int] = {}
    for number, value in written.items():
        if value.point is None or value.comma is None:
            proofs.setdefault("comma" if value.point is None else "point", number)
        elif value.point != value.comma:
            open_numbers.setdefault(
                "point" if abs(value.point) < abs(value.comma) else "comma", number
            )
    if stated:
        for mark in proofs.keys() - {stated}:
            cell = first(proofs[mark])
            detail = f"{sheet.shown(*cell)} is no number with a decimal {stated}."
            raise InvalidRequestError.at(sheet.place(*cell), detail)
        return stated
    if len(proofs) == 1:
        return next(iter(proofs))
    if not open_numbers:
        return None
    if not proofs and "comma" not in open_numbers and sheet.usual_mark == "point":
        return "point"
    doubted = open_numbers["comma"] if "comma" in open_numbers else open_numbers["point"]
    cell, value = first(doubted), written[doubted]
    question = f"Is {sheet.shown(*cell)} {value.point} or {value.comma}?"
    meanings = {"point": f"It is {value.point}", "comma": f"It is {value.comma}"}
    raise doubt(sheet.place(*cell), question, "decimal", meanings)


def _check_currencies(
    sheet: Sheet, written: dict[int, Written], first: Callable[[int], Position]
) -> None:
    currencies: dict[str, int] = {}
    for number, value in written.items():
        if value.currency:
            currencies.setdefault(value.currency, number)
    if len(currencies) > 1:
        one, other = map(first, list(currencies.values())[:2])
        detail = f"{sheet.shown(*one)} and {sheet.shown(*other)} are in different currencies."
        raise InvalidRequestError.at(sheet.place(*other), detail)
