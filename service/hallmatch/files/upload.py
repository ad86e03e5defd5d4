"""A request that comes as a file with options beside it, turned into the fields of a JSON one."""

import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from msgspec import Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Document
from hallmatch.core.forms.described import POINTS
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.json.document import decode
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Preview, ReadAs
from hallmatch.core.request import Caution
from hallmatch.core.schema import StrictSchema
from hallmatch.core.sentences import suggest_name
from hallmatch.files.form_text import read_texts
from hallmatch.files.formats.exports import read_node_link
from hallmatch.files.formats.market import MarketMatrix
from hallmatch.files.formats.npy import NumpyMatrix, read_npy
from hallmatch.files.formats.opening import File, kind_of, open_json, unpacked
from hallmatch.files.frames import Frame
from hallmatch.files.options import TABLE_OPTIONS, read_options
from hallmatch.files.pairs import read_pairs
from hallmatch.files.tables.facts import Facts
from hallmatch.files.tables.fields import (
    add_facts,
    check_bounds_in_labels,
    graph_fields,
    preference_fields,
    with_side,
)
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.reading import Reading, read_graph
from hallmatch.files.tables.roles import SIDES, Purpose
from hallmatch.files.tables.shifts import add_times
from hallmatch.files.tables.vertices import described_fields

FORMS = "edges", "adjacency", "matrix"
_IN_THE_FILE = *FORMS, "left_preferences", "hyperedges", "requests"
_SIDE_TABLES = {side: Document(f"The table of the {side} side.") for side in SIDES}
_PAIRS = "previous", "pinned"
_CELL = re.compile(r'"?/(?:graph|left|right|previous|pinned|answer)/([A-Z]+[0-9]+|line [0-9]+)"?')


@dataclass(frozen=True)
class Upload:
    graph: File | Frame | Reading | dict[str, Raw]
    """A dict is a JSON object that has been cut into its fields."""
    texts: list[tuple[str, str]] = field(default_factory=list)
    """Options, as they were typed."""
    files: dict[str, File] = field(default_factory=dict)
    """Options that came as files, such as the table `left`."""
    values: dict[str, Any] = field(default_factory=dict)
    """Options that are values already. Those in `texts` come before them."""
    previews: list[Preview] = field(default_factory=list)
    """With the option echo, reading fills this, so that an error can show the tables too."""


class Opened(NamedTuple):
    document: dict[str, Any]
    read_as: ReadAs | None
    cautions: list[Caution]
    echo: bool = False
    reading: Reading | None = None


def takes_files(schema: StrictSchema) -> bool:
    return isinstance(schema, GraphSchema) or Purpose(schema.fields).takes_preferences


@cache
def option_fields(schema: StrictSchema) -> dict[str, Any]:
    """All that can come beside a file."""
    own = {name: field for name, field in schema.fields.items() if name not in _IN_THE_FILE}
    return _SIDE_TABLES | own | TABLE_OPTIONS.fields if takes_files(schema) else own


def open_upload(schema: StrictSchema, upload: Upload, budget: Budget) -> Opened:
    known, limits = option_fields(schema), budget.limits
    given = upload.values | read_texts(upload.texts, known, limits)
    InvalidRequestError.raise_for(
        Mistake(pointer(name), _unknown(schema, known, name))
        for name in (*given, *upload.files)
        if name not in known
    )
    for name in upload.files.keys() & {name for name, text in upload.texts if text}:
        raise InvalidRequestError.at(pointer(name), f"{name} is given twice.")
    given = {name: decode(v, limits, name) for name, v in given.items() if v is not None}
    if not takes_files(schema):
        return Opened(_json_request(upload.graph) | given, None, [])

    files = {name: unpacked(name, file, budget) for name, file in upload.files.items()}
    for name in [name for name, file in files.items() if name not in SIDES or _is_json(file)]:
        given[name] = value_in(name, files.pop(name), budget)
    stated = {name: value for name, value in given.items() if name in TABLE_OPTIONS.fields}
    options = read_options(stated, budget)
    given = {name: value for name, value in given.items() if name not in stated}
    purpose, reading = Purpose(schema.fields, given), upload.graph
    if not isinstance(reading, Reading):
        reading = read_graph(reading, files, options, purpose, budget, upload.previews)
    elif files:
        raise InvalidRequestError.at(pointer(min(files)), "Pass this file to hallmatch.read.")
    reading.check_fit(purpose)
    contents = reading.contents
    if isinstance(contents, TableGraph):
        return _open_table(contents, reading, schema, purpose, budget)
    if not isinstance(schema, GraphSchema) and reading.read_as.format != "json":
        raise InvalidRequestError.at(
            "/graph", "Send preferences as JSON, or as a table of choices."
        )
    if isinstance(contents, MarketMatrix):
        assert isinstance(schema, GraphSchema)
        contents = {"matrix": contents.entries(schema.cell_rules(given))}
    if isinstance(contents, NumpyMatrix):
        assert isinstance(schema, GraphSchema)
        contents = {"matrix": contents.entries(schema.cell_rules(given), given.get("objective"))}
    return _open_fields(contents, reading, given, budget)


