"""JSON, decoded a piece at a time and with nothing dropped or rounded.

msgspec checks the syntax of the whole body and cuts it into Raw pieces without building their
values. A field then either reads its piece directly, or has it decoded here.
"""

import decimal
import json
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError, TooLargeError, pointer
from hallmatch.common.limits import MAX_NESTING, Limits
from hallmatch.common.quoting import quote
from hallmatch.reading.json.encoding import Text, to_utf8
from hallmatch.reading.json.syntax import syntax_error
from hallmatch.reading.json.tokens import outline

_MAX_FIELDS = 64
_TOO_DEEP = f"Lists and objects are nested more than {MAX_NESTING} deep, the fixed nesting limit."


class _Key:
    """Equal only to itself, so that a dict keeps both of two equal keys."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name


class _Rounded(float):
    """A number such as 1.00000000000000000001, whose float is a whole number but is not its value.

    As a label, and among integer weights, it counts as what was written.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        try:
            self._exact = decimal.Decimal(text)
        except decimal.InvalidOperation:  # Only whether it is 0 survives so small an exponent.
            self._exact = decimal.Decimal("0.5" if float(text.lower().partition("e")[0]) else 0)

    def is_integer(self) -> bool:
        return self._exact == int(self._exact)

    def __int__(self) -> int:
        return int(self._exact)

    def __bool__(self) -> bool:
        return bool(self._exact)

    def __str__(self) -> str:
        return self._text


def read_body(body: Text) -> dict[str, Raw]:
    """The fields of the JSON object that a request's body holds."""
    text = to_utf8(body)
    try:
        try:
            return members(text)
        except InvalidRequestError:
            split(text, Raw)  # Bad syntax further on comes first.
            raise
    except msgspec.DecodeError as error:
        raise syntax_error(text, error) from None


def members(text: Text | Raw) -> dict[str, Raw]:
    """The fields of one object, undecoded."""
    names: set[str] = set()

    def make_key(_: type, name: str) -> _Key:
        if name in names:
            raise _Refusal(_repeated_key(name))
        if len(names) == _MAX_FIELDS:
            raise _Refusal(InvalidRequestError.at("", "This object has far too many fields."))
        names.add(name)
        return _Key(name)

    try:
        fields: _Members = split(text, _Members, make_key)
    except _Refusal as refusal:
        raise refusal.args[0] from None
    except msgspec.ValidationError:
        raise InvalidRequestError.at("", "Expected a JSON object, in curly braces.") from None
    return {key.name: value for key, value in fields.items()}


def split(text: Text | Raw, shape: Any, make_key: Any = None) -> Any:
    """Check the syntax, and cut the text into the Raw pieces that `shape` has."""
    try:
        return msgspec.json.decode(text, type=shape, dec_hook=make_key)
    except RecursionError:
        raise TooLargeError.at("", _TOO_DEEP) from None


_Members = dict[_Key, Raw]


class _Refusal(Exception):  # noqa: N818
    """Carries an error through msgspec, which would rewrite a ValueError."""


def decode(value: Any, limits: Limits, *path: str | int) -> Any:
    """The Python value of a Raw piece found at path. Anything else is passed through."""
    if not isinstance(value, Raw):
        return value
    if len(value) > MAX_NESTING:
        _check_size(value, limits, pointer(*path))
    text = str(value, "utf-8")
    try:
        try:
            return _DECODER.decode(text)
        except _Refusal:
            raise _find_repeated_key(_PAIRS_DECODER.decode(text)).nest(*path) from None
    except InvalidRequestError:
        raise
    except ValueError:  # The syntax is known to be good, so this is Python's cap on integers.
        raise InvalidRequestError.at(pointer(*path), "A number has thousands of digits.") from None


def _check_size(piece: Raw, limits: Limits, place: str) -> None:
    """Decoded values take many times the room of their text, so count them first."""
    shape = outline(piece)
    if shape.depth > MAX_NESTING:
        raise TooLargeError.at(place, _TOO_DEEP)
    rows = max(limits.max_edges, limits.max_vertices)
    if shape.containers > 2 * rows + _MAX_FIELDS or shape.values > 8 * rows + _MAX_FIELDS:
        raise limits.exceeded("max_edges", "This holds more values than {} edges could need", place)


def _read_fraction(text: str) -> int | float:
    """3.0 and 3e2 are integers, and are read exactly."""
    number = float(text)
    if not number.is_integer() or abs(number) > 2**64:
        return number
    if len(text) < 17 and text.endswith(".0"):  # The usual case, and too short to be rounded.
        return int(number)
    written = _Rounded(text)
    return int(number) if abs(number) < 2**53 and written.is_integer() else written


def _make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    built = dict(pairs)
    if len(built) < len(pairs):
        raise _Refusal
    return built


_DECODER = json.JSONDecoder(parse_float=_read_fraction, object_pairs_hook=_make_object)
_PAIRS_DECODER = json.JSONDecoder(object_pairs_hook=tuple)


def _find_repeated_key(document: Any) -> InvalidRequestError:
    """`document` has tuples of pairs for objects, and is known to repeat a key."""
    stack = [("", _children(document), set[str | int]())]
    while True:
        place, children, seen = stack[-1]
        for key, child in children:
            if key in seen:
                return InvalidRequestError.at(place + pointer(key), _repeated_key(key).detail)
            if isinstance(key, str):
                seen.add(key)
            if isinstance(child, list | tuple):
                stack.append((place + pointer(key), _children(child), set()))
                break
        else:
            stack.pop()


def _children(container: Any) -> Iterator[tuple[Any, Any]]:
    return iter(container) if isinstance(container, tuple) else enumerate(container)


def _repeated_key(name: str) -> InvalidRequestError:
    detail = f"The key {quote(name)} is repeated in this object. Merge its values under one key."
    return InvalidRequestError.at(pointer(name), detail)
