"""Validating, numbering, comparing and drawing labels that are Python values."""

import numbers
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from hashlib import sha256
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from msgspec import Raw

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.graph import NO_VERTICES, NONE, Ints, Label
from hallmatch.core.limits import Limits
from hallmatch.core.request import Caution

Place: TypeAlias = Callable[[int], str]
"""The JSON Pointer of a sequence's nth value."""

SMALLEST_INTEGER, LARGEST_INTEGER = -(2**63), 2**63 - 1

_MOST_COMPARED = 10_000
"""More labels than this come from a program, and comparing them would slow large requests."""
_LONGEST_SLIP = 3
_MOST_SUSPECT_LETTERS, _MOST_KNOWN_LETTERS = 300_000, 5_000_000
"""For the search for slips, in which each letter takes about a microsecond."""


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

    def find_keys(self, keys: list[Label], field: str, list_name: str) -> Ints:
        """Likewise, for the keys of a field. Refuses any that is not in this list."""
        numbers = self.find_spelled(keys)
        InvalidRequestError.raise_for(
            Mistake(pointer(field, keys[row]), self.missing(keys[row], list_name))
            for row in np.flatnonzero(numbers == NONE)
        )
        return numbers

    def missing(self, label: Label, list_name: str) -> str:
        """The sentences for a label that is not in this list, which a request calls `list_name`."""
        return f"{quote(label)} is not in {list_name}.{self.hint(label)}"

    def unknown(self, label: Label, noun: str) -> str:
        """Likewise, for a label in an answer."""
        return f"{quote(label)} is not a {noun} of the request.{self.hint(label)}"

    def hint(self, label: Label) -> str:
        """A question about the label that differs only in case, spaces or type, if there is one."""
        twin = self._by_letters.get(_letters(label))
        return "" if twin is None else f" Did you mean {quote(twin)}?"

    @cached_property
    def _by_letters(self) -> dict[str, Label]:
        return {_letters(label): label for label in reversed(self.labels)}


def number_labels(labels: Sequence[Label]) -> Column:
    index = LabelIndex(list(dict.fromkeys(labels)))
    return Column(index.labels, index.find(labels))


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
    try:
        "".join(cast(list[str], labels))  # The fastest test that all are strings.
        return cast(list[str], labels), []
    except TypeError:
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


def _letters(label: Label) -> str:
    """A label's text without case or spaces."""
    return "".join(folded(label if isinstance(label, str) else quote(label)).split())


def _digits(text: str) -> str:
    return "".join(filter(str.isdecimal, text)).lstrip("0")


def find_slips(
    suspects: Iterable[Label], known: Iterable[Label], likeness: float = 0.74
) -> dict[Label, Label]:
    """Each suspect that looks like a slip of the pen for a known label, with the likest of those.

    Two labels are alike if they have the same digits, and are equal once each has lost a run of up
    to three letters, and what is left is at least the share `likeness` of the two. So 0.74 allows
    one wrong letter in four. The remainders are looked up and no pairs are compared, so the time
    is linear. If there are too many labels even so, the request is refused.
    """
    texts = {label: _letters(label) for label in suspects}
    if not texts:
        return {}
    rivals = _sharing_digits({label: _letters(label) for label in known}, texts)
    texts = _sharing_digits(texts, rivals)
    if (
        sum(map(len, texts.values())) > _MOST_SUSPECT_LETTERS
        or sum(map(len, rivals.values())) > _MOST_KNOWN_LETTERS
    ):
        detail = "There are too many labels to tell whether some are misspelled."
        raise InvalidRequestError.at("", f"{detail} List every vertex of their side.")

    # Of the known labels that leave the same remainder, the shortest is the likest.
    wanted = {key for text in texts.values() for key, _ in _remainders(text)}
    shortest: dict[int, Label] = {}
    for label in sorted(rivals, key=lambda label: len(rivals[label])):
        for key, _ in _remainders(rivals[label]):
            if key in wanted:
                shortest.setdefault(key, label)

    slips = {}
    for label, text in texts.items():
        best = 0.0
        for key, length in _remainders(text):
            if key in shortest:
                both = len(text) + len(rivals[shortest[key]])
                share = 2 * length / both if both else 1.0
                if share >= likeness and share > best:
                    slips[label], best = shortest[key], share
    return slips


def _sharing_digits(texts: dict[Label, str], others: dict[Label, str]) -> dict[Label, str]:
    digits = set(map(_digits, others.values()))
    return {label: text for label, text in texts.items() if _digits(text) in digits}


def _remainders(text: str) -> Iterator[tuple[int, int]]:
    """The hash and the length of a text, and of all that is left of it by one short deletion."""
    digits = _digits(text)
    yield hash((digits, text)), len(text)
    for lost in range(1, _LONGEST_SLIP + 1):
        for begin in range(len(text) - lost + 1):
            yield hash((digits, text[:begin] + text[begin + lost :])), len(text) - lost


def draw_order(seed: str, labels: list[Label]) -> Ints:
    """The positions of the labels, from the first in a fair draw to the last.

    A label's ticket is the SHA-256 of SEED:LABEL in UTF-8, as `printf 7:ann | sha256sum` prints it.
    The lower ticket comes first. So anyone can check the draw, and the given order changes nothing.
    """
    after_seed = sha256(f"{seed}:".encode())  # A long seed is hashed once, not for each label.
    tickets = []
    for label in labels:
        ticket = after_seed.copy()
        ticket.update(str(label).encode())
        tickets.append(ticket.digest())
    return np.argsort(np.array(tickets, "S32")).astype(np.int32)
