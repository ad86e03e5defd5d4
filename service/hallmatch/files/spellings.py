"""How a label is written in a cell, and which label a cell stands for when it comes back."""

import json
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import product

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.files.sheet import Cell, text_of
from hallmatch.files.time_text import clock_of, language_of, plain, read_text

_START = r"(?!-?[0-9]+(?:\.[0-9]+)?\Z)(?='*(?:\s*[-=+@＝＋－＠]|[\t\r\n]))"  # noqa: RUF001
_INNER = r"(?='*(?:[ \"]*[=+@]|[ \"]*-[^\s\d]))"
"""A spreadsheet that splits at semicolons or tabs can start a formula inside a quoted cell."""
_TO_ESCAPE = re.compile(rf"\A{_START}|(?<=[;\t\r\n]){_INNER}")
_ESCAPED = re.compile(rf"\A'{_START}|(?<=[;\t\r\n])'{_INNER}")
_LOST_IN_A_CELL = re.compile(r"[\x00-\x09\x0b-\x1f\xa0]|\A\s|\s\Z|\A\Z")
_NUMBER = re.compile(r"\d{1,15}([.,]\d{1,15})?")
_MOST_LABELS = 16_000
"""As in a report. Reading dates is too slow for many more."""


def escaped(text: str) -> str:
    """With apostrophes that keep a spreadsheet from running a CSV's text as a formula.

    Those that the text has in such a place get one more, so this can be undone.
    """
    return _TO_ESCAPE.sub("'", text)


def unescaped(text: str) -> str:
    return _ESCAPED.sub("", text)


def spelled(label: str) -> str:
    """In JSON's quotes, if a cell would lose a space or a control character of it."""
    if not _LOST_IN_A_CELL.search(label) and _unspelled(label) == label:
        return label
    return json.dumps(label, ensure_ascii=False).replace("\xa0", "\\u00a0")


def _unspelled(text: str) -> str:
    if text[:1] == text[-1:] == '"':
        with suppress(ValueError):
            return str(json.loads(text))
    return text


class Spellings:
    """The labels of one side, by the texts that stand for them."""

    def __init__(self, labels: list[Label], is_escaped: bool) -> None:
        self._is_escaped = is_escaped
        self._labels = set(labels)
        self._by_text = {str(label): label for label in labels}
        self._by_text |= {label: label for label in labels if isinstance(label, str)}

    def __contains__(self, cell: Cell) -> bool:
        return cell is not None and self.label(cell) in self._labels

    def label(self, cell: Cell) -> Label:
        """The label that a cell is, exactly or else once it is tidied. Failing that, its text."""
        if isinstance(cell, str):
            cell = unescaped(cell) if self._is_escaped else cell
            if cell in self._by_text:
                return self._by_text[cell]
        text = text_of(cell)
        return self._by_text.get(text, self._by_text.get(str(cell), text))

    def joined(self, parts: list[Cell]) -> Label | None:
        """The label that the cells of a grid's heading spell together. None if there are none."""
        texts = [
            _unspelled(unescaped(part) if self._is_escaped else part)
            if isinstance(part, str)
            else text_of(part)
            for part in parts
        ]
        exact, tidied = " ".join(texts), " ".join(map(text_of, texts))
        return self._by_text.get(exact, self._by_text.get(tidied, tidied)) if parts else None

    def restored(self, part: str, found: Iterable[Label]) -> dict[Label, Label]:
        """For each that a spreadsheet has respelled, as 01/03/2027 or as 7 for 007, the label."""
        unknown = [text for text in map(str, set(found) - self._labels) if re.search(r"\d", text)]
        if not unknown or max(len(unknown), len(self._labels)) > _MOST_LABELS:
            return {}
        known: dict[tuple[Hashable, bool], list[Label]] = defaultdict(list)
        for label, day_first in product(self._labels, (True, False)):
            known[_meaning(str(label), day_first), day_first].append(label)
        readings = [
            {
                text: labels[0]
                for text in unknown
                if (meaning := _meaning(text, day_first)) is not None
                and len(labels := known[meaning, day_first]) == 1
            }
            for day_first in (True, False)
        ]
        fewer, more = sorted(readings, key=len)
        if len(fewer) == len(more) and fewer != more:
            text = min(text for text in fewer | more if fewer.get(text) != more.get(text))
            detail = (
                f"The date {quote(text)} in {part} could have its day or its month first. "
                "Write it as the graph does, or send the workbook and not a CSV."
            )
            raise InvalidRequestError.at(f"/{part}", detail)
        return dict(more.items())


def _meaning(text: str, day_first: bool) -> Hashable:
    """What a number, a date or a time is however it is spelled. None for any other text."""
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    text = plain(text)
    said = read_text(text, language_of([text]))
    if said.month is None and not said.clocks:
        return None
    clocks = tuple(map(clock_of, said.clocks))
    order = "day-first" if day_first else "month-first"
    return said.year, said.month_and_day(order), said.weekday, clocks, said.rest
