"""From a graph's file and the tables of its sides to their contents: infer, ask and read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, NamedTuple

from msgspec import Raw

from hallmatch.core.errors import HallmatchError, InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Candidate, Doubt, Preview, ReadAs
from hallmatch.files.errors import DoubtError, advice_on, ask, doubt
from hallmatch.files.formats.market import MarketMatrix
from hallmatch.files.formats.npy import NumpyMatrix
from hallmatch.files.formats.opening import File, kind_of, open_graph, open_sheet, unpacked
from hallmatch.files.frames import Frame, may_be_pairs, sheet_of_frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of
from hallmatch.files.tables.description import described, pinned_options, preview_of
from hallmatch.files.tables.facts import Facts, read_facts
from hallmatch.files.tables.graph import TableGraph, read_choices, read_pairs_of
from hallmatch.files.tables.inference import infer
from hallmatch.files.tables.labels import (
    Labels,
    column_labels,
    row_labels,
    with_every_row,
    without_repeats,
)
from hallmatch.files.tables.roles import DESCRIBING, SIDES, Purpose, field_of, other_side
from hallmatch.files.tables.sides import infer_side
from hallmatch.files.tables.table import Table

_INHERITED = "labels", "decimal", "delimiter", "encoding", "date_order", "weekdays", "nouns"
"""The graph's options that hold for a side's table too, unless it has its own."""
_MOST_SHEETS_COMPARED, _MOST_LINES_COMPARED = 6, 200


class SideTable(NamedTuple):
    named: Labels
    facts: Facts
    choices: TableGraph | None

    @property
    def table(self) -> Table:
        return self.named.table

    @property
    def labels(self) -> list[Label]:
        return list(self.named.first_lines())


@dataclass(frozen=True, slots=True)
class Reading:
    """A graph's file and its sides' tables, read as far as that does not depend on the problem."""

    read_as: ReadAs
    contents: TableGraph | MarketMatrix | NumpyMatrix | dict[str, Any]
    options: TableOptions
    facts: Facts = field(default_factory=Facts)
    sides: dict[str, SideTable] = field(default_factory=dict)

    @property
    def lacks_edges(self) -> bool:
        forms = "edges", "adjacency", "matrix", "nodes"
        return isinstance(self.contents, dict) and self.contents.keys().isdisjoint(forms)

    def check_fit(self, purpose: Purpose) -> None:
        """Refuse the roles whose fields a problem does not have."""
        purpose = purpose._replace(lacks_edges=self.lacks_edges)
        tables = [side.table for side in self.sides.values()]
        is_wanted = purpose.takes_preferences and isinstance(self.contents, TableGraph)
        for side, own in self.sides.items():
            if own.choices and not (is_wanted and side == "right"):
                raise own.table.refusal(
                    "Only the right side of a stable matching has choices in its table, and only "
                    "if the left side's are a table too.",
                    "Give these columns the role ignore.",
                )
        tables += [self.contents.table] if isinstance(self.contents, TableGraph) else []
        for table in tables:
            for role in sorted({*table.column_roles.values(), *table.row_roles.values()}):
                if role in DESCRIBING and not purpose.takes(role):
                    advice = "Send only the tables left and right, or use the role ignore."
                    raise table.refusal(f"The table gives {role}, in place of a graph.", advice)
                if not purpose.takes(role):
                    detail = f"The table gives {field_of(role)}, which only an allocation takes."
                    raise table.refusal(detail, "Use /v1/allocation, or the role ignore.")

    def place_of(self, place: str, fields: Mapping[str, Any]) -> str:
        """For a pointer such as /left_max/Ann, the cell from which `fields` has that value."""
        _, name, label, step, *_ = *place.split("/"), "", "", ""
        label = label.replace("~1", "/").replace("~0", "~")
        right = self.sides["right"].choices if "right" in self.sides else None
        choices = {"left_preferences": self.contents, "right_preferences": right}.get(name)
        if isinstance(choices, TableGraph) and step.isdecimal():
            return choices.place_of_choice(label, int(step)) or place
        given = fields.get(name)
        for facts in [*(side.facts for side in self.sides.values()), self.facts]:
            said = facts.fields.get(name, {}).get(label)
            is_own = said and isinstance(given, Mapping) and given.get(label) == said.value
            if said and (is_own or isinstance(said.value, tuple)):
                return said.place
        return place


def read_graph(
    graph: File | Frame | dict[str, Raw],
    files: Mapping[str, File],
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None = None,
) -> Reading:
    """`files` has the tables of the sides. Open questions are raised.

    With the option echo, `previews` gets each table as far as it is read, also before an error.
    """
    previews = previews if options.echo else None
    contents, read_as = open_graph(graph, options, budget)
    if isinstance(contents, Frame):
        contents = [_frame_sheet(contents, options)]
        options = replace(options, header_row=1)
    if isinstance(contents, list):
        sheet = _graph_sheet(contents, [side for side in SIDES if side not in files], options)
        read_as = replace(read_as, sheet=sheet.name)
        _check_divided(sheet, read_as, options)
        found = _read_table(sheet, options, purpose, budget, previews)
        facts = read_facts(found.table, found.named)
        reading = Reading(described(found, read_as), found, options, facts)
    else:
        reading = Reading(read_as, contents, options)
        purpose = purpose._replace(lacks_edges=reading.lacks_edges)
    for side in SIDES:
        if side in files or options.of_side(side):
            reading = _with_side(reading, side, files.get(side), graph, purpose, budget, previews)
    return reading


def _read_table(
    sheet: Sheet,
    options: TableOptions,
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None = None,
) -> TableGraph:
    """The pairs in one sheet."""
    table, graph, doubts = Table(sheet, options), None, []
    try:
        infer(table, purpose)
        graph = read_pairs_of(table, budget)
    except HallmatchError as error:
        doubts = error.doubts
        raise
    finally:
        if previews is not None:
            previews.append(preview_of(table, doubts, graph))
    return graph


def _frame_sheet(frame: Frame, options: TableOptions) -> Sheet:
    has_left_column = options.left_column is not None or options.layout == "long"
    if not (has_left_column or options.layout or options.column_roles) and may_be_pairs(frame):
        meanings = {"long": "A row for each pair", "wide": "A grid, with a column for each partner"}
        raise doubt("/graph", "How is the table laid out?", "layout", meanings)
    return sheet_of_frame(frame, has_left_column)


def is_plain_grid(sheet: Sheet) -> bool:
    """Whether a DataFrame's sheet is a wide table that raises no question and gives no bounds."""
    table = Table(sheet, TableOptions(header_row=1))
    try:
        infer(table, Purpose(()))
    except HallmatchError:
        return False
    return table.layout == "wide"


