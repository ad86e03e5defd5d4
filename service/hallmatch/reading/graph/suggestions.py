"""Suggestions ("Did you mean ...?") for misspelled names and labels."""

import difflib
from collections.abc import Iterable
from functools import cached_property

from hallmatch.common.quoting import quote
from hallmatch.model.graph import Label
from hallmatch.reading.graph.cautions import folded


def suggest_name(name: object, known: Iterable[str]) -> str:
    """A sentence about the nearest of a few known names."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name)[:40].strip().lower(), names, n=1, cutoff=0.6)
    return f"Did you mean {quote(nearest[0])}?" if nearest else f"Use: {', '.join(names)}."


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
