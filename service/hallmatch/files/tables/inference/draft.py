"""A reading while it is being inferred, with a sample of the table to judge by."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hallmatch.core.graph import NONE, Ints
from hallmatch.files.sheet import CellError, key_of
from hallmatch.files.tables.inference.series import counts_up
from hallmatch.files.tables.questions import Question
from hallmatch.files.tables.roles import other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import MISSING, NO, UNLIMITED, YES
from hallmatch.files.tables.weights import number_in

BLANK, NUMBER, YES_MARK, NO_MARK, WORD = range(5)
"""Kinds of cell. A word that the option `values` explains is a mark."""

_FIRST_ROWS, _LAST_ROWS, _FIRST_COLUMNS, _LAST_COLUMNS = 60, 20, 32, 8
_KEY_CELLS = 20_000
"""How far down to look for repeated labels, and for columns that follow from others."""


@dataclass(frozen=True)
class Profile:
    """The sampled cells of one column, by row."""

    values: dict[int, Any]
    kinds: dict[int, int]
    numbers: dict[int, float]

    @cached_property
    def words(self) -> dict[int, str]:
        return {row: key_of(self.values[row]) for row, kind in self.kinds.items() if kind == WORD}

    def count(self, *kinds: int) -> int:
        return sum(map(list(self.kinds.values()).count, kinds))

    @property
    def holds_values(self) -> bool:
        """Mostly numbers and marks. Any others are refused later, by their cell."""
        return 2 * len(self.words) <= len(self.kinds)

    @cached_property
    def is_whole(self) -> bool:
        """Whether it has only whole numbers."""
        numbers = self.numbers.values()
        return 0 < len(numbers) == len(self.values) and all(n % 1 == 0 for n in numbers)

    @property
    def is_bits(self) -> bool:
        return self.is_whole and set(self.numbers.values()) <= {0, 1}

    @property
    def is_counter(self) -> bool:
        numbers = list(self.numbers.values())[:_FIRST_ROWS]
        return self.is_whole and numbers[0] in (0, 1) and counts_up(numbers)


class Draft:
    """Roles are only ever added, so those that the caller stated stay."""

    def __init__(self, table: Table, rows: Mapping[int, str], columns: Mapping[int, str]) -> None:
        self.table, self.sheet, self.options = table, table.sheet, table.options
        self.rows, self.columns = dict(rows), dict(columns)
        self.stated_columns = frozenset(columns)
        self.questions: list[Question] = []
        self.row_side = "left"
        self.reserved: list[int] = []
        """The cells that gave their line a role by saying min, max or group."""
        self.inferred_titles: list[int] = []
        self._meanings = {key_of(word): meaning for word, meaning in self.options.values.items()}
        self._profiles: dict[int, Profile] = {}
        self._codes: dict[int, Ints] = {}
        self._kinds: dict[str, tuple[int, float | None]] = {}
        self.sampled_columns = sorted(
            {*table.columns[:_FIRST_COLUMNS], *table.columns[-_LAST_COLUMNS:]}
        )
        self.sample = self._sample()
        """The first and last rows of edges, each by column."""
        self._row_count = len(self.sample)

    @property
    def column_side(self) -> str:
        return other_side(self.row_side)

    def _sample(self) -> dict[int, dict[int, Any]]:
        sheet, spans = self.sheet, dict[int, range]()
        for cell, step, most in (0, 1, _FIRST_ROWS), (len(sheet.rows) - 1, -1, _LAST_ROWS):
            for _ in range(10 * _FIRST_ROWS):
                if not 0 <= cell < len(sheet.rows) or not most:
                    break
                row = int(sheet.rows[cell])
                span = range(sheet.start_of(row), sheet.start_of(row + 1))
                if self.table.holds_edges(cell):
                    spans[row], most = span, most - 1
                cell = span.stop if step > 0 else span.start - 1
        listed = [np.arange(s.start, s.stop, dtype=np.int32) for _, s in sorted(spans.items())]
        cells = np.concatenate([np.empty(0, np.int32), *listed])
        cells = self._in_sampled_columns(cells)
        sample: dict[int, dict[int, Any]] = {row: {} for row in sorted(spans)}
        places = sheet.rows[cells].tolist(), sheet.columns[cells].tolist()
        for row, column, value in zip(*places, sheet.values(cells), strict=True):
            sample[row][column] = value
        return sample

    def _in_sampled_columns(self, cells: Ints) -> Ints:
        if self.is_sampled_whole(rows=False):
            return cells
        columns, sampled = self.sheet.columns[cells], self.sampled_columns
        return cells[
            (columns <= sampled[_FIRST_COLUMNS - 1]) | (columns >= sampled[_FIRST_COLUMNS])
        ]

    def is_sampled_whole(self, rows: bool) -> bool:
        """Whether the sample has every row, or every column."""
        if rows:
            return self._row_count < _FIRST_ROWS + _LAST_ROWS
        return len(self.sampled_columns) == len(self.table.columns)

    def set_rows(self, rows: Iterable[int], role: str) -> None:
        added = [row for row in rows if row not in self.rows]
        self.rows |= dict.fromkeys(added, role)
        if added and role != "edges":
            self.table = self.table.without_rows(added)
            self.sample = {
                r: v for r, v in self.sample.items() if self.rows.get(r) != role or r not in added
            }
            self._profiles, self._codes = {}, {}

    def set_columns(self, columns: Iterable[int], role: str) -> None:
        for column in columns:
            self.columns.setdefault(column, role)

    def columns_of(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.columns.items() if role in roles)

    @property
    def free(self) -> list[int]:
        """The sampled columns that have no role yet."""
        return [column for column in self.sampled_columns if column not in self.columns]

    @property
    def is_stopped(self) -> bool:
        """Whether a question is open that all further inference depends on."""
        return any(not q.assumption and q.option in _FUNDAMENTAL for q in self.questions)

    def kind_of(self, value: Any) -> tuple[int, float | None]:
        if type(value) is float and abs(value) < 1e300:
            return NUMBER, value
        if type(value) is not str:
            return self._kind_of(value)
        return self._kinds.get(value) or self._kinds.setdefault(value, self._kind_of(value))

    def _kind_of(self, value: Any) -> tuple[int, float | None]:
        if (number := number_in(value)) is not None and abs(number) < 1e300:
            return NUMBER, float(number)
        key = key_of(value)
        if key in self._meanings:
            return YES_MARK if self._meanings[key] else NO_MARK, None
        is_silent = key in MISSING or key.lstrip("+-") in UNLIMITED or isinstance(value, CellError)
        if is_silent or number is not None:
            return BLANK, None
        return YES_MARK if key in YES else NO_MARK if key in NO else WORD, None

    def profile_of(self, values: dict[int, Any]) -> Profile:
        found = {at: self.kind_of(value) for at, value in values.items()}
        numbers = {at: number for at, (_, number) in found.items() if number is not None}
        return Profile(values, {at: kind for at, (kind, _) in found.items() if kind}, numbers)

    def profile(self, column: int) -> Profile:
        if column not in self._profiles:
            values = {row: cells[column] for row, cells in self.sample.items() if column in cells}
            self._profiles[column] = self.profile_of(values)
        return self._profiles[column]

    def row_profile(self, row: int) -> Profile:
        """The cells of any row, by column."""
        cells = self._in_sampled_columns(self.sheet.cells_of(row))
        columns = self.sheet.columns[cells].tolist()
        return self.profile_of(dict(zip(columns, self.sheet.values(cells), strict=True)))

    def codes(self, column: int) -> Ints:
        """For each of the first rows of edges, a number for its value here, or NONE for a blank."""
        if column not in self._codes:
            ends = [self.sheet.start_of(run[0]) for run in self.table.runs[1:2]]
            cells = self.table.cells(limit=min([_KEY_CELLS, *ends]))  # Labels recur in each block.
            rows, positions = np.unique(self.sheet.rows[cells], return_inverse=True)
            is_here = self.sheet.columns[cells] == column
            codes = np.full(len(rows), NONE, np.int32)
            codes[positions[is_here]] = self.sheet.contents.distinct(cells[is_here])[1]
            self._codes[column] = codes[:-1] if len(self.sheet.rows) > _KEY_CELLS else codes
        return self._codes[column]

    def _joint_codes(self, *columns: int) -> Ints:
        """Like `codes`, for the values of several columns together."""
        joint = self.codes(columns[0])
        for codes in map(self.codes, columns[1:]):
            pairs = (joint.astype(np.int64) + 1) << 32 | (codes + 1)
            joint = np.where(pairs, np.unique(pairs, return_inverse=True)[1], NONE).astype(np.int32)
        return joint

    def count_distinct(self, *columns: int) -> tuple[int, int]:
        """How many different rows these columns have, and how many rows that are not blank."""
        counts = np.bincount(self._joint_codes(*columns) + 1)[1:]
        return int(np.count_nonzero(counts)), int(counts.sum())

    def tells_apart(self, *columns: int) -> bool:
        distinct, filled = self.count_distinct(*columns)
        return distinct == filled

    def follows_from(self, column: int, *labels: int) -> bool:
        """Whether a column varies, but never between rows that have the same labels."""
        is_filled = self.codes(column) != NONE
        keys, values = self._joint_codes(*labels)[is_filled] + 1, self.codes(column)[is_filled]
        if self.tells_apart(*labels) or not values.any():
            return False
        by_key = np.empty(keys.max() + 1, np.int32)
        by_key[keys] = values
        return bool((by_key[keys] == values).all())


_FUNDAMENTAL = "header_row", "layout", "left_column"
