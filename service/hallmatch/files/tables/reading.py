"""From a graph's file and the tables of its sides to what they hold: infer, ask and read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, TypeAlias

from msgspec import Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError, quote
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Candidate, Doubt, Preview, ReadAs
from hallmatch.files.errors import DoubtError, advice_on, ask, doubt
from hallmatch.files.formats.matrices import MarketMatrix, NumpyMatrix
from hallmatch.files.formats.opening import File, kind_of, open_graph, open_sheet, unpacked
from hallmatch.files.frames import Frame, sheet_of_graph
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of
from hallmatch.files.tables.choices import check_typed, read_choices
from hallmatch.files.tables.description import described, pinned_options, preview_of
from hallmatch.files.tables.facts import Facts
from hallmatch.files.tables.forms import one_column_each, one_row_each
from hallmatch.files.tables.graph import TableGraph, complement, read_long, read_wide
from hallmatch.files.tables.inference import infer
from hallmatch.files.tables.labels import Labels, spelled_as
from hallmatch.files.tables.roles import SIDES, Purpose
from hallmatch.files.tables.sessions import with_sessions
from hallmatch.files.tables.sides import infer_side
from hallmatch.files.tables.table import Table

GraphSource: TypeAlias = File | Frame | dict[str, Raw]
"""A dict is a JSON object that has been cut into its fields."""

_INHERITED = (
    *("encoding", "delimiter", "decimal", "labels", "hidden", "struck"),
    *("date_order", "weekdays", "most_urgent", "nouns"),
)
"""The graph's options that hold for a side's table too, unless it has its own."""
_NEEDED_ROLES = {"wide": (), "long": SIDES, "choices": ("left", "choice")}
_MOST_SHEETS_COMPARED, _SAMPLE = 6, 200


@dataclass
class Reading:
    """A graph's file and its sides' tables, read as far as that does not depend on the problem."""

    read_as: ReadAs
    options: TableOptions
    graph: TableGraph | None = None
    contents: MarketMatrix | NumpyMatrix | dict[str, Any] | None = None
    """Of a file that is no table."""
    tables: list[Table] = field(default_factory=list)
    facts: Facts = field(default_factory=Facts)
    sides: dict[str, Labels] = field(default_factory=dict)
    """What the table of each side lists, as the graph spells it."""
    right_choices: TableGraph | None = None

    @property
    def lacks_edges(self) -> bool:
        forms = "edges", "adjacency", "matrix", "nodes"
        return isinstance(self.contents, dict) and self.contents.keys().isdisjoint(forms)


def read_graph(
    source: GraphSource,
    files: Mapping[str, File],
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None = None,
) -> Reading:
    """`files` has the tables of the sides. Open questions are raised.

    With the option echo, `previews` gets each table as far as it is read, also before an error.
    """
    contents, read_as = open_graph(source, options, budget)
    reading, doubts = Reading(read_as, options), list[Doubt]()
    try:
        if isinstance(contents, Frame):
            table = Table(sheet_of_graph(contents, options), replace(options, header_row=1))
            _read_table(reading, table, purpose, budget)
        elif isinstance(contents, list):
            sheet = _graph_sheet(contents, [side for side in SIDES if side not in files], options)
            _read_table(reading, Table(sheet, options), purpose, budget)
        else:
            reading.contents = contents
        purpose = purpose._replace(lacks_edges=reading.lacks_edges)
        for side in SIDES:
            if side in files or options.of_side(side):
                _read_side(reading, side, files.get(side), source, purpose, budget)
        if options.marks == "cannot" and reading.graph and reading.graph.values is None:
            reading.graph = complement(reading.graph, budget)
    except HallmatchError as error:
        doubts = error.doubts
        raise
    finally:
        if options.echo and previews is not None:
            for table in reading.tables:
                graph = reading.graph if table.sheet.part == "graph" else None
                previews.append(preview_of(table, doubts, graph))
    return reading


def _read_table(reading: Reading, table: Table, purpose: Purpose, budget: Budget) -> None:
    reading.tables.append(table)
    if reading.read_as.format == "csv":
        _check_divided(table)
    infer(table, purpose)
    for role in _NEEDED_ROLES[table.layout]:
        if not table.columns_of(role):
            detail = f"The layout {table.layout} needs a column with the role {role}."
            raise table.refusal(detail, "Set it in column_roles.")
    if table.layout == "choices":
        graph = read_choices(one_row_each(table, budget.limits), budget)
    elif table.layout == "wide":
        graph = with_sessions(read_wide(table, budget), budget)
    else:
        graph = read_long(table, budget)
    # A short list of bare pairs may have been typed by hand, as choices are.
    if table.layout == "long" and not graph.values and len(graph.labels("right")) <= _SAMPLE:
        check_typed(graph.named["right"])
    reading.graph = graph
    reading.facts.read(table, graph.named)
    reading.read_as = described(graph, replace(reading.read_as, sheet=table.sheet.name))


def _check_divided(table: Table) -> None:
    """A text with one column is no table, unless spaces part its cells."""
    if table.sheet.width == 1 and table.options.delimiter is None:
        cells = [str(table.cell(row, 0)) for row in table.rows[:_SAMPLE]]
        if 2 * sum(" " in cell for cell in cells) > len(cells):
            question = "The text has no commas, semicolons or tabs. Do spaces part its cells?"
            raise doubt(table.sheet.place(0, 0), question, "delimiter", {"space": "Yes"})


def _graph_sheet(sheets: list[Sheet], free_sides: list[str], options: TableOptions) -> Sheet:
    """Of several sheets, those of the sides are not the graph, and any other could be a side's."""
    own = {side: options.of_side(side) for side in reversed(free_sides)}
    taken = {key_of(given.sheet) for given in own.values() if given and given.sheet}
    sheets = [sheet for sheet in sheets if key_of(sheet.name) not in taken] or sheets
    if len(sheets) == 1:
        return sheets[0]
    sides = [side for side, given in own.items() if given is None]
    candidates = []
    for sheet in sorted(sheets, key=lambda sheet: -sheet.grid.size):
        others = [s for s in sheets if s is not sheet and len(sheets) <= _MOST_SHEETS_COMPARED]
        uses = [(side, other) for other in others for side in _sides_in(other, sheet, sides)]
        both = [
            dict([one, two])
            for one, two in permutations(uses, 2)
            if (one[0], two[0]) == SIDES and one[1] is not two[1]
        ]
        for plan in [*both, *({side: other} for side, other in uses), {}]:
            abouts = [
                f"{quote(s.name)} about each {options.noun(side)}" for side, s in plan.items()
            ]
            meaning = quote(sheet.name) + (f", with {' and '.join(abouts)}" if plan else "")
            named = {f"{side}_options": {"sheet": other.name} for side, other in plan.items()}
            candidates.append(Candidate(meaning, {"sheet": sheet.name, **named}))
    raise ask("/graph", "Which sheet holds the table?", "sheet", candidates)


