"""Why a line is unlike its neighbors. In a grid, the same tests run over rows and over columns."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from statistics import median

from hallmatch.files.sheet import Cell, key_of
from hallmatch.files.tables.lines import Line, Viewer, is_mostly, names_a_time
from hallmatch.files.tables.questions import Oddity, fact_roles, oddity
from hallmatch.files.tables.roles import SIDES, fact_of
from hallmatch.files.tables.table import Axis
from hallmatch.files.tables.vocabulary import NO, REMARK, TOTAL, hint_in, names_a_thing

_UNLIKELY = 1e-4
"""A pattern of numbers is noticed if chance would give it less often than this."""


class Grid:
    """The rows of a grid or its columns, by their cells in the `inner` lines that cross them."""

    def __init__(self, viewer: Viewer, axis: Axis, indices: list[int], inner: list[int]) -> None:
        self.viewer, self.table, self.axis, self.inner = viewer, viewer.table, axis, inner
        self.lines = [viewer.line(axis, index, inner) for index in indices]
        filled = [line for line in self.lines if line.keys]
        numeric = [line for line in filled if 2 * len(line.numbers) >= len(line.keys)]
        self.holds_numbers = 2 * len(numeric) > len(filled)
        bits = [line.holds_bits for line in filled if any(line.numbers)]
        self.holds_bits = self.holds_numbers and sum(bits) > 1 and is_mostly(bits)
        self.is_full = is_mostly([line.is_full for line in filled], 0.9)
        texts = {line.index for line in filled if line.kind == "text"}
        self.of_text = texts if 3 * len(texts) <= len(indices) else set()
        self.hints = Counter(line.hint for line in self.lines)
        words = Counter(key for line in filled if line.kind != "number" for key in line.words)
        self.shared_words = {word for word, count in words.items() if count > 1}
        self.usual_words = {word for word in self.shared_words if 3 * words[word] >= len(indices)}

    @cached_property
    def series(self) -> range:
        """The stretch of lines whose labels are numbered or tell a time, if there is one."""
        timed = [line.index for line in self.lines[:400] if names_a_time(line.label)]
        numbered = [line.index for line in self.lines if line.is_numbered]
        if len(timed) > 2:  # "Server 1" after the weekdays starts another series.
            numbered = [index for index in numbered if timed[0] < index < timed[-1]]
        members = sorted({*timed, *numbered})
        if len(timed) < 2 and len(members) < 3:
            return range(0)
        span = range(members[0], members[-1] + 1)
        inside = sum(line.index in span for line in self.lines)
        is_large = len(members) >= 0.3 * len(self.lines) or len(timed) > 4
        return span if is_large and len(members) >= 0.8 * inside else range(0)

    @cached_property
    def has_no_zeros(self) -> bool:
        """Whether at least half of the lines have more than 0 and 1, and none of those a 0."""
        others = [line for line in self.lines if line.numbers and not line.holds_bits]
        return 2 * len(others) >= len(self.lines) and all(0 not in o.numbers for o in others)

    @cached_property
    def after_gaps(self) -> list[int]:
        """The lines that follow an empty one, unless every line does."""
        filled = self.table.rows if self.axis == "row" else self.table.columns
        inside = [n for n in filled if self.lines[0].index <= n <= self.lines[-1].index]
        gaps = [n for before, n in pairwise(inside) if n > before + 1]
        return [] if len(gaps) == len(inside) - 1 and inside[0] - 1 not in filled else gaps

    @cached_property
    def first_ignored(self) -> float:
        """The first row among these that is left out, as a total is. Notes often follow it."""
        inside = (row for row in self.table.rows_of("ignore") if row > self.lines[0].index)
        return next(inside, math.inf)

    @cached_property
    def margins(self) -> list[int]:
        """The crossing lines outside the grid that may hold bounds: the nearest, and the stated."""
        table, is_row = self.table, self.axis == "row"
        roles = table.column_roles if is_row else table.row_roles
        crossing = table.columns if is_row else table.rows
        start, end = bisect_left(crossing, self.inner[0]), bisect_right(crossing, self.inner[-1])
        near = crossing[max(start - 2, 0) : start] + crossing[end : end + 1]
        stated = [index for index, role in roles.items() if fact_of(role)]
        return [n for n in near + stated[:10] if roles.get(n) not in ("heading", *SIDES)]

    def crossing(self, index: int, lines: list[Line]) -> Line:
        """A line that runs the other way, with its cells in some of the grid's lines."""
        axis: Axis = "column" if self.axis == "row" else "row"
        return self.viewer.line(axis, index, [line.index for line in lines])

    def others(self, line: Line) -> list[Line]:
        """The other lines of numbers, if this one has numbers and lies where margins do."""
        is_outer = line is self.lines[0] or line in self.lines[-3:]
        if not is_outer or len(line.numbers) < 2 or line.holds_bits:
            return []
        return [other for other in self.lines if other is not line and other.numbers]


