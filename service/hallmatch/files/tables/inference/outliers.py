"""Evidence, in any language, that a line of a wide table is no vertex.

Each test looks at the lines of one direction: `Lines.kinds[n]` has the cells of line n.
"""

from math import isclose
from typing import Any, NamedTuple

import numpy as np

from hallmatch.files.tables.inference.draft import BLANK, NO_MARK, NUMBER, WORD, YES_MARK

_AT_AN_END = 2
_UNLIKELY = 0.002
"""How seldom a line of edges may stand out as far by chance."""


class Lines(NamedTuple):
    kinds: Any
    numbers: Any
    """0 where a cell is no number."""

    def turned(self) -> "Lines":
        return Lines(self.kinds.T, self.numbers.T)

    def part(self, lines: Any, across: Any) -> "Lines":
        return Lines(self.kinds[lines][:, across], self.numbers[lines][:, across])

    def count(self, *kinds: int) -> Any:
        return sum((self.kinds == kind).sum(axis=1) for kind in kinds)

    @property
    def is_count(self) -> Any:
        """The cells with a number that cannot stand for yes or no."""
        return (self.numbers != 0) & (self.numbers != 1)


def ends(count: int, depth: int = _AT_AN_END) -> list[int]:
    """The positions near either end, the last first."""
    listed = [*range(count - 1, max(count - depth, 0) - 1, -1), *range(min(depth, count))]
    return list(dict.fromkeys(listed))


def numbers_among_marks(grid: Lines) -> tuple[Any, Any] | None:
    """Which rows and columns hold only numbers, if all the others hold only marks."""
    if not grid.count(YES_MARK, WORD).any() or not grid.count(NUMBER).any():
        return None
    views = grid, grid.turned()
    found = [np.zeros(len(view.kinds), np.bool_) for view in views]
    for share in 0.5, 0:  # Full lines first: a sparse one may only cross them.
        for axis, view in enumerate(views):
            rest = view.part(slice(None), ~found[1 - axis] if not share else slice(None))
            is_bare = view.count(YES_MARK, NO_MARK, WORD) == 0
            found[axis] |= is_bare & (rest.count(NUMBER) > share * rest.kinds.shape[1])
    rest = grid.part(~found[0], ~found[1])
    if rest.is_count.any() or not rest.count(YES_MARK, WORD).any():
        return None
    if rest.count(NUMBER).any():  # Then 1 and 0 are marks too.
        return found[0] & grid.is_count.any(axis=1), found[1] & grid.is_count.any(axis=0)
    return found[0], found[1]


def counts_among_bits(grid: Lines) -> tuple[Any, Any] | None:
    """Which outer rows and columns hold larger numbers, if all the others hold only 1 and 0."""
    found = []
    if grid.is_count[3:-3, 3:-3].any() or not grid.is_count.any():
        return None
    for view in grid, grid.turned():
        counts, is_outer = view.is_count.sum(axis=1), np.zeros(len(view.kinds), np.bool_)
        is_outer[ends(len(is_outer), 3)] = True
        found.append(is_outer & (counts > 0) & (3 * counts >= view.kinds.shape[1] - 1))
    best, (no_rows, no_columns) = None, map(np.zeros_like, found)
    for rows, columns in (found[0], no_columns), (no_rows, found[1]), found:
        rest = grid.part(~rows, ~columns)
        ones = np.count_nonzero(rest.numbers)
        is_plain = (
            not rest.is_count.any() and 2 <= ones < rest.kinds.size and min(rest.kinds.shape) > 1
        )
        if (
            is_plain
            and (rows.any() or columns.any())
            and (best is None or rest.kinds.size > best[0])
        ):
            best = rest.kinds.size, rows, columns
    if best is None and found[0].any() and found[1].any():  # A row may only cross two columns.
        for rows, columns in _without_crossings(grid, found):
            rest = grid.part(~rows, ~columns)
            if not rest.is_count.any() and min(rest.kinds.shape) > 1 and not rest.numbers.all():
                return rows, columns
    return best and best[1:]


def _without_crossings(grid: Lines, found: list[Any]) -> list[tuple[Any, Any]]:
    rows, columns = found
    own_rows = rows & grid.is_count[:, ~columns].any(axis=1)
    own_columns = columns & grid.is_count[~rows].any(axis=0)
    return [(own_rows, own_columns)] if own_rows.any() or own_columns.any() else []


def marks_among_numbers(lines: Lines) -> list[int]:
    """The outer lines of yes and no, where all the others hold numbers."""
    yes, numbers = lines.count(YES_MARK), lines.count(NUMBER)
    found = [n for n in ends(len(yes), 3) if yes[n] and not numbers[n]]
    is_rest = np.ones(len(yes), np.bool_)
    is_rest[found] = False
    return (
        found
        if is_rest.sum() > max(len(found), 1) and not yes[is_rest].any() and numbers.any()
        else []
    )


def adds_up(lines: Lines, line: int, is_whole: bool) -> bool:
    """Whether a line has the sums of those before it, or of all if it is first.

    `is_whole` is false if those are a sample."""
    numbers = lines.numbers[:, lines.kinds[line] == NUMBER]
    own, others = numbers[line], numbers[:line] if line else numbers[1:]
    if min(others.shape) < 2 or own.max() <= 1:
        return False
    sums = others.sum(axis=0)
    if not is_whole:
        return bool((others >= 0).all() and (own >= sums).all() and sums.any())
    is_telling = np.count_nonzero(others) >= max(3, 1.5 * np.count_nonzero(own))
    return bool(is_telling and (abs(own - sums) <= 1e-9 * abs(sums)).all())


