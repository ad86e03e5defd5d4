"""The English of summaries and hints: counts, lists of labels, and "Did you mean ...?"."""

import difflib
import re
from collections.abc import Iterable
from decimal import Context
from typing import NamedTuple

from hallmatch.core.errors import quote
from hallmatch.core.graph import Label

_PLAIN = re.compile(r"\w([\w .:/@-]{0,38}\w)?")
_MOST_LISTED = 5
_PLURALS = {"vertex": "vertices"}

_OPPOSITES = (("min", "max"), ("left", "right"))
_MOST_NAMES = 15


class Wording(NamedTuple):
    """How sentences speak of a graph: as its request does, or with nouns for people."""

    nouns: tuple[str, str] | None = None

    def side(self, side: int) -> str:
        """What stands before a label, as in: left "ann"."""
        return (self.nouns or ("left", "right"))[side]

    def vertex(self, side: int) -> str:
        return (self.nouns or ("left vertex", "right vertex"))[side]

    def pair(self, left: object, right: object) -> str:
        form = "{} – {}" if self.nouns else "[{}, {}]"
        return form.format(quote(left), quote(right))

    @property
    def edge(self) -> str:
        """What a pair is or is not."""
        return "on offer" if self.nouns else "an edge"

    def field(self, name: str) -> str:
        """A remark that names the request's field, which people never see."""
        return "" if self.nouns else f" ({name})"


def count(number: int, noun: str) -> str:
    """count(2, "left vertex") is "2 left vertices"."""
    if number == 1:
        return f"1 {noun}"
    *adjectives, last = noun.split()
    return " ".join([f"{number:,}", *adjectives, _PLURALS.get(last, last + "s")])


def amount(number: int | float) -> str:
    """A number with separators, and with twelve digits unless it is an integer of usual size."""
    if not isinstance(number, int):
        return f"{number:,.12g}"
    if abs(number) < 10**24:
        return f"{number:,}"
    return f"{Context(prec=12).create_decimal(number).normalize():g}"  # A float could overflow.


def mention(label: Label) -> str:
    """A label, in quotes only if it would not read well without."""
    is_plain = isinstance(label, str) and _PLAIN.fullmatch(label)
    return str(label) if is_plain or isinstance(label, int) else quote(label)


def listing(labels: list[Label]) -> str:
    words = [mention(label) for label in labels[:_MOST_LISTED]]
    if len(labels) > _MOST_LISTED:
        words[-1] = f"{len(labels) - _MOST_LISTED + 1:,} others"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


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