def repeats_the_headings(line: Line, grid: Grid) -> bool:
    corners = map(grid.table.own_heading, grid.table.columns_of(grid.table.row_side))
    return line.axis == "row" and bool(line.key) and line.key in corners


def is_named_as_totals(line: Line, _: Grid) -> bool:
    return bool(REMARK.fullmatch(line.key) or (TOTAL.fullmatch(line.key) and line.kind != "mark"))


def has_no_label(line: Line, grid: Grid) -> bool:
    return not line.label and any(other.label for other in grid.lines[:100])


def is_empty(line: Line, grid: Grid) -> bool:
    """Among blanks, that is a vertex without edges, unless it looks like a title or a note."""
    if any(cell.key for cell in line.cells):
        return False
    is_prose = len(line.label.split()) > 4 or line.label.endswith(":") or "=" in line.label
    if line.label.isupper() and len(line.label) > 3:  # It may head a section.
        is_prose |= not any(other.label.isupper() for other in grid.lines[:100] if other.keys)
    if line.axis == "column":
        return line.index not in grid.series and (grid.is_full or is_prose)
    is_first = line.index in grid.after_gaps or (bool(grid.after_gaps) and line is grid.lines[0])
    is_first |= line.index > grid.first_ignored
    is_in_series = line.index in grid.series and names_a_time(line.label) and not is_first
    return not is_in_series and (
        grid.is_full or is_prose or is_first or line.index + 1 in grid.of_text
    )


def adds_up_the_others(line: Line, grid: Grid) -> bool:
    others = grid.others(line)
    before = [other for other in others if other.index < line.index] or others
    sums, means = [], []
    for position, cell in enumerate(line.cells if len(before) > 1 else ()):
        crossing = [other.cells[position].number for other in before]
        numbers = [number for number in crossing if number is not None]
        if cell.number is not None and numbers:
            sums.append(math.isclose(cell.number, sum(numbers), abs_tol=0.011))
            means.append(math.isclose(cell.number, sum(numbers) / len(numbers), abs_tol=0.051))
    return (len(sums) > 1 and all(sums)) or (len(means) > 2 and all(means))


def is_of_another_kind(line: Line, grid: Grid) -> bool:
    if line.kind == "number":
        return not grid.holds_numbers or (grid.holds_bits and not line.holds_bits)
    if grid.holds_numbers:
        return not line.numbers and not line.distinct <= NO
    words = line.words - NO
    if len(line.keys) < 2 or not words or not grid.usual_words or words & grid.usual_words:
        return False
    return line.is_full or not words & grid.shared_words


def holds_flags(line: Line, grid: Grid) -> bool:
    """It has only 0 and 1, where most others have larger numbers and never a 0."""
    if line.axis == "row" or not line.holds_bits or 0 not in line.numbers or len(line.keys) < 3:
        return False
    return grid.has_no_zeros and line.index not in grid.series


def is_named_as_a_detail(line: Line, grid: Grid) -> bool:
    """Its label is a question, or suggests a role that its cells allow. Max may be a person."""
    if line.key.endswith("?") and not is_mostly([o.key.endswith("?") for o in grid.lines[:100]]):
        return True
    if line.hint in (None, "groups", "start", "end"):
        return line.hint in ("start", "end") and line.holds_times
    is_allowed = f"left_{line.hint}" in fact_roles(line, "left")
    if not is_allowed and not (line.hint == "ignore" and line.kind == "number"):
        return False
    first, *words = re.findall(r"\w+", line.label)
    if first.lower() in ("max", "min") and not first.islower():
        is_a_name = any(
            w.istitle() and not (hint_in(w.lower()) or names_a_thing(w.lower())) for w in words
        )
        if is_a_name or not (words or (line is grid.lines[-1] and not line.holds_bits)):
            return False
    return grid.hints[line.hint] <= max(len(grid.lines) / 2, 1)


