"""Apostrophes that keep a spreadsheet from running a CSV's text as a formula."""

import re

_START = r"(?!-?[0-9]+(?:\.[0-9]+)?\Z)(?='*(?:\s*[-=+@＝＋－＠]|[\t\r\n]))"  # noqa: RUF001
_INNER = r"(?='*(?:[ \"]*[=+@]|[ \"]*-[^\s\d]))"
"""A spreadsheet that splits at semicolons or tabs can start a formula inside a quoted cell."""
_TO_ESCAPE = re.compile(rf"\A{_START}|(?<=[;\t\r\n]){_INNER}")
_ESCAPED = re.compile(rf"\A'{_START}|(?<=[;\t\r\n])'{_INNER}")


def escaped(text: str) -> str:
    """Apostrophes that the text has in such a place get one more, so this can be undone."""
    return _TO_ESCAPE.sub("'", text)


def unescaped(text: str) -> str:
    return _ESCAPED.sub("", text)
