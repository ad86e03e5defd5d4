"""What rows and columns say about each vertex: bounds, sizes, groups and times."""

from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import Position, key_of, text_of
from hallmatch.files.tables.cells import read_values
from hallmatch.files.tables.labels import Labels
from hallmatch.files.tables.roles import SIDES, Fact, fact_of, other_side
from hallmatch.files.tables.table import Axis, Table
from hallmatch.files.tables.vocabulary import MISSING, NO, UNLIMITED, YES
from hallmatch.files.times import Shift, Times, read_cells

_LARGEST = 2**40
_MOST_LINES = 1000


class Said(NamedTuple):
    """What a cell says of a vertex."""

    value: object
    """A number, "unlimited", True or False, a Shift, or None for a blank."""
    place: str


class Group(NamedTuple):
    members: list[Label]
    place: str
    is_listed: bool
    """Whether cells name it, as under the role left_groups. Otherwise it has a line of its own."""


@dataclass
class Facts:
    fields: dict[str, dict[Label, Said]] = field(default_factory=dict)
    """By the request's field, such as left_max."""
    groups: dict[str, dict[str, Group]] = field(default_factory=dict)
    """By side and name."""
    titles: dict[str, str] = field(default_factory=dict)
    """Of the line that gives each field."""

    def add(self, other: "Facts", names: Mapping[Label, Label]) -> None:
        """Take over a side's table, whose labels the graph spells as in `names`."""
        self.titles |= other.titles
        for name, by_label in other.fields.items():
            own = self.fields.setdefault(name, {})
            for label, said in by_label.items():
                if said.value is not None or names[label] not in own:
                    own[names[label]] = said
        for side, groups in other.groups.items():
            own_groups = self.groups.setdefault(side, {})
            for name, group in groups.items():
                known = own_groups.setdefault(name, group._replace(members=[]))
                known.members.extend(names[label] for label in group.members)


class Source(NamedTuple):
    """A line with a role about vertices."""

    role: str
    fact: Fact
    title: str
    cells: list[tuple[Label, Position]]


def read_facts(table: Table, named: Mapping[str, Labels]) -> Facts:
    facts = Facts()
    spans: dict[str, dict[Label, list[Position]]] = {}
    for source in sources(table, named):
        side, (suffix, holds, _) = source.role.partition("_")[0], source.fact
        if holds == "list":  # vertices.py reads those.
            continue
        found = agreed(table, source, _read(table, source))
        if holds == "span":
            for label, (_, cell) in found.items():
                spans.setdefault(source.role, {}).setdefault(label, []).append(cell)
        elif suffix == "groups":
            _add_groups(table, facts.groups.setdefault(side, {}), source, found)
        else:
            own = facts.fields.setdefault(f"{side}_{suffix}", {})
            facts.titles[f"{side}_{suffix}"] = source.title
            for label, (value, cell) in found.items():
                if label in own and None not in (value, own[label].value):
                    detail = (
                        f"More than one row or column gives {source.fact.noun} of {quote(label)}."
                    )
                    raise InvalidRequestError.at(table.sheet.place(*cell), detail)
                if label not in own or value is not None:
                    own[label] = Said(value, table.sheet.place(*cell))
    for side in SIDES:
        starts, ends = spans.get(f"{side}_start", {}), spans.get(f"{side}_end", {})
        if starts or ends:
            facts.fields[f"{side}_times"] = _shifts(table, starts, ends)
    return facts


def sources(table: Table, named: Mapping[str, Labels]) -> Iterator[Source]:
    axes: tuple[Axis, ...] = "column", "row"
    lines = [
        (axis, line, role, fact)
        for axis in axes
        for line, role in sorted(table.roles(axis).items())
        if (fact := fact_of(role))
    ]
    if len(lines) > _MOST_LINES:
        raise table.refusal(f"At most {_MOST_LINES:,} rows and columns can give fields.")
    tops = [block.heading_rows[0] for block in table.blocks()[1:]] if lines else []
    for axis, line, role, fact in lines:
        side = role.partition("_")[0]
        runs_down = side == table.row_side or table.layout == "long"
        has_cells = runs_down if axis == "column" else not runs_down and table.layout == "wide"
        if side not in named or not has_cells:
            raise _misplaced(table, axis, line, role)
        labels = named[side].of_line
        if axis == "column":
            cells = [(label, (row, line)) for row, label in labels.items()]
            title = table.joined(table.headings.get(line, [])[-1:]) or table.name(axis, line)
        else:
            first = bisect(tops, line) * table.sheet.width
            cells = [(labels[first + c], (line, c)) for c in table.columns if first + c in labels]
            title = text_of(table.cell(*table.first_cell(axis, line)))
        yield Source(role, fact, title, cells)


