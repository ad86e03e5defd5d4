"""The roles in the table of one side: a column of labels, and what else is known of them."""

from collections.abc import Set
from dataclasses import replace

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.details import leave_out_details
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.first_row import rows_from
from hallmatch.files.tables.inference.labels import complete_row_labels
from hallmatch.files.tables.inference.lines import Line, hinted_kind, likely_roles, question_about
from hallmatch.files.tables.inference.rows import find_asides, find_total_rows
from hallmatch.files.tables.inference.whole import Inferred, finished, start_draft
from hallmatch.files.tables.inference.wide import find_reserved
from hallmatch.files.tables.vocabulary import words_in
from hallmatch.files.tables.weights import number_in


def infer_side(sheet: Sheet, options: TableOptions, side: str, known: Set[str]) -> Inferred:
    """`known` has the keys of this side's labels in the graph."""
    if options.header_row is None and not options.row_roles:
        options = replace(options, header_row=_header_row(sheet, known))
    draft = start_draft(sheet, options, side)
    draft.row_side = side
    if not draft.is_stopped:
        find_asides(draft)
        _find_labels(draft, known)
        if not draft.columns_of(side):
            detail = f"The table {side} needs a column with the role {side}, and none is left."
            raise InvalidRequestError.at(f"/{side}_options", detail)
        find_reserved(draft, with_rows=False)
        find_total_rows(draft, draft.columns_of(side)[:1])
        complete_row_labels(draft, [c for c in draft.free if not draft.profile(c).holds_values])
        _ask_about_numbers(
            draft,
            [
                c
                for c in draft.free
                if draft.profile(c).numbers
                and draft.profile(c).holds_values
                and not (draft.profile(c).is_counter and c < min(draft.columns_of(side), default=0))
            ],
        )
        leave_out_details(draft, draft.free)
        draft.set_columns(draft.table.columns, "ignore")
    return finished(draft, "long")


def _header_row(sheet: Sheet, known: Set[str]) -> int:
    """The first row of several cells, unless it is about a vertex. From 1, or 0 for none."""
    rows = rows_from(sheet, 0)
    reserved = (
        r
        for r in rows
        if r.width > 1 and usual.RESERVED.keys() & set(map(key_of, r.values.values()))
    )
    row = next(reserved, None) or next((row for row in rows if row.width > 1), None)
    if row is None:
        is_headed = bool(rows) and words_in(key_of(sheet.value(0))) <= usual.THINGS | usual.PEOPLE
        return rows[0].number + 1 if is_headed and key_of(sheet.value(0)) not in known else 0
    first, *rest = row.values.values()
    is_data = any(number_in(value) is not None for value in rest) or (
        key_of(first) in known and key_of(first) not in usual.THINGS
    )
    return 0 if is_data else row.number + 1


def _find_labels(draft: Draft, known: Set[str]) -> None:
    """The column, or the two together, with the most of the graph's labels."""
    free = [c for c in draft.free if draft.table.key(c) not in usual.RESERVED] or draft.free
    if draft.columns_of(draft.row_side) or not free:
        return

    def matches(columns: list[int]) -> tuple[int, bool]:
        rows = ([row.get(column, "") for column in columns] for row in draft.sample.values())
        found = {" ".join(map(key_of, row)) for row in rows} & known
        return len(found), not draft.profile(columns[0]).holds_values

    runs = [[column] for column in free] + [free[n : n + 2] for n in range(len(free) - 1)]
    best = runs[0] if matches(runs[0])[0] > len(draft.sample) / 2 else max(runs, key=matches)
    draft.set_columns(best, draft.row_side)


def _ask_about_numbers(draft: Draft, columns: list[int]) -> None:
    """A heading's word is enough to assume a bound. Without one, the question is open."""
    side, profiles = draft.row_side, [draft.profile(column) for column in columns]
    for column, profile in zip(columns, profiles, strict=True):
        title = draft.table.key(column)
        odds = likely_roles(side, title, profile) | {side: 0.01}
        if f"{side}_max" in odds:  # A list of things with a number each mostly gives capacities.
            odds[f"{side}_max"] *= 1.3
        for other in (other for other in profiles if other is not profile):
            pairs = [
                (n, other.numbers[r]) for r, n in profile.numbers.items() if r in other.numbers
            ]
            if f"{side}_min" in odds and any(own > theirs for own, theirs in pairs):
                odds[f"{side}_min"] /= 3
        role = f"{side}_{hinted_kind(title)}"
        is_likely = (
            role.endswith(("_min", "_max")) and role in odds and role not in draft.columns.values()
        )
        assumed = role if is_likely and draft.options.bounds != "ignore" else None
        if draft.options.bounds != "ignore":
            finding = f"has a number for each {side} vertex"
            draft.questions.append(
                question_about(draft, [Line(False, column)], finding, odds, assumed)
            )
        draft.set_columns([column], assumed or "ignore")
