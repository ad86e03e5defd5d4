"""A request that comes as a file with options beside it, turned into the fields of a JSON one."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any

from msgspec import DecodeError, Raw

from hallmatch.core.document import decode, split, syntax_error
from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import (
    Choice,
    ColumnName,
    ColumnNames,
    Document,
    Flag,
    FlagOrLabels,
    PerVertex,
    Text,
)
from hallmatch.core.forms.described import POINTS
from hallmatch.core.graph_schema import GraphSchema, NoEdge
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.read_as import Preview
from hallmatch.core.schema import StrictSchema
from hallmatch.core.sentences import suggest_name
from hallmatch.files.formats.matrices import read_npy
from hallmatch.files.formats.opening import File, kind_of, open_json, unpacked
from hallmatch.files.options import TABLE_OPTIONS, Delimiter, read_options
from hallmatch.files.pairs import read_pairs
from hallmatch.files.tables.reading import GraphSource, Reading, read_graph
from hallmatch.files.tables.request import Opened, cell_of, request_of
from hallmatch.files.tables.roles import SIDES, Purpose

FORMS = "edges", "adjacency", "matrix"
_IN_THE_FILE = *FORMS, "left_preferences", "hyperedges", "requests"
_SIDE_TABLES = {side: Document(f"The table of the {side} side.") for side in SIDES}
_PAIRS = "previous", "pinned"
_CELL = re.compile(
    r'"?(?:/request)?/(?:graph|left|right|previous|pinned|answer)/([A-Z]+[0-9]+|line [0-9]+)"?'
)
_JSON_START = re.compile(r'\s*(\{|\[\s*([-\d"\[\]{]|null|true|false))')
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_NUMBER = re.compile(r"[-+]?([0-9]{1,400}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FLAGS = dict.fromkeys(["true", "yes", "on", "1"], True) | dict.fromkeys(
    ["false", "no", "off", "0"], False
)


@dataclass(frozen=True)
class Upload:
    graph: GraphSource | Reading
    texts: list[tuple[str, str]] = field(default_factory=list)
    """Options, as they were typed."""
    files: dict[str, File] = field(default_factory=dict)
    """Options that came as files, such as the table `left`."""
    values: dict[str, Any] = field(default_factory=dict)
    """Options that are values already. Those in `texts` come before them."""
    previews: list[Preview] = field(default_factory=list)
    """With the option echo, reading fills this, so that an error can show the tables too."""


def takes_files(schema: StrictSchema) -> bool:
    return isinstance(schema, GraphSchema) or Purpose(schema.fields).takes_preferences


@cache
def option_fields(schema: StrictSchema) -> dict[str, Any]:
    """All that can come beside a file."""
    own = {name: field for name, field in schema.fields.items() if name not in _IN_THE_FILE}
    return _SIDE_TABLES | own | TABLE_OPTIONS.fields if takes_files(schema) else own


def open_upload(schema: StrictSchema, upload: Upload, budget: Budget) -> Opened:
    given, source = given_options(schema, upload, budget), upload.graph
    if not takes_files(schema):
        body = open_json("graph", source) if isinstance(source, File) else source
        if not isinstance(body, dict):
            raise InvalidRequestError.at("/graph", "Expected a JSON object, in curly braces.")
        return Opened(body | given)

    sides = {}
    for name, packed in upload.files.items():
        file = unpacked(name, packed, budget)
        if name in SIDES and not _is_json(file):
            sides[name] = file
        else:
            given[name] = value_in(name, file, budget)
    stated = {name: given.pop(name) for name in TABLE_OPTIONS.fields if name in given}
    if not isinstance(source, Reading):
        options, purpose = read_options(stated, budget), Purpose(schema.fields, given)
        source = read_graph(source, sides, options, purpose, budget, upload.previews)
    elif sides:
        raise InvalidRequestError.at(pointer(min(sides)), "Pass this file to hallmatch.read.")
    return request_of(source, schema, given, budget)


def given_options(schema: StrictSchema, upload: Upload, budget: Budget) -> dict[str, Any]:
    """The values of those that are no files. Any that the problem does not know is refused."""
    known = option_fields(schema)
    given = upload.values | read_texts(upload.texts, known, budget.limits)
    InvalidRequestError.raise_for(
        Mistake(pointer(name), _unknown(schema, name))
        for name in (*given, *upload.files)
        if name not in known
    )
    for name in upload.files.keys() & {name for name, text in upload.texts if text}:
        raise InvalidRequestError.at(pointer(name), f"{name} is given twice.")
    return {name: decode(v, budget.limits, name) for name, v in given.items() if v is not None}


def _unknown(schema: StrictSchema, name: str) -> str:
    if name in (*FORMS, "left_preferences") and name in schema.fields:
        return f"The graph is in the file, so there cannot be {name} too."
    if takes_files(schema) and get_close_matches(name[:40], TABLE_OPTIONS.fields, cutoff=0.8):
        return f"There is no option {quote(name)}. {suggest_name(name, option_fields(schema))}"
    return schema.unknown_field(name)


def _is_json(file: File) -> bool:
    return kind_of(file.data) == "json" or bool(re.match(rb'\s*\[\s*["\d]', file.data[:200]))


def value_in(name: str, file: File, budget: Budget) -> Any:
    """An option's JSON. Pairs may also be an earlier answer, as JSON or as a table."""
    if name in _PAIRS and not _is_json(file):
        return read_pairs(name, file, budget).rows  # The request calls it, with its labels.
    if name == "right_preferences" and not _is_json(file):
        raise InvalidRequestError.at(pointer(name), "Send a table of that side as the part right.")
    if name in POINTS and kind_of(file.data) == "npy":
        return read_npy(name, file.data, budget)
    found = open_json(name, file)
    if isinstance(found, Raw):
        return decode(found, budget.limits, name)
    if name in _PAIRS and "allocation" in found:
        return decode(found["allocation"], budget.limits, name)
    if name in _PAIRS and "matching" in found:  # Its third column has weights, and no amounts.
        rows = decode(found["matching"], budget.limits, name) or []
        if not isinstance(rows, list):
            return rows
        return [row[:2] if isinstance(row, list) else row for row in rows]
    return {key: decode(value, budget.limits, name, key) for key, value in found.items()}


def naming_cells(error: HallmatchError, opened: Opened | None = None) -> HallmatchError:
    """Code that knows nothing of files leaves the cell in a pointer, but people read the detail.

    A fault in a field that a table gave gets its cell too.
    """

    def named(mistake: Mistake) -> Mistake:
        place = cell_of(opened, mistake.pointer) if opened else mistake.pointer
        detail, cell = plain_cells(mistake.detail), _CELL.fullmatch(place)
        if cell and not re.search(rf"\b{cell[1]}\b", detail):
            detail = f"{cell[1]}: {detail}"
        return Mistake(place, detail)

    if error.errors and error.errors[0].detail == error.detail:
        error.errors = list(map(named, error.errors))
        error.detail = error.errors[0].detail
        error.args = (error.detail,)
    return error


def plain_cells(text: str) -> str:
    return _CELL.sub(r"\1", text)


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
