"""What a report's grid says, for both its writer and its reader.

A row and a column of loads cross in a cell that counts the pairs. Headings and names are found
from there, by position and not by their words, so no label is reserved.
"""

import re
from typing import NamedTuple

from hallmatch.core.sentences import count
from hallmatch.files.sheet import Cell, key_of
from hallmatch.files.spellings import unescaped
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.vocabulary import NO, YES

ANSWER_SHEET, GRID_SHEET = "Answer", "Plan"
LOADS, DOWN, ACROSS = "Planned", "↓", "→"
"""These head the loads, beside each row of headings and under each column of names."""
MARK = "x"
KEY, ANY_NUMBER = "Key: A planned cell says ", "a number"

_CROSSING = re.compile(r"[\d,]+ (pair|unit)s? (in all|altogether)")
_CHANGE = re.compile(r"\s*\((new|dropped|was \d+|dropped \d+)\)", re.IGNORECASE)
_PLAIN_MARK = re.compile(r"\d+(st|nd|rd|th)|yes \(.*|[^\w\s?]", re.DOTALL)


class Form(NamedTuple):
    has_amounts: bool
    """Whether a number in a cell is an amount, and not the input's own word for a pair."""
    row_side: int

    def crossing(self, size: int) -> str:
        noun = "unit" if self.has_amounts else "pair"
        return f"{count(size, noun)} {'altogether' if self.row_side else 'in all'}"


def form_in(value: Cell) -> Form | None:
    found = _CROSSING.fullmatch(value) if isinstance(value, str) else None
    return Form(found[1] == "unit", int(found[2] == "altogether")) if found else None


def as_mark(word: str) -> str:
    """The input's own word for a pair, unless it would be read back as none."""
    if _CHANGE.search(word) or amount_in(word, False, f'{ANY_NUMBER} "{key_of(word)}"') != 1:
        return f"Yes ({word})" if word else "Yes"
    return word


def amount_in(value: Cell, has_amounts: bool, key: str, is_escaped: bool = False) -> int | None:
    """What a cell plans, or None if that is unclear."""
    if isinstance(value, str):
        value = _CHANGE.sub("", unescaped(value) if is_escaped else value)
    number, word = number_in(value), key_of(value)
    if number == 0 or word in NO:
        return 0
    if number is not None and has_amounts:
        return int(number) if number > 0 and number % 1 == 0 else None
    if number is not None:
        return 1 if number == 1 or ANY_NUMBER in key else None
    if word in YES or has_amounts:
        return 1 if word in YES else None
    return 1 if _PLAIN_MARK.fullmatch(word) or f'"{word}"' in key else None
