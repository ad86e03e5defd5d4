"""Of several sheets, which is the graph, and which are the tables of its sides."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Any

from hallmatch.core.errors import HallmatchError
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Candidate
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of
from hallmatch.files.tables.inference.side import infer_side
from hallmatch.files.tables.inference.whole import Inferred, infer
from hallmatch.files.tables.questions import ROUTE_FIELDS, Purpose, likeliest_answer

_MOST_COMPARED, _MOST_PAIRED, _MOST_CELLS = 6, 3, 20_000


def sheet_candidates(
    alone: list[Candidate],
    sheets: Mapping[str, Sheet],
    sides: list[str],
    options: TableOptions,
    purpose: Purpose,
) -> list[Candidate]:
    """`alone` has each sheet as the graph, and `sides` are those without a table yet."""
    names = [candidate.value for candidate in alone if candidate.value in sheets]
    listed: list[Candidate] = []
    largest_first = sorted(names, key=lambda name: -len(sheets[name].rows))
    for name in largest_first if len(names) <= _MOST_COMPARED else ():
        others = {other: sheets[other] for other in names if other != name}
        with suppress(HallmatchError):  # What is wrong with a sheet is said once it is chosen.
            listed = listed or _by_labels(
                name, infer(sheets[name], options), others, sides, purpose
            )
    listed += alone
    for name in names if len(names) <= _MOST_PAIRED else ():
        others_named = [other for other in names if other != name]
        plans = [dict(zip(sides, p, strict=False)) for p in permutations(others_named, 2)]
        plans += [{side: other} for other in others_named for side in sides]
        for candidate in (_with_sides(name, plan) for plan in plans if plan):
            listed += [candidate] * (candidate not in listed)
    return listed


def _with_sides(name: str, plan: Mapping[str, str]) -> Candidate:
    tables = " and ".join(f"{quote(other)} as the table {side}" for side, other in plan.items())
    options = {f"{side}_options": {"sheet": other} for side, other in plan.items()}
    return Candidate(name, f"{quote(name)} as the graph, with {tables}", {"sheet": name, **options})


def _by_labels(
    name: str, graph: Inferred, others: dict[str, Sheet], sides: list[str], purpose: Purpose
) -> list[Candidate]:
    """The graph with the sheets that list its labels: with their likely roles, and without."""
    plan, tables = dict[str, str](), {"": graph}
    for side in sides:
        known = set(_labels(graph, side))
        for other in [other for other in others if other not in plan.values()]:
            with suppress(HallmatchError):
                table = infer_side(replace(others[other], part=side), TableOptions(), side, known)
                own = list(_labels(table, side))
                if 2 * len(known.intersection(own)) > len(own) and side not in plan:
                    plan[side], tables[f"{side}_options"] = other, table
    if not plan:
        return []
    plain = _with_sides(name, plan)
    meanings, options = [plain.meaning], dict[str, Any](plain.options)
    for within, table in tables.items():
        if answer := likeliest_answer(table.table, table.questions, purpose):
            meanings.append(answer.meaning)
            for option, value in answer.options.items():
                is_nested = within and option not in ROUTE_FIELDS
                options |= (
                    {within: {**options[within], option: value}} if is_nested else {option: value}
                )
    whole = Candidate(name, ". ".join(meanings), options)
    return [plain] if whole == plain else [whole, plain]


def _labels(inferred: Inferred, side: str) -> Iterator[str]:
    """The keys of a side's labels in the first rows."""
    table, roles = inferred.table, inferred.roles
    if roles.layout == "wide" and side != roles.row_side:
        yield from map(table.key, roles.columns_of("edges"))
    elif roles.layout == "choices" and side == "right":
        for value in table.sheet.values(table.cells_in(roles.columns_of("choice"))[:_MOST_CELLS]):
            yield from {key_of(value), *map(key_of, re.split("[,;|\n]", str(value)))}
    elif columns := roles.columns_of(side):
        cells, rows = table.cells_in(columns)[:_MOST_CELLS], dict[int, list[str]]()
        for row, value in zip(
            table.sheet.rows[cells].tolist(), table.sheet.values(cells), strict=True
        ):
            rows.setdefault(row, []).append(key_of(value))
        yield from map(" ".join, rows.values())
