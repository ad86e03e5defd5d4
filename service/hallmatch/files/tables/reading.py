"""From a graph's file and the tables of its sides to their contents: infer, ask and extract."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from msgspec import Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError, pointer
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Candidate, Doubt, Preview, ReadAs
from hallmatch.core.request import Caution
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.formats.market import MarketMatrix
from hallmatch.files.formats.opening import (
    File,
    GraphContents,
    kind_of,
    open_graph,
    open_sheet,
    unpacked,
)
from hallmatch.files.formats.workbook.book import SeveralSheetsError
from hallmatch.files.frame import Frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of, text_of
from hallmatch.files.tables.description import described, pinned_options
from hallmatch.files.tables.extraction.choices import extract_choices
from hallmatch.files.tables.extraction.edges import extract_long, extract_wide
from hallmatch.files.tables.extraction.labels import TableLabels, row_labels, without_repeats
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.extraction.vertex_fields import (
    VertexFields,
    cell_of_field,
    extract_fields,
)
from hallmatch.files.tables.frames import sheet_of_frame
from hallmatch.files.tables.inference.side import infer_side
from hallmatch.files.tables.inference.whole import Inferred, infer
from hallmatch.files.tables.preview import bare_preview, with_roles, with_words
from hallmatch.files.tables.questions import ROUTE_FIELDS, Purpose, as_text, ask, check_roles
from hallmatch.files.tables.roles import SIDES
from hallmatch.files.tables.sheets import sheet_candidates
from hallmatch.files.tables.table import Table

_EXTRACTORS = {"wide": extract_wide, "long": extract_long, "choices": extract_choices}
_INHERITED = "labels", "totals", "notes", "bounds", "decimal", "encoding", "strict"
"""The graph's options that hold for a side's table too, unless it has its own."""


class SideTable(NamedTuple):
    inferred: Inferred
    labelled: TableLabels
    fields: VertexFields
    options: dict[str, Any]
    """Those that give this very reading."""


@dataclass(frozen=True, slots=True)
class Reading:
    """A graph's file and its sides' tables, read as far as that does not depend on the problem."""

    read_as: ReadAs
    contents: TablePairs | MarketMatrix | dict[str, Any]
    inferred: Inferred | None = None
    fields: VertexFields = field(default_factory=dict)
    sides: dict[str, SideTable] = field(default_factory=dict)

    def cautions_for(self, purpose: Purpose) -> list[Caution]:
        """The warnings about this reading. What the problem cannot accept is raised."""
        cautions = _asked(self.inferred, purpose) if self.inferred else []
        for side, table in self.sides.items():
            with _about_side(side, table.inferred.table.options):
                found = _asked(table.inferred, purpose)
            given = table.inferred.table.options.given
            cautions += [replace(c, doubt=c.doubt and _nested(c.doubt, side, given)) for c in found]
        return cautions + (self.contents.cautions if isinstance(self.contents, TablePairs) else [])

    def place_of(self, place: str, fields: Mapping[str, Any]) -> str:
        """For a pointer such as /left_max/Ann, the cell from which `fields` has that value."""
        tables = [(t.inferred, {s: t.labelled}, t.fields) for s, t in self.sides.items()]
        if self.inferred and isinstance(self.contents, TablePairs):
            tables.append((self.inferred, self.contents.labelled, self.fields))
        role = place.split("/")[1] if place else ""
        given = fields[role] if isinstance(fields.get(role), Mapping) else {}
        for (table, roles, *_), labelled, found in tables:
            for label, value in found.get(role, {}).items():
                if given.get(label) == value and pointer(role, label) == place:
                    return table.sheet.place(cell_of_field(table, roles, labelled, role, label))
        return place

    def cautions_of_cells(self, rules: CellRules) -> list[Caution]:
        """A word that was given a meaning must not change that of a cross in silence."""
        pairs = self.contents
        assert isinstance(pairs, TablePairs)
        cell = pairs.weighed.assumed_cross(rules, pairs.has_blanks) if pairs.weighed else None
        if cell is None or pairs.weighed is None:
            return []
        word, name = text_of(pairs.sheet.value(cell)), pairs.sheet.name(cell)
        detail = (
            f"{quote(word)} in {name} was assumed to mean yes, though another word does. Say with "
            f"the option values what it means: {{{quote(word)}: 1}}, or null for no edge."
        )
        error = doubt(pairs.sheet.place(cell), detail, "values", {word: f"First in {name}"})
        if pairs.weighed.options.strict:
            raise error
        return [Caution("assumed_reading", detail, error.doubt)]


def _asked(inferred: Inferred, purpose: Purpose) -> list[Caution]:
    check_roles(inferred.table, inferred.roles, inferred.reserved, purpose)
    return [*ask(inferred.table, inferred.questions, purpose), *inferred.table.sheet.cautions]


def read_graph(
    graph: File | Frame | dict[str, Raw],
    files: Mapping[str, File],
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None = None,
) -> Reading:
    """`files` has the tables of the sides. An open question is raised.

    With the option echo, `previews` gets each table as far as it is read, also before an error.
    """
    previews = previews if options.echo else None
    contents, read_as = _open(graph, files, options, purpose, budget)
    if isinstance(contents, Frame):
        contents, options = sheet_of_frame(contents, options)
    if isinstance(contents, Sheet):
        reading = _read_table(contents, read_as, options, purpose, budget, previews)
    else:
        reading = Reading(read_as, contents)
    for side in SIDES:
        own: TableOptions | None = getattr(options, f"{side}_options")
        if side not in files and own is None:
            continue
        pairs = reading.contents
        labels = getattr(pairs, side).labels if isinstance(pairs, TablePairs) else []
        with _about_side(side, own := _side_options(own, options)):
            if (
                side not in files
                and own.sheet in (None, read_as.sheet)
                and isinstance(contents, Sheet)
            ):
                opened = replace(contents, part=side), read_as
            else:
                file = unpacked(side, files.get(side) or _workbook(graph, side), budget)
                opened = open_sheet(side, file, own, budget)
            reading.sides[side] = _read_side(side, *opened, own, labels, purpose, budget, previews)
        pinned = (reading.read_as.options or {}) | {f"{side}_options": reading.sides[side].options}
        reading = replace(reading, read_as=replace(reading.read_as, options=pinned))
    return reading


def _open(
    graph: File | Frame | dict[str, Raw],
    files: Mapping[str, File],
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
) -> tuple[GraphContents, ReadAs]:
    """Of several sheets, those of the sides are not the graph, and any other could be a side's."""
    try:
        return open_graph(graph, options, budget)
    except SeveralSheetsError as error:
        own = {side: getattr(options, f"{side}_options") for side in SIDES if side not in files}
        taken = {key_of(given.sheet) for given in own.values() if given and given.sheet}
        sheets = [c for c in error.doubt.candidates if key_of(c.value) not in taken]
        if len(sheets) != 1:
            free = [side for side in reversed(own) if own[side] is None]
            listed = sheet_candidates(sheets, error.sheets, free, options, purpose)
            error.doubts = [Doubt("sheet", listed)]
            raise
    return open_graph(graph, replace(options, sheet=sheets[0].value), budget)


