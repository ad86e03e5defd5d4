"""What each layout makes of a table, and the way from there to Entries."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hallmatch.core.exact import in_common_type
from hallmatch.core.forms.cells import CellRules, Cells, read_cells
from hallmatch.core.forms.entries import FIRST, WEIGHT, Dense, Entries, dense_cells
from hallmatch.core.forms.labels import Column
from hallmatch.core.graph import Ints
from hallmatch.core.request import Caution
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import Sheet
from hallmatch.files.tables.extraction.labels import TableLabels
from hallmatch.files.tables.weights import Weighed


@dataclass(frozen=True, slots=True)
class TablePairs:
    """Entry n joins left's and right's nth labels. Both may list further vertices."""

    sheet: Sheet
    left: Column
    right: Column
    cells: Ints
    """For each entry, the cell that makes it one."""
    labelled: dict[str, TableLabels]
    """For each side that has them, the cells with its labels."""
    weighed: Weighed | None = None
    """Those of `cells`, if they say more than that."""
    ranks: Ints | None = None
    is_wide: bool = False
    has_blanks: bool = False
    is_matrix: bool = False
    """Whether the entries are in a matrix's order, with no pair twice."""
    blanks: tuple[Ints, Ints] | None = None
    """The left and right numbers of the blank cells, if the option values gives them a meaning."""
    cautions: list[Caution] = field(default_factory=list)

    def entries(self, as_matrix: bool, rules: CellRules) -> Entries | Dense:
        cells = self._cells(rules.for_matrix() if self.is_wide else rules)

        def place(entry: int, part: int = WEIGHT) -> str:
            if entry >= len(self.cells):
                return "/values/"
            cell = int(self.cells[entry])
            return self.sheet.place(
                self.sheet.start_of(int(self.sheet.rows[cell])) if part == FIRST else cell
            )

        if self.blanks is not None:
            return self._with_blanks(cells, rules, place)
        if not as_matrix or not self.is_matrix:
            return Entries("edges", self.left, self.right, cells, place)
        size = len(self.left.labels) * len(self.right.labels)
        if cells is None or 2 * len(self.cells) <= size:
            return Entries("matrix", self.left, self.right, cells, place)
        if len(self.cells) == size:
            return dense_cells(self.left.labels, self.right.labels, cells, place)
        at = self.left.numbers * len(self.right.labels) + self.right.numbers
        whole = Cells(np.zeros(size, np.bool_), np.zeros(size, cells.values.dtype))
        whole.is_edge[at], whole.values[at] = cells
        return dense_cells(
            self.left.labels, self.right.labels, whole, lambda n: place(int(at.searchsorted(n)))
        )

    def _with_blanks(self, cells: Cells | None, rules: CellRules, place: Any) -> Entries:
        assert self.blanks is not None
        assert self.weighed is not None
        assert cells is not None
        meaning = [self.weighed.options.values[""]]
        has_fractions = cells.values.dtype == np.float64
        rules = rules.for_matrix() if self.is_wide else rules
        blank = read_cells(meaning, rules, lambda _: "/values/", has_fractions)
        count = len(self.blanks[0])
        values, value = in_common_type(cells.values, blank.values)
        both = Cells(
            np.append(cells.is_edge, blank.is_edge.repeat(count)),
            np.append(values, value.repeat(count)),
        )
        left, right = (
            Column(side.labels, np.append(side.numbers, added).astype(np.int32))
            for side, added in zip((self.left, self.right), self.blanks, strict=True)
        )
        return Entries("edges", left, right, both, place)

    def _cells(self, rules: CellRules) -> Cells | None:
        if self.weighed is not None:
            return self.weighed.read(rules, self.has_blanks)
        if self.ranks is not None:
            listed = [v for v in rules.no_edge if not isinstance(v, str) and 0 < v < 2**31]
            is_edge = ~np.isin(self.ranks, listed)
            return Cells(is_edge, self.ranks.astype(np.int64) * is_edge)
        if rules.weighted and len(self.cells):
            detail = (
                "This problem needs weights, but the table has only the two columns of labels. "
                "Add a column of weights, or if the cells rank choices, set layout to choices."
            )
            readings = {"choices": "The first choice weighs 1, the second 2, and so on"}
            raise doubt(self.sheet.place(int(self.cells[0])), detail, "layout", readings)
        return Cells(np.ones(0, np.bool_), np.ones(0, np.int64)) if rules.weighted else None