def lies_beyond_a_gap(line: Line, grid: Grid) -> bool:
    """Empty rows may part the sections of a table, and empty columns its weeks."""
    gaps = grid.after_gaps
    if not gaps or line.index < gaps[0] or line.index in grid.series:
        return False
    is_last = len(grid.lines) > 2 and grid.lines[-3].index < gaps[0] == gaps[-1]
    return line.axis == "column" or (is_last and line.kind == "number" and not grid.holds_bits)


def breaks_a_series(line: Line, grid: Grid) -> bool:
    return bool(grid.series and line.label) and line.index not in grid.series


def meets_a_margin(line: Line, grid: Grid) -> bool:
    """Where supplies and demands cross, the corner is the only blank, or is the sum of each."""
    others = grid.others(line)
    is_last = line is grid.lines[-1] and len(others) > 1 and len(line.cells) > 2
    for index in [*grid.margins, grid.inner[-1]] if others else ():
        margin = grid.crossing(index, others)
        (corner,) = grid.crossing(index, [line]).cells
        if len(margin.numbers) < len(others) or margin.holds_bits:
            continue
        is_sum = len(others) > 1 and corner.number == sum(margin.numbers)
        if index in grid.margins and (is_sum or not corner.key):
            return True
        is_only_blank = not corner.key and all(other.is_full for other in others)
        if is_last and (is_only_blank or (is_sum and sum(line.numbers) == 2 * sum(margin.numbers))):
            return True
    return False


def has_other_numbers(line: Line, grid: Grid) -> bool:
    """They lie apart from the others' numbers, or leave no gap where the others have many."""
    others = grid.others(line)
    if len(others) < 2 or line.index in grid.series:
        return False
    pooled = sorted(number for other in others for number in other.numbers)

    def share(own: Line) -> float:
        """Of the others' numbers, within the range of a line's."""
        count = bisect_right(pooled, max(own.numbers)) - bisect_left(pooled, min(own.numbers))
        return count / len(pooled)

    is_narrow = share(line) < median(map(share, others)) / 3
    low, high = min(line.numbers), max(line.numbers)
    is_apart = len(pooled) >= 6 and (high < pooled[0] or low > pooled[-1])
    is_unlikely = max(share(line), 1 / len(pooled)) ** len(line.numbers) < _UNLIKELY
    # As with the distances to some towns, each line may have a size of its own.
    ranges = sorted((min(own.numbers), max(own.numbers)) for own in [line, *others])
    are_steps = all(end < start <= 2 * end for (_, end), (start, _) in pairwise(ranges))
    if is_narrow and (is_apart or is_unlikely) and not are_steps:
        return True
    filled = sum(map(bool, pooled)) / (len(others) * len(line.cells))
    if line.is_full and all(line.numbers) and filled ** len(line.cells) < _UNLIKELY:
        return True
    is_outside = low < pooled[0] or high > pooled[-1]
    return is_outside and line.label.islower() and all(o.label[:1].isupper() for o in others)


def spoils_a_ranking(line: Line, grid: Grid) -> bool:
    """The other lines rank from 1 without ties, or the crossing lines do so only without it."""
    others = grid.others(line)
    if len(others) < 3:
        return False
    if all(_is_ranking(other) for other in others):
        return not _is_ranking(line)

    def are_rankings(lines: list[Line], share: float) -> bool:
        return is_mostly([_is_ranking(grid.crossing(n, lines)) for n in grid.inner[:10]], share)

    is_small = len(grid.inner) > 2 and len(others) < 1000
    return is_small and are_rankings(others, 0.9) and not are_rankings([*others, line], 0.6)


def _is_ranking(line: Line) -> bool:
    ranks = sorted(filter(None, line.numbers))
    return len(ranks) > 1 and ranks == list(range(1, len(ranks) + 1))


