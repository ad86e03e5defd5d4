"""Which columns name a table's rows."""

import re

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import (
    Line,
    alternative,
    holds_ids,
    holds_times,
    is_aside,
    meaning_of,
    names_a_thing,
    names_a_weight,
)
from hallmatch.files.tables.inference.pools import find_pool, holds_lists, ranked_columns
from hallmatch.files.tables.inference.series import are_a_series
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.vocabulary import words_in

_SECONDS = re.compile(r"\d:\d\d:(?!00)\d\d")
_MOSTLY_DISTINCT = 0.75


def named_sides(draft: Draft) -> tuple[int, int] | None:
    """Columns whose headings are left and right, or the like."""
    by_key = {draft.table.key(column): column for column in draft.sampled_columns}
    for pair in usual.PAIRS_OF_SIDES:
        if all(
            draft.columns.get(by_key.get(key, -1)) != "ignore" and key in by_key for key in pair
        ):
            left, right = (by_key[key] for key in pair)
            # Shifts called left and right are possible too, but then there are labels before them.
            before = [column for column in draft.free if column < min(left, right)]
            if not before or draft.profile(before[0]).is_counter or draft.profile(left).words:
                return left, right
    return None


def find_row_labels(draft: Draft, is_long: bool) -> None:
    """Give the first column of labels its role. A wide table may have none."""
    if draft.columns_of(draft.row_side):
        return
    if not draft.free:
        if draft.columns_of("edges"):
            return
        raise InvalidRequestError.at("/left_column", "No column is left for the left labels.")
    _leave_out_index(draft)
    first, *rest = draft.free
    pooled = {*ranked_columns(draft, draft.free), *find_pool(draft, rest).columns}
    texts = [c for c in draft.free if c not in pooled and not draft.profile(c).holds_values]
    filled = [c for c in texts if not is_aside(draft, c) and not _is_mostly_blank(draft, c)]
    names = [column for column in filled if draft.tells_apart(column)]
    names.sort(key=lambda column: not _holds_names(draft, column))
    column: int | None = first
    if first in pooled or (is_aside(draft, first) and not _holds_names(draft, first)):
        if _is_time_of_sending(draft, first):  # Then names may repeat, or be ids.
            ids = [column for column in rest[:1] if holds_ids(draft, column)]
            texts = [column for column in texts if not is_aside(draft, column)] or ids or texts
        column = next(iter(names or texts or [c for c in rest if c not in pooled]), first)
    elif draft.profile(first).holds_values and rest:
        column = _beside_values(draft, first, [c for c in texts if not is_aside(draft, c)], names)
    if column is None and is_long:
        column = first
    if column is not None:
        draft.set_columns([column], draft.row_side)


def _is_mostly_blank(draft: Draft, column: int) -> bool:
    """A few remarks tell their rows apart, and are still no labels."""
    return 4 * len(draft.profile(column).values) < len(draft.sample)


def _is_time_of_sending(draft: Draft, column: int) -> bool:
    """Times that were planned are whole minutes, and are not headed as a form heads them."""
    if usual.ASIDE.fullmatch(draft.table.key(column)) and holds_times(draft.profile(column)):
        return True
    words = draft.profile(column).words.values()
    return 4 * sum(bool(_SECONDS.search(word[:200])) for word in words) > len(words)


def _holds_names(draft: Draft, column: int) -> bool:
    words = words_in(draft.table.key(column)) - {"your", "full"}
    return bool(words) and words <= usual.PEOPLE | {"name"}


def _leave_out_index(draft: Draft) -> None:
    """A first column that only numbers the rows, as pandas and R write it."""
    first, *rest = draft.free
    key, profile = draft.table.key(first), draft.profile(first)
    if not rest or not draft.table.headings or not profile.is_whole:
        return
    is_frame = draft.sheet.keeps_labels and not key
    if not (
        is_frame or (key in {*usual.INDEX_HEADINGS, *usual.SERIALS} and draft.tells_apart(first))
    ):
        return
    pool = find_pool(draft, rest).columns
    titles = [draft.table.title(column) for column in rest[:2]]
    has_names = not draft.profile(rest[0]).holds_values and rest[0] not in pool
    has_ids = (
        key in usual.INDEX_HEADINGS
        and not are_a_series(titles)
        and not names_a_weight(draft, rest[0])
        and (
            draft.options.layout == "long"
            or names_a_thing(draft, rest[0])
            or (len(rest) == 3 and names_a_weight(draft, rest[2]))
        )
    )
    is_needed = len(rest) + len(draft.columns_of("right", "edges", "choice")) < 2
    if (has_ids or (has_names and (is_frame or profile.is_counter))) and not is_needed:
        draft.set_columns([first], "ignore")