def _open_table(
    graph: TableGraph, reading: Reading, schema: StrictSchema, purpose: Purpose, budget: Budget
) -> Opened:
    options, given, facts = reading.options, dict(purpose.given), Facts()
    facts.add(reading.facts, {label: label for side in SIDES for label in graph.labels[side]})
    names, cautions = {}, list(graph.cautions)
    for side, table in reading.sides.items():
        graph, names[side] = with_side(graph, side, table.named)
        facts.add(table.facts, names[side])
        cautions += table.choices.cautions if table.choices else []
    if isinstance(schema, GraphSchema):
        document = graph_fields(graph, given, schema.cell_rules(given))
    else:
        right = reading.sides.get("right")
        document = preference_fields(graph, right, names.get("right", {}), given, budget)
    listed = {side: document[side] for side in SIDES if isinstance(document.get(side), list)}
    labels = graph.labels | listed
    cautions += add_facts(document, facts, labels, options)
    if purpose.takes("right_min"):
        check_bounds_in_labels(document, graph)
    times = None
    if purpose.takes("right_start"):
        times = add_times(document, graph, facts) or None
    elif options.hours:
        raise InvalidRequestError.at("/hours", "Only an allocation takes hours.")
    elif options.max_per_day is not None or options.label_times == "use":
        name = "label_times" if options.max_per_day is None else "max_per_day"
        raise InvalidRequestError.at(pointer(name), f"Only an allocation takes {name}.")
    # These say what the table's cells mean, so they are part of its reading.
    meant = ["no_edge"] + (["pair_max"] if facts.fields else [])
    meant += [f"{side}_groups" for side in facts.groups]
    meant += [f"{side}_sizes" for side in SIDES if isinstance(given.get(f"{side}_sizes"), int)]
    pinned = {name: given[name] for name in meant if name in given}
    read_as = replace(
        reading.read_as, options=(reading.read_as.options or {}) | pinned, times=times
    )
    return Opened(document, read_as, cautions, options.echo, reading)


def _open_fields(
    fields: dict[str, Any], reading: Reading, given: dict[str, Any], budget: Budget
) -> Opened:
    """For a file that is no table."""
    kind, options, document = reading.read_as.format, reading.options, fields | given
    stated = {
        name: value
        for name, value in options.given.items()
        if name not in ("echo", "nouns", "blanks")
    }
    allowed = {"json": ("_column", "_columns"), "node-link": ("weight_column",)}.get(kind, ())
    InvalidRequestError.raise_for(
        Mistake(pointer(name), f"{name} is for tables, and this file was read as {kind}.")
        for name in stated
        if not name.endswith(allowed) and (not reading.sides or name == "max_per_day")
    )
    facts = Facts()
    labels = {side: table.labels for side, table in reading.sides.items()}
    for side, table in reading.sides.items():
        if not table.facts.fields and not table.facts.groups:
            document[side] = labels[side]
        facts.add(table.facts, {label: label for label in labels[side]})
    document |= described_fields(reading.sides, document)
    if kind == "node-link":
        document = given | read_node_link(fields, document, stated.get("weight_column"), budget)
    elif kind == "json":
        document |= {name: value for name, value in stated.items() if name.endswith(allowed)}
    for name in document.keys() & {*facts.fields, *(f"{side}_groups" for side in facts.groups)}:
        document[name] = decode(document[name], budget.limits, name)
    cautions = add_facts(document, facts, {side: labels.get(side, []) for side in SIDES}, options)
    return Opened(document, reading.read_as, cautions, options.echo, reading)


def _unknown(schema: StrictSchema, known: dict[str, Any], name: str) -> str:
    if name in (*FORMS, "left_preferences") and name in schema.fields:
        return f"The graph is in the file, so there cannot be {name} too."
    if takes_files(schema) and get_close_matches(name[:40], TABLE_OPTIONS.fields, cutoff=0.8):
        return f"There is no option {quote(name)}. {suggest_name(name, known)}"
    return schema.unknown_field(name)


def _is_json(file: File) -> bool:
    return kind_of(file.data) == "json" or bool(re.match(rb'\s*\[\s*["\d]', file.data[:200]))


def _json_request(graph: Any) -> dict[str, Any]:
    found = open_json("graph", graph) if isinstance(graph, File) else graph
    if not isinstance(found, dict):
        raise InvalidRequestError.at("/graph", "Expected a JSON object, in curly braces.")
    return found


def value_in(name: str, file: File, budget: Budget) -> Any:
    """An option's JSON. Pairs may also be an earlier answer, as JSON or as a table."""
    if name in _PAIRS and not _is_json(file):
        return read_pairs(name, file, budget)
    if name == "right_preferences" and not _is_json(file):
        raise InvalidRequestError.at(pointer(name), "Send a table of that side as the part right.")
    if name in POINTS and kind_of(file.data) == "npy":
        return read_npy(name, file.data, budget)
    found = open_json(name, file)
    if isinstance(found, Raw):
        return decode(found, budget.limits, name)
    if name in _PAIRS and "allocation" in found:
        return decode(found["allocation"], budget.limits, name)
    if name in _PAIRS and "matching" in found:
        rows = decode(found["matching"], budget.limits, name) or []
        return (
            [r[:2] if isinstance(r, list) else r for r in rows] if isinstance(rows, list) else rows
        )
    return {key: decode(value, budget.limits, name, key) for key, value in found.items()}


def naming_cells(
    error: HallmatchError, reading: Reading | None = None, fields: Any = None
) -> HallmatchError:
    """Code that knows nothing of files leaves the cell in a pointer. People read the detail.

    With the `fields` that a `reading` gave, a fault in one of those gets its cell too."""

    def named(mistake: Mistake) -> Mistake:
        place = reading.place_of(mistake.pointer, fields) if reading else mistake.pointer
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
