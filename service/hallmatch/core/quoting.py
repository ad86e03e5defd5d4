"""Showing a caller's values in messages: on one line, cut short, and with their type visible."""

import json
from collections.abc import Mapping

_LONGEST = 60


def quote(value: object) -> str:
    """A value as JSON would write it, so that 1 and "1" look different."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list):
        return "a list"
    if isinstance(value, str):
        shown = printable(json.dumps(value[:_LONGEST], ensure_ascii=False))
        return shown if len(value) <= _LONGEST else shown[:-1] + '…"'
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int) and abs(value) >= 10**_LONGEST:
        return "a huge integer"
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def printable(text: str) -> str:
    """Escape every character that could start a new line or control a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
