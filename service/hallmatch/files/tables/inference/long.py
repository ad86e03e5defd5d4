"""The roles in a long table, which has a row for each edge."""

from dataclasses import replace

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.sheet import column_letters
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.blanks import ask_about_bits
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import (
    Line,
    alternative,
    hinted_kind,
    holds_times,
    is_aside,
    likely_roles,
    meaning_of,
    names_a_thing,
    names_a_weight,
    question_about,
    set_aside,
)
from hallmatch.files.tables.inference.margins import linked, with_bulk
from hallmatch.files.tables.inference.rows import find_total_rows
from hallmatch.files.tables.inference.times import ask_about_times
from hallmatch.files.tables.questions import Alternative, Question
from hallmatch.files.tables.roles import SIDES, other_side

_FEWEST_REPEATS = 6
"""With fewer, a lone column of weights may follow from a side's labels by chance."""


def infer_long(draft: Draft) -> None:
    if not draft.columns_of("right"):
        _extend_left(draft)
        _find_right(draft)
    find_total_rows(draft, draft.columns_of(*SIDES))
    _leave_out_plain_asides(draft)
    _complete_labels(draft)
    owners = {column: _owner(draft, column) for column in draft.free}
    for owner in SIDES:
        ask_about_times(draft, [c for c in draft.free if owners[c] == owner], owner)
    rivals = [] if draft.columns_of("weight") else _find_weight(draft, owners)
    bounds = []
    for column in draft.free:
        side, profile = owners[column], draft.profile(column)
        if side and profile.numbers and profile.holds_values:
            bounds.append(_bound_question(draft, column, side))
        elif side or not profile.holds_values:
            finding = "is left over beside the labels and weights"
            more = {side: 0.4} if side else {"left": 0.2, "right": 0.4, "weight": 0.2}
            set_aside(draft, column, side or "right", finding, **_possible(draft, more))
        elif column not in rivals and not _has_stated_weight(draft):
            set_aside(draft, column, "left", "is left over", **_possible(draft, {"weight": 0.5}))
    draft.questions += [linked(bounds[:2]), *bounds[2:]] if bounds else []
    draft.set_columns(draft.table.columns, "ignore")
    for column in draft.columns_of("weight"):
        ask_about_bits(draft, column)


def _has_stated_weight(draft: Draft) -> bool:
    """Then the other columns that could be weights are known not to be."""
    return not draft.stated_columns.isdisjoint(draft.columns_of("weight"))


def _possible(draft: Draft, odds: dict[str, float]) -> dict[str, float]:
    return {r: value for r, value in odds.items() if r != "weight" or not draft.columns_of(r)}


def _is_aside_or_id(draft: Draft, column: int) -> bool:
    return is_aside(draft, column) or draft.table.key(column) == "id"


def _extend_left(draft: Draft) -> None:
    """A first column that only groups the second, as a family name does, is part of its label."""
    left = draft.columns_of("left")
    texts = [
        c for c in draft.free if not draft.profile(c).holds_values and not _is_aside_or_id(draft, c)
    ]
    if (
        len(texts) < 2
        or not draft.stated_columns.isdisjoint(left)
        or draft.follows_from(texts[0], *left)
    ):
        return
    if draft.follows_from(left[0], texts[0]) and not draft.tells_apart(*left, texts[0]):
        lines = [Line(False, texts[0])]
        question = question_about(
            draft, lines, "divides the labels before it", {"left": 3.0, "right": 1.0}, "left"
        )
        alone = Alternative(
            f"{lines[0].name(draft)} alone holds the left labels",
            1.0,
            {left[0]: "ignore", texts[0]: "left"},
        )
        draft.questions.append(replace(question, alternatives=[*question.alternatives, alone]))
        draft.set_columns(texts[:1], "left")


def _find_right(draft: Draft) -> None:
    """The first column that could be labels, and does not just describe the left vertex."""
    left, free = draft.columns_of("left"), draft.free
    if not free:
        detail = "A long table needs a column for each side, and this one has no second."
        raise InvalidRequestError.at(f"/{draft.sheet.part}", detail)

    def unlikeliness(column: int) -> tuple[bool, ...]:
        profile = draft.profile(column)
        return (
            bool(usual.ASIDE.fullmatch(draft.table.key(column))) or not profile.values,
            profile.holds_values and (names_a_weight(draft, column) or column < left[0]),
            len(free) > 2 and draft.follows_from(column, *left),
            profile.holds_values and not profile.is_whole and not names_a_thing(draft, column),
        )

    right = min(free, key=unlikeliness)
    texts = [c for c in free if not draft.profile(c).holds_values and not any(unlikeliness(c))]
    if len(free) == 2 and texts and not names_a_thing(draft, right) and draft.table.headings:
        right = texts[0]
    if len(texts) > 1 and right in texts and not draft.tells_apart(*left, right):
        right = next((column for column in texts if draft.tells_apart(*left, column)), right)
    draft.set_columns([right], "right")


def _leave_out_plain_asides(draft: Draft) -> None:
    for column in draft.free:
        profile = draft.profile(column)
        is_serial = column == draft.table.columns[0] and profile.is_counter
        is_empty = not profile.values and not len(draft.table.cells(column))
        if is_empty or is_serial or _is_aside_or_id(draft, column):
            draft.set_columns([column], "ignore")
        elif draft.table.headings and column not in draft.table.headings:
            finding = "has no heading. A value that holds the delimiter needs quotes around it"
            odds, values = {"ignore": 1.0}, {"ignore": column_letters(column)}
            lines = [Line(False, column)]
            if len(draft.free) == 1 and not draft.columns_of("weight"):
                odds["weight"], values["weight"] = 2.0, ""
            draft.questions.append(
                question_about(draft, lines, finding, odds, None, "ignore_columns", values)
            )
            draft.set_columns([column], "ignore")