def _misplaced(table: Table, axis: Axis, line: int, role: str) -> InvalidRequestError:
    side, _, name = role.partition("_")
    detail = (
        f"The {table.name(axis, line)} cannot give {role}, since it does not have a cell for "
        f"each {table.options.noun(side)}."
    )
    advice = f"Give it the role {other_side(side)}_{name}, or send the table {side}."
    return InvalidRequestError.at(f"/{axis}_roles", detail, advice)


def _read(table: Table, source: Source) -> list[object]:
    """The value of each cell, or None for a blank. A cell that does not fit is an error."""
    sheet, (_, holds, noun) = table.sheet, source.fact
    positions = [cell for _, cell in source.cells]
    cells = [sheet.value(*cell) for cell in positions]
    if holds in ("span", "names"):
        return [None if key_of(cell) in MISSING else text_of(cell) for cell in cells]
    known: dict[object, object] = dict.fromkeys(MISSING - {"none"})
    if holds == "flag":
        known |= {key_of(word): bool(meaning) for word, meaning in table.options.values.items()}
        known |= dict.fromkeys([*YES, 1], True) | dict.fromkeys([*NO, 0], False)
        expected = "yes or no"
    else:
        known |= dict.fromkeys(UNLIMITED if holds == "maximum" else (), "unlimited")
        expected = f"{noun}: a number from 0" + (', or "unlimited"' if holds == "maximum" else "")
    found = []
    values = read_values(sheet, cells, positions.__getitem__, table.options.decimal).listed()
    for cell, value in zip(positions, values, strict=True):
        if value in known:
            found.append(known[value])
        elif holds != "flag" and isinstance(value, int | float) and 0 <= value <= _LARGEST:
            found.append(int(value) if value % 1 == 0 else value)
        else:
            detail = f"{sheet.shown(*cell)} must be {expected}."
            raise InvalidRequestError.at(sheet.place(*cell), detail)
    return found


def agreed(
    table: Table, source: Source, values: list[object]
) -> dict[Label, tuple[object, Position]]:
    """Each label's value and its cell. Any later cell of that label must repeat it, or be blank."""
    found: dict[Label, tuple[object, Position]] = {}
    for (label, cell), value in zip(source.cells, values, strict=True):
        if label not in found or (found[label][0] is None and value is not None):
            found[label] = value, cell
        elif value not in (None, found[label][0]):
            one, other = table.sheet.shown(*found[label][1]), table.sheet.shown(*cell)
            detail = f"{one} and {other} disagree about {quote(label)}."
            raise InvalidRequestError.at(table.sheet.place(*cell), detail)
    return found


def _add_groups(
    table: Table,
    groups: dict[str, Group],
    source: Source,
    found: dict[Label, tuple[object, Position]],
) -> None:
    """Names that differ only in case are one, unless the option labels says exact."""
    is_listed = source.fact.holds == "names"
    spellings = {key_of(name): name for name in groups}
    for label, (value, cell) in found.items():
        names = str(value or "").split(",") if is_listed else [source.title]
        for name in filter(None, map(text_of, names)):
            is_exact = table.options.labels == "exact"
            own = name if is_exact else spellings.setdefault(key_of(name), name)
            group = groups.setdefault(own, Group([], table.sheet.place(*cell), is_listed))
            if value:
                group.members.append(label)


def _shifts(
    table: Table, starts: dict[Label, list[Position]], ends: dict[Label, list[Position]]
) -> dict[Label, Said]:
    first_cells, options = ends | starts, table.options
    times = read_cells(table.sheet, starts, ends, options.date_order, options.weekdays)
    shifts = sure_shifts(table, times)
    return {
        label: Said(shift if shift.shown else None, table.sheet.place(*cells[0]))
        for (label, cells), shift in zip(first_cells.items(), shifts, strict=True)
    }


def sure_shifts(table: Table, times: Times) -> list[Shift]:
    """Raises the first question that the times leave open."""
    for option, cell, question, meanings in times.ambiguities:
        raise doubt(table.sheet.place(*cell), question, option, meanings)
    return times.shifts
