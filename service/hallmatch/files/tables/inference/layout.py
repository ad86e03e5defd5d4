"""Whether a table is wide, long or a list of choices."""

from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.quoting import quote
from hallmatch.core.read_as import Layout
from hallmatch.files.sheet import text_of
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference import pools
from hallmatch.files.tables.inference.draft import NO_MARK, YES_MARK, Draft
from hallmatch.files.tables.inference.lines import (
    is_aside,
    names_a_thing,
    names_a_weight,
)
from hallmatch.files.tables.inference.series import are_a_series, longest_series
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.roles import field_of

_LAYOUT_OF_ROLE: dict[str, Layout] = {"edges": "wide", "weight": "long", "choice": "choices"}


class _Verdict(NamedTuple):
    layouts: list[Layout]
    """The likeliest first. If there is only one, it is sure."""
    is_open: bool = False


def _sure(layout: Layout) -> _Verdict:
    return _Verdict([layout])


def _assumed(*layouts: Layout) -> _Verdict:
    return _Verdict(list(layouts))


def _open(*layouts: Layout) -> _Verdict:
    return _Verdict(list(layouts), True)


def stated_layout(draft: Draft) -> Layout | None:
    """The layout that the options name, or that follows from the roles which they set."""
    roles, stated = set(draft.columns.values()), draft.options.layout
    implied = {role: layout for role, layout in _LAYOUT_OF_ROLE.items() if role in roles}
    if draft.row_side == "right":
        implied["right"] = "wide"
    elif "right" in roles:
        implied["right"] = "long"
    implied |= {role: "wide" for role in set(draft.rows.values()) if field_of(role)}
    implied |= {"heading below the edges": "wide"} if draft.table.is_stacked else {}
    for role, layout in implied.items():
        if layout != (stated := stated or layout):
            detail = f"A line with the role {role} is for the layout {layout}, not {stated}."
            raise InvalidRequestError.at("/layout", detail)
    return stated


def find_layout(draft: Draft) -> Layout:
    if not (labels := draft.columns_of("left")):
        return "wide"
    others = [
        column for column in draft.free if not _is_beside_any_layout(draft, column, labels[0])
    ]
    if not (others := others or draft.free):
        return "wide"
    verdict = _Evidence(draft, labels, others).verdict()
    if len(verdict.layouts) > 1:
        draft.questions.append(_question(draft, labels[0], others, verdict))
    return verdict.layouts[0]


def _is_beside_any_layout(draft: Draft, column: int, left: int) -> bool:
    key, profile = draft.table.key(column), draft.profile(column)
    is_unused = not key and not profile.values  # Only rows that are left out reach it.
    return bool(
        is_aside(draft, column)
        or is_unused
        or key in usual.RESERVED
        or (column < left and profile.is_counter)
    )