def _beside_values(draft: Draft, first: int, texts: list[int], names: list[int]) -> int | None:
    """The labels of a table whose first column has numbers or marks, which may be ids."""
    free, key = draft.free, draft.table.key(first)
    is_id = key in {"id", *usual.SERIALS} or (not key and bool(draft.table.headings))
    width = len(free) + len(draft.columns_of("right", "weight", "edges", "choice"))
    if draft.profile(first).is_whole and draft.tells_apart(first):  # Lists differ, as names do.
        texts = [c for c in texts if _holds_names(draft, c) or not holds_lists(draft, c)]
        names = [column for column in names if column in texts]
    if not texts:
        return _among_numbers(draft, first)
    if names_a_weight(draft, first) or not draft.profile(first).is_whole:
        if names_a_thing(draft, first) or width == 2:
            return first
        people = [column for column in texts if _holds_names(draft, column)]
        return (people or names or texts)[0]
    if names_a_thing(draft, first) and not is_id:
        return first
    if width > 3 and all(draft.profile(column).is_bits for column in free[:3]):
        return (names or texts)[0]
    if width <= 3 and not (texts == free[-1:] == names and width == 3):
        return first
    if names:
        return names[0]
    return texts[0] if draft.tells_apart(first) and len(texts) > 1 else first


def _among_numbers(draft: Draft, first: int) -> int | None:
    """Without any text, the first column is ids, or else the rows have no labels."""
    table, free, profile = draft.table, draft.free, draft.profile(first)
    if not table.headings:
        width = len(table.columns) - len(draft.columns_of("ignore"))
        return None if draft.options.layout == "wide" or width > 3 else first
    titles = [table.title(column) for column in free[:2]]
    is_alike = are_a_series(titles) and len(free) > 2 and draft.options.layout != "long"
    is_weight = table.key(first) in usual.WEIGHTS
    if names_a_thing(draft, first) or first not in table.headings:
        return first
    others = [number for column in free[1:] for number in draft.profile(column).numbers.values()]
    own = list(profile.numbers.values())
    blends_in = (
        len(free) > 3
        and bool(own and others)
        and own != sorted(set(own))
        and min(others) <= sorted(own)[len(own) // 2] <= max(others)
    )
    if is_alike or is_weight or blends_in:
        line, ids = Line(False, first), [c for c in free if draft.profile(c).is_whole][:8]
        numbered = Alternative(
            "the rows have no labels, and are numbered from 0",
            2.0,
            dict.fromkeys(table.columns, "edges"),
        )
        labelled = [
            Alternative(
                f"{table.column_name(c)} holds the labels",
                1.0,
                {c: draft.row_side},
                value=table.title(c),
            )
            for c in dict.fromkeys([first, *ids])
        ]
        is_open = is_alike or is_weight or not draft.tells_apart(first)
        draft.questions.append(
            Question(
                draft.sheet.place(table.top_cell(first)),
                f"{line.shown(draft)} comes first, but does not look like labels.",
                [
                    *labelled[:1],
                    *[numbered] * (not draft.stated_columns or not is_weight),
                    *labelled[1:],
                ],
                None if is_open else labelled[0].meaning,
                "left_column",
            )
        )
    return first


def complete_row_labels(draft: Draft, texts: list[int]) -> None:
    """Where each row is a vertex, add the column that it takes to tell the rows apart."""
    side = draft.row_side
    labels = draft.columns_of(side)
    if not labels or draft.options.repeated_labels or set(labels) & draft.stated_columns:
        return
    distinct, filled = draft.count_distinct(*labels)
    if distinct == filled and filled >= max(
        (draft.count_distinct(c)[1] for c in texts[:1]), default=0
    ):
        return
    texts = [column for column in texts if not _is_time_of_sending(draft, column)]
    texts = [column for column in texts if not _is_mostly_blank(draft, column)]
    texts.sort(key=lambda column: is_aside(draft, column))
    most, count = _count_filled_down(draft, labels + texts[:8])
    if most < count and (most < _MOSTLY_DISTINCT * count or most <= distinct + 1):
        return  # A few repeats may remain, as where a form was sent twice.
    for run in filter(None, [*([column] for column in texts[:8]), texts[:2], texts[:3]]):
        if _count_filled_down(draft, labels + run)[0] == most:
            _add_to_labels(draft, labels, run)
            return


def _add_to_labels(draft: Draft, labels: list[int], run: list[int]) -> None:
    side = draft.row_side
    lines = [Line(False, column) for column in run]
    alternatives = [alternative(draft, lines, side, 3.0)]
    if len(run) == 1 and draft.tells_apart(*run):
        meaning = f"{lines[0].name(draft)} alone holds the labels"
        alternatives.append(Alternative(meaning, 1.0, {labels[0]: "ignore", run[0]: side}))
    alternatives.append(alternative(draft, lines, "ignore", 0.3))
    finding = f"{lines[0].shown(draft)} is needed to tell the rows apart."
    place, assumption = draft.sheet.place(lines[0].cell(draft)), meaning_of(draft, lines, side)
    draft.questions.append(Question(place, finding, alternatives, assumption))
    draft.set_columns(run, side)


def _count_filled_down(draft: Draft, columns: list[int]) -> tuple[int, int]:
    """Like `count_distinct`, where a blank in the first column repeats the cell above."""
    seen, above, count = set(), -1, 0
    for first, *rest in zip(*(draft.codes(column).tolist() for column in columns), strict=True):
        if max([first, *rest]) >= 0:
            above, count = first if first >= 0 else above, count + 1
            seen.add((above, *rest))
    return len(seen), count
