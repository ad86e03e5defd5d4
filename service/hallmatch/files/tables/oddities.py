"""Why a line of a grid is unlike its neighbors. The same tests run over rows and over columns."""

import itertools
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from hallmatch.files.tables.lines import Line, is_mostly, names_a_time
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import NO, REMARK, TOTAL, hint_in, names_a_thing

_MOST_TIMED = 400
_UNLIKELY = 1e-4
"""A pattern of numbers is noticed if chance would give it less often than this."""


@dataclass
class Grid:
    """The rows of a grid, or its columns, and what is usual among them."""

    table: Table
    lines: list[Line]

    def is_outer(self, line: Line) -> bool:
        """Margins lie at the ends, so only those lines are judged by their numbers."""
        return line in self.lines[:1] or line in self.lines[-3:]

    def others(self, line: Line) -> list[Line]:
        return [other for other in self.lines if other is not line]

    @cached_property
    def holds_numbers(self) -> bool:
        filled = [line for line in self.lines if line.keys]
        numeric = [
            line.kind == "number" or 2 * len(line.numbers) >= len(line.keys) for line in filled
        ]
        return 2 * sum(numeric) > len(filled) and any(line.kind == "number" for line in filled)

    @cached_property
    def holds_bits(self) -> bool:
        """Whether most lines hold only 0 and 1, but for their last cells, which may be margins."""
        flags = [_are_bits(_inner(line)) for line in self.lines if any(line.numbers)]
        return self.holds_numbers and sum(flags) > 1 and is_mostly(flags)

    @cached_property
    def is_full(self) -> bool:
        return is_mostly([line.is_full for line in self.lines if line.keys], 0.9)

    @cached_property
    def word_counts(self) -> Counter[str]:
        """In how many lines each word is."""
        return Counter(key for line in self.lines if line.kind != "number" for key in line.distinct)

    @cached_property
    def series(self) -> range:
        """The stretch of lines whose labels are numbered or tell a time, if there is one."""
        timed = [line.index for line in self.lines[:_MOST_TIMED] if names_a_time(line.label)]
        numbered = [line.index for line in self.lines if any(map(str.isdigit, line.label))]
        members = sorted({*timed, *numbered})
        if len(timed) < 2 and len(members) < 3:
            return range(0)
        span = range(members[0], members[-1] + 1)
        inside = sum(line.index in span for line in self.lines)
        is_large = len(members) >= 0.3 * len(self.lines) or len(timed) > 4
        return span if is_large and len(members) >= 0.8 * inside else range(0)

    @cached_property
    def after_gaps(self) -> list[int]:
        """The lines that follow an empty row or column within the grid."""
        filled = self.table.rows if self.lines[0].axis == "row" else self.table.columns
        inside = [n for n in filled if self.lines[0].index <= n <= self.lines[-1].index]
        gaps = [n for before, n in itertools.pairwise(inside) if n > before + 1]
        return [] if len(gaps) == len(inside) - 1 and inside[0] - 1 not in filled else gaps

    @cached_property
    def of_text(self) -> set[int]:
        """The lines of text among lines of marks or numbers."""
        found = {line.index for line in self.lines if line.kind == "text"}
        return found if 3 * len(found) <= len(self.lines) else set()

    @cached_property
    def hint_counts(self) -> Counter[str | None]:
        return Counter(line.hint for line in self.lines)


def _are_bits(numbers: list[int | float]) -> bool:
    return set(numbers) <= {0, 1}


def _inner(line: Line) -> list[int | float]:
    cells = line.cells[:-2] if len(line.cells) > 4 else line.cells[: max(len(line.cells) - 1, 2)]
    return [cell.number for cell in cells if cell.number is not None]


def repeats_the_headings(line: Line, grid: Grid) -> str | None:
    table = grid.table
    corners = {table.own_heading(column) for column in table.columns_of(table.row_side)}
    if line.axis == "row" and line.key and line.key in corners:
        return "starts as the headings do"
    return None


def has_no_label(line: Line, grid: Grid) -> str | None:
    if not line.label and any(other.label for other in grid.lines):
        return "has no label" if line.axis == "row" else "has no heading"
    return None


def is_named_as_totals(line: Line, grid: Grid) -> str | None:
    if TOTAL.fullmatch(line.key) and line.kind != "mark":
        return "is named as totals are"
    return None


