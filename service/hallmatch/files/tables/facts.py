"""What rows and columns say about each vertex: bounds, groups, times, needs and points."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Ints, Label
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import Position, Sheet, key_of, text_of
from hallmatch.files.tables.cells import read_values
from hallmatch.files.tables.labels import Labels
from hallmatch.files.tables.roles import FACTS, SIDES, fact_of, other_side
from hallmatch.files.tables.table import AXES, Axis, Table
from hallmatch.files.tables.vocabulary import (
    HOURS,
    MISSING,
    NO,
    PERIODS,
    RANKING,
    UNLIMITED,
    YES,
    words_in,
)
from hallmatch.files.times import Shift, Times, read_cells

_LARGEST = 2**40
_MOST_LINES = 1000
_BY_LENGTH = "day", "week", "fortnight", "month", ""


class Said(NamedTuple):
    """What a cell says of a vertex."""

    value: Any
    """None for a blank."""
    sheet: Sheet
    cell: Position

    @property
    def place(self) -> str:
        return self.sheet.place(*self.cell)


class Detail(NamedTuple):
    """A row or a column with a role about vertices."""

    role: str
    title: str
    table: Table
    said: dict[Label, Said]

    @property
    def period(self) -> str:
        """Such as week, if this is a bound whose title names one."""
        named = (name for name, words in PERIODS.items() if words.search(key_of(self.title)))
        return next(named, "") if self.role.endswith(("_min", "_max")) else ""

    @property
    def counts_hours(self) -> bool:
        return not HOURS.isdisjoint(words_in(key_of(self.title)))


@dataclass
class Facts:
    """All that a request's tables say about vertices."""

    details: list[Detail] = field(default_factory=list)
    fields: dict[str, dict[Label, Said]] = field(default_factory=dict)
    """For the fields that have one value for each vertex, such as left_max. A time is a Shift."""
    inner_bounds: dict[tuple[str, str], dict[Label, Said]] = field(default_factory=dict)
    """By role and period. `fields` lacks them, as it has that role for a longer period."""

    def of(self, *roles: str) -> list[Detail]:
        return [detail for detail in self.details if detail.role in roles]

    def read(self, table: Table, named: Mapping[str, Labels]) -> None:
        """Add those of a table, which names its vertices as in `named`."""
        details = list(_details(table, named))
        self.details += details
        kinds = {(detail.role, detail.period) for detail in details}
        for detail in details:
            suffix, holds, _ = FACTS[detail.role.partition("_")[2]]
            if detail.period and _is_inner(detail, kinds):
                known = self.inner_bounds.setdefault((detail.role, detail.period), {})
                _merge(known, detail.said.items())
            elif suffix != "groups" and holds not in ("span", "list"):
                _merge(self.fields.setdefault(detail.role, {}), detail.said.items())
        for side in SIDES:
            starts = [detail for detail in details if detail.role == f"{side}_start"]
            ends = [detail for detail in details if detail.role == f"{side}_end"]
            if starts or ends:
                _merge(self.fields.setdefault(f"{side}_times", {}), _shifts(table, starts, ends))

    def ignore_periods(self) -> None:
        """Where there are no days, all lines with one role must agree."""
        for (role, _), said in self.inner_bounds.items():
            _merge(self.fields[role], said.items())


def _is_inner(detail: Detail, kinds: set[tuple[str, str]]) -> bool:
    longer = _BY_LENGTH[_BY_LENGTH.index(detail.period) + 1 :]
    return any((detail.role, period) in kinds for period in longer)


def _merge(known: dict[Label, Said], more: Iterable[tuple[Label, Said]]) -> None:
    """Any further cell about a vertex must agree with the first, or be blank."""
    for label, said in more:
        first = known.setdefault(label, said)
        if first.value is None and said.value is not None:
            known[label] = said
        elif said.value not in (None, first.value):
            one, other = first.sheet.shown(*first.cell), said.sheet.shown(*said.cell)
            if first.sheet.part != said.sheet.part:
                other += f" of the table {said.sheet.part}"
            detail = f"{one} and {other} disagree about {quote(label)}."
            raise InvalidRequestError.at(said.place, detail)


