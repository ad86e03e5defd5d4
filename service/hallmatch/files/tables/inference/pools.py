"""Columns that draw on one set of words: choices among labels, or answers on a scale."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from hallmatch.files.sheet import text_of
from hallmatch.files.tables.inference.draft import NO_MARK, YES_MARK, Draft
from hallmatch.files.tables.inference.lines import holds_times
from hallmatch.files.tables.inference.series import longest_series, stem
from hallmatch.files.tables.vocabulary import CALENDAR, RANKED_CHOICE

_SHARED = 0.3
"""The share of a column's cells whose word must occur in other columns too."""
_LIST_MARKS = re.compile(r"[,;|\n]")


class Pool(NamedTuple):
    columns: list[int]
    is_scale: bool
    """Whether its words are plainly answers, such as Prefer and OK."""
    is_choices: bool
    """Whether they are plainly labels. It may be neither."""


def ranked_columns(draft: Draft, columns: list[int]) -> list[int]:
    return [column for column in columns if RANKED_CHOICE.fullmatch(draft.table.key(column))]


def find_pool(draft: Draft, columns: list[int]) -> Pool:
    worded = {c: draft.profile(c).words for c in columns if draft.profile(c).words}
    spread = Counter(word for words in worded.values() for word in set(words.values()))
    shared = [
        column
        for column, words in worded.items()
        if sum(spread[word] > 1 for word in words.values()) >= _SHARED * len(words)
    ]
    titles = [
        draft.table.title(column) if column in draft.table.headings else "" for column in worded
    ]
    series = [list(worded)[position] for position in longest_series(titles)]
    is_calendar = bool(series) and bool(CALENDAR.fullmatch(draft.table.key(series[0])))
    if series and (is_calendar or set(series) & set(shared)):
        others = [c for c in shared if stem(draft.table.key(c)) or c > series[0]]
        shared = sorted({*series, *others})
    if len(shared) < 2 or _are_start_and_end(draft, shared):
        return Pool([], False, False)
    vocabulary = {word for column in shared for word in worded[column].values()}
    rows, repeats = len(draft.sample), share_with_repeats(draft, shared)
    has_marks = any(draft.profile(c).count(YES_MARK, NO_MARK) for c in shared)
    counts = [len(worded[column]) for column in shared]
    is_packed = counts[0] >= 0.8 * max(counts)  # First choices are seldom left blank.
    if is_calendar or len(vocabulary) < 2 or repeats > 0.34 or not is_packed:
        return Pool(shared, True, False)
    if (
        has_marks
        and sum(draft.profile(c).count(YES_MARK, NO_MARK) for c in shared) > sum(counts) / 5
    ):
        return Pool(shared, True, False)
    is_rich = len(vocabulary) > len(shared)
    is_plain = repeats <= 0.15 and (rows >= 6 or (is_rich and bool(series)))
    return Pool(shared, repeats > 0.15 and not is_rich, is_plain and (is_rich or repeats == 0))


def _are_start_and_end(draft: Draft, columns: list[int]) -> bool:
    """Two columns of times share their words too. Chosen times would come in any order."""
    if len(columns) != 2 or not all(holds_times(draft.profile(column)) for column in columns):
        return False
    starts, ends = (draft.profile(column).words for column in columns)
    in_order = [starts[row].zfill(20) < ends[row].zfill(20) for row in starts.keys() & ends.keys()]
    return len(in_order) > 3 and sum(in_order) >= 0.8 * len(in_order)


def share_with_repeats(draft: Draft, columns: list[int]) -> float:
    """The share of rows that have one word twice. Nobody chooses a thing twice."""
    words = [draft.profile(column).words for column in columns]
    rows = [[found[row] for found in words if row in found] for row in draft.sample]
    rows = [row for row in rows if len(row) > 1]
    return sum(len(set(row)) < len(row) for row in rows) / max(len(rows), 1)


def runs_of_choices(draft: Draft, columns: list[int]) -> list[list[int]]:
    """Several rounds of choices, such as Am 1, Am 2, Pm 1 and Pm 2, if that is what these are."""
    runs = [list(run) for _, run in groupby(columns, lambda c: stem(draft.table.key(c)))]
    are_choices = all(len(run) > 1 and share_with_repeats(draft, run) < 0.1 for run in runs)
    words = {word for column in columns for word in draft.profile(column).words.values()}
    return runs if len(runs) > 1 and are_choices and len(words) > len(runs[0]) else []


def holds_lists(draft: Draft, column: int) -> bool:
    """Whether cells such as "Mon, Tue" are made of pieces that occur in other cells too."""
    texts = {text_of(value) for value in draft.profile(column).values.values()}
    pieces = Counter(p.strip() for text in texts for p in set(_LIST_MARKS.split(text)))
    recurring = sum(count for count in pieces.values() if count > 1)
    return has_list_marks(draft, column) and 2 * recurring > pieces.total()


def has_list_marks(draft: Draft, column: int) -> bool:
    return any(map(_LIST_MARKS.search, draft.profile(column).words.values()))


def is_mostly_lists(draft: Draft, column: int) -> bool:
    """Whether most cells have a mark that divides lists, even if no piece recurs."""
    words = draft.profile(column).words.values()
    return 2 * sum(bool(_LIST_MARKS.search(word)) for word in words) > len(words)


def are_numbered_choices(draft: Draft, columns: list[int]) -> bool:
    """Whether whole numbers avoid each other within rows, as weights would hardly do."""
    profiles = [draft.profile(column) for column in columns]
    if len(columns) < 2 or not all(profile.is_whole for profile in profiles):
        return False
    rows = [[p.numbers[row] for p in profiles if row in p.numbers] for row in draft.sample]
    if any(len(set(row)) < len(row) for row in rows):
        return False
    counts = Counter(number for row in rows for number in row)
    same = sum(n * (n - 1) for n in counts.values()) / max(counts.total() ** 2, 1)
    expected = same * sum(len(row) * (len(row) - 1) / 2 for row in rows)
    return len(counts) > len(columns) and expected > 3  # More labels than ranks would have.