def is_of_another_kind(line: Line, grid: Grid) -> str | None:
    if line.kind == "number" and not grid.holds_numbers:
        return "holds numbers, where the others hold marks"
    if line.kind in ("mark", "text") and grid.holds_numbers and not line.distinct <= NO:
        return None if line.numbers else "holds words, where the others hold numbers"
    if grid.holds_bits and not _are_bits(line.numbers):
        is_alone = is_mostly([_are_bits(other.numbers) for other in grid.lines[:100]])
        if is_alone or not _are_bits(_inner(line)):
            return "holds other numbers than the usual 0 and 1"
    return None


def has_other_words(line: Line, grid: Grid) -> str | None:
    counts, words = grid.word_counts, line.distinct - NO
    if line.kind not in ("mark", "text") or not words or len(line.keys) < 2:
        return None
    usual = max(len(grid.lines) / 3, 2)
    if any(counts[word] >= usual for word in words) or max(counts.values()) < usual:
        return None
    is_alone = all(counts[word] == 1 for word in words)
    return "has other words than the rest" if is_alone or line.is_full else None


def is_empty(line: Line, grid: Grid) -> str | None:
    """Among blanks, that is a vertex without edges, unless it looks like a title or a note."""
    if line.keys or any(cell.key for cell in line.cells + line.margins):
        return None
    is_prose = len(line.label.split()) > 4 or line.label.endswith(":") or REMARK.fullmatch(line.key)
    is_first = line.index in grid.after_gaps or (grid.after_gaps and line is grid.lines[0])
    starts_a_section = line.axis == "row" and (is_first or line.index + 1 in grid.of_text)
    is_in_series = line.index in grid.series and (line.axis == "column" or names_a_time(line.label))
    if not is_in_series and (grid.is_full or is_prose or starts_a_section):
        return "has a label and nothing else"
    return None


def lies_beyond_a_gap(line: Line, grid: Grid) -> str | None:
    """Empty rows may part the sections of a table, and empty columns its weeks."""
    gaps = grid.after_gaps
    if not gaps or line.index < gaps[0] or line.index in grid.series:
        return None
    if line.axis == "column":
        return "lies beyond an empty column"
    is_last = line.index >= gaps[-1] and len(grid.lines) > 2 and grid.lines[-3].index < gaps[-1]
    if is_last and len(gaps) == 1 and line.kind == "number" and not grid.holds_bits:
        return "lies beyond an empty row"
    return None


def breaks_a_series(line: Line, grid: Grid) -> str | None:
    if grid.series and line.index not in grid.series and line.label:
        return "is not named like the series beside it"
    return None


def is_named_as_a_detail(line: Line, grid: Grid) -> str | None:
    if line.key.endswith("?") and not is_mostly([o.key.endswith("?") for o in grid.lines[:100]]):
        return "is named by a question"
    if REMARK.fullmatch(line.key):
        return "is named as remarks are"
    if line.kind != "number" or line.hint in (None, "groups", "start", "end"):
        return None
    words = line.label.split()
    is_a_name = any(
        w.istitle() and not (hint_in(w.lower()) or names_a_thing(w.lower())) for w in words
    )
    is_a_given_name = line.key in ("max", "min") and not line.label.islower()
    if is_a_given_name and (line is not grid.lines[-1] or _are_bits(line.numbers)):
        return None
    if grid.hint_counts[line.hint] > max(len(grid.lines) / 2, 1):
        return None
    if is_a_name and words[0].lower() in ("max", "min"):
        return None
    return "is named as a bound or a detail is"


def adds_up_the_others(line: Line, grid: Grid) -> str | None:
    if not grid.is_outer(line) or len(line.numbers) < 2 or _are_bits(line.numbers):
        return None
    before = [other for other in grid.lines if other.index < line.index] or grid.others(line)
    sums, means = [], []
    for position, cell in enumerate(line.cells):
        numbers = [n for other in before if (n := other.cells[position].number) is not None]
        if cell.number is not None and numbers:
            sums.append(math.isclose(cell.number, sum(numbers), abs_tol=0.011))
            means.append(math.isclose(cell.number, sum(numbers) / len(numbers), abs_tol=0.051))
    if len(before) > 1 and len(sums) > 1 and (all(sums) or (all(means) and len(means) > 2)):
        return "adds up or averages the others"
    return None


