"""How labels and pairs are written in cells, and what those stand for when they come back.

In a report's grid, a row and a column of loads cross in a cell that counts the pairs. Headings and
names are found from there, by position and not by their words, so no label is reserved.
"""

import json
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.core.sentences import count
from hallmatch.files.sheet import Cell, key_of, text_of
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.vocabulary import NO, YES
from hallmatch.files.time_text import clock_of, language_of, plain, read_text

ANSWER_SHEET, GRID_SHEET = "Answer", "Plan"
LOADS, DOWN, ACROSS = "Planned", "↓", "→"
"""These head the loads, beside each row of headings and under each column of names."""
MARK, KEY, ANY_NUMBER = "x", "Key: A planned cell says ", "a number"
CROSSING = re.compile(r"[\d,]+ (pair|unit)s? (in all|altogether)")
_CHANGE = re.compile(r"\s*\((new|dropped|was \d+|dropped \d+)\)", re.IGNORECASE)
_PLAIN_MARK = re.compile(r"\d+(st|nd|rd|th)|yes \(.*|[^\w\s?]", re.DOTALL)

_START = r"(?!-?[0-9]+(?:\.[0-9]+)?\Z)(?='*(?:\s*[-=+@＝＋－＠]|[\t\r\n]))"  # noqa: RUF001
_INNER = r"(?='*(?:[ \"]*[=+@]|[ \"]*-[^\s\d]))"
"""A spreadsheet that splits at semicolons or tabs can start a formula inside a quoted cell."""
_TO_ESCAPE = re.compile(rf"\A{_START}|(?<=[;\t\r\n]){_INNER}")
_ESCAPED = re.compile(rf"\A'{_START}|(?<=[;\t\r\n])'{_INNER}")
_LOST_IN_A_CELL = re.compile(r"[\x00-\x09\x0b-\x1f\xa0]|\A\s|\s\Z|\A\Z")
_MOST_LABELS = 16_000
"""As in a report. Reading dates is too slow for many more."""


class Form(NamedTuple):
    """What a report's crossing says about its grid."""

    has_amounts: bool
    """Whether a number in a cell is an amount, and not the input's own word for a pair."""
    row_side: int

    def crossing(self, size: int) -> str:
        noun = "unit" if self.has_amounts else "pair"
        return f"{count(size, noun)} {'altogether' if self.row_side else 'in all'}"

    @classmethod
    def of(cls, crossing: str) -> "Form":
        return cls("unit" in crossing, int("altogether" in crossing))


def as_mark(word: str) -> str:
    """The input's own word for a pair, unless it would be read back as none."""
    if _CHANGE.search(word) or amount_in(word, False, f'{ANY_NUMBER} "{key_of(word)}"') != 1:
        return f"Yes ({word})" if word else "Yes"
    return word


def amount_in(value: Cell, has_amounts: bool, key: str) -> int | None:
    """What a cell of a report with this key plans, or None if that is unclear."""
    if isinstance(value, str):
        value = _CHANGE.sub("", value)
    number, word = number_in(value), key_of(value)
    if number == 0 or word in NO:
        return 0
    if number is not None and has_amounts:
        return int(number) if number > 0 and number % 1 == 0 else None
    if number is not None:
        return 1 if number == 1 or ANY_NUMBER in key else None
    is_listed = _PLAIN_MARK.fullmatch(word) or f'"{word}"' in key
    return 1 if word in YES or (is_listed and not has_amounts) else None


def escaped(text: str) -> str:
    """With apostrophes that keep a spreadsheet from running a CSV's text as a formula.

    Those that the text has in such a place get one more, so this can be undone.
    """
    return _TO_ESCAPE.sub("'", text)


def unescaped(text: str) -> str:
    return _ESCAPED.sub("", text)


def spelled(label: str) -> str:
    """For a grid: in JSON's quotes, if a cell would lose a space or a control character of it."""
    if not _LOST_IN_A_CELL.search(label) and unspelled(label) == label:
        return label
    return json.dumps(label, ensure_ascii=False).replace("\xa0", "\\u00a0")


def unspelled(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell[:1] == cell[-1:] == '"':
        with suppress(ValueError):
            return str(json.loads(cell))
    return cell


class Spellings:
    """The labels of one side, by the texts that stand for them."""

    def __init__(self, labels: list[Label]) -> None:
        self._labels = set(labels)
        self._by_text = {str(label): label for label in labels}
        self._by_text |= {label: label for label in labels if isinstance(label, str)}

    def __contains__(self, cell: Cell) -> bool:
        return cell is not None and self.label(cell) in self._labels

    def label(self, *cells: Cell) -> Label:
        """The one that some cells spell, exactly or once they are tidied. Or else their text."""
        exact = " ".join(map(str, cells))
        if exact in self._by_text and isinstance(cells[0], str):
            return self._by_text[exact]
        tidied = " ".join(map(text_of, cells))
        return self._by_text.get(tidied, self._by_text.get(exact, tidied))

    def restored(self, part: str, found: Iterable[Label]) -> dict[Label, Label]:
        """For each that a spreadsheet has respelled, as 01/03/2027 or as 7 for 007, the label."""
        unknown = [text for text in map(str, set(found) - self._labels) if re.search(r"\d", text)]
        if not unknown or max(len(unknown), len(self._labels)) > _MOST_LABELS:
            return {}
        readings = [self._respelled(unknown, order) for order in ("day-first", "month-first")]
        fewer, more = sorted(readings, key=len)
        if len(fewer) == len(more) and fewer != more:
            text = min(text for text in fewer | more if fewer.get(text) != more.get(text))
            detail = (
                f"The date {quote(text)} in {part} could have its day or its month first. "
                "Write it as the graph does, or send the workbook and not a CSV."
            )
            raise InvalidRequestError.at(f"/{part}", detail)
        return dict(more.items())

    def _respelled(self, texts: list[str], order: str) -> dict[str, Label]:
        known: dict[Hashable, list[Label]] = defaultdict(list)
        for label in self._labels:
            known[_meaning(str(label), order)].append(label)
        alike = {text: known[_meaning(text, order)] for text in texts}
        return {text: labels[0] for text, labels in alike.items() if len(labels) == 1}


def _meaning(text: str, order: str) -> Hashable:
    """What a number, a date or a time is, however it is spelled. Any other text means itself."""
    if re.fullmatch(r"\d{1,15}([.,]\d{1,15})?", text):
        return float(text.replace(",", "."))
    said = read_text(plain(text), language_of([plain(text)]))
    if said.month is None and not said.clocks:
        return text
    clocks = tuple(map(clock_of, said.clocks))
    return said.year, said.month_and_day(order), said.weekday, clocks, said.zone, said.rest