class _Evidence:
    """`others` are the columns beside the left labels."""

    def __init__(self, draft: Draft, left: list[int], others: list[int]) -> None:
        self.draft, self.left, self.others = draft, left, others
        self.has_headings = bool(draft.table.headings)
        self.pool = pools.find_pool(draft, others)
        self.values = [c for c in others if draft.profile(c).holds_values]
        self.texts = [c for c in others if c not in self.values and c not in self.pool.columns]
        self.left_repeats = not draft.tells_apart(*left)

    def verdict(self) -> _Verdict:
        draft, pool = self.draft, self.pool
        if ranked := pools.ranked_columns(draft, self.others):
            are_numbers = set(ranked) <= set(self.values)
            return _open("choices", "wide") if are_numbers else _sure("choices")
        if self.has_headings and self.left[0] not in draft.table.headings and not pool.is_choices:
            return self._under_a_blank_corner()
        if len(self.others) == 1:
            return self._of_two_columns()
        if self._has_headings_of_long():
            return _sure("long")
        if pools.runs_of_choices(draft, pool.columns):
            return _assumed("choices", "wide")
        if pool.columns and not (len(self.values) > len(pool.columns) and not pool.is_scale):
            if pool.is_scale:
                return _sure("wide")
            if pool.is_choices and not (
                self.left_repeats and self.values and len(pool.columns) == 2
            ):
                return _sure("choices")
            return (
                _open("choices", "wide", "long") if self.has_headings else _open("choices", "long")
            )
        return self._with_texts() if self.texts else self._of_values()

    def _under_a_blank_corner(self) -> _Verdict:
        """That is how a matrix is headed, and also how a DataFrame's index is written."""
        profiles = [self.draft.profile(column) for column in self.others]
        could_be_ids = len(profiles) in (2, 3) and all(p.is_whole for p in profiles[:2])
        is_counted = self.draft.profile(self.left[0]).is_counter
        is_counted &= self.draft.sheet.keeps_labels
        titles = [self.draft.table.headings.get(column) for column in self.others]
        if could_be_ids and is_counted and all(isinstance(title, str) for title in titles):
            return _open("wide", "long")
        return _sure("wide")

    def _of_two_columns(self) -> _Verdict:
        draft, column = self.draft, self.others[0]
        if usual.SEVERAL_CHOICES.fullmatch(key := draft.table.key(column)):
            return _sure("choices")
        if self.texts:
            has_lists = pools.has_list_marks(draft, column) and not self.left_repeats
            return _open("choices", "long") if has_lists else _sure("long")
        if not self.has_headings or names_a_thing(draft, column):
            return _sure("long")
        if usual.CALENDAR.fullmatch(key) or not self._could_be_ids(column):
            return _sure("wide")
        return _sure("long") if self.left_repeats else _open("long", "wide")

    def _has_headings_of_long(self) -> bool:
        """Such as worker, task, cost, in any order."""
        things = [column for column in self.others if names_a_thing(self.draft, column)]
        weights = [c for c in self.others if names_a_weight(self.draft, c) and c not in things]
        is_grid = len(self.values) > 3 or self._series() or len(self.pool.columns) > 2
        return bool(things and weights) and things[0] in self.others[:2] and not is_grid

    def _of_values(self) -> _Verdict:
        draft, second = self.draft, self.others[0]
        if pools.are_numbered_choices(draft, self.others) and not self.left_repeats:
            return _assumed("wide", "choices")
        are_marks = sum(draft.profile(column).is_bits for column in self.others[:3]) == 3
        if are_marks or not self._could_be_ids(second) or self._is_series(self.others[:2]):
            return _sure("wide")
        distinct, rows = draft.count_distinct(*self.left)
        repeats_often = rows >= 6 and 3 * distinct <= 2 * rows
        if repeats_often and draft.tells_apart(*self.left, second):
            return _sure("long") if len(self.others) == 2 else _open("long", "wide")
        if len(self.others) > 2:
            return _open("long", "wide") if repeats_often else _sure("wide")
        if names_a_weight(draft, self.others[1]) and not names_a_weight(draft, second):
            return _assumed("long", "wide")
        numbers = {n for column in self.others for n in draft.profile(column).numbers.values()}
        is_matrix = not draft.profile(self.left[0]).holds_values or numbers <= {0, 1}
        is_unsure = self.left_repeats or names_a_thing(draft, second) or not self.has_headings
        return _sure("wide") if is_matrix and not is_unsure else _open("long", "wide")

    def _with_texts(self) -> _Verdict:
        """Further columns of text are the right labels, or else details of the left ones."""
        draft, texts, values = self.draft, self.texts, self.values
        if self._series() and not self.left_repeats:
            return _sure("wide")
        if not self.left_repeats and any(pools.holds_lists(draft, column) for column in texts):
            return _assumed("choices", "long") if len(values) < 2 else _open("choices", "wide")
        if len(values) < 2:
            if self.left_repeats:
                return _sure("long")
            if len(self.others) == 2 and values:
                return self._of_a_text_and_a_value(texts[0], values[0])
            if values:
                return _assumed("long", "choices", "wide")
            return (
                _open("choices", "long", "wide") if self.has_headings else _open("choices", "long")
            )
        are_marks = all(draft.profile(column).count(YES_MARK, NO_MARK) for column in values[-2:])
        numbers = {number for c in values[-3:] for number in draft.profile(c).numbers.values()}
        are_marks |= len(values) > 2 and numbers <= {0, 1}
        if not self.left_repeats:
            return _sure("wide") if len(values) > 2 or are_marks else _open("wide", "long")
        keys = [self.left, *([column] for column in texts[:3])]
        describing = [c for c in values if any(draft.follows_from(c, *key) for key in keys)]
        if are_marks or self._series() or len(values) - len(describing) > 3:
            return _sure("wide")
        if any(draft.tells_apart(column) for column in texts[:2]) and len(values) > 2:
            return _sure("wide")
        return _sure("long") if len(values) - len(describing) < 2 else _open("long", "wide")

    def _of_a_text_and_a_value(self, text: int, value: int) -> _Verdict:
        """A right label and its weight, unless both are answers, as "x" and "maybe" are."""
        if not self.has_headings or not self.draft.profile(value).count(YES_MARK):
            return _sure("long")
        if len(self.draft.profile(text).values) < len(self.draft.profile(self.left[0]).values):
            return _open("wide", "long")
        return _assumed("long", "wide") if value < text else _sure("long")

    def _is_series(self, columns: list[int]) -> bool:
        return self.has_headings and are_a_series(list(map(self.draft.table.title, columns)))

    def _series(self) -> bool:
        """Whether some columns of values are headed like Mon and Tue."""
        return self.has_headings and bool(
            longest_series(list(map(self.draft.table.key, self.values)))
        )

    def _could_be_ids(self, column: int) -> bool:
        profile = self.draft.profile(column)
        is_full = len(profile.values) >= len(self.draft.profile(self.left[0]).values)
        return (
            is_full
            and not profile.count(NO_MARK)
            and all(n % 1 == 0 for n in profile.numbers.values())
        )


def _question(draft: Draft, left: int, others: list[int], verdict: _Verdict) -> Question:
    table = draft.table
    rows = (cells for cells in draft.sample.values() if left in cells and others[0] in cells)
    row = next(rows, {})
    values = [column for column in others if draft.profile(column).holds_values]
    texts = [column for column in others if column not in values]

    def shown(columns: list[int]) -> list[str]:
        return [quote(text_of(row.get(column, ""))) for column in columns]

    who, first = shown([left, others[0]])
    right = (texts or others)[0]
    weights = shown([column for column in values if column != right][:1])
    readings = {
        "wide": f"{who} with {quote(table.title(others[0]))} has the value {first}",
        "long": " of weight ".join([f"{who} with {shown([right])[0]} is an edge", *weights]),
        "choices": f"{who} chooses {' and then '.join(shown((texts or others)[:2]))}",
    }
    cell = int(next(iter(table.cells(left)), table.top_cell(left)))
    return Question(
        draft.sheet.place(cell),
        f"The table from {draft.sheet.name(cell)} on can be read in more than one way.",
        [Alternative(readings[k], options={"layout": k}, value=k) for k in verdict.layouts],
        None if verdict.is_open else readings[verdict.layouts[0]],
        "layout",
    )