def meets_a_margin(line: Line, grid: Grid) -> str | None:
    """Where supplies and demands cross, the corner is blank or is their sum."""
    if not grid.is_outer(line) or line.kind != "number" or _are_bits(line.numbers):
        return None
    for position, corner in enumerate(line.margins):
        rest = [other for other in grid.lines[:100] if other is not line]
        if not is_mostly([other.margins[position].kind == "number" for other in rest]):
            continue
        is_sum = corner.number == sum(line.numbers)
        are_all_sums = all(other.margins[position].number == sum(other.numbers) for other in rest)
        if corner.kind == "blank" or (is_sum and not are_all_sums):
            return "meets a margin in a corner that is blank, or is their sum"
    return None


def has_other_numbers(line: Line, grid: Grid) -> str | None:
    if not grid.is_outer(line) or len(line.numbers) < 2 or len(grid.lines) < 3:
        return None
    others = [other for other in grid.others(line) if other.numbers]
    pooled = sorted(number for other in others for number in other.numbers)
    if len(others) < 2 or line.index in grid.series:
        return None

    def share(own: Line) -> float:
        """Of the others' numbers, within the range of a line's."""
        count = bisect_right(pooled, max(own.numbers)) - bisect_left(pooled, min(own.numbers))
        return count / len(pooled)

    is_narrow = share(line) < median(map(share, others)) / 3
    is_apart = share(line) == 0 and len(pooled) >= 6
    is_unlikely = max(share(line), 1 / len(pooled)) ** len(line.numbers) < _UNLIKELY
    if is_narrow and (is_apart or is_unlikely) and not _each_has_its_size([line, *others]):
        return "has numbers of another size than the rest"
    filled = sum(map(bool, pooled)) / (len(others) * len(line.cells))
    if line.is_full and all(line.numbers) and filled ** len(line.cells) < _UNLIKELY:
        return None if _are_bits(line.numbers) else "is full, where the others have gaps"
    is_outside = min(line.numbers) < pooled[0] or max(line.numbers) > pooled[-1]
    if is_outside and line.label.islower() and all(o.label[:1].isupper() for o in others):
        return "is written otherwise than the rest, and has other numbers"
    return None


def _each_has_its_size(lines: list[Line]) -> bool:
    """Whether no two overlap and none is far from the next, as with the distances to some towns."""
    ranges = sorted((min(line.numbers), max(line.numbers)) for line in lines)
    return all(top < low <= 2 * top for (_, top), (low, _) in itertools.pairwise(ranges))


def spoils_a_ranking(line: Line, grid: Grid) -> str | None:
    """Whether the other lines, or all crossing lines without it, rank from 1 without ties."""
    if not grid.is_outer(line) or not line.numbers or len(grid.lines) < 4:
        return None
    others = grid.others(line)
    if not _is_ranking(line.numbers) and all(_is_ranking(other.numbers) for other in others):
        return "is no ranking, as the others are"
    crossing = zip(*(other.cells for other in others), strict=True)
    rankings = [[cell.number for cell in cells if cell.number] for cells in crossing]
    if len(rankings) < 3 or not is_mostly(list(map(_is_ranking, rankings)), 0.9):
        return None
    joined = [[*r, c.number] if c.number else r for r, c in zip(rankings, line.cells, strict=True)]
    return None if is_mostly(list(map(_is_ranking, joined))) else "is no part of the rankings"


def _is_ranking(numbers: list[int | float]) -> bool:
    return len(numbers) > 1 and sorted(numbers) == list(range(1, len(numbers) + 1))


TESTS: dict[Callable[[Line, Grid], str | None], str | None] = {
    repeats_the_headings: "heading",
    is_named_as_totals: "ignore",
    has_no_label: "ignore",
    is_empty: "ignore",
    adds_up_the_others: "ignore",
    is_of_another_kind: None,
    has_other_words: None,
    is_named_as_a_detail: None,
    lies_beyond_a_gap: None,
    breaks_a_series: None,
    meets_a_margin: None,
    has_other_numbers: None,
    spoils_a_ranking: None,
}
"""In order. Each has the role that is likeliest if it fails, or None to let the cells decide."""
