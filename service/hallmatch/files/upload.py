"""A request that comes as a file with options beside it, turned into the fields of a JSON one."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from msgspec import Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake, pointer
from hallmatch.core.forms.cautions import punctuated_twins
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.json.document import decode
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Preview, ReadAs
from hallmatch.core.request import Caution
from hallmatch.core.schema import StrictSchema
from hallmatch.core.suggestions import suggest_name
from hallmatch.files.form_text import read_texts
from hallmatch.files.formats.market import MarketMatrix
from hallmatch.files.formats.node_link import read_node_link
from hallmatch.files.formats.opening import File, kind_of, open_json, unpacked
from hallmatch.files.frame import Frame
from hallmatch.files.table_options import TABLE_OPTIONS, read_options
from hallmatch.files.tables.answers import read_pairs
from hallmatch.files.tables.extraction.vertex_fields import joined
from hallmatch.files.tables.fields import add_fields, graph_fields, with_side
from hallmatch.files.tables.questions import Purpose, assumed_values
from hallmatch.files.tables.reading import Reading, SideTable, read_graph
from hallmatch.files.tables.roles import SIDES, field_of
from hallmatch.files.tables.vocabulary import INFINITIES

FORMS = "edges", "adjacency", "matrix"
_PAIRS = "previous", "pinned"
_WEIGHED_AIM = re.compile(r"(min|max)(-.*)?|rank-maximal")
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
    return isinstance(schema, GraphSchema)


@cache
def option_fields(schema: StrictSchema) -> dict[str, Any]:
    """All that can come beside a file."""
    own = {n: f for n, f in schema.fields.items() if n not in (*FORMS, "hyperedges", "requests")}
    return own | (TABLE_OPTIONS.fields if takes_files(schema) else {})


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
    if not isinstance(schema, GraphSchema):
        return Opened(_json_request(upload.graph) | given, None, [])

    files = {name: unpacked(name, file, budget) for name, file in upload.files.items()}
    for name in [name for name, file in files.items() if name not in SIDES or _is_json(file)]:
        given[name] = value_in(name, files.pop(name), budget)
    stated = {name: value for name, value in given.items() if name in TABLE_OPTIONS.fields}
    options = read_options(stated, budget)
    given = {name: value for name, value in given.items() if name not in stated}
    rules = schema.cell_rules_for(given)
    purpose, reading = _purpose(schema, rules, given), upload.graph
    if not isinstance(reading, Reading):
        reading = read_graph(reading, files, options, purpose, budget, upload.previews)
    elif files:
        raise InvalidRequestError.at(pointer(min(files)), "Pass this file to hallmatch.read.")
    cautions, sides = reading.cautions_for(purpose), reading.sides
    if isinstance(contents := reading.contents, MarketMatrix):
        contents = {"matrix": contents.entries(rules)}
    if isinstance(contents, dict):
        stated.pop("echo", None)
        opened = _open_fields(contents, reading.read_as, given, stated, sides, budget)
        cautions += opened.cautions
        return Opened(opened.document, opened.read_as, cautions, options.echo, reading)

    pairs, found = contents, dict(reading.fields)
    for name, side in sides.items():
        pairs, side, unlisted = with_side(pairs, name, side, options)
        cautions += unlisted
        for role, by_label in side.fields.items():
            found[role] = joined(role, found.get(role, {}), by_label)
    rules = _cell_rules(rules, purpose)
    document = graph_fields(pairs, given, options, rules)
    labels = {name: document.get(name) or getattr(pairs, name).labels for name in SIDES}
    cautions += [
        *(crosses := reading.cautions_of_cells(rules)),
        *add_fields(document, found, labels),
    ]
    cautions += [*punctuated_twins(pairs.left.labels), *punctuated_twins(pairs.right.labels)]
    read_as = _with_bounds(reading.read_as, found)
    pinned = dict(read_as.options or {})
    if found and given.get("pair_max", 1) != 1:  # It says what the table's bounds mean.
        pinned["pair_max"] = given["pair_max"]
    assumed = assumed_values(reading.inferred.questions, purpose) if reading.inferred else {}
    assumed |= {
        c.value: 1 for caution in crosses if caution.doubt for c in caution.doubt.candidates
    }
    if assumed:
        pinned["values"] = {**pinned.get("values", {}), **assumed}
    read_as = replace(read_as, options=pinned)
    return Opened(document, read_as, cautions, options.echo, reading)


def _purpose(schema: GraphSchema, rules: CellRules, given: dict[str, Any]) -> Purpose:
    if not rules.weighted:
        return Purpose(schema.fields, {"unweighted"}, given)
    aims = map(str, [given.get("objective"), *(given.get("goals") or ())])
    first = next((aim for aim in aims if _WEIGHED_AIM.fullmatch(aim)), "min")
    aim = "maximizing" if first.startswith("max") else "minimizing"
    return Purpose(schema.fields, {"weighted", aim}, given)


def _cell_rules(rules: CellRules, purpose: Purpose) -> CellRules:
    """In a table, an infinite weight on the bad side is no edge."""
    if not rules.weighted:
        return rules
    signs = ["-"] if "maximizing" in purpose.conditions else ["", "+"]
    return replace(rules, no_edge=(*rules.no_edge, *(s + w for s in signs for w in INFINITIES)))


def _open_fields(
    fields: dict[str, Any],
    read_as: ReadAs,
    given: dict[str, Any],
    stated: dict[str, Any],
    sides: dict[str, SideTable],
    budget: Budget,
) -> Opened:
    """For a file that is no table."""
    kind, document = read_as.format, fields | given
    allowed = {"json": ("_column", "_columns"), "node-link": ("weight_column",)}.get(kind, ())
    InvalidRequestError.raise_for(
        Mistake(pointer(name), f"{name} is for tables, and this file was read as {kind}.")
        for name in stated
        if not name.endswith(allowed) and not sides
    )
    bounds: dict[str, Any] = {}
    for name, side in sides.items():
        if not side.fields:
            document[name] = side.labelled.labels
        bounds |= side.fields
    if kind == "node-link":
        graph = read_node_link(fields, document, stated.get("weight_column"), budget)
        document = given | graph
    elif kind == "json":
        document |= {name: value for name, value in stated.items() if name.endswith(allowed)}
    for name in [name for name in document if name.startswith(("left_", "right_"))]:
        document[name] = decode(document[name], budget.limits, name)
    labels = {name: side.labelled.labels for name, side in sides.items()}
    cautions = list(add_fields(document, bounds, labels))
    return Opened(document, _with_bounds(read_as, bounds), cautions)


def _with_bounds(read_as: ReadAs, bounds: dict[str, Any]) -> ReadAs:
    given = {field_of(role) or role for role, by_label in bounds.items() if by_label}
    return replace(read_as, bounds=list(sorted(given)))  # noqa: C413  Its items are labels.


def _unknown(schema: StrictSchema, known: dict[str, Any], name: str) -> str:
    if name in FORMS:
        return f"The graph is in the file, so there cannot be {name} too."
    if "/v1/allocation" in (detail := schema.unknown_field(name)) or "Use capa" in detail:
        return detail
    return f"There is no option {quote(name)}. {suggest_name(name, known)}"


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
