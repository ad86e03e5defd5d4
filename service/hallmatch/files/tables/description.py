"""What a reply says of how a table was read: a summary, the options for it, and a preview."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hallmatch.core.errors import quote
from hallmatch.core.read_as import Doubt, Preview, PreviewColumn, PreviewRow, ReadAs
from hallmatch.files.sheet import Cell, column_letters, text_of
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.roles import fact_of, other_side
from hallmatch.files.tables.stated import column_keys, role_options
from hallmatch.files.tables.table import Axis, Table

_MOST_NAMED = 5
_KEPT = (
    *("values", "marks", "blanks", "labels", "repeated_labels", "decimal", "choice_separator"),
    *("encoding", "date_order", "weekdays", "label_times", "hours", "max_per_day"),
)
"""The options that say something other than roles."""
_COLUMNS, _ROWS = (90, 10), (180, 20)
"""How many of the first and of the last a preview shows."""
_LONGEST_TEXT = 200
_MOST_WORDS = 20_000


def described(graph: TableGraph, read_as: ReadAs) -> ReadAs:
    """`read_as` says what the format knows, and comes back with the rest."""
    table, mark = graph.table, graph.values.decimal if graph.values else None
    options = {"layout": table.layout} | ({"decimal": mark} if mark else {})
    return replace(
        read_as,
        layout=table.layout,
        decimal={"point": ".", "comma": ",", None: None}[mark],
        summary=_summary(graph),
        options=options | pinned_options(table, read_as),
    )


def pinned_options(table: Table, read_as: ReadAs) -> dict[str, Any]:
    """The options that give this very reading, with nothing left to infer."""
    found = {"sheet": read_as.sheet, "delimiter": read_as.delimiter}
    found |= {name: table.options.given.get(name) for name in _KEPT}
    return {name: value for name, value in found.items() if value is not None} | role_options(table)


def _summary(graph: TableGraph) -> str:
    table, noun = graph.table, graph.table.options.noun

    def under(role: str) -> str:
        return _listed(table, "column", table.columns_of(role))

    side = table.row_side
    rows = f"Each row is one {noun(side)}" + (f", named in {under(side)}" if under(side) else "")
    if table.layout == "long":
        weights = f", with the weight in {under('weight')}" if under("weight") else ""
        sentences = [
            f"Each row pairs the {noun('left')} in {under('left')} with the {noun('right')} in "
            f"{under('right')}{weights}."
        ]
    elif table.layout == "choices":
        sentences = [f"{rows}, with its choices in {under('choice')}."]
    else:
        sentences = [f"{rows}. Each {noun(other_side(side))} has a column: {under('edges')}."]
    axes: tuple[Axis, ...] = "column", "row"
    for axis in axes:
        for role in sorted(set(table.roles(axis).values())):
            if fact := fact_of(role):
                lines = sorted(line for line, own in table.roles(axis).items() if own == role)
                what = f"{fact.noun.capitalize()} of each {noun(role.partition('_')[0])}"
                sentences.append(f"{what}: {_listed(table, axis, lines)}.")
    unused = [
        _listed(table, "column", table.columns_of("ignore")),
        _listed(table, "row", table.rows_of("ignore")),
    ]
    if any(unused):
        sentences.append(f"Left out: {'; '.join(filter(None, unused))}.")
    if earlier := _superseded(graph):
        sentences.append(f"Replaced by a later answer: {_listed(table, 'row', earlier)}.")
    return " ".join(sentences)


def _superseded(graph: TableGraph) -> list[int]:
    """The rows of a form that have a label, and do not count."""
    table = graph.table
    counted, labels = graph.named[table.row_side].of_line, table.columns_of(table.row_side)
    rest = [row for row in table.body if row not in counted]
    return [row for row in rest if any(table.cell(row, column) is not None for column in labels)]


def _listed(table: Table, axis: Axis, lines: list[int]) -> str:
    def name(line: int) -> str:
        heading = table.heading(line) if axis == "column" else ""
        return quote(heading) if heading else table.name(axis, line)

    if len(lines) > _MOST_NAMED:
        return f"{', '.join(map(name, lines[:3]))}, … and {name(lines[-1])}"
    names = list(map(name, lines))
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def preview_of(table: Table, doubts: Sequence[Doubt], graph: TableGraph | None) -> Preview:
    """The ends of a table as it was sent, with the roles that it has so far."""
    rows, columns = _ends(table.rows, *_ROWS), _ends(table.columns, *_COLUMNS)
    doubted = {(asked.option, line) for asked in doubts for line in asked.lines}
    is_laid_out = table.is_settled or len(table.column_roles) > len(table.columns_of("ignore"))
    keys, earlier = column_keys(table, columns), set(_superseded(graph) if graph else ())

    def row_of(row: int) -> PreviewRow:
        is_doubted = ("row_roles", str(row + 1)) in doubted
        usual = "edges" if is_laid_out and not is_doubted else None
        role = "ignore" if row in earlier else table.row_roles.get(row, usual)
        return PreviewRow(row + 1, role, is_doubted, [_cut(table.cell(row, c)) for c in columns])

    def column_of(column: int) -> PreviewColumn:
        letters, role = column_letters(column), table.column_roles.get(column)
        return PreviewColumn(letters, keys[column], role, ("column_roles", letters) in doubted)

    return Preview(
        table.sheet.part,
        table.sheet.name,
        list(map(column_of, columns)),
        list(map(row_of, rows)),
        len(rows) == len(table.rows) and len(columns) == len(table.columns),
        _words(graph) if graph and graph.values else [],
    )


def _words(graph: TableGraph) -> list[tuple[Any, Any, Any]]:
    words = []
    for left, right, row, column in graph.cells():
        cell = graph.table.cell(row, column)
        if number_in(cell) is None:
            words.append((left, right, _cut(cell)))
            if len(words) > _MOST_WORDS:
                return []
    return words


def _ends(lines: list[int], first: int, last: int) -> list[int]:
    return lines[:first] + lines[first:][-last:]


def _cut(cell: Cell) -> str:
    text = text_of(cell)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