def averages(lines: Lines, line: int) -> bool:
    """Whether a line has the means of the others, perhaps rounded to one decimal."""
    counts = np.delete(lines.kinds == NUMBER, line, axis=0).sum(axis=0)
    means = np.delete(lines.numbers, line, axis=0).sum(axis=0) / counts.clip(1)
    own = lines.numbers[line]
    return bool(len(lines.kinds) > 2 and own.any() and np.allclose(own, means, atol=0.05))


def unlike_numbers(lines: Lines) -> set[int]:
    if not (lines.kinds == NUMBER).any():
        return set()
    return {*_out_of_range(lines), *_full_among_sparse(lines), *_no_ranking(lines)}


def beyond_the_rest(lines: Lines) -> set[int]:
    """The outer lines of numbers whose mean is above or below that of every inner line."""
    counts = lines.count(NUMBER)
    means, outer = lines.numbers.sum(axis=1) / counts.clip(1), ends(len(counts))
    found = set()
    for n in (n for n in outer if counts[n] and lines.is_count[n].any()):
        rest = means[n + 1 :] if 2 * n < len(counts) - 1 else means[:n]
        if not rest.min(initial=np.inf) <= means[n] <= rest.max(initial=-np.inf):
            found.add(n)
    return found


def _is_ranking(lines: Lines) -> Any:
    """For each line, whether it has the numbers from 1 up, once each."""
    counts, ordered = lines.count(NUMBER), np.sort(lines.numbers)[:, ::-1]
    expected = (counts[:, None] - np.arange(ordered.shape[1])).clip(0)
    return (ordered == expected).all(axis=1)


def _no_ranking(lines: Lines) -> list[int]:
    """An outer line that is no ranking where the others are, or that spoils those across it."""
    count, is_ranking = len(lines.kinds), _is_ranking(lines)
    if min(lines.kinds.shape) < 3 or count < 4 or lines.numbers.max() < 3:
        return []
    if (~is_ranking).sum() <= min(2, count - 3):
        return [n for n in ends(count) if not is_ranking[n]]
    if _is_ranking(lines.turned()).mean() > 0.5:
        return []
    rests = {n: lines.part(np.arange(count) != n, slice(None)) for n in ends(count, 1)}
    return [
        n
        for n, rest in rests.items()
        if rest.numbers.max() > 1 and _is_ranking(rest.turned()).all()
    ]


def _out_of_range(lines: Lines) -> list[int]:
    """The outer lines whose numbers keep to a range that the others seldom reach."""
    is_number = lines.kinds == NUMBER
    counts, pooled = is_number.sum(axis=1), np.sort(lines.numbers[is_number])
    if len(counts) < 3:
        return []
    low = np.where(is_number, lines.numbers, np.inf).min(axis=1)
    high = np.where(is_number, lines.numbers, -np.inf).max(axis=1)
    within = pooled.searchsorted(high, "right") - pooled.searchsorted(low) - counts
    others = len(pooled) - counts
    share = ((within + 1) / (others + 2)).clip(0, 1)
    chance = counts * share ** (counts - 1).clip(0)
    chance[(low == high) & (3 * share > 1)] = 1  # People give one usual answer throughout.
    is_whole = ((lines.numbers % 1 == 0) | ~is_number).all(axis=1)
    whole_others = np.count_nonzero(pooled % 1 == 0) - counts
    chance = np.minimum(
        chance, np.where(is_whole, ((whole_others + 1) / (others + 2)).clip(0, 1) ** counts, 1)
    )
    second, highest = np.sort(high)[-2:]
    is_far = (
        (low > 2 * np.where(high == highest, second, highest))
        & (counts > 1)
        & (others > 3)
        & (low > 9)
    )
    found = np.flatnonzero(
        (((chance < _UNLIKELY) & (counts > 1)) | is_far) & (low >= 0) & (high > 0)
    ).tolist()
    is_outer = set(found) <= set(ends(len(counts)))
    return found if is_outer and 2 * len(found) < len(counts) else []


def _full_among_sparse(lines: Lines) -> list[int]:
    """The outer lines of numbers without a blank, where the others have many."""
    is_full, width = lines.count(NUMBER) == lines.kinds.shape[1], lines.kinds.shape[1]
    sparse = lines.kinds[~is_full & (lines.count(BLANK) < width)]
    filled = (np.count_nonzero(sparse != BLANK) + 1) / (sparse.size + 1)
    found = np.flatnonzero(is_full).tolist()
    are_few = len(found) < len(sparse)
    return (
        found
        if are_few and filled**width < _UNLIKELY and set(found) <= set(ends(len(is_full)))
        else []
    )


def _is_near(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=1e-5)


def corner_evidence(grid: Lines) -> int:
    """How many signs there are that the last row and the last column are margins."""
    if min(grid.kinds.shape) < 3:
        return 0
    row, column, corner = grid.numbers[-1, :-1], grid.numbers[:-1, -1], grid.numbers[-1, -1]
    are_full = (grid.kinds[-1, :-1] == NUMBER).all() and (grid.kinds[:-1, -1] == NUMBER).all()
    if not are_full or min(row.min(), column.min()) < 0 or max(row.max(), column.max()) <= 1:
        return 0
    is_balanced = _is_near(row.sum(), column.sum()) and not np.array_equal(row, column)
    if grid.kinds[-1, -1] == NUMBER:
        is_a_sum = _is_near(corner, row.sum()) or _is_near(corner, column.sum())
        return (
            2
            if is_a_sum and is_balanced
            else int(is_a_sum and corner > 4 * grid.numbers[:-1, :-1].max())
        )
    is_only_blank = bool((grid.kinds[:-1, :-1] != BLANK).all())
    return 2 if is_balanced and (is_only_blank or row.sum() > 20) else int(is_only_blank)
