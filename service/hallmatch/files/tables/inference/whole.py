"""All the roles of a graph's table, in the order in which they depend on each other."""

from typing import NamedTuple

from hallmatch.core.errors import InvalidRequestError, TooLargeError
from hallmatch.core.read_as import Layout
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet
from hallmatch.files.tables.inference.blocks import find_block_below, find_block_beside
from hallmatch.files.tables.inference.choices import infer_choices
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.labels import find_row_labels, named_sides
from hallmatch.files.tables.inference.layout import find_layout, stated_layout
from hallmatch.files.tables.inference.long import infer_long
from hallmatch.files.tables.inference.repeats import ask_about_repeats
from hallmatch.files.tables.inference.rows import find_asides
from hallmatch.files.tables.inference.stacks import with_stacks
from hallmatch.files.tables.inference.top import find_top
from hallmatch.files.tables.inference.wide import find_reserved, infer_wide
from hallmatch.files.tables.questions import Question
from hallmatch.files.tables.roles import Roles
from hallmatch.files.tables.stated import stated_columns, stated_row_side, stated_rows
from hallmatch.files.tables.table import Table

_MOST_COLUMNS = 100_000
"""Each costs a Python object or two. A spreadsheet has 16,384 at most."""


class Inferred(NamedTuple):
    table: Table
    roles: Roles
    """Provisional while a question is open."""
    questions: list[Question]
    reserved: list[int]
    """The cells that gave their line a role by saying min, max or group."""


def start_draft(sheet: Sheet, options: TableOptions, label_role: str = "left") -> Draft:
    """A draft with the stated roles, and those of the rows above the edges."""
    if sheet.columns.max(initial=0) >= _MOST_COLUMNS and not sheet.keeps_labels:
        detail = f"The table has over {_MOST_COLUMNS:,} columns. Give each edge a row instead."
        raise TooLargeError.at(f"/{sheet.part}", detail)
    stated = stated_rows(sheet, options)
    top, question = find_top(sheet, options, stated)
    rows = top | stated
    table = Table(sheet, options, {row: role for row, role in rows.items() if role != "edges"})
    draft = Draft(table, rows, {} if question else stated_columns(table, label_role))
    draft.inferred_titles = [row for row in top if top[row] == "ignore" and row not in stated]
    draft.questions += [question] if question else []
    return draft


def finished(draft: Draft, layout: Layout) -> Inferred:
    rows = {row: role for row, role in draft.rows.items() if role != "edges"}
    roles = Roles(layout, draft.columns, rows, draft.row_side)
    return Inferred(draft.table, roles, draft.questions, draft.reserved)


def infer(sheet: Sheet, options: TableOptions) -> Inferred:
    draft = start_draft(sheet, options)
    if draft.is_stopped:
        return finished(draft, "wide")
    is_bare = sheet.rows[-1] <= max(draft.table.heading_rows, default=-1)
    if is_bare and len(draft.table.columns) > 1:
        last = max(draft.table.heading_rows, default=0) + 1
        detail = f"The table has headings in row {last}, but no rows below them."
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    draft = draft if sheet.keeps_labels else with_stacks(draft)
    draft.row_side = stated_row_side(options, draft.columns)
    layout = stated_layout(draft)
    find_asides(draft)
    if not sheet.keeps_labels and len(draft.table.columns) > 1:
        find_block_below(draft)
        find_block_beside(draft)
    if layout in (None, "long") and (sides := named_sides(draft)):
        layout = "long"
        for side in "left", "right":
            if not draft.columns_of(side):
                free = [column for column in sides if column in draft.free]
                draft.set_columns(free[:1] if side == "left" else free[-1:], side)
    find_row_labels(draft, layout == "long")
    if not draft.is_stopped:
        layout = layout or find_layout(draft)
    if draft.is_stopped or layout is None:
        draft.questions = [q for q in draft.questions if q.option in ("layout", "left_column")]
        return finished(draft, "wide")
    if layout == "choices":
        find_reserved(draft, with_rows=False)
    {"wide": infer_wide, "long": infer_long, "choices": infer_choices}[layout](draft)
    _check_complete(draft, layout)
    if layout != "long":
        ask_about_repeats(draft)
    return finished(draft, layout)


def _check_complete(draft: Draft, layout: Layout) -> None:
    """The stated roles may leave a layout without a column that it needs."""
    for role in {"long": ("left", "right"), "choices": ("left", "choice"), "wide": ()}[layout]:
        if not draft.columns_of(role):
            detail = f"The layout {layout} needs a column with the role {role}, and none is left."
            raise InvalidRequestError.at("/column_roles", detail)
    if len(draft.columns_of("weight")) > 1:
        raise InvalidRequestError.at("/column_roles", "Only one column can hold the weights.")