def _complete_labels(draft: Draft) -> None:
    """If pairs are repeated, a further column of labels may tell them apart, as a session does."""
    labels = draft.columns_of(*SIDES)
    if not draft.free or draft.tells_apart(*labels):
        return
    others = [column for column in draft.free if _could_complete_labels(draft, column)]
    # A row that was entered twice cannot be told from its copy by any column.
    different = draft.count_distinct(*labels, *draft.free)[0]
    if draft.count_distinct(*labels)[0] == different:
        return
    for run in filter(None, [*([column] for column in others[:8]), others[:2]]):
        if draft.count_distinct(*labels, *run)[0] < different:
            continue
        lines, right = [Line(False, column) for column in run], draft.columns_of("right")
        side = "left" if run[0] < right[0] else "right"
        odds = {side: 3.0, other_side(side): 0.5, "ignore": 0.3}
        question = question_about(draft, lines, "is needed to tell the pairs apart", odds, side)
        if side == "right" and right[0] not in draft.stated_columns:
            names = draft.table.column_name(right[0]), lines[0].name(draft)
            meaning = "{} is part of the left labels, and {} holds the right ones".format(*names)
            roles = dict.fromkeys(labels, "left") | dict.fromkeys(run, "right")
            shifted = Alternative(meaning, 1.0, roles)
            question = replace(question, alternatives=[*question.alternatives, shifted])
        draft.questions.append(question)
        draft.set_columns(run, side)
        return


def _could_complete_labels(draft: Draft, column: int) -> bool:
    """Words under a heading such as Time are weights only if no other column could be."""
    profile, is_named = draft.profile(column), names_a_weight(draft, column)
    if profile.holds_values:
        return profile.is_whole and not is_named and column != draft.free[-1]
    return not is_named or any(draft.profile(other).holds_values for other in draft.free)


def _owner(draft: Draft, column: int) -> str | None:
    """The side whose vertices a column describes, if its value is the same wherever they recur."""
    sides = [side for side in SIDES if draft.follows_from(column, *draft.columns_of(side))]
    return sides[0] if sides else "left" if draft.table.key(column) in usual.RESERVED else None


def _find_weight(draft: Draft, owners: dict[int, str | None]) -> list[int]:
    """Give the weights their role. Returns the columns that an open question is about."""
    free = [column for column in draft.free if draft.table.key(column) not in usual.RESERVED]
    named = [column for column in free if draft.table.key(column) == "weight"]
    if named:
        draft.set_columns(named[:1], "weight")
        return []
    valued = [c for c in free if draft.profile(c).holds_values or names_a_weight(draft, c)]
    listed = [c for c in valued if not owners[c] or names_a_weight(draft, c)] or valued[:1]
    if not listed and draft.options.right_column is None:  # Perhaps words that stand for weights.
        lone = [c for c in free if len(free) == 1 and not holds_times(draft.profile(c))]
        listed = [column for column in free if not owners[column]][-1:] or lone
    if len(listed) > 1 and (unowned := [column for column in listed if not owners[column]]):
        listed = unowned
    if len(listed) > 1:
        draft.questions.append(_weight_question(draft, listed, owners))
        return listed
    for column in listed:
        side = owners[column]
        distinct, rows = draft.count_distinct(*draft.columns_of(side)) if side else (0, 0)
        if side and rows - distinct >= _FEWEST_REPEATS and not names_a_weight(draft, column):
            odds = likely_roles(side, draft.table.title(column), draft.profile(column))
            finding = f"is the same wherever a {side} vertex recurs"
            lines = [Line(False, column)]
            draft.questions.append(
                question_about(draft, lines, finding, odds | {"weight": 1.5}, "weight")
            )
        draft.set_columns([column], "weight")
    return []


def _weight_question(draft: Draft, columns: list[int], owners: dict[int, str | None]) -> Question:
    table, lines = draft.table, [Line(False, column) for column in columns]
    titles = " or ".join(map(table.column_name, columns[:10]))
    alternatives = [
        alternative(
            draft,
            [line],
            "weight",
            1.0 + names_a_weight(draft, line.number),
            value=table.title(line.number),
        )
        for line in lines[:20]
    ]
    kinds = {column: hinted_kind(table.key(column)) for column in columns}
    if all(owners[column] and kinds[column] in ("min", "max", "sizes") for column in columns):
        roles = {column: f"{owners[column]}_{kinds[column]}" for column in columns}
        meanings = (meaning_of(draft, [line], roles[line.number]) for line in lines)
        if len(set(roles.values())) == len(roles):
            alternatives.append(Alternative("; ".join(meanings), 3.0, roles))
    cell = table.top_cell(columns[0])
    return Question(
        draft.sheet.place(cell),
        f"The weights could be under {titles}, from {draft.sheet.name(cell)} on.",
        [*alternatives, alternative(draft, lines, "ignore", 0.2)],
        option="weight_column",
    )


def _bound_question(draft: Draft, column: int, side: str) -> Question:
    profile = draft.profile(column)
    odds = likely_roles(side, draft.table.title(column), profile) | {side: 0.05}
    finding = f"has one number for each {side} vertex"
    question = question_about(draft, [Line(False, column)], finding, odds, "ignore")
    partners = draft.count_distinct(*draft.columns_of("right" if side == "left" else "left"))[0]
    return with_bulk(question, max(profile.numbers.values()) > partners)
