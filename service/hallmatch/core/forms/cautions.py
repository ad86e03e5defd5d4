"""Warnings about input that is valid, but may not mean what its sender thinks."""

import unicodedata
from collections.abc import Iterator

from hallmatch.core.forms.labels import by_type
from hallmatch.core.graph import Label
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution

_MOST_COMPARED = 10_000
"""More labels than this come from a program, and comparing them would slow large requests."""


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