def _details(table: Table, named: Mapping[str, Labels]) -> Iterator[Detail]:
    sheet = table.sheet
    lines = [
        (axis, line, role)
        for axis in AXES
        for role, own in table.lines_by_role(axis).items()
        if fact_of(role)
        for line in own
    ]
    if len(lines) > _MOST_LINES:
        raise table.refusal(f"At most {_MOST_LINES:,} rows and columns can give fields.")
    for axis, line, role in lines:
        found = _labels_along(table, named, axis, line, role)
        if axis == "column":
            at = sheet.crossing(found.lines, [line]).ravel()
            title = table.joined(table.headings.get(line, [])[-1:]) or table.name(axis, line)
        else:
            found = found.only(
                table.block_of(found.at[:, -1] // sheet.width) == table.block_of(line)
            )
            at = sheet.crossing([line], found.lines).ravel()
            title = text_of(table.cell(*table.first_cell(axis, line)))
        # A long table says the same in many rows, and one of those will do.
        sayings = found.numbers.astype(np.int64) * len(sheet.cells) + sheet.grid.take(at)
        kept = np.sort(np.unique(sayings, return_index=True)[1])
        cells = zip(found.numbers[kept], _read(table, role, at[kept]), at[kept], strict=True)
        said: dict[Label, Said] = {}
        _merge(said, ((found.labels[n], Said(v, sheet, sheet.position(c))) for n, v, c in cells))
        detail = Detail(role, title, table, said)
        side, _, name = role.partition("_")
        if name == "exact":
            yield from (detail._replace(role=f"{side}_{bound}") for bound in ("min", "max"))
        else:
            yield _highest_first(detail) if name == "priority" else detail


def _highest_first(detail: Detail) -> Detail:
    """Priorities as a request has them. A heading such as "Rank" leaves their direction open."""
    rule = detail.table.options.most_urgent
    filled = {label: said for label, said in detail.said.items() if said.value is not None}
    numbers = {said.value for said in filled.values()}
    if rule is None and len(numbers) > 1 and RANKING.search(key_of(detail.title)):
        meanings = {"lowest": f"Priority {min(numbers)}", "highest": f"Priority {max(numbers)}"}
        place = next(iter(filled.values())).place
        raise doubt(place, "Which is the most urgent?", "most_urgent", meanings)
    if rule != "lowest":
        return detail
    top = max(numbers, default=0) + 1
    turned = {label: said._replace(value=top - said.value) for label, said in filled.items()}
    return detail._replace(said=detail.said | turned)


def _labels_along(
    table: Table, named: Mapping[str, Labels], axis: Axis, line: int, role: str
) -> Labels:
    """Those of the side that a role is about, if the line has a cell for each."""
    side, _, name = role.partition("_")
    runs_down = side == table.row_side or table.layout == "long"
    has_cells = runs_down if axis == "column" else not runs_down and table.layout == "wide"
    if side in named and has_cells:
        return named[side]
    detail = (
        f"The {table.name(axis, line)} cannot give {role}, since it does not have a cell for "
        f"each {table.options.noun(side)}."
    )
    advice = f"Give it the role {other_side(side)}_{name}, or send the table {side}."
    raise InvalidRequestError.at(f"/{axis}_roles", detail, advice)


def _read(table: Table, role: str, at: Ints) -> list[object]:
    """The value of each cell, or None for a blank. A cell that does not fit is an error."""
    suffix, holds, noun = FACTS[role.partition("_")[2]]
    holds = "coordinate" if suffix == "points" else holds
    if holds in ("span", "names", "list"):
        return [None if key_of(c) in MISSING else text_of(c) for c in table.sheet.values(at)]
    known: dict[object, object] = dict.fromkeys(MISSING - {"none"})
    expected = f"{noun}: a number from 0"
    if holds == "flag":
        known |= {key_of(word): bool(meaning) for word, meaning in table.options.values.items()}
        known |= dict.fromkeys([*YES, 1], True) | dict.fromkeys([*NO, 0], False)
        expected = "yes or no"
    elif holds == "maximum":
        known |= dict.fromkeys(UNLIMITED, "unlimited")
        expected += ', or "unlimited"'
    elif holds == "coordinate":
        known, expected = {}, "a coordinate, which is a number"
    values, meanings = read_values(table, at), []
    for number, value in enumerate(values.distinct):
        is_number = holds != "flag" and not isinstance(value, str)
        if value in known or (is_number and holds == "coordinate"):
            meanings.append(known.get(value, value))
        elif is_number and 0 <= value <= _LARGEST:
            meanings.append(int(value) if value % 1 == 0 else value)
        else:
            raise table.sheet.refusal(values.position(number), f"must be {expected}")
    return [meanings[number] for number in values.which.tolist()]


def _shifts(table: Table, starts: list[Detail], ends: list[Detail]) -> Iterator[tuple[Label, Said]]:
    """Each vertex's time, from the lines of its start and of its end."""
    begins, finishes, options = _cells_of(starts), _cells_of(ends), table.options
    times = read_cells(table.sheet, begins, finishes, options.date_order, options.weekdays)
    shifts = sure_shifts(table, times)
    for (label, cells), shift in zip((finishes | begins).items(), shifts, strict=True):
        yield label, Said(shift if shift.shown else None, table.sheet, cells[0])


def _cells_of(details: list[Detail]) -> dict[Label, list[Position]]:
    cells: dict[Label, list[Position]] = {}
    for detail in details:
        for label, said in detail.said.items():
            cells.setdefault(label, []).append(said.cell)
    return cells


def sure_shifts(table: Table, times: Times) -> list[Shift]:
    """Raises the first question that the times leave open."""
    for option, cell, question, meanings in times.ambiguities:
        raise doubt(table.sheet.place(*cell), question, option, meanings)
    return times.shifts
