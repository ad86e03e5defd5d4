"""The sampled cells of a wide table, with the signs that some of its lines are no vertices."""

from collections import Counter
from typing import Any

import numpy as np

from hallmatch.files.sheet import text_of
from hallmatch.files.tables.inference.draft import BLANK, Draft, Profile
from hallmatch.files.tables.inference.lines import Line
from hallmatch.files.tables.inference.outliers import Lines

PLAIN = 2
"""A line with this many signs is asked about before any answer. With fewer, it stays a vertex."""

TOTALS = "looks like totals"
AMONG_MARKS = "holds numbers, where the others say yes or no"
AMONG_BITS = "holds numbers, where the others have only 1 and 0"
BREAKS_SERIES = "has a label that breaks the series of the others"
NO_LABEL, NO_HEADING = "has no label", "has no heading"


class Grid:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.label_columns = draft.columns_of(draft.row_side)
        self.rows = list(draft.sample)
        used = [c for c in draft.sampled_columns if draft.table.key(c) or draft.profile(c).values]
        self.columns = [column for column in used if draft.columns.get(column, "edges") == "edges"]
        self.findings: dict[Line, list[str]] = {}
        """For each line that stands out, how it does."""
        self._signs = Counter[Line]()
        self._rests: dict[bool, tuple[list[Line], Lines]] = {}
        profiles = [draft.profile(column) for column in self.columns]
        shape = len(self.columns), len(self.rows)
        kinds = [[profile.kinds.get(row, BLANK) for row in self.rows] for profile in profiles]
        numbers = [[profile.numbers.get(row, 0.0) for row in self.rows] for profile in profiles]
        self.cells = Lines(np.array(kinds, np.int8).reshape(shape).T, np.reshape(numbers, shape).T)

    def note(self, line: Line, finding: str, signs: int = 1) -> None:
        """Note that a line stands out, unless it has a role already."""
        draft = self.draft
        if finding == TOTALS and draft.options.totals == "keep":
            (draft.set_rows if line.is_row else draft.set_columns)([line.number], "edges")
        if line.number not in (draft.rows if line.is_row else draft.columns):
            self.findings.setdefault(line, []).append(finding)
            self._signs[line] += signs
            self._rests.clear()

    def is_out(self, line: Line) -> bool:
        """Whether a line is plainly no vertex."""
        return self._signs.get(line, 0) >= PLAIN

    def rest(self, is_row: bool) -> tuple[list[Line], Lines]:
        """The lines of one direction and their cells, without any that are plainly no vertices."""
        if not self._rests:
            out = {line[:2] for line in self._signs if self.is_out(line)}
            rows = [n for n, row in enumerate(self.rows) if (True, row) not in out]
            columns = [n for n, column in enumerate(self.columns) if (False, column) not in out]
            cells = self.cells.part(rows, columns) if out else self.cells
            self._rests[True] = [Line(True, self.rows[n]) for n in rows], cells
            self._rests[False] = [Line(False, self.columns[n]) for n in columns], cells.turned()
        return self._rests[is_row]

    def label(self, line: Line) -> str:
        if not line.is_row:
            return text_of(self.draft.table.headings.get(line.number, ""))
        cells = self.draft.sample.get(line.number, {})
        return " ".join(text_of(cells[column]) for column in self.label_columns if column in cells)

    def values(self, line: Line) -> dict[int, Any]:
        """A line's cells, without those where it crosses another that stands out."""
        draft = self.draft
        if not line.is_row:
            whole = draft.profile(line.number).values
        else:
            whole = draft.sample.get(line.number) or draft.row_profile(line.number).values
        kept = set(self.columns if line.is_row else self.rows)
        kept -= {other.number for other in self.findings if other.is_row != line.is_row}
        return {at: value for at, value in whole.items() if at in kept}

    def profile(self, line: Line) -> Profile:
        return self.draft.profile_of(self.values(line))

    @property
    def has_weights(self) -> bool:
        return bool(self.rest(True)[1].is_count.any())