def _sides_in(other: Sheet, graph: Sheet, sides: list[str]) -> list[str]:
    """The sides whose labels another sheet may list, by where its words are in the graph's."""
    words = {key_of(cell) for cell in other.cells if isinstance(cell, str)}
    columns = graph.grid[:_SAMPLE, :_SAMPLE].T.tolist()
    keys = [[key_of(graph.cells[number]) for number in column] for column in columns]
    shared = [[key for key in column if key in words] for column in keys]
    if len({key for column in shared for key in column}) < 2:
        return []
    most = max(shared, key=lambda column: len(set(column)))
    is_one_column = len(set(most)) == len(most) and 2 * len(most) > sum(map(len, shared))
    return sorted(sides, key=lambda side: (side == "left") != is_one_column)


def _read_side(
    reading: Reading,
    side: str,
    file: File | None,
    source: GraphSource,
    purpose: Purpose,
    budget: Budget,
) -> None:
    """Add the table of a side: from its own file, or else from the graph's."""
    graph, own = reading.graph, reading.options.of_side(side) or TableOptions()
    inherited = [name for name in _INHERITED if name not in own.given]
    own = replace(own, **{name: getattr(reading.options, name) for name in inherited})
    with _about_side(side, own):
        if graph and file is None and own.sheet in (None, reading.read_as.sheet):
            sheet, read_as = replace(graph.table.sheet, part=side), reading.read_as
        else:
            file = unpacked(side, file or _workbook(source, side), budget)
            sheet, read_as = open_sheet(side, file, own, budget)
        table = Table(sheet, own)
        reading.tables.append(table)
        infer_side(table, graph, purpose)
        budget.check(f"/{side}", vertices=len(table.edge_rows))
        read_labels = one_row_each if table.row_side == side else one_column_each
        named = read_labels(table, budget.limits)
    if graph:
        named = spelled_as(named, graph.labels(side), reading.options.labels)
        added = [label for label in named.labels if label not in graph.named[side].firsts]
        reading.graph = replace(graph, added=graph.added | {side: added})
    with _about_side(side, own):
        if side == "right" and table.columns_of("choice"):
            reading.right_choices = read_choices(named, budget)
        reading.facts.read(table, {side: named})
    reading.sides[side] = named
    pinned = {**(reading.read_as.options or {}), f"{side}_options": pinned_options(table, read_as)}
    kind = read_as.format if reading.contents == {} else reading.read_as.format
    reading.read_as = replace(reading.read_as, format=kind, options=pinned)


def _workbook(source: GraphSource, side: str) -> File:
    if isinstance(source, File) and kind_of(source.data) == "workbook":
        return source
    detail = f"{side}_options needs the file {side}, or must name a sheet of the graph's workbook."
    raise InvalidRequestError.at(f"/{side}_options", detail)


@contextmanager
def _about_side(side: str, own: TableOptions) -> Iterator[None]:
    """The answer to a doubt about a side's table goes into that side's options."""
    name = f"{side}_options"
    try:
        yield
    except DoubtError as error:
        for number, asked in enumerate(error.doubts):
            nested = [
                replace(c, options={name: {**own.given, **c.options}}) for c in asked.candidates
            ]
            error.doubts[number] = replace(asked, option=name, candidates=nested, part=side)
        error.advice = advice_on(error.doubt)
        raise