def _check_divided(sheet: Sheet, read_as: ReadAs, options: TableOptions) -> None:
    """A text with one column is no table, unless spaces part its cells."""
    cells = [str(row[0]) for row in sheet.rows[:_MOST_LINES_COMPARED] if row and row[0]]
    is_undivided = sheet.width == 1 and read_as.format == "csv" and options.delimiter is None
    if is_undivided and 2 * sum(" " in cell for cell in cells) > len(cells):
        question = "The text has no commas, semicolons or tabs. Do spaces part its cells?"
        raise doubt(sheet.place(0, 0), question, "delimiter", {"space": "Yes"})


def _graph_sheet(sheets: list[Sheet], free_sides: list[str], options: TableOptions) -> Sheet:
    """Of several sheets, those of the sides are not the graph, and any other could be a side's."""
    own = {side: options.of_side(side) for side in reversed(free_sides)}
    taken = {key_of(given.sheet) for given in own.values() if given and given.sheet}
    sheets = [sheet for sheet in sheets if key_of(sheet.name) not in taken] or sheets
    if len(sheets) == 1:
        return sheets[0]
    sides = [side for side, given in own.items() if given is None]
    sheets = sorted(sheets, key=lambda sheet: -sheet.height * sheet.width)
    compared = sheets if len(sheets) <= _MOST_SHEETS_COMPARED else []
    candidates = []
    for sheet in sheets:
        others = [other for other in compared if other is not sheet] if sheet in compared else []
        plans = [[(side, other)] for other in others for side in _sides_in(other, sheet, sides)]
        both = [a + b for a, b in permutations(plans, 2) if a[0][0] == "left" != b[0][0]]
        for plan in [*(plan for plan in both if plan[0][1] is not plan[1][1]), *plans, []]:
            abouts = [f"{quote(s.name)} about each {options.noun(side)}" for side, s in plan]
            meaning = quote(sheet.name) + (f", with {' and '.join(abouts)}" if plan else "")
            named = {f"{side}_options": {"sheet": other.name} for side, other in plan}
            candidates.append(Candidate(meaning, {"sheet": sheet.name, **named}))
    raise ask("/graph", "Which sheet holds the table?", "sheet", candidates)