_TESTS: list[tuple[Callable[[Line, Grid], bool], str, list[str] | None]] = [
    (repeats_the_headings, "starts as the headings do", ["heading"]),
    (is_named_as_totals, "has the name of a total or a remark", ["ignore"]),
    (adds_up_the_others, "adds up or averages the others", ["ignore"]),
    (is_empty, "has a label and nothing else", ["ignore"]),
    (is_of_another_kind, "holds another kind of cells than the rest", None),
    (holds_flags, "has only 0 and 1, as a yes or no would", None),
    (has_no_label, "has no label", ["ignore"]),
    (is_named_as_a_detail, "has a name that suggests a limit or a detail", None),
    (lies_beyond_a_gap, "lies beyond an empty line", None),
    (breaks_a_series, "is not named like the series beside it", None),
    (meets_a_margin, "lies at the edge of the table, as supplies and demands do", None),
    (has_other_numbers, "has other numbers than the rest", None),
    (spoils_a_ranking, "is no part of the rankings", None),
]
"""Each with its reason, and with the likeliest role where the line's cells do not tell that."""


def odd_in_grid(viewer: Viewer, columns: list[int]) -> list[Oddity]:
    """An odd column would make every row look odd, so each axis is judged without the other's."""
    rows = _judged_rows(viewer)
    if not rows or not columns:
        return []
    odd_columns = _tested(viewer, "column", columns, rows, [])
    odd_rows = _tested(viewer, "row", rows, columns, odd_columns)
    if odd_rows:
        odd_columns = _tested(viewer, "column", columns, rows, odd_rows)
        odd_rows = _tested(viewer, "row", rows, columns, odd_columns)
    return odd_columns + odd_rows


def _tested(
    viewer: Viewer, axis: Axis, indices: list[int], crossing: list[int], odd: list[Oddity]
) -> list[Oddity]:
    """The lines without a role that fail a test, by their cells in crossing lines not `odd`."""
    table, oddities = viewer.table, []
    inner = sorted(set(crossing) - {found.line.index for found in odd}) or crossing
    grid = Grid(viewer, axis, indices, inner)
    may_continue = axis == "row" and table.options.repeated_labels == "merge"
    for line in grid.lines:
        if line.index in table.roles(axis) or (may_continue and not line.label):
            continue
        for test, reason, likely in _TESTS:
            if test(line, grid):
                oddities.append(oddity(table, line, reason, likely))
                break
    return oddities


def odd_records(viewer: Viewer) -> list[Oddity]:
    """The rows of a long table or of choices that may be totals, notes or the headings again."""
    table, oddities = viewer.table, []
    labels = table.columns_of("left") + table.columns_of("right")
    used = {c: table.own_heading(c) for c, role in table.column_roles.items() if role != "ignore"}
    choices = table.columns_of("choice")
    above: set[str] = set()
    for row in _judged_rows(viewer) if labels else ():
        keys = {column: viewer.see(row, column).key for column in used}
        filled = [column for column in used if keys[column]]
        is_apart = len(filled) == 1 and row > 0 and not table.filled(row - 1)
        chosen = [viewer.see(row, column) for column in choices]
        names = [cell.key for cell in chosen if cell.kind == "text"]
        if len(filled) > 1 and all(keys[column] == used[column] for column in filled):
            reason = "repeats the headings"
        elif any(TOTAL.fullmatch(keys[column]) for column in labels):
            reason = "has the name of a total"
        elif is_apart or (len(filled) == 1 and len(keys[filled[0]].split()) > 4):
            reason = "has one cell, as a note would"
        elif is_mostly([name in above for name in names], 0.9):
            reason = "chooses names from the rows above, so it may belong to the other side"
        else:
            above.add(keys[labels[0]])
            continue
        if row not in table.row_roles:
            oddities.append(oddity(table, viewer.row(row, [], labels), reason, ["ignore"]))
    return oddities


def _judged_rows(viewer: Viewer) -> list[int]:
    """With those from the middle of a huge table whose label gives them away."""
    table, body = viewer.table, viewer.table.body
    judged, labels = viewer.judged(body), table.columns_of(table.row_side)
    if len(judged) == len(body) or not labels:
        return judged
    corner = table.own_heading(labels[0])

    def is_suspect(cell: Cell) -> bool:
        key = key_of(cell)
        return key == corner or bool(TOTAL.fullmatch(key))

    suspects = table.rows_where(labels[0], is_suspect)[:1000]
    return sorted({*judged, *(r for r in suspects if r > body[0] and r not in table.row_roles)})
