"""What a reply says of how a table was read: a summary, the options for it, and a preview."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from hallmatch.core.graph import Label
from hallmatch.core.read_as import Doubt, Preview, PreviewColumn, PreviewRow, ReadAs
from hallmatch.files.sheet import Cell, column_letters, text_of
from hallmatch.files.tables.cells import stated_meanings
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.roles import fact_of, other_side
from hallmatch.files.tables.stated import ABOUT_ROLES, column_keys, role_options, row_keys
from hallmatch.files.tables.table import AXES, Axis, Table, in_quotes

_MOST_NAMED = 5
_NOT_PINNED = *ABOUT_ROLES, "layout", "left_options", "right_options", "nouns", "echo"
_COLUMNS, _ROWS = (90, 10), (180, 20)
"""How many of the first and of the last a preview shows."""
_LONGEST_TEXT, _MOST_WORDS = 200, 20_000


def described(graph: TableGraph, read_as: ReadAs) -> ReadAs:
    """`read_as` says what the format knows, and comes back with the rest."""
    table, mark = graph.table, graph.values.decimal if graph.values else None
    options = {"layout": table.layout} | ({"decimal": mark} if mark else {})
    return replace(
        read_as,
        layout=table.layout,
        decimal={"point": ".", "comma": ",", None: None}[mark],
        summary=_summary(table),
        options=options | pinned_options(table, read_as),
    )


def pinned_options(table: Table, read_as: ReadAs) -> dict[str, Any]:
    """The options that give this very reading, with nothing left to infer."""
    found = {name: value for name, value in table.options.given.items() if name not in _NOT_PINNED}
    found |= {"sheet": read_as.sheet, "delimiter": read_as.delimiter}
    return {name: value for name, value in found.items() if value is not None} | role_options(table)


def _summary(table: Table) -> str:
    noun, side = table.options.noun, table.row_side

    def under(role: str) -> str:
        return _listed(table, "column", table.columns_of(role))

    rows = f"Each row is one {noun(side)}" + (f", named in {under(side)}" if under(side) else "")
    if table.layout == "long":
        weights = f", with the weight in {under('weight')}" if under("weight") else ""
        pair = f"the {noun('left')} in {under('left')} with the {noun('right')} in {under('right')}"
        sentences = [f"Each row pairs {pair}{weights}."]
    elif table.layout == "choices":
        sentences = [f"{rows}, with its choices in {under('choice')}."]
    elif table.options.cells == "sessions":
        sentences = [f"{rows}. Its cells list sessions of {under('edges')}."]
    else:
        sentences = [f"{rows}. Each {noun(other_side(side))} has a column: {under('edges')}."]
    if table.options.marks == "cannot":
        sentences.append("An entry says what is not possible.")
    unused = []
    for axis in AXES:
        for role, lines in table.lines_by_role(axis).items():
            fact, listed = fact_of(role), _listed(table, axis, lines)
            if fact:
                sentences.append(f"For each {noun(role.partition('_')[0])}, {fact.noun}: {listed}.")
            elif role == "ignore":
                unused.append(listed)
    if unused:
        sentences.append(f"Left out: {'; '.join(unused)}.")
    if table.superseded:
        sentences.append(f"Replaced by a later answer: {_listed(table, 'row', table.superseded)}.")
    return " ".join(sentences)


def _listed(table: Table, axis: Axis, lines: list[int]) -> str:
    def name(line: int) -> str:
        heading = table.heading(line) if axis == "column" else ""
        return in_quotes(heading) if heading else table.name(axis, line)

    if len(lines) > _MOST_NAMED:
        return f"{', '.join(map(name, lines[:3]))}, … and {name(lines[-1])}"
    names = list(map(name, lines))
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def preview_of(table: Table, doubts: Sequence[Doubt], graph: TableGraph | None) -> Preview:
    """The ends of a table as it was sent, with the roles that it has so far."""
    rows, columns = _ends(table.rows, *_ROWS), _ends(table.columns, *_COLUMNS)
    doubted = {line for asked in doubts if asked.part == table.sheet.part for line in asked.lines}
    is_laid_out = table.is_settled or len(table.column_roles) > len(table.columns_of("ignore"))
    keys, texts = column_keys(table, columns), row_keys(table, rows)
    superseded = set(table.superseded)

    def row_of(row: int) -> PreviewRow:
        is_doubted = str(row + 1) in doubted
        usual = "edges" if is_laid_out and not is_doubted else None
        role = "ignore" if row in superseded else table.row_roles.get(row, usual)
        cells = [_cut(table.cell(row, column)) for column in columns]
        return PreviewRow(row + 1, texts[row], role, is_doubted, cells)

    def column_of(column: int) -> PreviewColumn:
        letters = column_letters(column)
        return PreviewColumn(
            letters, keys[column], table.column_roles.get(column), letters in doubted
        )

    return Preview(
        table.sheet.part,
        table.sheet.name,
        list(map(column_of, columns)),
        list(map(row_of, rows)),
        len(rows) == len(table.rows) and len(columns) == len(table.columns),
        _words(graph) if graph else [],
        _has_weights(graph) if graph else False,
    )


def _words(graph: TableGraph) -> list[tuple[Label, Label, Label]]:
    if graph.values is None:
        return []
    is_word = [isinstance(value, str) and value != "" for value in graph.values.distinct]
    has_word = np.array(is_word, np.bool_)[graph.values.which]
    if has_word.sum() > _MOST_WORDS:
        return []
    cells = graph.table.sheet.values(graph.at[has_word])
    pairs = compress(graph.pairs(), has_word)
    return [(*pair, _cut(cell)) for pair, cell in zip(pairs, cells, strict=True)]


def _has_weights(graph: TableGraph) -> bool:
    if graph.values is None:
        return graph.ranks is not None and bool((graph.ranks > 1).any())
    stated = stated_meanings(graph.table.options)
    meanings = (stated.get(value, value) for value in graph.values.distinct)
    return any(isinstance(value, int | float) and value not in (0, 1) for value in meanings)


def _ends(lines: list[int], first: int, last: int) -> list[int]:
    return lines[:first] + lines[first:][-last:]


def _cut(cell: Cell) -> Label:
    text = text_of(cell)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
