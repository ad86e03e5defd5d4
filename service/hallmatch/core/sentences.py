"""Helpers that write the English of summaries."""

import re
from decimal import Context

from hallmatch.core.graph import Label
from hallmatch.core.quoting import quote
from hallmatch.core.result import HallCertificate, stored

_PLAIN = re.compile(r"\w([\w .:/@-]{0,38}\w)?")
_MOST_LISTED = 5
_PLURALS = {"vertex": "vertices"}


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


def explain_hall_violation(certificate: HallCertificate) -> str:
    group, neighbors = listing(stored(certificate, "left")), stored(certificate, "neighbors")
    if neighbors:
        shortage = count(len(neighbors), "neighbor")
        reason = f"{group} have only {shortage} between them ({listing(neighbors)})"
    else:
        reason = f"{group} has no neighbors"
    return f"No matching covers the left side: {reason}."
