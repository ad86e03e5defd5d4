"""Options that come as text: form fields, query parameters and flags."""

import csv
import re
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import DecodeError, Raw

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.fields import (
    Choice,
    ColumnName,
    ColumnNames,
    Flag,
    FlagOrLabels,
    PerVertex,
    Text,
)
from hallmatch.core.graph_schema import NoEdge
from hallmatch.core.json.document import decode, split, syntax_error
from hallmatch.core.limits import Limits
from hallmatch.files.options import Delimiter

_JSON_START = re.compile(r'\s*(\{|\[\s*([-\d"\[\]{]|null|true|false))')
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_NUMBER = re.compile(r"[-+]?([0-9]{1,400}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FLAGS = dict.fromkeys(["true", "yes", "on", "1"], True) | dict.fromkeys(
    ["false", "no", "off", "0"], False
)


def read_texts(
    texts: Iterable[tuple[str, str]], fields: Mapping[str, Any], limits: Limits
) -> dict[str, Any]:
    """An empty text is left out, as a form's empty box is. A list may come in several parts."""
    values: dict[str, Any] = {}
    for name, text in texts:
        if not text:
            continue
        field = fields.get(name)
        value = text if field is None else _read(name, text, field, limits)
        if name in values and not (isinstance(value, list) and isinstance(values[name], list)):
            raise InvalidRequestError.at(pointer(name), f"{name[:60]} is given twice.")
        values[name] = values[name] + value if name in values else value
    return values


def is_list(field: Any) -> bool:
    return getattr(field, "json_schema", {}).get("type") == "array"


def _read(name: str, text: str, field: Any, limits: Limits) -> Any:
    if isinstance(field, Text | ColumnName | Delimiter):
        return text
    if _JSON_START.match(text):
        encoded = text.encode(errors="replace")
        try:
            return decode(split(encoded, Raw), limits, name)
        except DecodeError as error:
            detail = syntax_error(encoded, error).detail.replace("The body", f"The option {name}")
            raise InvalidRequestError.at(pointer(name), detail) from None
    text = text.strip()
    if isinstance(field, Choice | Flag):
        return _FLAGS.get(text.lower(), text) if isinstance(field, Flag) else text
    if isinstance(field, FlagOrLabels):
        if text.lower() in ("true", "false"):  # "1" and "on" may be labels.
            return _FLAGS[text.lower()]
    elif not is_list(field) and not (isinstance(field, PerVertex) and "," in text):
        return _number(text)
    if isinstance(field, PerVertex) and re.fullmatch(r"[0-9]{1,3}(,0[0-9]{2})+", text):
        raise InvalidRequestError.at(pointer(name), f"Write {name} without separators.")
    try:
        items = [
            item.strip()
            for row in csv.reader(text.splitlines(), skipinitialspace=True)
            for item in row
        ]
    except csv.Error:
        raise InvalidRequestError.at(pointer(name), f"Give {name} as a JSON list.") from None
    if isinstance(field, ColumnNames):
        return items
    if isinstance(field, NoEdge | PerVertex):
        return list(map(_number, items))
    return [int(item) if _INTEGER.fullmatch(item) else item for item in items]


def _number(text: str) -> Any:
    """Or else the text, for its field to refuse."""
    if not _NUMBER.fullmatch(text):
        return text
    if text.lstrip("+-").isdecimal():
        return int(text)
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
