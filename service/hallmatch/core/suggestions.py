"""Suggestions ("Did you mean ...?") for misspelled names and labels."""

import difflib
from collections.abc import Iterable, Iterator
from functools import cached_property

from hallmatch.core.errors import MAX_REPORTED
from hallmatch.core.forms.cautions import folded
from hallmatch.core.graph import Label
from hallmatch.core.quoting import quote

_OPPOSITES = (("min", "max"), ("left", "right"))
_MOST_NAMES = 15
_MOST_COMPARED = 20_000
"""Pairs of labels. Each takes some microseconds."""


def suggest_name(name: object, known: Iterable[str]) -> str:
    """A sentence about the nearest of a few known names. It never suggests the opposite."""
    names, text = list(known), str(name)[:40].strip().lower()
    if all(f"{side}_{text}" in names for side in ("left", "right")):
        return f'Did you mean "left_{text}" or "right_{text}"?'
    alike = [other for other in names if not _are_opposites(text, other)]
    nearest = difflib.get_close_matches(text, alike, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean {quote(nearest[0])}?"
    if len(names) <= _MOST_NAMES:
        return f"Use: {', '.join(names)}."
    return f"All {len(names)} are in openapi.yaml, and at /docs."


def _are_opposites(one: str, other: str) -> bool:
    return any(
        word in one and word not in other and opposite in other
        for pair in _OPPOSITES
        for word, opposite in (pair, pair[::-1])
    )


def near_misses(labels: list[Label], known: list[Label]) -> Iterator[tuple[Label, Label]]:
    """Labels that look like a slip of the pen for a known one. Other digits make another label."""
    by_digits: dict[str, dict[str, Label]] = {}
    for label in known[:_MOST_COMPARED]:
        by_digits.setdefault(_digits(label), {})[_normalized(label)[:40]] = label
    for label in labels[: min(_MOST_COMPARED // (len(known) + 1) + 1, MAX_REPORTED)]:
        alike = by_digits.get(_digits(label), {})
        for nearest in difflib.get_close_matches(_normalized(label)[:40], alike, n=1, cutoff=0.74):
            yield label, alike[nearest]


def _digits(label: Label) -> str:
    return "".join(filter(str.isdecimal, _normalized(label)[:40]))


class LabelSuggester:
    """Finds listed labels that differ only in case, spaces, Unicode form or type."""

    def __init__(self, labels: list[Label], list_name: str) -> None:
        self._labels = labels
        self._list_name = list_name

    def missing(self, label: Label) -> str:
        return f"{quote(label)} is not in {self._list_name}.{self.hint(label)}"

    def hint(self, label: Label) -> str:
        twin = self._by_normalized.get(_normalized(label))
        return "" if twin is None else f" Did you mean {quote(twin)}?"

    @cached_property
    def _by_normalized(self) -> dict[str, Label]:
        return {_normalized(label): label for label in reversed(self._labels)}


def _normalized(label: Label) -> str:
    text = label if isinstance(label, str) else quote(label)
    return "".join(folded(text).split())
