"""Needs, offers and points, from the tables of the two sides."""

import re
from collections.abc import Mapping
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.graph import Label
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.cells import read_values
from hallmatch.files.tables.facts import Source, agreed, sources
from hallmatch.files.tables.reading import SideTable
from hallmatch.files.tables.roles import DESCRIBING
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import LATITUDES, MISSING, NO, YES

_SEPARATOR = re.compile(r"[,;\n]")


def described_fields(sides: Mapping[str, SideTable], given: Mapping[str, Any]) -> dict[str, Any]:
    """The request's fields that these tables give, each as an object by label."""
    fields: dict[str, Any] = {}
    spellings: dict[object, str] = {}
    axes: list[object] = []
    for side, own in sides.items():
        lines = list(sources(own.table, {side: own.named}))
        for role in sorted({line.role for line in lines} & DESCRIBING):
            if given.get(role) is not None:
                raise InvalidRequestError.at(pointer(role), f"The table {side} gives {role} too.")
            chosen = [line for line in lines if line.role == role]
            fields |= {side: own.labels, role: {label: [] for label in own.labels}}
            if role.endswith("_points"):
                chosen = _in_order(chosen, axes, given)
                axes = [key_of(line.title) for line in chosen]
            for line in chosen:
                is_point = role.endswith("_points")
                read = (
                    _coordinates(own.table, line)
                    if is_point
                    else _names(own.table, line, spellings)
                )
                for label, (items, _) in agreed(own.table, line, read).items():
                    fields[role][label] += items
    return fields


def _in_order(lines: list[Source], axes: list[object], given: Mapping[str, Any]) -> list[Source]:
    """As the other table's `axes` if the headings are the same, and else with a latitude first."""
    keys = {key_of(line.title) for line in lines}
    if keys & LATITUDES and given.get("metric") is None:
        detail = "The table has latitudes. Send metric: haversine for kilometers, or another."
        raise InvalidRequestError.at("/metric", detail)
    if keys == set(axes):
        return sorted(lines, key=lambda line: axes.index(key_of(line.title)))
    return sorted(lines, key=lambda line: key_of(line.title) not in LATITUDES)


def _coordinates(table: Table, line: Source) -> list[object]:
    sheet, positions = table.sheet, [cell for _, cell in line.cells]
    cells = [sheet.value(*cell) for cell in positions]
    values = read_values(sheet, cells, positions.__getitem__, table.options.decimal).listed()
    for cell, value in zip(positions, values, strict=True):
        if not isinstance(value, int | float):
            detail = f"{sheet.shown(*cell)} must be a coordinate, which is a number."
            raise InvalidRequestError.at(sheet.place(*cell), detail)
    return [[value] for value in values]


def _names(table: Table, line: Source, spellings: dict[object, str]) -> list[object]:
    """The names in each cell, spelled as at their first use. Yes stands for the line's title."""
    texts = [text_of(table.sheet.value(*cell)) for _, cell in line.cells]
    is_marked = set(map(key_of, texts)) <= {*YES, *NO, *MISSING, "0", "1"}
    if is_marked and key_of(line.title) not in (line.role, line.fact.suffix):
        texts = [line.title if key_of(text) in (*YES, "1") else "" for text in texts]

    def names_in(text: str) -> list[Label]:
        names = [
            name for name in map(text_of, _SEPARATOR.split(text)) if key_of(name) not in MISSING
        ]
        if table.options.labels == "exact":
            return list(names)
        return [spellings.setdefault(key_of(name), name) for name in names]

    return list(map(names_in, texts))
