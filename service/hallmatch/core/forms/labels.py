"""Validating, numbering and comparing labels that are Python values."""

import numbers
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from msgspec import Raw

from hallmatch.core.errors import InvalidRequestError, Mistake, quote
from hallmatch.core.graph import NO_VERTICES, NONE, Ints, Label
from hallmatch.core.limits import Limits
from hallmatch.core.request import Caution

Place: TypeAlias = Callable[[int], str]
"""The JSON Pointer of a sequence's nth value."""

SMALLEST_INTEGER, LARGEST_INTEGER = -(2**63), 2**63 - 1

_MOST_COMPARED = 10_000
"""More labels than this come from a program, and comparing them would slow large requests."""


class Column(NamedTuple):
    """A dictionary-encoded sequence of labels: the nth is labels[numbers[n]]."""

    labels: list[Label]
    """Distinct, in order of first appearance."""
    numbers: Ints

    def place_of_label(self, place: Place) -> Place:
        """Where each distinct label first appears."""
        return lambda number: place(int(np.argmax(self.numbers == number)))


class LabelIndex:
    """Finds the positions of labels in a list of distinct ones."""

    def __init__(self, labels: list[Label]) -> None:
        self.labels = labels

    @cached_property
    def numbers(self) -> dict[Label, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    @cached_property
    def _spelled(self) -> "LabelIndex":
        return LabelIndex(list(map(str, self.labels)))

    def find(self, labels: Sequence[Label]) -> Ints:
        """Their numbers, or NONE."""
        if not labels:
            return NO_VERTICES
        return np.fromiter(map(self.numbers.get, labels, repeat(NONE)), np.int32, len(labels))

    def find_spelled(self, labels: Sequence[Label]) -> Ints:
        """Likewise, where 7 may have become "7", as it does in the key of an object."""
        numbers = self.find(labels)
        is_missing = numbers == NONE
        if is_missing.any():
            numbers[is_missing] = self._spelled.find(list(map(str, labels)))[is_missing]
        return numbers


def number_labels(labels: Sequence[Label]) -> Column:
    index = LabelIndex(list(dict.fromkeys(labels)))
    return Column(index.labels, index.find(labels))


def index_labels(labels: list[Label]) -> dict[Label, int]:
    return LabelIndex(labels).numbers


def read_labels(values: list[Any], place: Place) -> list[Label]:
    """The values as plain strings and integers."""
    if set(map(type, values)) <= {str, int}:
        return values
    return _converted(values, np.arange(len(values), dtype=np.int32), place)


def read_column(values: list[Any], numbers: Ints, place: Place) -> Column:
    """A Column for the sequence values[numbers], merging values that are the same label."""
    labels = _converted(values, numbers, place)
    if len(set(labels)) == len(labels):
        return Column(labels, numbers)
    merged = number_labels(labels)
    return Column(merged.labels, merged.numbers[numbers])


def _converted(values: list[Any], numbers: Ints, place: Place) -> list[Label]:
    labels: list[Any] = [v if type(v) is str or type(v) is int else _as_label(v) for v in values]
    if any(label is None for label in labels):
        is_wrong = np.array([label is None for label in labels])
        InvalidRequestError.raise_for(
            Mistake(
                place(n), f"A label is a string or an integer, not {quote(values[numbers[n]])}."
            )
            for n in map(int, np.flatnonzero(is_wrong[numbers]))
        )
    return labels


def _as_label(value: Any) -> Label | None:
    """None if it is refused. Most hashable values pass, for the library."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bool | np.bool_):
        return None
    if isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    if isinstance(value, float | np.floating | Raw):  # Usually a weight in the wrong place.
        return None
    try:
        hash(value)
        return None if value != value else value  # As pandas' NaT is.
    except TypeError:
        return None


def by_type(labels: list[Label]) -> tuple[list[str], list[int]]:
    """The strings and the integers among some labels. The library allows other types too."""
    with suppress(TypeError):
        "".join(cast(list[str], labels))  # The fastest test that all are strings.
        return cast(list[str], labels), []
    if set(map(type, labels)) == {int}:
        return [], cast(list[int], labels)
    texts = [label for label in labels if isinstance(label, str)]
    return texts, [label for label in labels if isinstance(label, int)]


def check_side(labels: list[Label], place: Place, limits: Limits) -> None:
    """Refuse distinct labels of one side that are too large or cannot be told apart."""
    texts, integers = by_type(labels)
    if texts and max(map(len, texts)) > limits.max_label_length:
        where = place(labels.index(max(texts, key=len)))
        raise limits.exceeded("max_label_length", "A label has more than {} characters", where)
    if integers and (min(integers) < SMALLEST_INTEGER or max(integers) > LARGEST_INTEGER):
        InvalidRequestError.raise_for(
            Mistake(place(index), f"{quote(label)} is outside signed 64 bits. Send it as a string.")
            for index, label in enumerate(labels)
            if isinstance(label, int) and not SMALLEST_INTEGER <= label <= LARGEST_INTEGER
        )
    if texts and integers:
        spellings = [str(label) if isinstance(label, int) else label for label in labels]
        advice = "are used, which is ambiguous. Keep to one type."
        InvalidRequestError.raise_for(
            Mistake(place(index), f'Both {labels[index]} and "{labels[index]}" {advice}')
            for index, _ in _repeats(spellings)
        )


def check_distinct(labels: list[Label], place: Place) -> None:
    if len(set(labels)) < len(labels):
        InvalidRequestError.raise_for(
            Mistake(
                place(index), f"{quote(labels[index])} is repeated: it is at {place(first)} too."
            )
            for index, first in _repeats(labels)
        )


def _repeats(labels: Sequence[Label]) -> Iterator[tuple[int, int]]:
    """The position of each label that came before, and that of its first appearance."""
    first: dict[Label, int] = {}
    for index, label in enumerate(labels):
        if first.setdefault(label, index) != index:
            yield index, first[label]


def similar_on_either_side(left: list[Label], right: list[Label]) -> Iterator[Caution]:
    yield from similar_labels(left, "on the left")
    yield from similar_labels(right, "on the right")


def similar_labels(labels: list[Label], where: str, noun: str = "vertices") -> Iterator[Caution]:
    """Warn of the first two labels that differ only in case, surrounding space or Unicode form."""
    if len(labels) > _MOST_COMPARED:
        return
    texts, _ = by_type(labels)
    if _are_plainly_distinct(texts):
        return
    first: dict[str, str] = {}
    for label in texts:
        twin = first.setdefault(folded(label), label)
        if twin != label:
            yield Caution(
                "similar_labels",
                f"{quote(twin)} and {quote(label)} are two {noun} {where}, but differ only in "
                "case, surrounding space or Unicode form. If they are one, spell them alike.",
            )
            return


def _are_plainly_distinct(texts: list[str]) -> bool:
    """Settles the usual cases without a call of Python code for each label."""
    joined = "".join(texts)
    if not joined.isascii():
        return False
    has_one_case = joined in (joined.lower(), joined.upper())
    if has_one_case and joined.split(maxsplit=1) == [joined]:
        return True
    return len(set(map(str.lower, map(str.strip, texts)))) == len(texts)


def folded(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).strip().casefold()
