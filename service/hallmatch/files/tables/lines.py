"""A row or a column as inference sees it: a label, and cells of a few kinds."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.files.sheet import Cell, key_of
from hallmatch.files.tables.cells import is_error, number_in
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.table import Axis, Table
from hallmatch.files.tables.vocabulary import (
    IN_A_LIST,
    INFINITIES,
    MISSING,
    NO,
    RANKED_CHOICE,
    YES,
    hint_in,
    names_a_thing,
)
from hallmatch.files.times import is_time

Kind: TypeAlias = Literal["mark", "number", "text", "blank"]

_JUDGED_CELLS = 60_000
_FEWEST_JUDGED, _MOST_JUDGED = 40, 2000


class Seen(NamedTuple):
    """One cell."""

    kind: Kind
    key: str
    number: int | float | None = None


@dataclass(eq=False)
class Line:
    axis: Axis
    index: int
    label: str
    cells: list[Seen]

    @cached_property
    def key(self) -> str:
        return key_of(self.label)

    @cached_property
    def hint(self) -> str | None:
        return hint_in(self.key)

    @cached_property
    def keys(self) -> list[str]:
        """Of the cells that are not blank."""
        return [cell.key for cell in self.cells if cell.kind != "blank"]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.keys)

    @cached_property
    def words(self) -> set[str]:
        """Its distinct cells, with each list cut into what it lists."""
        return {word.strip() for key in self.distinct for word in IN_A_LIST.split(key)}

    @cached_property
    def numbers(self) -> list[int | float]:
        return [cell.number for cell in self.cells if cell.number is not None]

    @cached_property
    def kind(self) -> Kind:
        """That of most of its cells that are not blank."""
        counts = Counter(cell.kind for cell in self.cells)
        kinds: tuple[Kind, ...] = "mark", "number", "text"
        return max(kinds, key=counts.__getitem__) if self.keys else "blank"

    @property
    def is_full(self) -> bool:
        return len(self.keys) == len(self.cells)

    @property
    def recurs(self) -> bool:
        """Whether its values come again so often that it cannot name the rows alone."""
        return len(self.distinct) <= 0.75 * len(self.keys)

    @property
    def counts_up(self) -> bool:
        """Whether it has several numbers, each 1 more than the last, as far as the first 1,000."""
        steps = {other - one for one, other in pairwise(self.numbers[:1000])}
        return steps == {1}

    @property
    def is_numbered(self) -> bool:
        return any(map(str.isdigit, self.label))

    @property
    def holds_values(self) -> bool:
        return self.kind in ("mark", "number")

    @property
    def holds_bits(self) -> bool:
        return self.kind == "number" and set(self.numbers) <= {0, 1}

    @property
    def holds_integers(self) -> bool:
        return self.kind == "number" and all(number % 1 == 0 for number in self.numbers)

    @property
    def holds_ids(self) -> bool:
        """Whether each of its cells is a whole number, and they seldom come again."""
        return self.holds_integers and len(self.numbers) == len(self.cells) and not self.recurs

    @property
    def may_hold_ids(self) -> bool:
        """Whether its numbers may be labels: they are whole, or headed as labels are."""
        return self.holds_integers or (self.kind == "number" and names_a_thing(self.key))

    @cached_property
    def holds_ranks(self) -> bool:
        """Whether its cells say "1st choice" and the like, as in a form's grid."""
        return is_mostly([bool(RANKED_CHOICE.search(key)) for key in self.keys[:20]])

    @property
    def is_ranked(self) -> bool:
        """Whether its heading says that, and not its cells."""
        return bool(RANKED_CHOICE.search(self.key)) and not self.holds_ranks

    @cached_property
    def holds_times(self) -> bool:
        return is_mostly([is_time(key) for key in self.keys[:8]])


class Viewer:
    """Makes the lines of a table. Each distinct cell is looked at once."""

    def __init__(self, table: Table, purpose: Purpose) -> None:
        self.table = table
        marks = YES | NO | set(map(key_of, table.options.values))
        no_edge = purpose.given.get("no_edge")
        words = no_edge if isinstance(no_edge, list | tuple) else ()
        blanks = MISSING | {key_of(word) for word in words if isinstance(word, str)}
        self._seen = cache(partial(_look_at, table.sheet.cells, marks, blanks))

    def see(self, row: int, column: int) -> Seen:
        return self._seen(self.table.sheet.grid.item(row, column))

    def column(self, column: int, rows: list[int]) -> Line:
        cells = list(map(self._seen, self.table.sheet.grid[rows, column].tolist()))
        heading = self.table.heading(column)
        if names_a_thing(key_of(heading)) and {cell.key for cell in cells} >= {"x", "y"}:
            cells = [Seen("text", cell.key) if cell.kind == "mark" else cell for cell in cells]
        return Line("column", column, heading, cells)

    def row(self, row: int, columns: list[int], label_columns: list[int]) -> Line:
        label = self.table.joined([(row, column) for column in label_columns])
        cells = list(map(self._seen, self.table.sheet.grid[row, columns].tolist()))
        return Line("row", row, label, cells)

    def line(self, axis: Axis, index: int, crossing: list[int]) -> Line:
        """A row or a column, with its cells in some of the lines that cross it."""
        if axis == "column":
            return self.column(index, crossing)
        return self.row(index, crossing, self.table.columns_of(self.table.row_side))

    def judged(self, rows: list[int]) -> list[int]:
        """All rows of a usual table, and both ends of a huge one. Reading checks every cell."""
        most = min(max(_JUDGED_CELLS // len(self.table.columns), _FEWEST_JUDGED), _MOST_JUDGED)
        return rows if len(rows) <= most else rows[: most * 3 // 4] + rows[-(most // 4) :]


def _look_at(cells: list[Cell], marks: Set[str], blanks: Set[str], position: int) -> Seen:
    cell = cells[position]
    key, number = key_of(cell), number_in(cell)
    if number is not None and abs(number) < 1e300:
        return Seen("number", key, number)
    if number is not None or key.lstrip("+-") in INFINITIES:
        return Seen("number", key)
    if key in blanks or is_error(cell):
        return Seen("blank", key)
    return Seen("mark" if key in marks else "text", key)


def names_a_time(label: str) -> bool:
    """Whether a label has a day or a clock time in it, as "Sat am" and "Gate [9:30]" do."""
    words = re.findall(r"\d+\.\d+\.(?!\d)|\w(?:[\w:./-]*\w)?", label[:100])
    return is_time(label) or any(map(is_time, words))


def is_mostly(flags: Sequence[bool], share: float = 0.6) -> bool:
    return bool(flags) and sum(flags) >= share * len(flags)


def shape_of(key: str) -> str:
    """What the labels of a numbered series share: "task #" for "task 12"."""
    return re.sub(r"\d+", "#", key)