def _sides_in(other: Sheet, graph: Sheet, sides: list[str]) -> list[str]:
    """The sides whose labels another sheet may list, by where its words are in the graph's."""
    top = _MOST_LINES_COMPARED
    words = {
        key_of(cell) for row in other.rows[:top] for cell in row[:top] if isinstance(cell, str)
    }
    columns = zip(*(row[:top] for row in graph.rows[:top]), strict=True)
    shared = [[key for key in map(key_of, column) if key in words] for column in columns]
    if len({key for keys in shared for key in keys}) < 2:
        return []
    most = max(shared, key=lambda keys: len(set(keys)))
    is_one_column = len(set(most)) == len(most) and 2 * len(most) > sum(map(len, shared))
    return sorted(sides, key=lambda side: (side == "left") != is_one_column)


def _with_side(
    reading: Reading,
    side: str,
    file: File | None,
    graph: File | Frame | dict[str, Raw],
    purpose: Purpose,
    budget: Budget,
    previews: list[Preview] | None,
) -> Reading:
    """The reading with the table of a side: from its own file, or else from the graph's."""
    contents, own = reading.contents, reading.options.of_side(side) or TableOptions()
    inherited = {
        name: getattr(reading.options, name) for name in _INHERITED if name not in own.given
    }
    own = replace(own, **inherited)
    labels = contents.labels if isinstance(contents, TableGraph) else {"left": [], "right": []}
    known = set(map(key_of, labels[side][:10_000]))
    partners = set(map(key_of, labels[other_side(side)] if purpose.takes_preferences else []))
    table, doubts = None, []
    try:
        is_same_sheet = file is None and own.sheet in (None, reading.read_as.sheet)
        if is_same_sheet and isinstance(contents, TableGraph):
            sheet, read_as = replace(contents.table.sheet, part=side), reading.read_as
        else:
            file = unpacked(side, file or _workbook(graph, side), budget)
            sheet, read_as = open_sheet(side, file, own, budget)
        table = Table(sheet, own)
        infer_side(table, known, partners, purpose)
        found = _side_labels(table, side, budget)
        choices = read_choices(table, budget) if table.columns_of("choice") else None
        sides = reading.sides | {side: SideTable(found, read_facts(table, {side: found}), choices)}
    except DoubtError as error:
        doubts = error.doubts
        error.doubts = [_nested(asked, side, own.given) for asked in doubts]
        error.advice = advice_on(error.doubt)
        raise
    finally:
        if previews is not None and table:
            previews.append(preview_of(table, doubts, None))
    if contents == {}:
        reading = replace(reading, read_as=replace(reading.read_as, format=read_as.format))
    pinned = {**(reading.read_as.options or {}), f"{side}_options": pinned_options(table, read_as)}
    return replace(reading, read_as=replace(reading.read_as, options=pinned), sides=sides)


def _side_labels(table: Table, side: str, budget: Budget) -> Labels:
    budget.check(f"/{side}", vertices=len(table.body))
    if table.row_side != side:
        return column_labels(table, table.blocks(), budget.limits)
    found = with_every_row(row_labels(table, side, budget.limits))
    return without_repeats(found)


def _workbook(graph: File | Frame | dict[str, Raw], side: str) -> File:
    if isinstance(graph, File) and kind_of(graph.data) == "workbook":
        return graph
    detail = f"{side}_options needs the file {side}, or must name a sheet of the graph's workbook."
    raise InvalidRequestError.at(f"/{side}_options", detail)


def _nested(asked: Doubt, side: str, given: Mapping[str, Any]) -> Doubt:
    """The answer to a doubt about a side's table goes into that side's options."""
    name = f"{side}_options"
    candidates = [replace(c, options={name: {**given, **c.options}}) for c in asked.candidates]
    return replace(asked, option=name, candidates=candidates, part=side)