def _with_sure_roles(
    sheet: Sheet,
    read_as: ReadAs,
    infer_roles: Callable[[Sheet], Inferred],
    purpose: Purpose,
    previews: list[Preview] | None,
) -> Inferred:
    if previews is not None:
        previews.append(bare_preview(sheet, read_as.sheet))
    inferred = infer_roles(sheet)
    if previews:
        previews[-1] = with_roles(previews[-1], inferred, purpose)
    _asked(inferred, purpose)
    return inferred


def _read_table(
    sheet: Sheet,
    read_as: ReadAs,
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None,
) -> Reading:
    inferred = _with_sure_roles(sheet, read_as, partial(infer, options=options), purpose, previews)
    table, roles = inferred.table, inferred.roles
    try:
        pairs = _EXTRACTORS[roles.layout](table, roles, budget)
    except DoubtError as error:
        if error.doubt.option != "repeated_labels" or not _reads_as_long(table, purpose, budget):
            raise
        long = Candidate("", "Each row is an edge", {"layout": "long"})
        detail = f"{error.detail} If each row is an edge, set layout to long."
        found = Doubt("repeated_labels", [*error.doubt.candidates, long])
        raise DoubtError.about(error.errors[0].pointer, detail, found) from None
    if previews:
        previews[-1] = with_words(previews[-1], pairs)
    read_as = described(table, roles, read_as, pairs.weighed.decimal if pairs.weighed else None)
    return Reading(read_as, pairs, inferred, extract_fields(table, roles, pairs.labelled))


def _reads_as_long(table: Table, purpose: Purpose, budget: Budget) -> bool:
    """Whether the layout long would give each pair once, with no further question open."""
    try:
        inferred = infer(table.sheet, replace(table.options, layout="long"))
        _asked(inferred, purpose)
        pairs = extract_long(inferred.table, inferred.roles, Budget(budget.limits))
    except HallmatchError:
        return False
    keys = pairs.left.numbers.astype(np.int64) << 32 | pairs.right.numbers
    has_weights = pairs.weighed is not None or "weighted" not in purpose.conditions
    return has_weights and len(np.unique(keys)) == len(keys)


def _workbook(graph: Any, side: str) -> File:
    if isinstance(graph, File) and kind_of(graph.data) == "workbook":
        return graph
    detail = f"{side}_options needs the file {side}, or must name a sheet of the graph's workbook."
    raise InvalidRequestError.at(f"/{side}_options", detail)


def _side_options(own: TableOptions | None, options: TableOptions) -> TableOptions:
    own = own or TableOptions()
    inherited = {name: getattr(options, name) for name in _INHERITED if name not in own.given}
    return replace(own, **inherited)


def _read_side(
    side: str,
    sheet: Sheet,
    read_as: ReadAs,
    options: TableOptions,
    labels: list[Any],
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None,
) -> SideTable:
    known = set(map(key_of, labels[:10_000]))
    infer_roles = partial(infer_side, options=options, side=side, known=known)
    inferred = _with_sure_roles(sheet, read_as, infer_roles, purpose, previews)
    table, roles = inferred.table, inferred.roles
    budget.check(f"/{side}", vertices=len(table.cells(roles.columns_of(side)[0])))
    found = row_labels(table, roles.columns_of(side), budget.limits)
    found = without_repeats(found, options.repeated_labels)
    fields = extract_fields(table, roles, {side: found})
    return SideTable(inferred, found, fields, pinned_options(table, roles, read_as))


@contextmanager
def _about_side(side: str, options: TableOptions) -> Iterator[None]:
    """The answer to a doubt about a side's table goes into that side's options."""
    try:
        yield
    except DoubtError as error:
        if error.doubt.option not in _INHERITED:
            error.doubts = [_nested(error.doubt, side, options.given)]
        raise


def _nested(found: Doubt, side: str, given: Mapping[str, Any]) -> Doubt:
    name, candidates = f"{side}_options", []
    for candidate in found.candidates:
        outer = {n: value for n, value in candidate.options.items() if n in ROUTE_FIELDS}
        inner = {**given, **{n: v for n, v in candidate.options.items() if n not in outer}}
        candidates.append(Candidate(as_text(inner), candidate.meaning, {name: inner, **outer}))
    return Doubt(name, candidates)
